"""Ranges that end before they begin: on a 12-hour clock, or running past midnight."""

from collections.abc import Callable

import numpy as np

from slotfit.kernels import Mask
from slotfit.model.time import DAY, WEEK
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import counted
from slotfit.reading.cells.dates import NOON
from slotfit.reading.options import Reading

FIRST_HOUR = 7 * DAY // 24  # On a 12-hour clock, earlier hours are taken as pm.


def mend_backwards(
    start: Times, end: Times, clocks: Callable[[], list[np.ndarray]], reading: Reading
) -> None:
    """Make `11-1` and `22:00-02:00` run forwards, in place. `clocks` is as from `clocks_of`."""
    if start.kind != end.kind or start.kind in ("numbers", None):
        return
    if start.zoned is not None or end.zoned is not None or not _backward(start, end).any():
        return
    written = clocks()
    either = [clock == "either" for clock in written]
    if not any((clock == "24").any() for clock in written):
        _read_as_twelve_hours(start, end, either, reading)
    if start.kind == "dates":  # The end's own date says which day is meant.
        return
    period = DAY if start.kind == "times of day" else WEEK
    overnight = _backward(start, end) & (end.ticks + period - start.ticks <= NOON)
    if overnight.any():
        end.ticks = end.ticks + period * overnight
        reading.notes.append(
            f"{counted(int(overnight.sum()), 'range')} taken to run past midnight,"
            f" as in {end.describe(int(overnight.argmax()))}"
        )


def _backward(start: Times, end: Times) -> Mask:
    last = end.ticks if end.whole_day is None else end.ticks + (DAY - 1) * end.whole_day
    backward = start.given(end.given(last < start.ticks))
    return backward & (last != 0) if end.kind == "times of day" else backward  # 00:00 ends a day.


def _read_as_twelve_hours(start: Times, end: Times, either: list[Mask], reading: Reading) -> None:
    first, last = (
        times.ticks + NOON * (unmarked & (times.ticks % DAY < FIRST_HOUR))
        for times, unmarked in zip((start, end), either, strict=True)
    )
    mended = _backward(start, end) & (first < last)
    if mended.any():
        start.ticks = first
        end.ticks = last + NOON * (either[1] & (last < first) & (first - last < NOON))  # As in 5-9.
        reading.notes.append(
            "times without am or pm taken to lie from 7:00 to 18:59 on a 12-hour clock,"
            f" because of {end.describe(int(mended.argmax()))}"
        )
