"""Times of the week: as text like "Wed 15:30", and laid on dates."""

from dataclasses import replace

import numpy as np

from slotfit.model.time import DAY, MONDAY, WEEK
from slotfit.model.time.parsing.times import Times
from slotfit.model.time.zones import as_datetime

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class NextWeek(str):
    """A time after Sunday midnight. It prints as plain text; its type tells `verify` the week."""

    __slots__ = ()


def weekday_number(word: str) -> int | None:
    """Return a weekday's number, from 0 for Monday, given two or more letters of its name."""
    found = [k for k, name in enumerate(WEEKDAYS) if name.startswith(word.lower())]
    return found[0] if found and len(word) >= 2 else None


def clock_text(wall: int) -> str:
    """Write a time of day, with seconds only if there are any."""
    clock = as_datetime(wall % DAY).time()
    return clock.isoformat("auto" if clock.second or clock.microsecond else "minutes")


def weekday_text(wall: int, *, whole_day: bool) -> str:
    day = WEEKDAYS[(wall - MONDAY) // DAY % 7][:3].title()
    text = day if whole_day else f"{day} {clock_text(wall)}"
    return NextWeek(text) if wall >= MONDAY + WEEK else text


def on_dates(times: Times, first_day: int, starts: Times | None = None) -> Times:
    """Lay weekdays on the seven days from the midnight `first_day`; other times stay as they are.

    With `starts`, still as weekdays, the times are the ends that go with them. An end that is after
    its start stays so, even if that takes it past the seventh day.
    """
    if times.kind != "weekdays":
        return times
    whole_day = np.zeros(len(times.ticks), bool) if times.whole_day is None else times.whole_day
    # An end at midnight belongs to the day that it closes.
    closing = (~whole_day & (starts is not None)).astype(np.int64)
    ticks = first_day + (times.ticks + MONDAY - first_day - closing) % WEEK + closing
    if starts is not None and starts.kind == "weekdays":
        in_order = starts.given(times.ticks + DAY * whole_day > starts.ticks)
        following = on_dates(starts, first_day).ticks + (times.ticks - starts.ticks)
        ticks = np.where(in_order | starts.given(times.ticks == starts.ticks), following, ticks)
    style = "datetime" if times.given(~whole_day).any() else "date"
    return replace(times, ticks=ticks, kind="dates", style=style)
