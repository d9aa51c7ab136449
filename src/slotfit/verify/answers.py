"""Check what each kind of answer claims, by the checks of schedules and of proofs."""

from collections.abc import Iterator
from functools import singledispatch

import numpy as np

from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.plan import OPEN, UNKNOWN
from slotfit.model.reductions.cost_function import of_changes, of_preferences
from slotfit.model.results.fewest_machines import FewestMachines
from slotfit.model.results.least_late import LeastLate, lateness_unit
from slotfit.model.results.most_and_cheapest import LeastCost, MostFitted
from slotfit.model.results.replanned import Replanned
from slotfit.model.results.room_to_move import Offers, Windows
from slotfit.model.results.rota import Rota, as_rota, loads_of
from slotfit.model.results.schedule import Conflict, Result, Schedule
from slotfit.model.time import NEVER
from slotfit.model.wording import counted, kind_of
from slotfit.verify.chosen import leaves_open
from slotfit.verify.claims import checked_rows, rests_on_search, span_in_ticks, starts_in
from slotfit.verify.proofs.bounds import bound_violations, offer_violations
from slotfit.verify.proofs.conflicts import conflict_violations
from slotfit.verify.proofs.dropping import dropping_violations
from slotfit.verify.proofs.prices import cost_violations
from slotfit.verify.schedule import checked_plan


@singledispatch
def claim_violations(result: Result, model: Model) -> Iterator[str]:
    raise InputError(f"`verify` takes a result of slotfit's, not {kind_of(result)}")


@claim_violations.register
def _schedule(result: Schedule, model: Model) -> Iterator[str]:
    return checked_plan(model, result)


@claim_violations.register
def _conflict(result: Conflict, model: Model) -> Iterator[str]:
    return conflict_violations(model, [result])


@claim_violations.register
def _fit_most(result: MostFitted, model: Model) -> Iterator[str]:
    return dropping_violations(model, result)


@claim_violations.register
def _least_cost(result: LeastCost, model: Model) -> Iterator[str]:
    plan = yield from checked_plan(model, result.schedule)
    if plan:
        prices = result.prices if result._is_proved else None
        yield from cost_violations(model, of_preferences(model), plan, result.cost, prices)


@claim_violations.register
def _least_late(result: LeastLate, model: Model) -> Iterator[str]:
    if (model.deadline == NEVER).all():
        yield from checked_plan(model, result.schedule)
        if result.lateness is not None:
            yield "no job has a deadline, so there is no lateness"
        return
    lateness = span_in_ticks(model, result.lateness)
    yield from checked_plan(model.allowing(lateness), result.schedule)
    if result.conflict is not None:
        # The best lateness is a sum of the problem's times, so none lies between two units.
        unit = lateness_unit(model)
        less = lateness - (1 if lateness % unit else unit)
        yield from conflict_violations(model.allowing(less), [result.conflict])
    elif result._is_proved:
        yield "no conflict shows that less lateness is impossible"


@claim_violations.register
def _fewest_machines(result: FewestMachines, model: Model) -> Iterator[str]:
    machines = int(result.machines)
    if machines < 0 or machines != result.machines:
        raise InputError(f"`machines` {result.machines} is not a count")
    if model.machine_names and machines > len(model.machine_names):
        yield f"the problem has only {counted(len(model.machine_names), 'named machine')}"
    if model.minds_which_machines:
        names = model.machine_names or ()
        used = [k for k, name in enumerate(names) if name in (result.used or ())]
        if len(used) != machines:
            yield f"`used` does not name {counted(machines, 'machine')}"
        yield from checked_plan(model.with_distinct_machines().with_only(used), result.schedule)
        if machines > 1 and result._is_proved:
            rests_on_search("that no fewer machines are enough")
        return
    yield from checked_plan(model.with_machines(machines), result.schedule)
    if machines and result.conflict is not None:
        yield from conflict_violations(model.with_machines(machines - 1), [result.conflict])
    elif machines and result._is_proved:
        yield "no conflict shows that fewer machines are too few"


@claim_violations.register
def _tighten(result: Windows, model: Model) -> Iterator[str]:
    return bound_violations(model, result.schedule, result.earliest, result.latest)


@claim_violations.register
def _offers(result: Offers, model: Model) -> Iterator[str]:
    model = model.refined(result._model.axis.per_unit)
    start, end = starts_in(model, result._model, result._asked).tolist()
    # A book's offers keep only the times, so their schedule is made afresh.
    own = Offers(model, result._asked, result._runs, result.method)
    schedule = result.schedule if len(result._model) else own.schedule
    return offer_violations(model, schedule, start, end, result.stretches)


@claim_violations.register
def _replan(result: Replanned, model: Model) -> Iterator[str]:
    if len(model) != len(result._model):
        yield f"the old plan was matched to {counted(len(result._model), 'job')}"
        return
    model = model.refined(result._model.axis.per_unit)
    plan = yield from checked_plan(model, result.schedule)
    if not plan:
        return
    old = result._old.plan._replace(start=starts_in(model, result._model, result._old.plan.start))
    stays, has_people = old.start == plan.start, old.chosen is not None
    moved = ~stays & old.is_placed
    changed = moved | (stays & (old.machines != UNKNOWN) & (old.machines != plan.machines))
    if old.chosen is not None and plan.chosen is not None:
        pairs = zip(old.chosen.tolist(), plan.chosen.tolist(), strict=True)
        changed |= np.array([{*before} - {OPEN} != {*now} - {OPEN} for before, now in pairs], bool)
    added = old.start == NEVER
    for name, rows in {"moved": moved, "changed": changed & ~added, "added": added}.items():
        claimed = checked_rows(model, getattr(result, name), name)
        if not np.array_equal(claimed, np.flatnonzero(rows)):
            yield f"`{name}` are not the jobs that are {name}"
    if has_people and result._any_kind:
        if result._is_proved and len(result.changed):
            rests_on_search("that no schedule does better")
        return
    prices = result.prices if result._is_proved else None
    pricing = of_changes(model, old, 1, result._any_kind)
    yield from cost_violations(model, pricing, plan, result._count, prices)


@claim_violations.register
def _rota(result: Rota, model: Model) -> Iterator[str]:
    model = as_rota(model).refined(result._model.axis.per_unit)
    plan = yield from checked_plan(model, result.schedule)
    if not plan:
        return
    places = int(model.chosen.count.sum()) if model.chosen else 0
    unfilled = places - sum(map(len, result.schedule.chosen))
    if result.unfilled != unfilled or not leaves_open(model, result.schedule.chosen, result.open):
        yield f"`open` and `unfilled` are not the {counted(unfilled, 'open place')}"
    if not (unfilled if result._is_proved else 0) <= result.bound <= unfilled:
        yield f"a `bound` of {result.bound} does not go with {counted(unfilled, 'open place')}"
    if result.loads != loads_of(model, result.schedule):
        yield "`loads` are not the people's numbers of jobs"
    yield from cost_violations(model, of_preferences(model), plan, result.cost, None)
    for conflict in result.conflicts:
        yield from conflict_violations(model, [conflict])
    counts = [each.shortage for each in result.conflicts if each.shortage]
    needs = [tuple(need) for each in counts for need in each.needs.tolist()]
    if len(set(needs)) < len(needs):
        yield "a need is counted more than once"
    if sum(each.needed - each.possible for each in counts) < result.bound:
        rests_on_search("that no more places can be filled")
