"""Cut time into the days that stand side by side, and say their dates and hours."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

import numpy as np

from slotfit.model.model import Model
from slotfit.model.time import DAY, MONDAY, NEVER, SECOND, WEEK
from slotfit.model.time.axis import Axis, ClockAxis
from slotfit.model.time.zones import as_datetime, to_utc
from slotfit.writing.timetable.entries import Entry

HOUR = 3600 * SECOND
LONGEST_CUT = 14 * DAY
NEXT_DAY = "⁺¹"
ISO_DATE, EPOCH = re.compile(r"\d{4}-\d\d-\d\d"), date(1970, 1, 1)


class Piece(NamedTuple):
    """The part of an entry that lies in one day."""

    since: int
    until: int
    entry: Entry


class Date(NamedTuple):
    title: str
    zero: int
    """The tick from which the times of this day's pieces count."""
    pieces: list[Piece]


class Week(NamedTuple):
    """Days that share one margin of times. A day on which the clocks change stands alone."""

    dates: list[Date]
    say: Callable[[int], str]
    inclusive: int = 0
    """What is taken off an end before it is shown, so that whole days end on their last date."""


def weeks_of(axis: Axis, entries: Sequence[Entry]) -> list[Week]:
    """Cut the entries into weeks. Times without days, and jobs of days, run down one column."""
    if not entries:
        return []
    lengths = [entry.end - entry.start for entry in entries]
    if (
        not isinstance(axis, ClockAxis)
        or axis.kind == "times of day"
        or axis.by_days
        or min(lengths) >= DAY
        or max(lengths) > LONGEST_CUT
    ):
        whole = Date("", 0, [Piece(entry.start, entry.end, entry) for entry in entries])
        ticks = np.array([(entry.start, entry.end) for entry in entries])
        in_dates = isinstance(axis, ClockAxis) and axis.in_dates(ticks)
        return [Week([whole], axis.say, DAY if in_dates else 0)]
    weeks = []
    for (_, changing), run in groupby(_dates(axis, entries), lambda each: each[0]):
        own = [day for _, day in run]
        weeks.append(Week(own, clock if changing is None else _changing_clock(axis, own[0].zero)))
    return weeks


def _dates(
    axis: ClockAxis, entries: Sequence[Entry]
) -> Iterator[tuple[tuple[int, int | None], Date]]:
    """Yield each day in use after a key: its week, and also the day if the clocks change in it."""
    start = axis.wall(np.array([entry.start for entry in entries])).tolist()
    last = axis.wall(np.array([entry.end - 1 for entry in entries])).tolist()
    boundary, on_day = _day_boundary(start, last), defaultdict(list)
    for entry, since, until in zip(entries, start, last, strict=True):
        first = (since - boundary) // DAY
        for day in range(first, max(first, (until - boundary) // DAY) + 1):
            on_day[day].append(entry)
    for day, own in sorted(on_day.items()):
        low, high = to_utc(np.array([day, day + 1]) * DAY + boundary, axis.tick_zone).tolist()
        spans = [(max(each.start, low), min(each.end, high), each) for each in own]
        spans = [(since, until, entry) for since, until, entry in spans if since < until]
        if not spans:
            continue
        ends = np.array([min(span[0] for span in spans), max(span[1] for span in spans) - 1])
        before, after = (axis.wall(ends) - ends).tolist()
        zero = day * DAY - before
        pieces = [Piece(since - zero, until - zero, entry) for since, until, entry in spans]
        week = (day * DAY - MONDAY) // WEEK, None if before == after else day
        yield week, Date(day_title(axis, day), zero, pieces)


def _day_boundary(start: list[int], last: list[int]) -> int:
    """Return when days are cut: at midnight, or in the morning if jobs run through the night."""
    spans = list(zip(start, last, strict=True))
    evenings = {b // DAY for b in last if b % DAY >= 18 * HOUR}
    evenings |= {a // DAY for a, b in spans if a // DAY < b // DAY}
    for boundary in range(5 * HOUR, 12 * HOUR, HOUR):
        if all((a - boundary) // DAY == (b - boundary) // DAY for a, b in spans):
            follow_evenings = all(a // DAY - 1 in evenings for a in start if a % DAY < boundary)
            return boundary if follow_evenings else 0
    return 0


def day_title(axis: ClockAxis, day: int) -> str:
    weekday, month, number, _, year = as_datetime(day * DAY).ctime().split()  # ctime is English.
    return weekday if axis.kind == "weekdays" else f"{weekday} {number} {month} {year}"


def clock(since_midnight: int) -> str:
    time = as_datetime(since_midnight % DAY).time()
    text = time.isoformat("auto" if time.second or time.microsecond else "minutes")
    return text if since_midnight < DAY else "24:00" if since_midnight == DAY else text + NEXT_DAY


def _changing_clock(axis: ClockAxis, zero: int) -> Callable[[int], str]:
    """Return a `clock` for a day on which the clocks change. A repeated hour shows its offset."""

    def say(since: int) -> str:
        text = axis.say(zero + since).partition(" ")[2]
        return text + NEXT_DAY if since >= DAY and text < "12" else text

    return say


def label_day_hours(model: Model, entry: Entry) -> tuple[str, str, str]:
    """Return an entry's label, day and hours for a list. A label that is its time is left out."""
    if model.untimed or entry.start == NEVER:
        return entry.label, "", ""
    name = model.axis.say_stretch(entry.start, entry.end).replace(" to ", "-")
    label = f" {entry.label}".removesuffix(f" {name}").strip()
    time = when(model.axis, entry.start, entry.end)
    within_a_day = re.fullmatch(r"([^:]*?) ?(\d\d:\S+) to (\d\d:\S+)", time)
    if within_a_day:
        return label, within_a_day[1], f"{within_a_day[2]}–{within_a_day[3]}"
    return label, "", time


def when(axis: Axis, start: int, end: int | None = None) -> str:
    """Say a time or a stretch in full, with days as the headings write them."""
    if not isinstance(axis, ClockAxis):
        return axis.say(start) + ("" if end is None else f" to {axis.say(end)}")
    text = axis.say(start) if end is None else axis.say_stretch(start, end)
    return ISO_DATE.sub(
        lambda day: day_title(axis, (date.fromisoformat(day[0]) - EPOCH).days), text
    )
