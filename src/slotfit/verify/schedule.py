"""Check a schedule against every rule of its problem."""

from collections.abc import Generator, Iterator
from math import lcm

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.arguments.building import require_listed_years
from slotfit.model.errors import InputError
from slotfit.model.fields import NO_ROWS, rows_of
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.results.schedule import Schedule, report_of
from slotfit.model.time.axis import ClockAxis
from slotfit.model.time.cycles import as_ends
from slotfit.model.time.intervals import joined
from slotfit.model.time.parsing.columns import as_times
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import printable
from slotfit.verify.chosen import as_matrix, chosen_violations
from slotfit.verify.claims import checked_rows, in_ticks, lowest_terms, starts_of
from slotfit.verify.goals import goal_violations
from slotfit.verify.resources import (
    gap_violations,
    link_violations,
    machine_violations,
    people_violations,
)
from slotfit.verify.rules import breaches
from slotfit.verify.runs import Runs


def checked_plan(
    model: Model, schedule: Schedule, dropped: Ints | None = None
) -> Generator[str, None, Plan | None]:
    """Yield the violations and, if there are none, return the schedule to build on."""
    jobs = checked_rows(model, schedule.jobs, "jobs")
    start, end = as_times(schedule.start, "start"), as_times(schedule.end, "end")
    machine, chosen = np.asarray(schedule.machine), None
    if not len(jobs) == len(start.ticks) == len(end.ticks) or machine.shape != jobs.shape:
        raise InputError("`jobs`, `start`, `end` and `machine` differ in length")
    if machine.size and machine.dtype.kind not in "iu":
        raise InputError("`machine` does not hold whole numbers")
    if model.chosen:
        if len(schedule.chosen) != len(jobs):
            raise InputError("`chosen` does not have one list a job")
        named = [[(name, None) for name in own] for own in schedule.chosen]
        chosen = yield from as_matrix(model, jobs, named, in_order=True)
    elif any(vars(schedule).get("chosen", ())):  # Reading `.chosen` would build a list a job.
        raise InputError("the schedule has chosen people, but the problem has none to choose")
    machine, violations = machine.astype(np.int64), list(missing_jobs(model, jobs, dropped))
    violations += schedule_violations(model, jobs, start, end, machine, chosen=chosen)
    yield from violations
    if violations:
        return None
    finer = _fine_enough(model, start, end)
    ticks = starts_of(finer, jobs, start)
    if model.goals and report_of(schedule).model.goals:
        yield from goal_violations(Runs(finer, jobs, ticks, machine, chosen), schedule)
    plan = Plan(ticks, machine, chosen)
    return plan if len(jobs) == len(model) else plan.among(len(model), jobs)


def plan_violations(model: Model, plan: Plan) -> Iterator[str]:
    """Yield all that is wrong with the jobs that a plan places."""
    jobs = plan.jobs
    own = plan.take(jobs)
    start = as_times(model.axis.values(own.start), "start")
    return schedule_violations(model, jobs, start, None, own.machines, chosen=own.chosen)


def _fine_enough(model: Model, *times: Times | None) -> Model:
    return model.refined(lcm(*(lowest_terms(each).per_unit for each in times if each)))


def schedule_violations(
    model: Model,
    jobs: Ints,
    starts: Times,
    ends: Times | None,
    machine: Ints | None,
    lateness: int | None = None,
    chosen: Ints | None = None,
) -> Iterator[str]:
    """Yield all that is wrong with the given jobs. The caller checks that none is missing.

    `lateness` is how late jobs may be. With None, messages do not suggest allowing any.
    """
    coarse, model = model, _fine_enough(model, starts, ends)
    if lateness and model is not coarse:
        lateness *= model.calendar.length // coarse.calendar.length
    name, say = model.name, model.axis.say
    start = starts_of(model, jobs, starts)
    end = start + model.length_of(jobs)
    require_listed_years(model, start, end)
    for job in np.flatnonzero(np.bincount(jobs) > 1):
        yield f"{name(job)} is scheduled more than once"
    yield from _window_violations(model, jobs, start, end, machine, lateness)
    if ends is not None:
        stated = in_ticks(model, as_ends(ends))
        if isinstance(model.axis, ClockAxis) and model.axis.overrun:
            # In a plan that passes midnight, an end may be written a day or a week off.
            stated = np.where((stated - end) % model.axis.cycle, stated, end)
        for k in np.flatnonzero(stated != end):
            yield f"{name(jobs[k])} is said to end at {say(int(stated[k]))}, not {say(int(end[k]))}"
    runs = Runs(model, jobs, start, machine, chosen)
    yield from machine_violations(model, runs)
    yield from people_violations(model, runs)
    if model.gap:
        yield from gap_violations(model, runs)
    if model.links:
        yield from link_violations(model, model.links, runs)
    if model.chosen:
        yield from chosen_violations(model.chosen, runs)
    for rule in model.rules:
        yield from (breach.sentence for breach in breaches(rule, runs))


def _window_violations(
    given: Model, jobs: Ints, start: Ints, end: Ints, machine: Ints | None, lateness: int | None
) -> Iterator[str]:
    model = given.allowing(lateness) if lateness else given
    name, say = model.name, model.axis.say
    early, late = start < model.release[jobs], end > model.deadline[jobs]
    if model.windows is not None:
        has_none = np.bincount(model.windows.job, minlength=len(model))[jobs] == 0
        early, late = early & ~has_none, late & ~has_none
        for k in np.flatnonzero(misplaced(model, jobs, start, machine) & ~early & ~late):
            where = ""
            if machine is not None and model.windows.machine is not None:
                where = f" on {printable(model.machine_name(int(machine[k])))}"
            when = model.axis.say_stretch(int(start[k]), int(end[k]))
            yield f"{name(jobs[k])} runs {when}{where}, which is in none of its windows"
    for k in np.flatnonzero(early):
        release = say(int(model.release[jobs[k]]))
        yield f"{name(jobs[k])} starts at {say(int(start[k]))}, before its release at {release}"
    for k in np.flatnonzero(late):
        ended, due = int(end[k]), int(given.deadline[jobs[k]])
        span = model.axis.say_span(ended - due).replace(" ", "")
        cure = "" if lateness is None else f"; to allow that, give `lateness` {span}"
        yield f"{name(jobs[k])} ends at {say(ended)}, after its deadline at {say(due)}{cure}"


def misplaced(model: Model, jobs: Ints, start: Ints, machine: Ints | None = None) -> Mask:
    """Mark the jobs that run outside their windows, or outside those for their `machine`."""
    windows, end = model.window_list(), start + model.length_of(jobs)
    k, row = rows_of(windows.job, jobs)
    since, until = np.maximum(windows.start[row], start[k]), np.minimum(windows.end[row], end[k])
    counts = since < until
    if machine is not None and windows.machine is not None:
        counts &= (windows.machine[row] < 0) | (windows.machine[row] == machine[k])
    k, since, until = k[counts], since[counts], until[counts]
    if windows.joined:
        first, since, until = joined(k, since, until)
        k = k[first]
    faulty = np.ones(len(jobs), bool)
    faulty[k[(since == start[k]) & (until == end[k])]] = False
    return faulty


def missing_jobs(model: Model, jobs: Ints, dropped: Ints | None) -> Iterator[str]:
    """Check that every job is either scheduled or, where that is allowed, dropped."""
    scheduled = np.bincount(jobs, minlength=len(model)) > 0
    excused = np.bincount(NO_ROWS if dropped is None else dropped, minlength=len(model))
    for job in np.flatnonzero(~scheduled & (excused == 0)):
        yield f"{model.name(job)} is missing from the schedule"
    for job in np.flatnonzero(scheduled + excused > 1):
        yield f"{model.name(job)} is dropped, and also listed elsewhere"
