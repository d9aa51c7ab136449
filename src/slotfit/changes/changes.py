"""What happens after a plan is out, as plain data, and the jobs as they are then."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from slotfit.changes.records import keys_of, on_its_day
from slotfit.kernels import Ints, Mask
from slotfit.model.errors import InputError
from slotfit.model.fields import NO_ROWS
from slotfit.model.model import Model
from slotfit.model.problem import model_of, problem_of
from slotfit.model.reductions.domains import ALWAYS
from slotfit.model.time import BEGINNING, DAY, NEVER
from slotfit.model.time.axis import ClockAxis
from slotfit.model.time.calendars.calendar import Availability
from slotfit.model.time.cycles import as_ends, nearest_lap
from slotfit.model.time.intervals import common, gaps, union
from slotfit.model.wording import nouns, printable, quoted
from slotfit.reading.cells.columns import read_option
from slotfit.reading.jobs.problem import Jobs
from slotfit.reading.options import Reading
from slotfit.verify.claims import in_ticks
from slotfit.verify.plans import in_local_time

KINDS = ("cancel", "away", "close", "swap")


class Change(NamedTuple):
    """A job is cancelled, a person is away, a machine closes, or a person gives up a job.

    Every field is text, so that the change holds for a later version of the table too.
    """

    kind: str
    name: str = ""
    """The person or the machine that the change is about."""
    job: str = ""
    since: str = ""
    until: str = ""
    to: str = ""
    """The person who takes the job, or empty for anyone who can."""
    back: str = ""
    """The job that is taken in return."""

    def __str__(self) -> str:
        _, name, job, since, until, to, back = map(printable, self)
        when = (f" from {since}" if since else "") + (f" until {until}" if until else "")
        if self.kind == "swap" and self.back:
            return f"{name} trades {job} for {back} with {to}"
        machine = f"{nouns.Machine} {name}" if name.isdecimal() else name
        return {
            "cancel": f"{job} is cancelled",
            "away": f"{name} is away{when}",
            "close": f"{machine} is closed{when}",
            "swap": f"{name} gives {job} to {to}" if self.to else f"{name} cannot do {job}",
        }[self.kind]

    @property
    def handovers(self) -> list[tuple[str, str, str]]:
        """Each job that changes hands, who gives it, and who takes it."""
        both = [(self.job, self.name, self.to), (self.back, self.to, self.name)]
        return [each for each in both if self.kind == "swap" and each[0]]


def changed(
    jobs: Jobs, changes: Sequence[Change], reading: Reading
) -> tuple[Jobs, dict[Change, str]]:
    """Return the jobs as they are after the changes, and why some changes could not be made."""
    if not changes:
        return jobs, {}
    model, faults = model_of(jobs.problem), {}
    keys = keys_of(model)
    is_cancelled = np.zeros(len(model), bool)
    for change in changes:
        try:
            if change.kind == "close" and jobs.groups:
                cure = "close one under `capacity`"
                raise InputError(f"each group has {nouns.machines} of its own; {cure}")
            marked = is_cancelled.copy()
            after = _with_change(model, change, keys, marked, reading)
            if marked.all():
                raise InputError(f"no {nouns.job} would be left")
            model, is_cancelled = after, marked
        except InputError as error:
            faults[change] = str(error)
    rows = np.flatnonzero(~is_cancelled)
    model = model.subset(rows) if is_cancelled.any() else model
    left = replace(jobs, ids=jobs.ids.gather(rows), table=jobs.table.take(rows))
    return with_model(left, model, rows), faults


def with_model(jobs: Jobs, model: Model, rows: Ints | slice = slice(None)) -> Jobs:
    groups = jobs.groups
    if groups is not None:
        groups = replace(groups, model=model, of_job=groups.of_job[rows])
    return replace(jobs, problem=problem_of(model), groups=groups)


def machine_names(model: Model) -> list[str]:
    count = 0 if model.unlimited else int(model.calendar.levels[1].max())
    return list(map(model.machine_name, range(count)))


def _with_change(
    model: Model, change: Change, keys: list[str], is_cancelled: Mask, reading: Reading
) -> Model:
    """Apply one change. Cancelled jobs are only marked, so that rows keep their numbers."""
    names = model.people.names if model.people else ()
    if change.kind == "cancel":
        is_cancelled[_index(keys, change.job)] = True
    elif change.kind == "close":
        machine = _index(machine_names(model), change.name)
        away, model = _stretch(model, change, reading), _with_own_hours(model)
        there = _without(model.machine_times.get(machine, ALWAYS), *away)
        model = replace(model, machine_times={**model.machine_times, machine: there})
    elif change.kind == "away":
        person, people = _index(names, change.name), model.people
        assert people
        there = _without(people.times.get(person, ALWAYS), *_stretch(model, change, reading))
        model = replace(model, people=people._replace(times={**people.times, person: there}))
        if not (change.since or change.until):  # What needs this very person cannot take place.
            is_cancelled[people.job[people.person == person]] = True
    for job, giver, _ in change.handovers:
        model = _not_choosing(model, _index(keys, job), _index(names, giver))
    return model


def _index(names: Sequence[str], name: str) -> int:
    if name not in names:
        raise InputError(f"{quoted(name)} is not in this plan")
    return names.index(name)


def _not_choosing(model: Model, job: int, person: int) -> Model:
    needs = model.chosen
    if needs is None:
        raise InputError("nobody is chosen in this plan")
    pool, pools = needs.pool.copy(), list(needs.pools)
    for need in needs.needs_of(job):
        pools.append(pools[pool[need]][pools[pool[need]] != person])
        pool[need] = len(pools) - 1
    return replace(model, chosen=replace(needs, pool=pool, pools=tuple(pools)))


def _with_own_hours(model: Model) -> Model:
    """Give each machine times of its own. These take the place of a changing capacity."""
    if model.calendar.capacity is None:
        return model.with_distinct_machines()
    changes, level = model.calendar.levels
    ends, count = np.append(changes[1:], NEVER), int(level.max())
    times = {k: Availability(*union(changes[level > k], ends[level > k])) for k in range(count)}
    calendar = replace(model.calendar, machines=count, capacity=None)
    return replace(model, calendar=calendar, machine_times=times, machines_differ=True)


def _without(there: Availability, since: int, until: int) -> Availability:
    rest = gaps(np.array([since]), np.array([until]), BEGINNING, NEVER)
    start, end = common((there.start, there.end), rest) if len(rest[0]) else (NO_ROWS, NO_ROWS)
    return there._replace(start=start, end=end)


def _stretch(model: Model, change: Change, reading: Reading) -> tuple[int, int]:
    since = _tick(model, change.since, reading, is_end=False) if change.since else BEGINNING
    until = _tick(model, change.until, reading, is_end=True) if change.until else NEVER
    if since >= until:
        raise InputError(f"{quoted(change.until)} is not after {quoted(change.since)}")
    return since, until


def _tick(model: Model, text: str, reading: Reading, *, is_end: bool) -> int:
    """Read the start or the end of an absence. A day without a time counts whole."""
    axis = model.axis
    if model.untimed:
        raise InputError(f"these {nouns.jobs} have no times, so leave the times empty")
    try:
        times = read_option(on_its_day(model, text), "time", reading)
        if is_end and times.whole_day is not None:
            times = replace(times, ticks=times.ticks + DAY * times.whole_day)
        tick = in_ticks(in_local_time(model), as_ends(times) if is_end else times)
    except InputError:
        example = axis.say(int(model.release.min()))
        raise InputError(
            f"{quoted(text)} is no time of this plan; write it like {example}"
        ) from None
    if isinstance(axis, ClockAxis) and axis.overrun:
        tick = nearest_lap(axis, tick, model.release.min() + is_end, axis.end - axis.cycle // 2)
    return int(tick[0])
