"""Jobs that start on a grid, reduced to unit jobs on one machine: 1 | r_j, d_j, p_j = 1 | -.

Each slot of each machine is a numbered position. Earliest deadline first fills them in O(n log n).
If it fails, some interval contains more windows than positions (Hall's theorem).
"""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from slotfit.kernels import Ints, Mask, Stored, wide
from slotfit.kernels.edf.few_jobs import FEW, first_fit_of_few
from slotfit.kernels.edf.first_fit import first_fit
from slotfit.kernels.sorting.job_queue import Deadlines
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.evidence import RawConflict, Step, alone
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.time import NEVER
from slotfit.model.time.calendars.positions import (
    UNIT_POSITIONS,
    EvenPositions,
    Positions,
    number_positions,
)


def on_grid(model: Model, *, deadlines_too: bool = False) -> bool:
    """Return whether starts can be kept to a grid at no loss.

    If every release and every change of capacity lies on one grid of the jobs' length, moving each
    start back to the grid spoils no schedule. Latest starts need the deadlines on it as well.
    """
    calendar = model.calendar
    if calendar.gridded or calendar.length == 1 or not len(model):
        return True
    if calendar.hours:
        return False
    times = [model.release, calendar.levels[0][1:]]
    if deadlines_too:
        due = np.minimum(model.deadline, calendar.end)
        times.append(due if calendar.runs_out else due[due < calendar.end])
    phase = model.release[0] % calendar.length
    return all((each % calendar.length == phase).all() for each in times)


class Grid:
    """Job j may take any position from `release[j]` up to, but not including, `deadline[j]`."""

    length = 1

    def __init__(self, model: Model) -> None:
        self.model, calendar = model, model.calendar
        self._release, self._deadline = model.stored_release, model.stored_deadline
        self.positions: Positions = UNIT_POSITIONS
        if not len(model) or calendar.is_plain:
            return
        if not calendar.gridded:
            calendar = replace(calendar, gridded=True, origin=int(model.release[0]))
        linked = model.links is not None
        self.positions = number_positions(calendar, model.release, model.deadline, linked=linked)
        self._release = self.positions.first_from(model.release)
        self._deadline = self.positions.count_before(model.deadline)

    @cached_property
    def release(self) -> Ints:
        return wide(self._release)

    @cached_property
    def deadline(self) -> Ints:
        return wide(self._deadline)

    def finish(self, rows: Ints | slice) -> Ints:
        """Return the jobs' deadlines in ticks, rounded down to the grid if the problem has one."""
        deadline = wide(self.model.stored_deadline[rows])
        return self.positions.round_down(deadline) if self.model.calendar.gridded else deadline

    def begin(self, rows: Ints) -> Ints:
        return self.positions.round_up(wide(self.model.stored_release[rows]))

    def urgency(self) -> tuple[Stored, Deadlines | None]:
        """Return the keys that order the jobs, and the function from keys to deadline positions."""
        calendar = self.model.calendar
        if isinstance(self.positions, EvenPositions) and (calendar.gridded or calendar.length == 1):
            return self._deadline, None
        # Deadlines in the same closed period share a position, but the earlier goes first.
        return self.finish(slice(None)), self.positions.count_before

    def fit(self) -> Plan | int:
        """Return the schedule, or the urgency of the first job that cannot be placed."""
        keys, deadlines = self.urgency()
        if len(keys) <= FEW and deadlines is None:
            positions = first_fit_of_few(wide(self._release), wide(keys))
        else:
            positions = first_fit(self._release, keys, deadlines)
        if isinstance(positions, int):
            return positions
        return Plan(*self.positions.locate(positions))

    def first_conflict(self, failure: int) -> RawConflict:
        empty = self.empty(self._release, self._deadline)
        if empty.any():
            return empty_window(self.model, empty)
        keys, deadlines = self.urgency()
        end = int(deadlines(np.array([failure]))[0]) if deadlines else failure
        rows, slots = _shortest_overfull(self._release, keys <= failure, end)
        # Releases in one closed period share a position, so drop the jobs that are not needed.
        begin = self.begin(rows)
        spare = len(rows) - slots - 1
        rows = rows[begin >= np.partition(begin, spare)[spare]]
        return self.conflicts(rows, np.array([0]), np.array([slots]))[0]

    def conflicts(self, rows: Ints, first: Ints, slots: Ints) -> list[RawConflict]:
        """Return a conflict for each group of `rows`, given the group's first index and slots."""
        finish = self.finish(rows)
        undated = finish == NEVER
        if undated.any():  # A job without a deadline must end where the capacity runs out.
            finish[undated] = self._last_finish(self.deadline[rows[undated]] - 1)
        start = np.minimum.reduceat(self.begin(rows), first)
        end = np.maximum.reduceat(finish, first)
        bounds = pairwise([*first.tolist(), len(rows)])
        groups = (rows[begin:beyond] for begin, beyond in bounds)
        return list(map(RawConflict, start.tolist(), end.tolist(), slots.tolist(), groups))

    def _last_finish(self, positions: Ints) -> Ints:
        """Return when these last positions end. Off the grid, the rest of the calendar counts."""
        calendar = self.model.calendar
        finish = self.positions.locate(positions)[0] + calendar.length
        changes, level = calendar.levels
        is_open = level[changes.searchsorted(finish, "right") - 1] > 0
        has_rest = is_open & (finish > calendar.end - calendar.length) & (not calendar.gridded)
        return np.where(has_rest, calendar.end, finish)

    # The methods below match those of `OffGrid`, and take windows that precedence has tightened.

    def empty(self, release: Stored, deadline: Stored) -> Mask:
        return release >= deadline

    def place(self, release: Ints, deadline: Ints) -> Plan | None:
        positions = first_fit(release, deadline)
        return None if isinstance(positions, int) else Plan(*self.positions.locate(positions))

    def suspects(self, release: Ints, deadline: Ints) -> Ints:
        """Return some jobs that cannot be scheduled together, given that not all jobs can."""
        end = first_fit(release, deadline)
        assert isinstance(end, int)
        return _shortest_overfull(release, deadline <= end, end)[0]

    def steps(self, release: Ints, deadline: Ints) -> tuple[Step, ...]:
        rows = self.suspects(release, deadline)
        positions = np.array([release[rows].min(), deadline[rows].max() - 1])
        start, last = self.positions.locate(positions)[0].tolist()
        return (Step(start, start, last + self.model.calendar.length),)


def _shortest_overfull(release: Stored, due: Mask, end: int) -> tuple[Ints, int]:
    """Return the `due` jobs of the shortest overfull stretch before `end`, and its size."""
    reach = 1024
    while True:  # Most conflicts are short, so look only a little way back at first.
        rows = np.flatnonzero((release >= max(end - reach, -NEVER)) & due)
        starts = radix_sort(release[rows])[0]
        overfull = starts[starts + np.arange(len(rows), 0, -1) > end]
        if len(overfull):
            return rows[release[rows] >= overfull[-1]], end - int(overfull[-1])
        reach *= 1024


def empty_window(model: Model, empty: Mask) -> RawConflict:
    """Return the conflict of one job without a slot: the first to end, and then the shortest."""
    rows = np.flatnonzero(empty)
    rows = rows[model.deadline[rows] == model.deadline[rows].min()]
    return alone(model, int(rows[model.release[rows].argmax()]))


def recounted(model: Model, conflict: RawConflict) -> RawConflict:
    """Return a conflict that was found with more machines, with its slots in this model."""
    grid = Grid(model)
    positions = int(grid.deadline[conflict.jobs].max()) - int(grid.release[conflict.jobs].min())
    return conflict._replace(slots=positions)
