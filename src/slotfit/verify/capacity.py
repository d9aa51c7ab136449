"""Capacity over time: what is open, and how many jobs an interval can hold.

It counts slots without the solvers' numbering of positions, so that a fault there is caught.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints, Mask
from slotfit.model.time import BEGINNING, DAY, LONGEST, NEVER
from slotfit.model.time.calendars.calendar import Calendar
from slotfit.model.time.calendars.hours import Hours

NEAR = 60 * DAY
Counts: TypeAlias = Any  # This is an array of Python integers, which cannot overflow.
Unsigned: TypeAlias = NDArray[np.uint64]


class CapacityProfile:
    """A calendar's open periods and machines, listed only around the given stretches."""

    def __init__(self, calendar: Calendar, start: Ints, end: Ints) -> None:
        self._calendar, self._length = calendar, calendar.length
        self._opens, self._closes, self._phases = _periods_around(calendar, start, end)
        if calendar.gridded:
            self._opens += (self._phases - self._opens) % self._length
            self._closes -= (self._closes - self._phases) % self._length
            whole = self._opens < self._closes
            self._opens, self._closes = self._opens[whole], self._closes[whole]
        rows = [] if calendar.capacity is None else calendar.capacity.tolist()
        self._edges = np.array(sorted({BEGINNING, NEVER, *(t for row in rows for t in row[:2])}))
        self._machines = np.full(len(self._edges), calendar.machines)
        for since, until, machines in rows:
            self._machines[slice(*self._edges.searchsorted([since, until]))] = machines

    def is_open(self, start: Ints, end: Ints) -> Mask:
        """Return whether each stretch lies within one opening period."""
        return end <= np.append(self._closes, -NEVER)[_bins(self._opens, start) - 1]

    def is_on_grid(self, start: Ints) -> Mask:
        """Return whether each start is on its period's grid. The calendar must not be gridded."""
        period = _bins(self._opens, start) - 1
        on_grid: Mask = start % self._length == np.append(self._phases, 0)[period]
        return on_grid

    def least_machines(self, start: Ints, end: Ints) -> Ints:
        """Return the fewest machines at any moment of each stretch. Starts should ascend."""
        if len(self._edges) == 2 or not len(start):
            return np.full(len(start), self._machines[0])
        first = np.maximum(self._edges.searchsorted(start, "right") - 1, 0)
        beyond = np.minimum(self._edges.searchsorted(end), len(self._edges) - 1)
        return np.minimum.reduceat(self._machines, np.column_stack([first, beyond]).ravel())[::2]

    @property
    def changes(self) -> Ints:
        return self._edges[1:-1]

    def holds(self, start: Ints, end: Ints) -> Counts:
        """Return the most jobs that can run wholly inside each stretch, as Python integers."""
        return self.counts(start, end).astype(object)

    def counts(self, start: Ints, end: Ints) -> NDArray[Any]:
        """Count as `holds` does, but on a grid in unsigned 64 bits if those are enough."""
        if self._calendar.gridded or self._length == 1:
            first, beyond = self._slots_ended(start + (self._length - 1)), self._slots_ended(end)
            return self._positions(first, np.maximum(first, beyond))
        if self._calendar.regular:
            spans = np.minimum(end, self._calendar.end).astype(object) - start
            return np.asarray(np.maximum(spans // self._length, 0) * self._calendar.machines)
        return np.array(list(map(self._holds_off_grid, start.tolist(), end.tolist())), object)

    def _slots_ended(self, times: Ints) -> Unsigned:
        """Count the slots that have ended by each time, in unsigned numbers that may wrap."""
        opens, closes = np.append(-NEVER, self._opens), np.append(-NEVER, self._closes)
        length = np.uint64(self._length)
        sizes = (closes - opens).view(np.uint64) // length
        period = _bins(self._opens, times)
        within = np.minimum(times, closes[period]) - opens[period]
        ended: Unsigned = (np.cumsum(sizes) - sizes)[period] + within.view(np.uint64) // length
        return ended

    def _positions(self, low: Unsigned, high: Unsigned) -> NDArray[Any]:
        """Return how many jobs the slots from each `low` up to its `high` can take."""
        # Find the slots that each stretch of one capacity touches. Where two meet, the lesser wins.
        first = self._slots_ended(self._edges[:-1])
        beyond = self._slots_ended(self._edges[1:] + (self._length - 1))
        marks = np.unique(np.concatenate([np.zeros(1, np.uint64), first, beyond]))
        machines = np.full(len(marks), 2**63 - 1)
        spans = zip(marks.searchsorted(first), marks.searchsorted(beyond), strict=True)
        for (since, until), count in zip(spans, self._machines, strict=False):
            np.minimum(machines[since:until], count, out=machines[since:until])
        most = int((high - low).max(initial=0)) * int(self._machines.max())
        each = machines.astype(np.uint64 if most < 2**64 else object)
        # Totals may wrap around too, and their differences are still right.
        totals = np.cumsum(np.append(np.zeros_like(each[:1]), np.diff(marks) * each[:-1]))

        def before(slots: Unsigned) -> Any:
            mark = _bins(marks[1:], slots)
            return totals[mark] + (slots - marks[mark]) * each[mark]

        return np.asarray(before(high) - before(low))

    def _holds_off_grid(self, start: int, end: int) -> int:
        """Count a job per machine at each multiple of the length since the last closed time."""
        total = 0
        periods = slice(self._closes.searchsorted(start), self._opens.searchsorted(end))
        for opens, closes in zip(self._opens[periods], self._closes[periods], strict=True):
            since = time = max(start, int(opens))
            piece = int(self._edges.searchsorted(time, "right")) - 1
            while time < min(end, closes):
                until = min(end, int(closes), int(self._edges[piece + 1]))
                marks = (until - since) // self._length - (time - since) // self._length
                total += marks * int(self._machines[piece])
                if not self._machines[piece]:
                    since = until
                time, piece = until, piece + 1
        return total


def _bins(edges: NDArray[Any], values: NDArray[Any]) -> Ints:
    """Count the edges that each value has reached. If all counts agree, return just one."""
    ends = edges.searchsorted([values.min(), values.max()] if len(values) else values, "right")
    return ends[:1] if (ends[:1] == ends).all() else edges.searchsorted(values, "right")


def _periods_around(calendar: Calendar, start: Ints, end: Ints) -> tuple[Ints, Ints, Ints]:
    if not isinstance(calendar.hours, Hours):
        return calendar.stretches(BEGINNING, NEVER)
    order = np.flatnonzero(start < end)
    order = order[np.argsort(start[order])]
    start, end = start[order], np.maximum.accumulate(end[order])
    groups = np.flatnonzero(start[1:] > end[:-1] + NEAR + 2 * calendar.length) + 1
    parts = [
        calendar.stretches(int(starts[0]) - calendar.length, int(ends[-1]) + calendar.length)
        for starts, ends in zip(np.split(start, groups), np.split(end, groups), strict=True)
        if len(starts)
    ]
    opens, closes, phases = zip(*parts or [(start, end, end)], strict=True)
    return np.concatenate(opens), np.concatenate(closes), np.concatenate(phases)


def capacity_in(calendar: Calendar, start: Ints, end: Ints) -> Counts:
    """Return how many jobs fit in each stretch."""
    return CapacityProfile(calendar, start, np.minimum(end, calendar.horizon)).holds(start, end)


def has_more_slots(calendar: Calendar, start: Ints, end: Ints, than: Ints | None = None) -> Mask:
    """Return whether each stretch has any slot, or more `than` so many. Hours are listed lazily."""
    end, since = np.minimum(end, calendar.horizon), start.copy()
    found, single = np.zeros(len(start), np.uint64), calendar.with_at_most(1)
    enough = np.zeros_like(found) if than is None else than.astype(np.uint64)
    changes, level = calendar.levels
    opens = np.where(level > 0, changes, np.append(changes[1:], NEVER))
    rows = np.flatnonzero(start < end)
    reach = DAY + 2 * calendar.length if isinstance(calendar.hours, Hours) else NEVER
    while len(rows):
        near = end[rows]
        if reach < LONGEST:  # Skip a closure in one move, however long it is.
            reopens = opens[changes.searchsorted(since[rows], "right") - 1]
            since[rows] = np.minimum(np.maximum(since[rows], reopens), near)
            near = np.minimum(near, since[rows] + reach)
        stretch = since[rows], near
        found[rows] += CapacityProfile(single, *stretch).counts(*stretch).astype(np.uint64)
        since[rows] = near - (calendar.length - 1)
        rows, reach = rows[(found[rows] <= enough[rows]) & (near < end[rows])], 8 * reach
    return found > enough
