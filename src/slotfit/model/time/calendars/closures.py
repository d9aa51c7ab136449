"""For jobs without a grid: the intervals in which a start would run into closed time."""

from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.time import NEVER
from slotfit.model.time.calendars.calendar import Calendar
from slotfit.model.time.calendars.unroll import PAGE, Pages
from slotfit.model.time.intervals import joined

# A job overlaps at most two slots of any grid, so listing three for each leaves enough free.
SLOTS_A_JOB = 3


def closed_regions(calendar: Calendar, release: Ints, *, linked: bool) -> tuple[Ints, Ints]:
    """Return the ascending, disjoint open intervals (low, high) in which no job may start.

    Time that no earliest start can reach is left open: it changes no schedule, and a proof that
    holds with more time open holds with less.
    """
    changes, level = calendar.levels
    starts = [changes[level == 0]]
    ends = [np.append(changes[1:], NEVER)[level == 0]]
    if calendar.hours:
        pages = Pages(replace(calendar, gridded=True), len(release), linked=linked)
        pages.walk(release, 1, calendar.horizon, SLOTS_A_JOB)
        for page in pages.runs:
            low, high = page * PAGE, (page + 1) * PAGE + calendar.length
            opens, closes = calendar.periods(low, high)
            starts.append(np.append(low, closes))
            ends.append(np.append(opens, high))
    start, end = np.concatenate(starts), np.concatenate(ends)
    low_ends, high_ends = start[start < end] - calendar.length, end[start < end]
    return joined(np.zeros_like(low_ends), low_ends, high_ends, touching=False)[1:]
