"""Which jobs of a schedule are in which slot, and which slots are full."""

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.plan import Plan
from slotfit.model.reductions.unit_jobs import UnitJobs
from slotfit.model.time.calendars.calendar import Calendar
from slotfit.model.time.intervals import search
from slotfit.verify.capacity import CapacityProfile
from slotfit.verify.claims import OffTheSlotsError


class Marks:
    """Pairs of a key and a time, sorted for range queries."""

    def __init__(self, key: Ints, time: Ints) -> None:
        self.order = np.lexsort((time, key))
        self.key, self.time = key[self.order], time[self.order]

    def between(self, key: Ints, first: Ints, last: Ints) -> tuple[Ints, Ints]:
        """Return the range of marks that have each key and a time from `first` through `last`."""
        low = search(self.key, self.time, key, first)
        return low, np.maximum(low, search(self.key, self.time, key, last, "right"))


class Occupancy:
    """A valid schedule of unit jobs: its slots in use, by machine (if they differ) and time."""

    def __init__(self, unit: UnitJobs, plan: Plan) -> None:
        self.jobs = jobs = plan.jobs
        self.start = start = plan.start[jobs]
        machine = plan.machines[jobs]
        self.machine = np.zeros_like(start) if unit.spans.machine is None else machine
        self.person = np.full_like(start, -1) if unit.person is None else unit.person[jobs]
        everyone = Marks(self.machine, start)
        is_new = np.ones(len(start), bool)
        is_new[1:] = (np.diff(everyone.key) != 0) | (everyone.time[1:] != everyone.time[:-1])
        self.slots = Marks(everyone.key[is_new], everyone.time[is_new])
        self.slot = np.empty_like(start)
        self.slot[everyone.order] = np.cumsum(is_new) - 1
        load = np.bincount(self.slot, minlength=len(self.slots.time))
        self.is_full = full_slots(unit.calendar, self.slots.time, load)


def full_slots(calendar: Calendar, start: Ints, load: Ints) -> Mask:
    """Mark the slots that have no machine to spare."""
    end = start + calendar.length
    room = CapacityProfile(calendar, start, end).counts(start, end)
    if not room.all():
        raise OffTheSlotsError("the schedule has a start between the slots that its proof is about")
    return np.asarray(load >= room, bool)


def machines(unit: UnitJobs) -> Ints:
    return np.zeros_like(unit.spans.job) if unit.spans.machine is None else unit.spans.machine
