"""Check that a schedule which leaves jobs out keeps as much as any can."""

from collections.abc import Iterator

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.reductions.unit_jobs import UnitJobs, unit_jobs
from slotfit.model.results.most_and_cheapest import MostFitted
from slotfit.model.wording import counted
from slotfit.verify.claims import checked_rows, rests_on_search
from slotfit.verify.proofs.conflicts import conflict_violations
from slotfit.verify.proofs.prices import cost_violations
from slotfit.verify.proofs.slots import Occupancy, machines
from slotfit.verify.schedule import checked_plan


def dropping_violations(model: Model, result: MostFitted) -> Iterator[str]:
    dropped = checked_rows(model, result.dropped, "dropped")
    plan = yield from checked_plan(model, result.schedule, dropped)
    kept = checked_rows(model, result.schedule.jobs, "jobs")
    weights = [1] * len(kept) if model.weight is None else model.weight[kept].tolist()
    total = sum(weights)
    # Summing floats one by one is off by at most one rounding a term.
    tolerance = total * len(kept) * 2**-51 if isinstance(total, float) else 0
    if not abs(result.weight - total) <= tolerance:
        yield f"the scheduled jobs weigh {total}, not {result.weight}"
    yield from conflict_violations(model, result.conflicts)
    shortfall = sum(len(conflict.jobs) - conflict.slots for conflict in result.conflicts)
    is_counted = shortfall == len(dropped) and (model.weight is None or not shortfall)
    # A cheaper window may begin between the slots that would do without costs.
    unit = None if is_counted else unit_jobs(model, priced=True, points=model.target)
    if shortfall != len(dropped) and (unit or shortfall > len(dropped)):
        yield f"the conflicts force out {counted(shortfall, 'job')}, not {len(dropped):,}"
    if unit and plan:
        yield from _weight_violations(model, unit, Occupancy(unit, plan), dropped)
    elif not unit and not is_counted and result.optimal:
        rests_on_search("that no schedule keeps more")
    if plan and model.has_costs:
        prices = result.prices if result.optimal else None
        yield from cost_violations(model, of_preferences(model), plan, result.cost, prices)


def _weight_violations(
    model: Model, unit: UnitJobs, occupancy: Occupancy, dropped: Ints
) -> Iterator[str]:
    """Check that no lighter job could make way for a dropped one, given that no more jobs fit.

    By the exchange property of matroids, the kept jobs are then the heaviest. From a dropped job's
    windows, go on to the windows of the jobs that run in them, and so on: any of those could make
    way. Heavier jobs go first, so what one has covered needs no second look.
    """
    if model.weight is None or not len(dropped):
        return
    spans, weight = unit.spans, model.weight.tolist()
    ranges = occupancy.slots.between(machines(unit), spans.start, spans.end - unit.calendar.length)
    low, high = (each.tolist() for each in ranges)
    first = spans.job.searchsorted(np.arange(len(model) + 1)).tolist()
    person = [-1] * len(model) if unit.person is None else unit.person.tolist()
    holders: list[list[int]] = [[] for _ in occupancy.is_full]
    rival = {}
    for job, slot in zip(occupancy.jobs.tolist(), occupancy.slot.tolist(), strict=True):
        holders[slot].append(job)
        if person[job] >= 0:
            rival[person[job], slot] = job
    unseen, met = list(range(len(holders) + 1)), set[int]()

    def next_unseen(slot: int) -> int:
        while unseen[slot] != slot:
            unseen[slot] = unseen[unseen[slot]]
            slot = unseen[slot]
        return slot

    def in_the_way(mover: int) -> Iterator[int]:
        for span in range(first[mover], first[mover + 1]):
            slot = next_unseen(low[span])
            while slot < high[span]:
                if (person[mover], slot) in rival:
                    yield rival[person[mover], slot]
                else:
                    unseen[slot] = slot + 1
                    yield from holders[slot]
                slot = next_unseen(slot + 1)

    for job in sorted(dropped.tolist(), key=weight.__getitem__, reverse=True):
        reached = [job]
        for mover in reached:
            found = set(in_the_way(mover)) - met
            met |= found
            reached += found
        lightest, name = min(reached, key=weight.__getitem__), model.name
        if weight[lightest] < weight[job]:
            yield f"{name(job)} is dropped, though the lighter {name(lightest)} could make way"
