"""When jobs may run, and how many at once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.time import BEGINNING, MONDAY, NEVER, WEEK
from slotfit.model.time.calendars.hours import Hours
from slotfit.model.time.intervals import common


@dataclass(frozen=True)
class Periods:
    """Opening hours as a list of periods, which are in order and do not overlap."""

    start: Ints
    end: Ints

    def periods(self, low: int, high: int) -> tuple[Ints, Ints]:
        met = slice(self.end.searchsorted(low, "right"), self.start.searchsorted(high))
        return self.start[met], self.end[met]

    def last_chance(self, length: int) -> int:
        return int(self.end.max(initial=BEGINNING))


class Availability(NamedTuple):
    """When a machine or a person is there: in these periods and, if there are any, these hours."""

    start: Ints
    end: Ints
    hours: Hours | None = None

    @property
    def is_endless(self) -> bool:
        return bool((self.end == NEVER).any())

    def periods(self, low: int, high: int) -> tuple[Ints, Ints]:
        listed = self.start, self.end
        return listed if self.hours is None else common(listed, self.hours.periods(low, high))

    def rescaled(self, scale: Callable[[Any], Any]) -> "Availability":
        return self._replace(start=scale(self.start), end=scale(self.end))


@dataclass(frozen=True)
class Calendar:
    """The job length, the grid, the machines and the opening hours. All times are ticks."""

    length: int
    machines: int
    gridded: bool = False
    origin: int = 0
    origin_given: bool = False
    capacity: Ints | None = None
    """Rows of start, end and machines that override `machines`. The later row wins."""
    hours: Hours | Periods | None = None
    end: int = NEVER
    """The last time that the axis can express."""

    @property
    def regular(self) -> bool:
        return self.capacity is None and self.hours is None and self.machines > 0

    @property
    def is_plain(self) -> bool:
        """Whether each tick is one position: unit jobs on one machine that never closes."""
        return self.length == self.machines == 1 and self.regular and self.end == NEVER

    @cached_property
    def levels(self) -> tuple[Ints, Ints]:
        """The times from BEGINNING on at which the number of machines changes, and each number."""
        rows = np.empty((0, 3), np.int64) if self.capacity is None else self.capacity
        changes = np.unique(np.append(rows[:, :2], [BEGINNING, NEVER]))
        level = np.full(len(changes) - 1, self.machines, np.int64)
        bounds = changes.searchsorted(rows[:, :2]).tolist()
        for (first, beyond), machines in zip(bounds, rows[:, 2].tolist(), strict=True):
            level[first:beyond] = machines
        real = np.append(True, level[1:] != level[:-1])
        return changes[:-1][real], level[real]

    @cached_property
    def horizon(self) -> int:
        """A time after which no job of this `length` can end. A shorter one may."""
        changes, level = self.levels
        closing = self.hours.last_chance(self.length) if self.hours else None
        last_machine = NEVER if level[-1] else int(changes[-1])
        return min(self.end, last_machine, NEVER if closing is None else closing)

    @property
    def runs_out(self) -> bool:
        """Whether even a job without a deadline has a last possible start."""
        return self.horizon < self.end or self.end <= MONDAY + 2 * WEEK

    @cached_property
    def _moved_period(self) -> int:
        """The start of the opening period that a given origin lies in, and whose grid it moves."""
        if self.hours and self.origin_given:
            start, end = self.hours.periods(self.origin, self.origin + 1)
            for opens in start[(start <= self.origin) & (self.origin < end)]:
                return int(opens)
        return BEGINNING

    def rescaled(self, scale: Callable[[Any], Any]) -> "Calendar":
        """Return the calendar in finer ticks. Only plain numbers, which have no hours, need it."""
        rows, length, origin = self.capacity, int(scale(self.length)), int(scale(self.origin))
        rows = None if rows is None else np.column_stack([scale(rows[:, :2]), rows[:, 2]])
        return replace(self, length=length, origin=origin, capacity=rows)

    def with_at_most(self, machines: int) -> "Calendar":
        rows = self.capacity
        if rows is not None:
            rows = np.column_stack([rows[:, :2], np.minimum(rows[:, 2], machines)])
        return replace(self, machines=min(self.machines, machines), capacity=rows)

    def fewest_machines(self, start: Ints, end: Ints | None = None) -> Ints:
        """Return how many machines there are all through each stretch, by default one slot."""
        if self.capacity is None or not len(start):
            return np.full(len(start), self.machines)
        changes, level = self.levels
        beyond = changes.searchsorted(start + self.length if end is None else end)
        touched = np.column_stack([changes.searchsorted(start, "right") - 1, beyond])
        return np.minimum.reduceat(np.append(level, 0), touched.ravel())[::2]

    def stretches(self, low: int, high: int) -> tuple[Ints, Ints, Ints]:
        """Return the open periods, cut to [low, high), and a point of each one's grid."""
        high = min(high, self.end)
        if self.hours and low < high:
            start, end = self.hours.periods(low, high)
        else:
            start, end = np.array([BEGINNING]), np.array([NEVER])
        phase = np.where((start == BEGINNING) | (start == self._moved_period), self.origin, start)
        start, end = np.maximum(start, low), np.minimum(end, high)
        return start[start < end], end[start < end], phase[start < end] % self.length

    def periods(self, low: int, high: int) -> tuple[Ints, Ints]:
        """Return the open periods, cut to [low, high) and, on a grid, to their whole slots."""
        start, end, phase = self.stretches(low, high)
        if self.gridded:
            start += (phase - start) % self.length
            end -= (end - phase) % self.length
        return start[start < end], end[start < end]
