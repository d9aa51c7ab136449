"""Jobs on a grid, as unit jobs on one row of numbered seats."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from slotfit.kernels import Ints, Mask, Rows
from slotfit.kernels.first_fit import first_fit
from slotfit.kernels.radix_sort import radix_sort
from slotfit.model import Clash, Model, Placement, Step
from slotfit.timeline import NEVER
from slotfit.timeline.seats import EvenSeats, number_seats


class Grid:
    """Job j may take any seat from `release[j]` up to, but not including, `deadline[j]`."""

    length = 1

    def __init__(self, model: Model) -> None:
        self.model, calendar = model, model.calendar
        if not calendar.gridded and len(model) and (calendar.length > 1 or not calendar.regular):
            calendar = replace(calendar, gridded=True, origin=int(model.release[0]))
        linked = model.links is not None
        self.seats = number_seats(calendar, model.release, model.deadline, linked=linked)
        self.release = self.seats.first_from(model.release)
        self.deadline = self.seats.count_before(model.deadline)

    def finish(self, rows: Ints | Rows | slice) -> Ints:
        """The deadlines that count, in ticks: shrunk to the grid if the problem has one."""
        deadline = self.model.deadline[rows]
        return self.seats.round_down(deadline) if self.model.calendar.gridded else deadline

    def by_urgency(self) -> tuple[Rows, Ints]:
        """The rows by (deadline, row), and their deadlines as seats."""
        calendar = self.model.calendar
        if isinstance(self.seats, EvenSeats) and (calendar.gridded or calendar.length == 1):
            due, order = radix_sort(self.deadline)
            return order, due
        # Deadlines in one closure share a seat number, but the earlier still goes first.
        order = radix_sort(self.finish(slice(None)))[1]
        return order, self.deadline[order]

    def fit(self) -> Placement | int:
        """The schedule, or the first row that earliest deadline first cannot place."""
        seats, missed = first_fit(self.release, *self.by_urgency(), give_up=True)
        return int(missed[0]) if len(missed) else Placement(*self.seats.locate(seats))

    def first_clash(self, first_missed: int) -> Clash:
        if (empty := self.empty(self.release, self.deadline)).any():
            return empty_window(self.model, empty)
        end = int(self.deadline[first_missed])
        due = self.deadline <= end
        # Times in one closure share a seat number, so both ends are settled in ticks.
        tied = np.flatnonzero(self.deadline == end)
        due[tied] = self.finish(tied) <= self.finish(np.array([first_missed]))
        rows, slots = _shortest_overfull(self.release, due, end)
        begin = self.seats.round_up(self.model.release[rows])
        spare = len(rows) - slots - 1
        rows = rows[begin >= np.partition(begin, spare)[spare]]
        return self.clashes(rows, np.array([0]), np.array([slots]))[0]

    def clashes(self, rows: Ints, first: Ints, slots: Ints) -> list[Clash]:
        """A clash for each group of `rows`, given each group's first index and its slots."""
        finish = self.finish(rows)
        if (undated := finish == NEVER).any():  # Capacity runs out, so the last seat is the end.
            last = self.seats.locate(self.deadline[rows[undated]] - 1)[0]
            finish[undated] = last + self.model.calendar.length
        start = self.seats.round_up(np.minimum.reduceat(self.model.release[rows], first))
        end = np.maximum.reduceat(finish, first)
        bounds = pairwise([*first.tolist(), len(rows)])
        groups = (rows[begin:beyond] for begin, beyond in bounds)
        return list(map(Clash, start.tolist(), end.tolist(), slots.tolist(), groups))

    # What `precedence` and `shrink` need, for windows of their own making:

    def empty(self, release: Ints, deadline: Ints) -> Mask:
        return release >= deadline

    def place(self, release: Ints, deadline: Ints) -> Placement | None:
        due, order = radix_sort(deadline)
        seats, missed = first_fit(release, order, due, give_up=True)
        return None if len(missed) else Placement(*self.seats.locate(seats))

    def suspects(self, release: Ints, deadline: Ints) -> Ints:
        """Rows that cannot be scheduled together, given that not all can."""
        due, order = radix_sort(deadline)
        end = int(deadline[first_fit(release, order, due, give_up=True)[1][0]])
        return _shortest_overfull(release, deadline <= end, end)[0]

    def steps(self, release: Ints, deadline: Ints) -> tuple[Step, ...]:
        rows = self.suspects(release, deadline)
        seats = np.array([release[rows].min(), deadline[rows].max() - 1])
        start, last = self.seats.locate(seats)[0].tolist()
        return (Step(start, start, last + self.model.calendar.length),)


def _shortest_overfull(release: Ints, due: Mask, end: int) -> tuple[Ints, int]:
    """The `due` rows in the shortest overfull stretch of seats before `end`, and its size."""
    reach = 1024
    while True:  # Most conflicts are short, so look only a little way back at first.
        rows = np.flatnonzero((release >= max(end - reach, -NEVER)) & due)
        starts = radix_sort(release[rows])[0]
        overfull = starts[starts + np.arange(len(rows), 0, -1) > end]
        if len(overfull):
            return rows[release[rows] >= overfull[-1]], end - int(overfull[-1])
        reach *= 1024


def empty_window(model: Model, empty: Mask) -> Clash:
    """Of the jobs whose windows hold no slot, the one that ends first, and then the shortest."""
    rows = np.flatnonzero(empty)
    rows = rows[model.deadline[rows] == model.deadline[rows].min()]
    return alone(model, int(rows[model.release[rows].argmax()]))


def alone(model: Model, row: int) -> Clash:
    release, deadline = int(model.release[row]), int(model.deadline[row])
    return Clash(release, release if deadline == NEVER else deadline, 0, np.array([row]))
