"""The day or the week in which a time lies. With plain numbers or bare times there is only one."""

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.time import DAY, MONDAY, WEEK
from slotfit.model.time.axis import Axis, ClockAxis
from slotfit.model.time.zones import to_utc

PERIODS = {"day": DAY, "week": WEEK}


def period_of(axis: Axis, ticks: Ints, period: int) -> Ints:
    """Return the number of each tick's day or week by the wall clock. A period of 0 is endless."""
    if not isinstance(axis, ClockAxis) or not period or period >= (axis.cycle or 2 * WEEK):
        return np.zeros(len(ticks), np.int64)
    return (axis.wall(ticks) - MONDAY) // period


def period_starts(axis: Axis, low: int, high: int, period: int) -> Ints:
    """Return the times after `low`, up to and including `high`, at which a new period begins."""
    first, last = period_of(axis, np.array([low, high]), period).tolist()
    wall = MONDAY + period * np.arange(first + 1, last + 1)
    return to_utc(wall, axis.tick_zone) if isinstance(axis, ClockAxis) and len(wall) else wall
