"""Check that a schedule which leaves jobs out keeps as much as any can."""

from collections.abc import Iterator

from slotfit.model.model import Model
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.reductions.unit_jobs import unit_jobs
from slotfit.model.results.most_and_cheapest import MostFitted
from slotfit.model.wording import counted
from slotfit.verify.claims import checked_rows, rests_on_search
from slotfit.verify.proofs.conflicts import conflict_violations
from slotfit.verify.proofs.prices import cost_violations
from slotfit.verify.proofs.slots import Occupancy
from slotfit.verify.proofs.weights import weight_violations
from slotfit.verify.schedule import checked_plan


def dropping_violations(model: Model, result: MostFitted) -> Iterator[str]:
    dropped = checked_rows(model, result.dropped, "dropped")
    plan = yield from checked_plan(model, result.schedule, dropped)
    kept = checked_rows(model, result.schedule.jobs, "jobs")
    weights = [1] * len(kept) if model.weight is None else model.weight[kept].tolist()
    total = sum(weights)
    # Summing floats one by one is off by at most one rounding a term.
    if not abs(result.weight - total) <= (isinstance(total, float) and total * len(kept) * 2**-51):
        yield f"the scheduled jobs weigh {total}, not {result.weight}"
    yield from conflict_violations(model, result.conflicts)
    shortfall = sum(len(conflict.jobs) - conflict.slots for conflict in result.conflicts)
    is_counted = shortfall == len(dropped) and (model.weight is None or not shortfall)
    # A cheaper window may begin between the slots that would do without costs.
    unit = None if is_counted else unit_jobs(model, priced=True, points=model.target)
    if shortfall != len(dropped) and (unit or shortfall > len(dropped)):
        yield f"the conflicts force out {counted(shortfall, 'job')}, not {len(dropped):,}"
    if unit and plan:
        yield from weight_violations(model, unit, Occupancy(unit, plan), dropped)
    elif not unit and not is_counted and result.optimal:
        rests_on_search("that no schedule keeps more")
    if plan and model.has_costs:
        prices = result.prices if result.optimal else None
        yield from cost_violations(model, of_preferences(model), plan, result.cost, prices)
