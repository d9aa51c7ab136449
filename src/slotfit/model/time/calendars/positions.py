"""Reduce parallel machines, opening hours and capacity to one machine that is always open.

A position is one slot on one machine. Numbered in time order, the positions are the slots of a
single machine, and every window is a range of them. A look-up is O(1) on a regular grid, and a
binary search on any other.
"""

from typing import TypeAlias

import numpy as np

from slotfit.kernels import Ints
from slotfit.kernels.sorting.busy_slots import extremes
from slotfit.model.time import LIMIT, NEVER
from slotfit.model.time.calendars.calendar import Calendar
from slotfit.model.time.calendars.runs import SlotRuns, hollowed, list_runs
from slotfit.model.time.calendars.unroll import reachable_runs


class EvenPositions:
    """The positions of an endless grid with constant machines, found by arithmetic."""

    def __init__(self, length: int, origin: int, machines: int, last: int) -> None:
        self._length, self._phase, self._machines = length, origin % length, machines
        self._last = last  # This time replaces NEVER, whose position might overflow.
        self._plain = length == machines == 1 and last == NEVER

    def first_from(self, times: Ints) -> Ints:
        """Return the first position that starts at or after each time."""
        return times if self._plain else self._positions(times + (self._length - 1 - self._phase))

    def count_before(self, times: Ints) -> Ints:
        """Return the first position that ends after each time."""
        if self._plain:
            return times
        ticks = np.minimum(times, self._last)
        ticks -= self._phase
        return self._positions(ticks)

    def _positions(self, ticks: Ints) -> Ints:
        if self._length > 1:
            ticks //= self._length
        ticks *= self._machines
        return ticks

    def locate(self, positions: Ints) -> tuple[Ints, Ints | None]:
        """Return each position's start, and its machine or None if there is only one machine."""
        if self._plain:
            return positions, None
        start, machine = positions // self._machines, None
        if self._machines > 1:  # This finds the remainder in place, as % is several times slower.
            machine = start * -self._machines
            machine += positions
        start *= self._length
        start += self._phase
        return start, machine

    def round_up(self, times: Ints) -> Ints:
        return times + (self._phase - times) % self._length

    def round_down(self, times: Ints) -> Ints:
        return np.where(times == NEVER, NEVER, times - (times - self._phase) % self._length)


class ListedPositions:
    """The positions of a grid that is given by its runs, found by binary search among them."""

    def __init__(self, runs: SlotRuns, length: int) -> None:
        self._length = length
        # An empty run at either end saves every look-up a special case.
        self._start: Ints = np.concatenate([[-NEVER], runs.start, [NEVER]])
        self._end = np.concatenate([[-NEVER], runs.end, [NEVER]])
        self._machines: Ints = np.concatenate([[0], runs.machines, [0]])
        positions = (self._end - self._start) // length * self._machines
        self._first: Ints = np.cumsum(positions) - positions

    def first_from(self, times: Ints) -> Ints:
        return self._number(*self._slots_begun(times))

    def count_before(self, times: Ints) -> Ints:
        return self._number(*self._slots_ended(times))

    def _number(self, run: Ints, slots: Ints) -> Ints:
        return self._first[run] + slots * self._machines[run]

    def _time(self, run: Ints, slots: Ints) -> Ints:
        return self._start[run] + slots * self._length

    def _slots_begun(self, times: Ints) -> tuple[Ints, Ints]:
        run = np.minimum((self._end - self._length).searchsorted(times), len(self._end) - 1)
        start = self._start[run]
        return run, -((start - np.maximum(times, start)) // self._length)

    def _slots_ended(self, times: Ints) -> tuple[Ints, Ints]:
        run = np.maximum((self._start + self._length).searchsorted(times, "right") - 1, 0)
        return run, (np.minimum(times, self._end[run]) - self._start[run]) // self._length

    def locate(self, positions: Ints) -> tuple[Ints, Ints | None]:
        run = self._first.searchsorted(positions, "right") - 1
        slots, machine = np.divmod(positions - self._first[run], np.maximum(self._machines[run], 1))
        return self._time(run, slots), machine

    def round_up(self, times: Ints) -> Ints:
        return self._time(*self._slots_begun(times))

    def round_down(self, times: Ints) -> Ints:
        return np.where(times == NEVER, NEVER, self._time(*self._slots_ended(times)))


Positions: TypeAlias = EvenPositions | ListedPositions
UNIT_POSITIONS = EvenPositions(1, 0, 1, NEVER)


def number_positions(
    calendar: Calendar, release: Ints, deadline: Ints, *, linked: bool
) -> Positions:
    """Return enough positions for these jobs, within ±2^62 however long the horizon is."""
    jobs, length = len(release), calendar.length
    first, latest = extremes(release)
    earliest_due, last_due = extremes(deadline)
    if last_due == NEVER:
        last_due = int(deadline.max(where=deadline != NEVER, initial=first))
        if calendar.runs_out:  # Then a job without a deadline has a last start too.
            last_due = max(last_due, calendar.horizon - length)
    machines = min(calendar.machines, jobs)  # More machines than jobs are never used.
    if calendar.regular:
        last = max(last_due + length, latest + (-(-jobs // machines) + 1) * length)
        if linked:
            last += jobs * length
        fits = (max(last, -first, -earliest_due) // length + 2) * machines < LIMIT
        if fits and last <= calendar.end:
            return EvenPositions(length, calendar.origin, machines, last)
    if calendar.hours:
        runs = reachable_runs(calendar, release, deadline, linked=linked)
    else:
        last = max(last_due, latest, int(calendar.levels[0][-1])) + (jobs + 1) * length
        runs = list_runs(calendar, first, min(last, NEVER))
    runs = runs._replace(machines=np.minimum(runs.machines, jobs))
    if ((runs.end - runs.start) // length * runs.machines.astype(float)).sum() > LIMIT / 2:
        cuts = np.concatenate([release, deadline])
        runs = list_runs(calendar, int(runs.start[0]), int(runs.end[-1]), cuts)
        runs = hollowed(runs._replace(machines=np.minimum(runs.machines, jobs)), length, jobs)
    return ListedPositions(runs, length)
