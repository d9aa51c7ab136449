"""The cost of each answer in a poll: 0 for the best yes, more for a maybe or a lower rank."""

import re
from collections.abc import Collection

from slotfit.model.wording import listed, quoted
from slotfit.reading.cells.marks import LABELLED, choice_in, read_mark, read_rank, without_remarks
from slotfit.reading.options import NO, Reading

PREFERRED = re.compile(r"(?i)(\w+\W+(?<=[(:])|yes: )?(preferred|perfect|ideal)\W*|◎")
SAY_WHAT = "say what each means with `tick`, as WORD=0, WORD=2.5 or WORD=no"


def stated_cost(text: str, reading: Reading) -> int | None:
    """The cost that the option `tick` gives to the whole cell, or to its word or number alone."""
    if not reading.costs:
        return None
    forms = [text, without_remarks(text)]
    if (rank := read_rank(text)) is not None:
        forms.append(str(rank))
    folded = {word.casefold(): cost for word, cost in reading.costs.items()}
    found = (reading.costs.get(form, folded.get(form.casefold())) for form in forms)
    return next((cost for cost in found if cost is not None), None)


def as_usual(text: str, reading: Reading) -> str:
    """Turn a word defined by `tick` into yes or no. Numbers stay, since they may be headings."""
    cost = None if text.isdecimal() else stated_cost(text, reading)
    return text if cost is None else "no" if cost == NO else "yes"


def tick_costs(texts: Collection[str], reading: Reading, *, busy: bool = False) -> dict[str, int]:
    """The cost of each text that is an answer, times `reading.cost_scale`, or NO for a refusal.

    If the table lists `busy` times, "busy" counts as a yes and "free" as a refusal.
    """
    stated = {text: cost for text in texts if (cost := stated_cost(text, reading)) is not None}
    marks = {text: read_mark(text) for text in sorted(texts) if text not in stated}
    refusals = {text for text, mark in marks.items() if mark in ("no", "free" if busy else "busy")}
    ranks = {text: rank for text in marks if text not in refusals and (rank := read_rank(text))}
    words = [text for text in marks if marks[text] and text not in refusals and text not in ranks]
    yes = [text for text in words if marks[text] != "maybe"]
    plain = [text for text in yes if not PREFERRED.fullmatch(text)]
    step = int(0 < len(plain) < len(yes))
    if step:
        best = min(set(yes) - set(plain))
        reading.notes.append(f"{quoted(best)} costs 0, {quoted(plain[0])} 1, and a maybe 2")
    kinds = {without_remarks(text).casefold().rstrip(".!"): text for text in plain}
    if len(kinds) > 1 and not busy:
        reading.warnings.append(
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
        reading.notes.append(f"the numbers are scores: each costs {highest} less itself")
        return {text: highest - rank for text, rank in ranks.items()}
    said = "the numbers are ranks: the lower, the better"
    if reading.best:
        reading.notes.append(said)
    else:
        told = reading.warnings if any(map(LABELLED.fullmatch, ranks)) else reading.notes
        told.append(f"{said}; if they are scores, give `best` as highest")
    return ranks
