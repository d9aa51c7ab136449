"""Check claims about all schedules at once: how far each job can move, and where one more fits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.reductions.domains import for_ever
from slotfit.model.reductions.probe import with_every_slot, with_probe
from slotfit.model.reductions.unit_jobs import UnitJobs, unit_jobs
from slotfit.model.results.schedule import Schedule
from slotfit.model.time import BEGINNING, NEVER
from slotfit.model.time.intervals import gaps, overlaps, union
from slotfit.model.time.parsing.columns import as_times
from slotfit.verify.capacity import capacity_in
from slotfit.verify.claims import rests_on_search, starts_of, stretches
from slotfit.verify.proofs.hall import HallIntervals
from slotfit.verify.proofs.moves import MoveGraph
from slotfit.verify.proofs.slots import Occupancy
from slotfit.verify.schedule import checked_plan, misplaced


def bound_violations(model: Model, one: Schedule, earliest: Any, latest: Any) -> Iterator[str]:
    """Check that some schedule reaches each bound, and none passes it. `one` is any schedule."""
    if not len(earliest) == len(latest) == len(model):
        raise InputError("`earliest` and `latest` do not have one value a job")
    jobs, times = np.arange(len(model)), as_times(latest, "latest")
    first = starts_of(model, jobs, as_times(earliest, "earliest"))
    endless = np.zeros(len(model), bool) if times.missing is None else times.missing
    last = first if times.kind is None else starts_of(model, jobs, replace(times, missing=None))
    last = np.where(endless, NEVER, last)
    plan = yield from checked_plan(model, one)
    if not plan or not len(model):
        return
    forever = np.where(endless, for_ever(model), last)
    unit = unit_jobs(model, points=model.release, whole=True)
    if unit:
        moves = _moves(unit, plan, len(model))
        too_early = moves.can_start(np.full_like(first, BEGINNING), first - 1)
        too_late = moves.can_start(last + 1, np.full_like(last, NEVER))
        faults = {
            "can start before its earliest start": too_early,
            "starts at its earliest start in no schedule": ~moves.can_start(first, first),
            "can start after its latest start": too_late & ~endless,
            "starts at its latest start in no schedule": ~moves.can_start(forever, last),
        }
    else:
        rests_on_search("that the bounds are reached, and that none can be passed")
        strays = (misplaced(model, jobs, each) for each in (first, np.where(endless, first, last)))
        faults = {
            "lies outside its bounds in a schedule": (plan.start < first) | (plan.start > last),
            "has a bound that is outside its windows": np.logical_or(*strays),
        }
    for fault, wrong in faults.items():
        for job in np.flatnonzero(wrong):
            yield f"{model.name(job)} {fault}"


def offer_violations(
    model: Model, one: Schedule, start: int, end: int, offered: Sequence[Any]
) -> Iterator[str]:
    """Check that one more job fits in each offered slot, and in no other from `start` to `end`."""
    since, until = stretches(model, [each[0] for each in offered], [each[1] for each in offered])
    # Python has no year 10000, so a stretch that lasts until then is written a tick short.
    until += (until == end - 1) & (end == model.calendar.end)
    if (since >= until).any() or (since[1:] <= until[:-1]).any():
        raise InputError("`stretches` are not in order and apart")
    larger = with_probe(model, start, end)
    plan = yield from checked_plan(model, one)
    if not plan:
        return
    unit = with_every_slot(larger)
    if not unit:
        rests_on_search("which times can be offered")
        return
    shut, say = _moves(unit, plan, len(larger)).shut(len(model)), model.axis.say_stretch
    spacing = unit.calendar.length
    beyond = until - model.calendar.length + spacing
    free = _free_slots(unit, len(model), shut, since, beyond)
    for k in np.flatnonzero(free * spacing != beyond.astype(object) - since):
        yield f"not all of {say(int(since[k]), int(until[k]))} can be offered"
    low, high = gaps(since, beyond, start, end - model.calendar.length + spacing)
    for k in np.flatnonzero(_free_slots(unit, len(model), shut, low, high)):
        yield f"a slot in {say(int(low[k]), int(high[k]))} could be offered too"


def _moves(unit: UnitJobs, plan: Plan, jobs: int) -> HallIntervals | MoveGraph:
    if HallIntervals.suit(unit, len(plan.start)):
        return HallIntervals(unit, plan.start)
    return MoveGraph(unit, Occupancy(unit, plan), jobs)


def _free_slots(unit: UnitJobs, job: int, shut: Ints, start: Ints, end: Ints) -> Ints:
    """Count the job's slots in each stretch that are not `shut`."""
    own, length = unit.spans.take(unit.spans.job == job), unit.calendar.length
    opens, closes = union(own.start, own.end - length + 1)
    periods = np.zeros_like(opens), opens, closes
    row, _, since, until = overlaps(np.zeros_like(start), start, end - length + 1, periods)
    slots = capacity_in(unit.calendar.with_at_most(1), since, until + length - 1)
    free = np.zeros(len(start), object)  # A stretch may have 2^63 slots.
    np.add.at(free, row, slots - shut.searchsorted(until) + shut.searchsorted(since))
    return free
