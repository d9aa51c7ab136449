"""The answers in a poll's cells ("ticks"), and their costs.

An answer is a way to say yes, maybe or no, or a rank. The best yes costs 0, and the others more.
"""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache
from typing import Literal, TypeAlias

from slotfit.model.wording import listed, quoted
from slotfit.reading.options import NO, Reading

Mark: TypeAlias = Literal["yes", "maybe", "no", "free", "busy"]
"""Unlike yes and no, "free" and "busy" mean the same whatever the question was."""

WORDS: dict[Mark, str] = {
    "yes": (
        "ok, okay, yes, y, x, 1, true, ✓, ✔, ✅, ☑, ☒, √, ○, ◯, 〇, ◎, ⭕, 👍, +, checked, all day,"
        " yes: perfect, works, works for me, any, any time, anytime, whole day, ja, j, wahr, oui,"
        " vrai, si, sì, sí, sim, verdadero, vero, waar, tak, ano, igen, kyllä, evet, да, はい, 是"
    ),
    "maybe": (
        "(ok), (yes), (x), (✓), (✔), (ja), (oui), (sí), maybe, if need be, ifneedbe, if needed,"
        " if i must, if i have to, not preferred, if necessary, under reserve, tentative, perhaps,"
        " possibly, ❔, △, ~, vielleicht, unter vorbehalt, wenn nötig, falls nötig, wenn notwendig,"
        " falls erforderlich, notfalls, wenn es sein muss, si nécessaire, si besoin, peut-être,"
        " sous réserve, quizás, quizá, tal vez, si es necesario, forse, se necessario, se"
        " necessário, talvez, misschien, indien nodig, als het moet"
    ),
    "no": (
        "no, n, 0, false, ✗, ✘, ✕, ✖, ❌, ×, ☐, 👎, -, –, —, ?, n/a, na, none, does not work,"
        " doesn't work, unknown, no answer, unchecked, cancelled, canceled, nein, falsch,"
        " unbekannt, keine, non, faux, inconnu, aucun, falso, desconocido, ninguno, sconosciuto,"
        " não, nee, onwaar, onbekend, nie, ne, nem, nej, nei, ei, hayır, нет, いいえ, 否"
    ),
    "free": (
        "available, free, can make it, can attend, preferred, verfügbar, frei, disponible, libre,"
        " disponibile"
    ),
    "busy": (
        "unavailable, not available, busy, booked, blocked, away, absent, off, closed, taken,"
        " cannot, can't, can't make it, cannot make it, cannot attend, nicht verfügbar, belegt,"
        " besetzt, abwesend, indisponible, pas disponible, occupé, no disponible, ocupado"
    ),
}
MARKS = {word: mark for mark, words in WORDS.items() for word in words.split(", ")}
PLAIN = str.maketrans("_’", " '", "\ufe0f")
NONE = re.compile(
    r"(none|neither) of (these|those|them|the above)( (times|slots|days|dates|options))?"
    r"( works?( for me)?)?"
)
PADDING = re.compile(
    r"^i('m| am)? |^(yes|ok|available)[,:]? (but )?(only )?(?=if )"
    r"| ((on|at) )?(this|that) (day|time)$| at all$"
)
RANK = re.compile(r"([0-9]{1,9})(?:[.,]0+|st|nd|rd|th)?")
LABELLED = re.compile(r"([0-9]{1,9}) ?[-–:=(] ?([^\W\d][^\d()]{1,60})\)?")
ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
CHOICE = re.compile(
    rf"\b(?:([1-9])(?:st|nd|rd|th)|({'|'.join(ORDINALS)}))[ _-](?:choice|preference)\b"
    r"|\b(?:choice|preference)[ _#]*([1-9])\b"
)
REMARK = re.compile(r"(?<=\S) ?\(([^()]{1,60})\)")
WHEN = re.compile(
    r"(?i)\b(only|except|after|before|until|till|from|late|early|unless|nur|ab|bis|sauf|après|avant"
    r"|morning|afternoon|evening|noon|midnight|close|[ap]m|mon|tue|wed|thu|fri|sat|sun)\b"
    r"|days?\b|^\d|\d[-–:h/.]\d|\d ?[ap]\.?m"
)
WHETHER = re.compile(r"(?i)\b(not?|if|but|maybe|nicht|pas)\b|n['’]t\b")
IN_UTC = re.compile(r"[\d:apm –-]+ (UTC|GMT)\b.*")
PREFERRED = re.compile(r"(?i)(\w+\W+(?<=[(:])|yes: )?(preferred|perfect|ideal)\W*|◎")
SAY_WHAT = "say what each means with `tick`, as WORD=0, WORD=2.5 or WORD=no"


@lru_cache(maxsize=2**10)
def read_mark(text: str) -> Mark | None:
    number = read_rank(text)
    if number is not None:
        labelled = LABELLED.fullmatch(text)
        label = read_mark(labelled[2]) if labelled else None
        return label if label in ("no", "busy") else MARKS.get(str(number))
    plain = unicodedata.normalize("NFC", text[:60]).lower().translate(PLAIN).rstrip(".!")
    plain = re.sub(r"^(?:yes|ok) \((if .*)\)$", r"\1", without_remarks(plain))
    return "no" if NONE.fullmatch(plain) else MARKS.get(PADDING.sub("", plain))


def read_rank(text: str) -> int | None:
    bare, labelled = RANK.fullmatch(text.lower()), LABELLED.fullmatch(text)
    if bare:
        return int(bare[1])
    if labelled and not WHEN.search(labelled[2]):
        return int(labelled[1])
    return choice_in(text) if CHOICE.fullmatch(text.lower()) else None


def choice_in(text: str) -> int | None:
    """Return the number of the choice that a text names: 2 for "Your second choice of time"."""
    found = CHOICE.search(text.lower())
    if not found:
        return None
    return ORDINALS.index(found[2]) + 1 if found[2] else int(found[1] or found[3])


def without_remarks(text: str) -> str:
    """Drop remarks like "(online)". Keep a time or condition, like "(after 3)" or "(if needed)"."""

    def kept(found: re.Match[str]) -> str:
        matters = WHEN.search(found[1]) or WHETHER.search(found[1]) or found[1].lower() in MARKS
        return found[0] if matters and not IN_UTC.fullmatch(found[1]) else ""

    return REMARK.sub(kept, text)


def is_tick(text: str) -> bool:
    return read_mark(text) is not None or read_rank(text) is not None


def stated_cost(text: str, reading: Reading) -> int | None:
    """Return the cost that the option `tick` gives to a cell, or to its word or number alone."""
    if not reading.costs:
        return None
    rank = read_rank(text)
    forms = [text, without_remarks(text), text if rank is None else str(rank)]
    folded = {word.casefold(): cost for word, cost in reading.costs.items()}
    found = (reading.costs.get(form, folded.get(form.casefold())) for form in forms)
    return next((cost for cost in found if cost is not None), None)


def as_usual(text: str, reading: Reading) -> str:
    """Turn a word defined by `tick` into yes or no. Numbers stay, since they may be headings."""
    cost = None if text.isdecimal() else stated_cost(text, reading)
    return text if cost is None else "no" if cost == NO else "yes"


def tick_costs(texts: Collection[str], reading: Reading, *, busy: bool = False) -> dict[str, int]:
    """Return the cost of each answer among the texts, times `reading.cost_scale`, or NO.

    If the table lists `busy` times, "busy" counts as a yes and "free" as a refusal.
    """
    given = {text: stated_cost(text, reading) for text in texts}
    stated = {text: cost for text, cost in given.items() if cost is not None}
    marks = {text: read_mark(text) for text in sorted(texts) if text not in stated}
    refusals = {text for text, mark in marks.items() if mark in ("no", "free" if busy else "busy")}
    numbers = {text: read_rank(text) for text in marks if text not in refusals}
    ranks = {text: number for text, number in numbers.items() if number}
    words = [text for text in numbers if marks[text] and text not in ranks]
    yes = [text for text in words if marks[text] != "maybe"]
    plain = [text for text in yes if not PREFERRED.fullmatch(text)]
    step = int(0 < len(plain) < len(yes))
    if step:
        best = min(set(yes) - set(plain))
        reading.note(f"{quoted(best)} costs 0, {quoted(plain[0])} 1, and a maybe 2")
    kinds = {without_remarks(text).casefold().rstrip(".!"): text for text in plain}
    if len(kinds) > 1 and not busy:
        reading.warn(
            f"{listed(list(kinds.values()))} are read as the same yes; if they differ, {SAY_WHAT}"
        )
    costs = dict.fromkeys(words, step + 1) | dict.fromkeys(yes, 0) | dict.fromkeys(plain, step)
    costs |= _rank_costs(ranks, reading)
    scaled = {text: cost * reading.cost_scale for text, cost in costs.items()}
    return scaled | dict.fromkeys(refusals, NO) | stated


def _rank_costs(ranks: dict[str, int], reading: Reading) -> dict[str, int]:
    highest = max(ranks.values(), default=0)
    if highest <= 1:
        return dict.fromkeys(ranks, 0)
    if reading.best == "highest" and not any(map(choice_in, ranks)):
        reading.note(f"the numbers are scores: each costs {highest} less itself")
        return {text: highest - rank for text, rank in ranks.items()}
    said = "the numbers are ranks: the lower, the better"
    if reading.best:
        reading.note(said)
    else:
        told = reading.warnings if any(map(LABELLED.fullmatch, ranks)) else reading.notes
        told.append(f"{said}; if they are scores, give `best` as highest")
    return ranks
