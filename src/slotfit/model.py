"""A problem as the inside of the package sees it: in ticks and row numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import lcm
from typing import Any, NamedTuple, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from slotfit.errors import InputError
from slotfit.kernels import Ints, Stored, wide
from slotfit.kernels.grouped import envelopes, first_rows
from slotfit.timeline import BEGINNING, LIMIT, LONGEST, NEVER
from slotfit.timeline.axis import INTEGERS, Axis, NumberAxis
from slotfit.timeline.calendars.calendar import Availability, Calendar
from slotfit.timeline.intervals import spread
from slotfit.wording import printable


class Links(NamedTuple):
    """Precedence, in an order where the links into a job come before those out of it."""

    before: Ints
    after: Ints

    def among(self, rows: Ints) -> "Links":
        """The links between the given ascending rows, renumbered to match."""
        ends = [np.minimum(rows.searchsorted(side), len(rows) - 1) for side in self]
        kept = (rows[ends[0]] == self.before) & (rows[ends[1]] == self.after)
        return Links(ends[0][kept], ends[1][kept])


class WindowList(NamedTuple):
    """The windows of all jobs, in the order of the jobs."""

    job: Ints
    start: Ints
    end: Ints
    machine: Ints | None = None
    """-1 for any."""
    cost: Ints | None = None
    per_cost: int = 1
    """What `cost` holds for a cost of 1."""
    joined: bool = True
    """Whether a job may lie across windows that touch or overlap."""

    def take(self, rows: NDArray[Any]) -> "WindowList":
        machine, cost = (None if each is None else each[rows] for each in (self.machine, self.cost))
        job, start, end = self.job[rows], self.start[rows], self.end[rows]
        return self._replace(job=job, start=start, end=end, machine=machine, cost=cost)


class People(NamedTuple):
    """Each pair of a job and a person whom it needs, in the order of the jobs."""

    job: Ints
    person: Ints
    names: tuple[str, ...]
    times: Mapping[int, Availability]
    """When each is there. Whoever is not listed always is."""


@dataclass
class Model:
    """Never changed once built, and its arrays never reach a caller."""

    stored_release: Stored
    stored_deadline: Stored
    """NEVER for a job without one. With `windows`, the two lie around a job's own."""
    calendar: Calendar
    weight: NDArray[Any] | None = None
    links: Links | None = None
    axis: Axis = INTEGERS
    ids: Sequence[Any] | None = None
    windows: WindowList | None = None
    lengths: Ints | None = None
    """None if every job lasts as long as the calendar says."""
    gap: int = 0
    machine_names: tuple[str, ...] | None = None
    machine_times: Mapping[int, Availability] = field(default_factory=dict)
    machines_differ: bool = False
    """If they do not, `machine_times` is empty or has that of all under 0."""
    people: People | None = None
    target: Ints | None = None
    """NEVER for a job without one."""

    @property
    def release(self) -> Ints:
        self.stored_release = release = wide(self.stored_release)
        return release

    @property
    def deadline(self) -> Ints:
        self.stored_deadline = deadline = wide(self.stored_deadline)
        return deadline

    @property
    def length(self) -> Ints | int:
        return self.calendar.length if self.lengths is None else self.lengths

    @property
    def is_plain(self) -> bool:
        """Whether it has nothing beyond the classic problem, as typed."""
        extras = self.gap or self.machine_times or self.people or self.windows
        return not extras and self.lengths is None

    @property
    def has_costs(self) -> bool:
        return self.target is not None or (
            self.windows is not None and self.windows.cost is not None
        )

    def __len__(self) -> int:
        return len(self.stored_release)

    def length_of(self, rows: Ints | None) -> Any:
        """An array, or one number if that serves all. None stands for all rows."""
        return self.length if rows is None or self.lengths is None else self.lengths[rows]

    def machines_at(self, start: Ints) -> Ints:
        """How many machines a job that starts at each time can choose from."""
        if self.calendar.gridded and self.lengths is None:
            return self.calendar.fewest_machines(start)
        changes, level = self.calendar.levels
        return level[changes.searchsorted(start, "right") - 1]

    def name(self, row: SupportsIndex) -> str:
        return f"row {row}" if self.ids is None else printable(self.ids[int(row)])

    def machine_name(self, machine: int) -> str:
        """A machine beyond the named ones goes by its number, counted from 1."""
        names = self.machine_names or ()
        return names[machine] if 0 <= machine < len(names) else str(machine + 1)

    def times(self, ticks: Ints) -> NDArray[Any]:
        """Ticks in the caller's kind of time, with NEVER as None."""
        known = ticks != NEVER
        if known.all():
            return self.axis.values(ticks)
        times = np.full(len(ticks), None, object)
        times[known] = self.axis.values(ticks[known]).astype(object)
        return times

    def subset(self, rows: Ints, links: Links | None) -> "Model":
        """Some ascending rows, with those of `links` that lie among them. They keep their names."""
        links = None if links is None or not len(rows) else links.among(rows)
        part = replace(
            self,
            stored_release=self.stored_release[rows],
            stored_deadline=self.stored_deadline[rows],
            links=links if links is not None and len(links.before) else None,
            ids=_Labels(self.ids, rows),
        )
        for name in ("weight", "lengths", "target"):
            if (values := getattr(self, name)) is not None:
                setattr(part, name, values[rows])
        if self.windows is not None:
            job, own = _rows_of(self.windows.job, rows)
            part.windows = self.windows.take(own)._replace(job=job)
        if self.people is not None:
            job, own = _rows_of(self.people.job, rows)
            part.people = self.people._replace(job=job, person=self.people.person[own])
        return part

    def with_deadlines(self, deadline: Ints) -> "Model":
        """A later one extends the windows that end last; an earlier one cuts them all."""
        windows = self.windows
        if windows is not None:
            due, is_last = deadline[windows.job], windows.end == self.deadline[windows.job]
            windows = windows._replace(end=np.where(is_last, due, np.minimum(windows.end, due)))
        return replace(self, stored_release=self.release, stored_deadline=deadline, windows=windows)

    def allowing(self, lateness: int) -> "Model":
        """With every deadline moved by `lateness`."""
        moved = np.clip(self.deadline, BEGINNING - min(lateness, 0), NEVER - max(lateness, 0))
        moved += (lateness + 2**63) % 2**64 - 2**63  # The sum fits, even if the lateness does not.
        moved[self.deadline == NEVER] = NEVER
        return self.with_deadlines(moved)

    def with_machines(self, machines: int) -> "Model":
        """For machines that do not differ."""
        return replace(self, calendar=replace(self.calendar, machines=machines))

    def with_only(self, machines: Sequence[int]) -> "Model":
        """For machines that differ: the others are never there."""
        never = Availability(np.empty(0, np.int64), np.empty(0, np.int64))
        absent = set(range(self.calendar.machines)) - set(machines)
        return replace(self, machine_times={**self.machine_times, **dict.fromkeys(absent, never)})

    def refined(self, per_unit: int) -> "Model":
        """The same problem in ticks that are fine enough for times with this many a unit."""
        axis, calendar = self.axis, self.calendar
        if not isinstance(axis, NumberAxis) or axis.per_unit % per_unit == 0:
            return self
        factor = lcm(axis.per_unit, per_unit) // axis.per_unit

        def finer(ticks: Any) -> Any:
            if ticks is None:
                return None
            unbounded = (ticks == NEVER) | (ticks == BEGINNING)
            longest = max(calendar.length, self.gap, int(np.max(self.length, initial=0)))
            if longest * factor > LONGEST or (np.abs(ticks[~unbounded]) > LIMIT // factor).any():
                raise InputError("the schedule's times have too many digits to compare; round them")
            return np.where(unbounded, ticks, ticks * factor)

        def both(each: Any) -> Any:
            return each and each._replace(start=finer(each.start), end=finer(each.end))

        rows, people = calendar.capacity, self.people
        calendar = replace(
            calendar,
            origin=int(finer(np.array([calendar.origin]))[0]),
            capacity=None if rows is None else np.column_stack([finer(rows[:, :2]), rows[:, 2]]),
        )
        return replace(
            self,
            stored_release=finer(self.release),
            stored_deadline=finer(self.deadline),
            calendar=replace(calendar, length=calendar.length * factor),
            axis=replace(axis, per_unit=axis.per_unit * factor),
            windows=both(self.windows),
            lengths=finer(self.lengths),
            gap=self.gap * factor,
            machine_times={k: both(each) for k, each in self.machine_times.items()},
            people=people and people._replace(times={k: both(t) for k, t in people.times.items()}),
            target=finer(self.target),
        )

    def window_list(self) -> WindowList:
        return self.windows or WindowList(np.arange(len(self)), self.release, self.deadline)

    def with_windows(self, windows: WindowList) -> "Model":
        """With these in place of all that it has. A job without any is due as it is released."""
        job, start, end = (np.require(each, np.int64, ["C", "W"]) for each in windows[:3])
        first = first_rows(job, len(self))
        release, deadline = envelopes(first, start, end, self.calendar.origin)
        one_each = 0 < len(job) == len(self) and (np.diff(first) == 1).all()
        if one_each and windows.joined and windows.machine is None and windows.cost is None:
            return replace(self, stored_release=release, stored_deadline=deadline, windows=None)
        return replace(self, stored_release=release, stored_deadline=deadline, windows=windows)


def _rows_of(job: Ints, rows: Ints) -> tuple[Ints, Ints]:
    return spread(job.searchsorted(rows), job.searchsorted(rows, "right"))


class _Labels(Sequence[Any]):
    """The ids of some rows, looked up only when they are needed. Without ids, numbers from 1."""

    def __init__(self, ids: Sequence[Any] | None, rows: Ints) -> None:
        self._ids, self._rows = ids, rows

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, row: Any) -> Any:
        row = int(self._rows[row])
        return row + 1 if self._ids is None else self._ids[row]
