"""The jobs of a book: from a model to single jobs, and back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm
from typing import Any, TypeAlias

import numpy as np

from slotfit.errors import InputError, UnsupportedError
from slotfit.evidence import Solution
from slotfit.model import Model, WindowList
from slotfit.reductions.cost_function import TOO_FINE
from slotfit.reductions.domains import available_windows
from slotfit.reductions.unit_jobs import shared_people
from slotfit.timeline import LIMIT, NEVER
from slotfit.timeline.axis import ClockAxis

SUPPORTS = {"windows", "machine_times", "people"}
ANY = -1
MONDAY_IN_2024 = 1_704_067_200 * 10**6
Span: TypeAlias = tuple[int, int, int]
"""A start, an end, and a named machine or ANY. A job runs wholly inside one of its spans."""
Given: TypeAlias = tuple[int, int, int, int | Fraction]
"""A window as it was given, with its cost."""


@dataclass(slots=True, eq=False)
class Job:
    id: Any
    serial: int
    """How many came before it. For those of the first problem, that is their row."""
    spans: Sequence[Span]
    start: int = 0
    machine: int = 0
    windows: Sequence[Given] = ()
    """Empty for the jobs of the initial problem, whose model has their windows."""


def bookable(model: Model) -> Model:
    """The model on its grid, if a book can hold it."""
    calendar, axis = model.calendar, model.axis
    for is_so, what, cure in (
        (model.links is not None, "precedence", "use `replan`"),
        (model.lengths is not None or model.gap, "lengths of their own or a gap", "use `replan`"),
        (model.chosen, "people to choose", "use `replan` or `rota`"),
        (model.features & {"most", "rest"}, "`limits`", "use `replan`"),
        (model.goals, "goals, from `prefer` or a `least`", "use `replan`"),
        (others := model.features - SUPPORTS, " and ".join(sorted(others)), "use `replan`"),
        (model.unlimited, "unlimited machines", "give their number"),
        (not calendar.gridded and calendar.length > 1, "no grid", "give `slot`"),
        (len(shared_people(model)[0]), "people in common", "use `replan`"),
        (_waits_for_ever(model), "a person's hours and no deadline", "give them one"),
        (getattr(axis, "overrun", 0), "times past midnight and no dates", "give the dates"),
    ):
        if is_so:
            raise UnsupportedError(f"a book holds jobs of one slot, but these have {what}; {cure}")
    origin = calendar.origin
    if isinstance(axis, ClockAxis) and axis.zone and not (len(model) or calendar.origin_given):
        origin = axis.from_wall(MONDAY_IN_2024)  # With no job to go by, any local midnight.
    return replace(model, calendar=replace(calendar, gridded=True, origin=origin))


def _waits_for_ever(model: Model) -> bool:
    if (people := model.people) is None or model.calendar.runs_out:
        return False
    with_hours = np.isin(people.person, [k for k, there in people.times.items() if there.hours])
    return bool((model.deadline[people.job[with_hours]] == NEVER).any())


def jobs_of(model: Model, solution: Solution) -> list[Job]:
    # MachineSlots handles each machine's availability, so leave it out here.
    on_some = model.windows is not None and model.windows.machine is not None
    found = available_windows(replace(model, machine_times={}, machines_differ=on_some), whole=True)
    on = [ANY] * len(found.job) if found.machine is None else found.machine.tolist()
    spans = tuple(zip(found.start.tolist(), found.end.tolist(), on, strict=True))
    first = found.job.searchsorted(np.arange(len(model) + 1)).tolist()
    own = map(spans.__getitem__, map(slice, first, first[1:]))
    rows, start, machine = range(len(model)), solution.start, solution.machine
    machines = [0] * len(model) if machine is None else machine.tolist()
    ids = rows if model.ids is None else model.ids
    return list(map(Job, ids, rows, own, start.tolist(), machines))


def model_with(first: Model, jobs: Sequence[Job]) -> Model:
    """The first problem's machines and hours, with these jobs, which ascend by their serials."""
    rows = np.array([job.serial for job in jobs if job.serial < len(first)], np.int64)
    model, new = first.subset(rows), len(jobs) - len(rows)
    windows = _with_more(model.window_list(), jobs, len(rows))
    blank = np.zeros(len(jobs), np.int64)
    model = replace(model, stored_release=blank, stored_deadline=blank).with_windows(windows)
    model.ids = tuple(job.id for job in jobs)
    if model.weight is not None:
        model.weight = np.append(model.weight, np.ones(new, np.int64))
    if model.target is not None:
        model.target = np.append(model.target, np.full(new, NEVER))
    return model if windows.machine is None else model.with_distinct_machines()


def _with_more(old: WindowList, jobs: Sequence[Job], since: int) -> WindowList:
    rows = [(row, *window) for row in range(since, len(jobs)) for window in jobs[row].windows]
    per_cost = lcm(old.per_cost, *{row[4].denominator for row in rows})
    cost = np.zeros_like(old.job) if old.cost is None else old.cost
    dearest = max([Fraction(int(cost.max(initial=1)), old.per_cost), *{row[4] for row in rows}])
    if dearest * per_cost > LIMIT:
        raise InputError(TOO_FINE)
    new = np.array([(*row[:4], int(row[4] * per_cost)) for row in rows], np.int64).reshape(-1, 5)
    machine = np.full_like(old.job, ANY) if old.machine is None else old.machine
    columns = old.job, old.start, old.end, machine, cost * (per_cost // old.per_cost)
    job, start, end, machine, cost = map(np.append, columns, new.T)
    on, at = machine if (machine != ANY).any() else None, cost if cost.any() else None
    return WindowList(job, start, end, on, at, per_cost, old.joined)
