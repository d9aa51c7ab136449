"""Check a schedule against every rule of its problem."""

from collections.abc import Generator, Iterator
from math import lcm
from typing import NamedTuple

import numpy as np

from slotfit.constraints import files_for
from slotfit.errors import InputError
from slotfit.kernels import Ints, Mask
from slotfit.model import Model
from slotfit.results import Schedule
from slotfit.timeline.axis import ClockAxis
from slotfit.timeline.cycles import as_ends
from slotfit.timeline.intervals import joined, spread
from slotfit.timeline.parsing.columns import as_times
from slotfit.timeline.parsing.times import Times
from slotfit.verify.claims import checked_rows, in_ticks, lowest_terms, starts_of
from slotfit.verify.constraints import Rows
from slotfit.verify.resources import machine_violations, people_violations
from slotfit.wording import printable


class CheckedSchedule(NamedTuple):
    """A valid schedule, in ticks."""

    jobs: Ints
    start: Ints
    machine: Ints


def check_schedule(model: Model, schedule: Schedule, excused: Ints | None = None) -> Iterator[str]:
    jobs = checked_rows(model, schedule.jobs, "jobs")
    start, end = as_times(schedule.start, "start"), as_times(schedule.end, "end")
    machine = np.asarray(schedule.machine)
    if not len(jobs) == len(start.ticks) == len(end.ticks) or machine.shape != jobs.shape:
        raise InputError("`jobs`, `start`, `end` and `machine` differ in length")
    if machine.size and machine.dtype.kind not in "iu":
        raise InputError("`machine` does not hold whole numbers")
    yield from missing_jobs(model, jobs, excused)
    yield from schedule_violations(model, jobs, start, end, machine.astype(np.int64))


def checked_plan(
    model: Model, schedule: Schedule, excused: Ints | None = None
) -> Generator[str, None, CheckedSchedule | None]:
    """Yield the violations and, if there are none, return the schedule to build on."""
    yield from (violations := list(check_schedule(model, schedule, excused)))
    if violations:
        return None
    jobs, machine = (np.asarray(each, np.int64) for each in (schedule.jobs, schedule.machine))
    return CheckedSchedule(jobs, starts_of(model, jobs, as_times(schedule.start, "start")), machine)


def schedule_violations(
    model: Model,
    jobs: Ints,
    starts: Times,
    ends: Times | None,
    machine: Ints | None,
    lateness: int | None = None,
) -> Iterator[str]:
    """Everything wrong with the given jobs. Whether others are missing is the caller's question.

    `lateness` is how late the user allows jobs to be; None where there is no such option.
    """
    coarse, model = (
        model,
        model.refined(lcm(*(lowest_terms(t).per_unit for t in (starts, ends) if t))),
    )
    if lateness and model is not coarse:
        lateness *= model.calendar.length // coarse.calendar.length
    name, say = model.name, model.axis.say
    start = starts_of(model, jobs, starts)
    end = start + model.length_of(jobs)
    for job in np.flatnonzero(np.bincount(jobs) > 1):
        yield f"{name(job)} is scheduled more than once"
    yield from _window_violations(model, jobs, start, end, machine, lateness)
    if ends is not None:
        stated = in_ticks(model, as_ends(ends))
        if isinstance(axis := model.axis, ClockAxis) and axis.overrun:
            stated = np.where((stated - end) % axis.cycle, stated, end)
        for k in np.flatnonzero(stated != end):
            yield f"{name(jobs[k])} is said to end at {say(int(stated[k]))}, not {say(int(end[k]))}"
    order = np.argsort(start, kind="stable")
    rows = Rows(jobs[order], start[order], end[order], None if machine is None else machine[order])
    yield from machine_violations(model, *rows[:4])
    yield from people_violations(model, *rows[:3])
    for rule, check in files_for(model.constraints, "slotfit.verify.constraints"):
        yield from check.violations(rule, model, rows)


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
        cure = f"; to allow that, give `lateness` {span}" * (lateness is not None)
        yield f"{name(jobs[k])} ends at {say(ended)}, after its deadline at {say(due)}{cure}"


def misplaced(model: Model, jobs: Ints, start: Ints, machine: Ints | None = None) -> Mask:
    """Which jobs are not covered by their windows that allow their machine, or any if not given."""
    windows, end = model.window_list(), start + model.length_of(jobs)
    k, row = spread(windows.job.searchsorted(jobs), windows.job.searchsorted(jobs, "right"))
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
    """Every job must be either scheduled or, where that is allowed, dropped."""
    scheduled = np.bincount(jobs, minlength=len(model)) > 0
    excused = np.bincount(jobs[:0] if dropped is None else dropped, minlength=len(model))
    for job in np.flatnonzero(~scheduled & (excused == 0)):
        yield f"{model.name(job)} is missing from the schedule"
    for job in np.flatnonzero(scheduled + excused > 1):
        yield f"{model.name(job)} is dropped, and also listed elsewhere"
