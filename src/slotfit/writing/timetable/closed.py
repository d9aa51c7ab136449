"""Which empty cells are not free, because the machine is not there."""

from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.model import Model
from slotfit.model.time import NEVER
from slotfit.writing.timetable.entries import LONGEST_LISTED


def closed_bands(model: Model, machine: int, cuts: Ints) -> list[int]:
    """The bands between neighbouring `cuts` that have no moment at which the machine is there."""
    calendar, low, high = model.calendar, int(cuts[0]), int(cuts[-1])
    limits = []
    if calendar.capacity is not None:
        changes, level = calendar.levels
        limits.append((changes[level > machine], np.append(changes[1:], NEVER)[level > machine]))
    if high - low <= LONGEST_LISTED:
        if calendar.hours is not None:
            limits.append(replace(calendar, gridded=False).periods(low, high))
        if times := model.machine_times.get(machine * model.machines_differ):
            limits.append(times.periods(low, high))
    return sorted({k for each in limits for k in np.flatnonzero(_missed(*each, cuts)).tolist()})


def _missed(opens: Ints, closes: Ints, cuts: Ints) -> Mask:
    return opens.searchsorted(cuts[1:]) <= closes.searchsorted(cuts[:-1], "right")
