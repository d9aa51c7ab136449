"""A problem as the inside of the package sees it: in ticks and row numbers."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import lcm
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints, Stored, wide
from slotfit.kernels.grouped import envelopes, first_rows
from slotfit.model import fields
from slotfit.model.chosen import Chosen
from slotfit.model.errors import InputError
from slotfit.model.fields import FEATURE, JOBS, NO_ROWS, TIMES, Pairs, Scale, rows_of
from slotfit.model.links import Links
from slotfit.model.rules.rule import Rule
from slotfit.model.time import BEGINNING, LIMIT, LONGEST, NEVER
from slotfit.model.time.axis import INTEGERS, Axis, NumberAxis
from slotfit.model.time.calendars.calendar import Availability, Calendar
from slotfit.model.wording import printable

if TYPE_CHECKING:
    from slotfit.model.goals.aim import Aim

# The features that earliest deadline first handles without any reduction.
CLASSIC = frozenset({"links", "goals"})


class WindowList(NamedTuple):
    """The windows of all jobs, in the order of the jobs."""

    job: Ints
    start: Ints
    end: Ints
    machine: Ints | None = None
    """Each window's machine, or -1 for any machine."""
    cost: Ints | None = None
    per_cost: int = 1
    """The factor by which the user's costs were multiplied to make `cost` whole."""
    joined: bool = True
    """Whether a job may lie across windows that touch or overlap."""

    def take(self, rows: NDArray[Any]) -> "WindowList":
        machine, cost = (None if each is None else each[rows] for each in (self.machine, self.cost))
        job, start, end = self.job[rows], self.start[rows], self.end[rows]
        return self._replace(job=job, start=start, end=end, machine=machine, cost=cost)

    def subset(self, rows: Ints) -> "WindowList":
        job, own = rows_of(self.job, rows)
        return self.take(own)._replace(job=job)

    def rescaled(self, scale: Scale) -> "WindowList":
        return self._replace(start=scale(self.start), end=scale(self.end))


class People(NamedTuple):
    """Each pair of a job and a person whom it needs, in the order of the jobs."""

    job: Ints
    person: Ints
    names: tuple[str, ...]
    times: Mapping[int, Availability]
    """When each person is there. A person who is not listed is always there."""

    def subset(self, rows: Ints) -> "People":
        job, own = rows_of(self.job, rows)
        return self._replace(job=job, person=self.person[own])

    def rescaled(self, scale: Scale) -> "People":
        return self._replace(times={k: each.rescaled(scale) for k, each in self.times.items()})


@dataclass
class Model:
    """A problem in ticks. It never changes once it is built, and its arrays never reach a caller.

    `subset` cuts the fields marked JOBS, `refined` rescales those marked TIMES, and those marked
    FEATURE are among the `features` if they are set.
    """

    stored_release: Stored = field(metadata=JOBS | TIMES)
    stored_deadline: Stored = field(metadata=JOBS | TIMES)
    """Each job's deadline, or NEVER. With `windows`, release and deadline enclose them all."""
    calendar: Calendar = field(metadata=TIMES)
    weight: NDArray[Any] | None = field(default=None, metadata=JOBS)
    links: Links | None = field(default=None, metadata=JOBS | FEATURE)
    axis: Axis = INTEGERS
    ids: Sequence[Any] | None = None
    windows: WindowList | None = field(default=None, metadata=JOBS | TIMES | FEATURE)
    lengths: Ints | None = field(default=None, metadata=JOBS | TIMES | FEATURE)
    """Each job's length, or None if every job lasts as long as the calendar says."""
    machine_names: tuple[str, ...] | None = None
    machine_times: Mapping[int, Availability] = field(default_factory=dict, metadata=TIMES)
    machines_differ: bool = False
    """Whether machines differ. If not, `machine_times[0]` is the availability that they share."""
    people: People | None = field(default=None, metadata=JOBS | TIMES | FEATURE)
    chosen: Chosen | None = field(default=None, metadata=JOBS | TIMES | FEATURE)
    gap: int = field(default=0, metadata=TIMES)
    """How long a machine stays empty between two jobs."""
    rules: tuple[Rule, ...] = field(default=(), metadata=JOBS | TIMES)
    """The hard rules. The wishes are in the goal `Wishes`."""
    target: Ints | None = field(default=None, metadata=JOBS | TIMES)
    """Each job's preferred start, or NEVER for a job without one."""
    goals: "tuple[Aim, ...] | None" = field(default=None, metadata=JOBS | TIMES | FEATURE)
    """The goals, with the most important first."""
    unlimited: bool = False
    """Whether the machines only stand for "any number", so that outputs leave them out."""
    untimed: bool = False
    """Whether the times are made up for shifts that have none, so that outputs leave them out."""
    labels: Sequence[str] | None = None
    """What a person reads in place of the ids, if those only number the rows of a table."""

    @property
    def features(self) -> set[str]:
        """The names of all that the model has beyond the classic problem, weights and targets."""
        found = {"limits" if rule.cap or rule.rest else rule.name for rule in self.rules}
        for name in fields.marked(Model, "feature"):
            if getattr(self, name) is not None:
                found.add(name)
        if self.gap:
            found.add("gap")
        return found | {"machine_times"} if self.machine_times else found

    @property
    def is_classic(self) -> bool:
        return self.features <= CLASSIC

    @property
    def rests(self) -> dict[int, int]:
        """The least time between two jobs, by owner."""
        rules = sorted((rule for rule in self.rules if rule.rest), key=lambda rule: rule.rest)
        return {owner: rule.rest for rule in rules for owner in rule.owners.tolist()}

    @property
    def has_caps(self) -> bool:
        return any(rule.cap for rule in self.rules)

    def most_jobs(self, period: int, shortest: int) -> Ints:
        """Return the most jobs that each person can have in such a period, if none is shorter."""
        most = np.full(len(self.people.names) if self.people else 1, LIMIT)
        for rule in self.rules:
            if rule.cap and rule.cap.period == period:
                jobs = rule.cap.most // shortest if rule.cap.is_time else rule.cap.most
                np.minimum.at(most, rule.owners[rule.owners >= 0], jobs)
        return most

    @property
    def rules_and_goals(self) -> list[Rule]:
        """The hard rules, the goals, and the wishes that the goals hold."""
        wishes = [rule for goal in self.goals or () for rule in getattr(goal, "rules", ())]
        return [*self.rules, *(self.goals or ()), *wishes]

    @property
    def durations(self) -> list[int]:
        """How long the gap and the rules may make one job wait for another."""
        sizes = [size for rule in self.rules_and_goals for size in rule.durations]
        return list({self.gap, *sizes} - {0})

    @property
    def moments(self) -> Ints:
        """The times at which a rule, or the cost of a person, changes."""
        costs = NO_ROWS if self.chosen is None else self.chosen.moments
        return np.concatenate([costs, *(rule.moments for rule in self.rules)])

    def couplings(self, *, with_goals: bool) -> Iterator[tuple[str, Ints, Ints]]:
        """Yield each reason to plan jobs together: its name, some jobs, and their keys."""
        involved = self.involved
        if self.links:
            yield "precedence", np.concatenate(self.links), np.tile(range(len(self.links[0])), 2)
        if self.chosen:
            yield "chosen", *self.chosen.couples(involved)
        for rule in self.rules_and_goals if with_goals else self.rules:
            yield rule.name, *rule.couples(len(self), involved)

    @property
    def involved(self) -> Pairs:
        """Jobs, and people who may be in them. Of jobs that share a pool, only one is listed."""
        job, person = self.named_people
        if self.chosen is None:
            return job, person
        drawing, candidate = self.chosen.candidates
        return np.append(job, drawing), np.append(person, candidate)

    @property
    def named_people(self) -> Pairs:
        """Each pair of a job and a person whom it needs by name."""
        return (NO_ROWS, NO_ROWS) if self.people is None else (self.people.job, self.people.person)

    @property
    def availabilities(self) -> list[Availability]:
        return [*self.machine_times.values(), *(self.people.times.values() if self.people else ())]

    @property
    def owners(self) -> Ints:
        """The named machines, and the people who may be in any job."""
        return np.union1d(~np.arange(len(self.machine_names or ())), self.involved[1])

    @property
    def machines_told_apart(self) -> Ints:
        """The machines that a rule or a goal treats differently from the others."""
        machines = [each.machines for each in self.rules_and_goals]
        return np.unique(np.concatenate([NO_ROWS, *machines]))

    @property
    def minds_which_machines(self) -> bool:
        """Whether it matters which machines are used, if only to a goal."""
        return self.machines_differ or len(self.machines_told_apart) > 0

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
    def has_costs(self) -> bool:
        if self.chosen is not None and len(self.chosen.costs[0]):
            return True
        has_dear_windows = self.windows is not None and self.windows.cost is not None
        return has_dear_windows or self.target is not None

    def __len__(self) -> int:
        return len(self.stored_release)

    def length_of(self, rows: Ints | None) -> Any:
        """Return the lengths of these jobs, or of all for None. One number may stand for them."""
        return self.length if rows is None or self.lengths is None else self.lengths[rows]

    def machines_at(self, start: Ints) -> Ints:
        """Return how many machines a job that starts at each time can choose from."""
        if self.calendar.gridded and self.lengths is None:
            return self.calendar.fewest_machines(start)
        changes, level = self.calendar.levels
        return level[changes.searchsorted(start, "right") - 1]

    def name(self, row: SupportsIndex) -> str:
        """Return what a message calls the job."""
        return f"row {row}" if self.ids is None else printable(self.label(row))

    def label(self, row: SupportsIndex) -> str:
        """Return what a timetable calls the job. Jobs without ids are numbered from 1."""
        names = self.ids if self.labels is None else self.labels
        return str(int(row) + 1 if names is None else names[int(row)])

    def machine_name(self, machine: int) -> str:
        """Return a machine's name or, if it has none, its number counted from 1."""
        names = self.machine_names or ()
        return names[machine] if 0 <= machine < len(names) else str(machine + 1)

    def owner_name(self, owner: int) -> str:
        return self.people.names[owner] if self.people and owner >= 0 else self.machine_name(~owner)

    def times(self, ticks: Ints) -> NDArray[Any]:
        """Convert ticks to the caller's kind of time, with None for NEVER."""
        known = ticks != NEVER
        if known.all():
            return self.axis.values(ticks)
        times = np.full(len(ticks), None, object)
        times[known] = self.axis.values(ticks[known]).astype(object)
        return times

    def subset(self, rows: Ints) -> "Model":
        """Return a model of these ascending rows alone. The jobs keep their names."""
        labels = None if self.labels is None else _Labels(self.labels, rows)
        return fields.subset(self, rows, ids=_Labels(self.ids, rows), labels=labels)

    def with_rules(self, rules: Iterable[Rule]) -> "Model":
        """Return a copy with these hard rules in place of its own."""
        return replace(self, rules=tuple(rules))

    def with_limits_only(self) -> "Model":
        """Return a copy without the rules that the fast methods do not know."""
        return self.with_rules(rule for rule in self.rules if rule.cap or rule.rest)

    def without_chosen(self) -> "Model":
        """Return a copy in which nobody is chosen, without the rules that bind nobody then."""
        model = replace(self, chosen=None)
        owners = model.owners
        return model.with_rules(rule for rule in self.rules if rule.concerns(owners))

    def with_open_places(self) -> "Model":
        """Return a copy in which the places of chosen people may stay open."""
        return (
            replace(self, chosen=replace(self.chosen, may_stay_open=True)) if self.chosen else self
        )

    def with_goals(self, *goals: "Aim") -> "Model":
        """Return a copy with these goals in place of its own."""
        return replace(self, goals=goals or None) if goals or self.goals else self

    def with_distinct_machines(self) -> "Model":
        """Return a copy whose named machines count as different, though they may be alike."""
        if self.machines_differ:
            return self
        there = self.machine_times.get(0)
        times = dict.fromkeys(range(self.calendar.machines), there) if there else {}
        return replace(self, machines_differ=True, machine_times=times)

    def with_deadlines(self, deadline: Ints) -> "Model":
        """Return a copy with these deadlines, to which the jobs' windows are extended or cut."""
        windows = self.windows
        if windows is not None:
            due, is_last = deadline[windows.job], windows.end == self.deadline[windows.job]
            windows = windows._replace(end=np.where(is_last, due, np.minimum(windows.end, due)))
        return replace(self, stored_release=self.release, stored_deadline=deadline, windows=windows)

    def allowing(self, lateness: int) -> "Model":
        """Return a copy with every deadline moved by `lateness`."""
        moved = np.clip(self.deadline, BEGINNING - min(lateness, 0), NEVER - max(lateness, 0))
        # The lateness is wrapped to 64 bits, and the clip above keeps the sum right.
        moved += (lateness + 2**63) % 2**64 - 2**63
        moved[self.deadline == NEVER] = NEVER
        return self.with_deadlines(moved)

    def with_machines(self, machines: int) -> "Model":
        """Return a copy with this many identical machines."""
        return replace(self, calendar=replace(self.calendar, machines=machines), unlimited=False)

    def with_only(self, machines: Sequence[int]) -> "Model":
        """Return a copy in which only these of the differing machines are ever there."""
        never = Availability(NO_ROWS, NO_ROWS)
        absent = set(range(self.calendar.machines)) - set(machines)
        return replace(self, machine_times={**self.machine_times, **dict.fromkeys(absent, never)})

    def refined(self, per_unit: int) -> "Model":
        """Return the same problem in ticks that are fine enough to hold 1 / `per_unit` exactly."""
        axis = self.axis
        if not isinstance(axis, NumberAxis) or axis.per_unit % per_unit == 0:
            return self
        factor = lcm(axis.per_unit, per_unit) // axis.per_unit
        sizes = self.calendar.length, np.max(self.length, initial=0), *self.durations
        is_too_long = int(max(sizes)) * factor > LONGEST

        def finer(given: Any) -> Any:
            ticks = np.asarray(given, np.int64)
            unbounded = (ticks == NEVER) | (ticks == BEGINNING)
            if is_too_long or (np.abs(ticks[~unbounded]) > LIMIT // factor).any():
                raise InputError("the schedule's times have too many digits to compare; round them")
            return np.where(unbounded, ticks, np.where(unbounded, 0, ticks) * factor)

        return fields.rescaled(self, finer, axis=replace(axis, per_unit=axis.per_unit * factor))

    def window_list(self) -> WindowList:
        return self.windows or WindowList(np.arange(len(self)), self.release, self.deadline)

    def with_windows(self, windows: WindowList) -> "Model":
        """Return a copy with these windows. A job without any gets an empty one, and cannot fit."""
        columns = windows.job, windows.start, windows.end
        job, start, end = (np.require(each, np.int64, ["C", "W"]) for each in columns)
        first = first_rows(job, len(self))
        release, deadline = envelopes(first, start, end, self.calendar.origin)
        one_each = 0 < len(job) == len(self) and (np.diff(first) == 1).all()
        is_plain = one_each and windows.joined and windows.machine is None and windows.cost is None
        listed = None if is_plain else windows
        return replace(self, stored_release=release, stored_deadline=deadline, windows=listed)


class _Labels(Sequence[Any]):
    """The ids of some rows, looked up only when needed. Rows without ids are numbered from 1."""

    def __init__(self, ids: Sequence[Any] | None, rows: Ints) -> None:
        self._ids, self._rows = ids, rows

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, row: Any) -> Any:
        row = int(self._rows[row])
        return row + 1 if self._ids is None else self._ids[row]
