"""Turn a poll's days and times into starts and ends, settling am or pm from all of them."""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import InputError, asking, length_doubt, refuse
from slotfit.model.time import DAY
from slotfit.model.time.parsing.durations import in_words, microseconds, plain_number
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import listed, nouns
from slotfit.reading.cells.dates import NOON, TimeOfDay
from slotfit.reading.cells.marks import SAY_WHAT
from slotfit.reading.cells.phrases import Phrase
from slotfit.reading.cells.table import if_any
from slotfit.reading.options import Reading
from slotfit.reading.tables.ranges import FIRST_HOUR, phrase_times

NOT_UNDERSTOOD = (
    "not understood; write times like Wed 15:00-16:00 or 2026-05-04 09:00-09:30, and a tick as yes,"
    " maybe or no, or leave the cell empty. For other ticks, " + SAY_WHAT
)
DAWN = 6 * DAY // 24
LONGEST_SHIFT = DAY // 2


def times_of(
    phrases: list[Phrase], index: Ints, describe: Callable[[int], str], size: Any, reading: Reading
) -> list[Times]:
    """Return the starts and the ends of `phrases[index]`. A start without an end lasts `size`."""

    def among(flags: list[Any]) -> Mask:
        return np.array(list(map(bool, flags)), bool)[index]

    on_clock = size is not None and plain_number(size) is None
    if not on_clock and all(p.numbers and not p.day for p in phrases):
        return _plain(phrases, index, describe, plain_number(size) or 1)
    refuse(among([p.numbers and not p.start for p in phrases]), describe, NOT_UNDERSTOOD)
    if any(max(p.numbers, default=0) > 24 for p in phrases):
        reading.warn("numbers like 930 are read as times like 9:30")
    if any(p.day for p in phrases):
        dayless = among([not p.day for p in phrases])
        refuse(dayless, describe, "without a day, unlike others; add it")
    zones = {re.sub(r"(?<=.)[SD](?=[TZ]$)", "", p.zone): p.zone for p in phrases if p.zone}
    if len(zones) > 1:
        raise InputError(f"has times in the zones {listed(list(zones.values()))}; write all in one")
    if all(p.day and p.day.dates and p.start and not p.start.ticks and not p.end for p in phrases):
        phrases = [Phrase(p.day) for p in phrases]  # Exports often give every date the time 00:00.
    phrases = _past_noon(phrases, reading)
    start, end = phrase_times(phrases, index, describe, reading)
    alone = among([p.start and not p.end for p in phrases])
    if alone.any():
        span = int(microseconds(size) or 0) if on_clock else 0
        end = _ends_after(start, end, alone, span, reading)
    unmarked = among([p.start and p.start.clock == "either" for p in phrases])
    night = unmarked & (start.ticks % DAY < DAWN)
    if night.any():
        reading.warn(
            f"{describe(int(night.argmax()))}: read as at night; for the afternoon, add pm"
        )
    return [start, end]


def _plain(
    phrases: list[Phrase], index: Ints, describe: Callable[[int], str], step: Fraction | int
) -> list[Times]:
    ends = [(*p.numbers, p.numbers[0] + step)[:2] for p in phrases]
    scale = step.denominator
    ticks = np.array([[int(x * scale) for x in pair] for pair in ends], np.int64).reshape(-1, 2)
    return [Times(each[index], describe, "numbers", "float", scale) for each in ticks.T]


def _ends_after(start: Times, end: Times, alone: Mask, span: int, reading: Reading) -> Times:
    steps = np.diff(np.unique(start.ticks[alone]))
    if not span and reading.for_rota:
        span = int(steps.min()) if len(steps) and steps.min() <= LONGEST_SHIFT else DAY // 24
        reading.warn(
            f"the poll gives no ends, so each time is taken to last {in_words(span)}; if it does"
            " not, give `slot`"
        )
    if not span:
        raise asking(
            f"{start.describe(int(alone.argmax()))}: a start without an end; say how long it lasts"
            " with `slot`, such as 30min",
            length_doubt(),
        )
    if len(steps) and steps.min() < span:
        apart = in_words(int(steps.min())).replace(" ", "")
        reading.warn(
            f"each start stands for {in_words(span)}, though some are {apart} apart; if a tick is"
            f" for {apart} only, give that as `slot`, and the {nouns.jobs}' own `length`"
        )
    whole = None if end.whole_day is None else if_any(end.whole_day & ~alone)
    return replace(start, ticks=np.where(alone, start.ticks + span, end.ticks), whole_day=whole)


def _past_noon(phrases: list[Phrase], reading: Reading) -> list[Phrase]:
    """Put starts such as 11:00, 12:00 and 1:00 on a 12-hour clock, if that brings them closer."""
    times = [time for p in phrases for time in (p.start, p.end) if time]
    if not times or any(time.clock != "either" for time in times):
        return phrases

    def by_day(time: TimeOfDay, since: int = 0) -> TimeOfDay:
        is_early = time.ticks < max(FIRST_HOUR, since)
        return time._replace(ticks=time.ticks + NOON) if is_early else time

    starts = [p.start for p in phrases if p.start]
    before, after = [s.ticks for s in starts], [by_day(s).ticks for s in starts]
    wraps = any(a >= NOON > FIRST_HOUR > b for a, b in pairwise(before))
    wraps |= any(p.start and p.end and p.end.ticks < p.start.ticks for p in phrases)
    if not wraps and np.ptp(after) >= np.ptp(before):
        return phrases
    reading.note("times without am or pm taken to lie from 7:00 to 18:59")
    return [
        p._replace(start=by_day(p.start), end=p.end and by_day(p.end, by_day(p.start).ticks))
        if p.start
        else p
        for p in phrases
    ]
