"""Check a schedule that was read from a file, group by group."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.groups import Groups
from slotfit.model.model import Model
from slotfit.model.time.axis import ClockAxis, NumberAxis
from slotfit.model.time.parsing.durations import microseconds, plain_number
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import nouns, quoted
from slotfit.verify.chosen import Named, as_matrix, open_places
from slotfit.verify.schedule import missing_jobs, schedule_violations


class GivenPlan(NamedTuple):
    """A plan as a file gives it, with an entry for each row that places a known job."""

    jobs: Ints
    start: Times
    end: Times | None
    machine: Ints | None
    dropped: Ints
    """The jobs that the file says are left out."""
    strangers: list[str]
    """The places at which the file names a job that is not known."""
    chosen: Sequence[Named] | None = None
    """The chosen people of each of `jobs`, or None if the file has no such column."""


def file_violations(
    model: Model,
    groups: Groups | None,
    plan: GivenPlan,
    lateness: str | None,
    warnings: list[str] | None = None,
) -> Iterator[str]:
    """Yield a plan's faults, allowing `lateness`. Open places go to `warnings` if it is given."""
    yield from (f"{place}: not one of the {nouns.jobs}" for place in plan.strangers)
    yield from missing_jobs(model, plan.jobs, plan.dropped)
    chosen = None
    if model.chosen:
        if plan.chosen is None:
            raise InputError("people are to be chosen, so the schedule needs a column chosen")
        chosen = yield from as_matrix(model, plan.jobs, plan.chosen, in_order=False)
        if warnings is not None:
            warnings += open_places(model.chosen, model, plan.jobs, chosen)
    for label, part, jobs, picked in _by_group(model, groups, plan.jobs):
        part, allowed = _in_ticks(in_local_time(part), lateness)
        part = part if warnings is None else part.with_open_places()
        end = plan.end and plan.end.take(picked)
        machine = None if plan.machine is None else plan.machine[picked]
        own = None if chosen is None else chosen[picked]
        found = schedule_violations(part, jobs, plan.start.take(picked), end, machine, allowed, own)
        yield from (label + violation for violation in found)


def in_local_time(model: Model) -> Model:
    """Let a model take times without a zone, as a sheet has them, to be in the jobs' zone."""
    if isinstance(model.axis, ClockAxis):
        return replace(model, axis=replace(model.axis, reads_unzoned=True))
    return model


def _in_ticks(model: Model, lateness: str | None) -> tuple[Model, int]:
    if lateness is None or plain_number(lateness) == 0:
        return model, 0
    size = (plain_number if isinstance(model.axis, NumberAxis) else microseconds)(lateness)
    if size is None or not 0 <= size < 2**62:
        example = "2" if isinstance(model.axis, NumberAxis) else "30min"
        raise InputError(f"`lateness` {quoted(lateness)} is no length of time such as {example}")
    model = model.refined(size.denominator)
    return model, int(size * model.axis.per_unit)


def _by_group(
    model: Model, groups: Groups | None, rows: Ints
) -> Iterator[tuple[str, Model, Ints, Ints]]:
    """Yield each group's label and model, its placed jobs, and where they stand in the plan."""
    if groups is None:
        yield "", model, rows, np.arange(len(rows))
        return
    order = np.argsort(groups.of_job[rows], kind="stable")
    bounds = groups.of_job[rows][order].searchsorted(np.arange(len(groups.names) + 1))
    for group, name in enumerate(groups.names):
        picked = order[bounds[group] : bounds[group + 1]]
        own = groups.rows(group).searchsorted(rows[picked])
        yield f"{quoted(name)}: ", groups.model_of(group), own, picked
