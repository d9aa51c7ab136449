"""Solve many small independent problems in one O(n log n) pass, with their timelines end to end.

Each group of jobs gets the same answer as `grid` and `overload` give for it alone.
"""

from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.kernels.edf.first_fit import waits
from slotfit.kernels.edf.hall import earliest_slots
from slotfit.kernels.edf.heaviest import heaviest
from slotfit.kernels.sorting.busy_slots import Line
from slotfit.kernels.sorting.job_queue import SLOTS_A_JOB
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.groups import EVERY_GROUP, Groups
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.time import BEGINNING, LIMIT, NEVER
from slotfit.model.time.intervals import spread
from slotfit.solvers.connected import rank_in_group
from slotfit.solvers.edf.grid import Grid, on_grid

MOST_ROWS = 10**6  # The limit on shared rows of capacity, once they are copied for each group.


class ApartError(Exception):
    """The groups cannot share a timeline, so each must be asked alone."""


class SideBySide:
    """One timeline for the jobs of `model`, where `group` gives the group of each job."""

    def __init__(self, groups: Groups, model: Model, group: Ints) -> None:
        self._group, self._sizes = group, np.bincount(group, minlength=len(groups.names))
        self._model, own_capacity = model, len(groups.of_capacity) > 0
        if own_capacity:
            model = replace(model, calendar=replace(model.calendar, capacity=None))
        if not len(model) or model.features or not on_grid(model):
            raise ApartError
        self._slots = self._grid = Grid(model)
        self._shift = np.zeros_like(group)
        if own_capacity:
            self._grid, self._shift = self._one_calendar(groups)
        self._release, self._deadline = self._in_line(self._grid.release, self._grid.deadline)

    def _one_calendar(self, groups: Groups) -> tuple[Grid, Ints]:
        """Move each group and its capacity to a time of its own. Return each job's shift too."""
        model, calendar, owner = self._model, self._model.calendar, groups.of_capacity
        shared, count = owner == EVERY_GROUP, len(self._sizes)
        if calendar.capacity is None or calendar.hours or shared.sum() * count > MOST_ROWS:
            raise ApartError
        row, owner = spread(np.where(shared, 0, owner), np.where(shared, count, owner + 1))
        rows, owner = calendar.capacity[row[self._sizes[owner] > 0]], owner[self._sizes[owner] > 0]
        changes, length, low = rows[:, :2], calendar.length, int(model.release.min())
        changes = changes[(changes != BEGINNING) & (changes != NEVER)]
        high = np.concatenate([model.release, model.deadline[model.deadline != NEVER], changes])
        span = ((int(high.max()) - low) // length + int(self._sizes.max()) + 3) * length
        off_grid = not calendar.gridded and (changes % length != low % length).any()
        if off_grid or abs(low) + span * count > LIMIT:
            raise ApartError
        rows[:, :2] = rows[:, :2].clip(low, low + span) + (owner * span)[:, None]
        deadline = model.deadline.clip(low, min(low + span, calendar.end))
        calendar, shift = replace(calendar, capacity=rows, end=NEVER), self._group * span
        return Grid(Model(model.release + shift, deadline + shift, calendar)), shift

    def _in_line(self, release: Ints, deadline: Ints) -> tuple[Ints, Ints]:
        """Shift the windows so that each group's positions follow those of the group before."""
        first, beyond = self._least(release), self._sizes - self._least(-release)
        if (beyond.astype(float) - first).sum() > LIMIT:
            raise ApartError
        group, offset = self._group, (np.cumsum(beyond - first) - beyond)[self._group]
        return release + offset, deadline.clip(first[group], beyond[group]) + offset

    def _least(self, values: Ints) -> Ints:
        """Return the least value in each group."""
        least = np.zeros(len(self._sizes), values.dtype)
        least[self._group] = values
        np.minimum.at(least, self._group, values)
        return least

    def waits(self, urgency: Ints | None = None, keep: Mask | bool = True) -> Ints:
        """Return how many positions each job waits under first fit, or -1 if late or not kept."""
        order = radix_sort(self._slots.finish(slice(None)) if urgency is None else urgency)[1]
        due, wait = np.where(keep, self._deadline, self._release), np.empty_like(self._group)
        wait[order] = waits(Line(self._release[order], SLOTS_A_JOB), due[order], None)
        return wait

    def in_group_with(self, jobs: Mask) -> Mask:
        return (np.bincount(self._group[jobs], minlength=len(self._sizes)) > 0)[self._group]

    def plan(self, wait: Ints, jobs: Mask) -> Plan:
        rows = np.flatnonzero(jobs)
        start, machine = self._grid.positions.locate((self._grid.release + wait)[rows])
        return Plan(start - self._shift[rows], machine).among(len(jobs), rows)

    def most(self) -> Plan:
        """Return a plan with the heaviest set of jobs that fits in each group."""
        wait, weight = self.waits(), self._model.weight
        if weight is not None:
            if weight.dtype.kind != "f" and weight.max() >= 2**31 - 1:
                raise ApartError  # `heaviest` would break the ties of other groups another way.
            differ = self.in_group_with(weight != self._least(weight)[self._group])
            kept = heaviest(self._release, self._deadline, np.asarray(weight).view(np.int64))
            wait = self.waits(keep=kept | ~differ)
        return self.plan(wait, wait >= 0)

    def bounds(self) -> tuple[Ints, Ints]:
        """Return each job's earliest and latest start, given that all jobs fit."""
        model, release, deadline = self._slots.model, self._grid.release, self._grid.deadline
        if model.deadline.max() >= model.calendar.end:
            raise ApartError
        mirrored = self._in_line(-deadline, -release)
        earliest, latest = earliest_slots(self._release, self._deadline), earliest_slots(*mirrored)
        assert earliest is not None
        assert latest is not None
        first = self._grid.positions.locate(release + (earliest - self._release))[0]
        last = self._grid.positions.locate(deadline - 1 - (latest - mirrored[0]))[0]
        return first - self._shift, last - self._shift

    def clashes(self, wait: Ints) -> tuple[Ints, Ints, Ints, Ints] | None:
        """Return the jobs in each group's first conflict, each with its start, end and slots.

        Return None if a job without a deadline finds no slot.
        """
        group, finish, missed = self._group, self._slots.finish(slice(None)), wait < 0
        if (missed & (finish == NEVER)).any():
            return None
        empty = self._release >= self._deadline
        missed &= ~self.in_group_with(empty)
        end = self._least(np.where(missed, finish, NEVER))[group]
        room = self._least(np.where(missed, self._deadline, NEVER))[group] - self._release
        begin = self._slots.begin(np.arange(len(group)))
        due = np.flatnonzero((finish <= end) & (end != NEVER))
        # Going back from the end, the conflict begins where jobs first outnumber positions.
        back = due[np.lexsort((-begin[due], group[due]))]
        overfull = np.zeros(len(group), bool)
        overfull[back] = rank_in_group(group[back]) >= room[back]
        start = -self._least(np.where(overfull, -begin, NEVER))[group]
        slots = self._least(np.where(overfull, room, NEVER))[group]
        # A job without a slot is a conflict by itself: the one that ends first, then the shortest.
        release, deadline, alone = self._model.release, self._model.deadline, np.flatnonzero(empty)
        alone = alone[np.lexsort((-release[alone], deadline[alone]))]
        alone = alone[np.unique(group[alone], return_index=True)[1]]
        start[alone], end[alone], slots[alone] = release[alone], deadline[alone], 0
        rows = np.sort(np.append(due[begin[due] >= start[due]], alone))
        return rows, start[rows], end[rows], slots[rows]
