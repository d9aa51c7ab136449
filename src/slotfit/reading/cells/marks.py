"""The answers in a poll's cells ("ticks"): the ways to say yes, maybe and no, or to rank."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, TypeAlias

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


@lru_cache(maxsize=2**10)
def read_mark(text: str) -> Mark | None:
    if (number := read_rank(text)) is not None:
        label = read_mark(found[2]) if (found := LABELLED.fullmatch(text)) else None
        return label if label in ("no", "busy") else MARKS.get(str(number))
    plain = unicodedata.normalize("NFC", text[:60]).lower().translate(PLAIN).rstrip(".!")
    plain = re.sub(r"^(?:yes|ok) \((if .*)\)$", r"\1", without_remarks(plain))
    return "no" if NONE.fullmatch(plain) else MARKS.get(PADDING.sub("", plain))


def read_rank(text: str) -> int | None:
    if found := RANK.fullmatch(text.lower()):
        return int(found[1])
    if (found := LABELLED.fullmatch(text)) and not WHEN.search(found[2]):
        return int(found[1])
    return choice_in(text) if CHOICE.fullmatch(text.lower()) else None


def choice_in(text: str) -> int | None:
    """2 for "Your second choice of time"."""
    if not (found := CHOICE.search(text.lower())):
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
