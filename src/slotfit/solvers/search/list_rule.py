"""Earliest deadline first as a list rule: quick, often enough, and never proof of a no."""

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.plan import Plan
from slotfit.solvers.search.partial_schedule import PartialSchedule, knows_all_rules
from slotfit.solvers.search.subproblem import OUT, Subproblem
from slotfit.solvers.time_budget import TimeBudget

BETWEEN_LOOKS = 512  # Jobs to place between two looks at the clock.
PATIENCE = 30  # Rounds without a better plan.


def by_deadline(sub: Subproblem, due: Ints | None = None) -> list[int]:
    """A job is due before those that must follow it. Jobs whose costs vary most go first."""
    deadline = (sub.hull[1] if due is None else due).tolist()
    for before, after in np.column_stack(sub.links)[::-1].tolist() if sub.links else ():
        deadline[before] = min(deadline[before], deadline[after] - int(sub.length[after]))
    dearest = np.zeros(len(sub), np.int64)
    np.maximum.at(dearest, sub.starts.job, sub.starts.cost)
    stake = dearest - sub.least_costs() * (sub.slope == 0) + sub.slope
    return np.lexsort((-sub.length, np.array(deadline, np.int64), -stake)).tolist()  # type: ignore[no-any-return]


def by_worth(sub: Subproblem) -> list[int]:
    """For jobs that may be left out: first those that would lose most for their size."""
    assert sub.loss is not None
    return sorted(by_deadline(sub), key=(-sub.loss / sub.on_machine).tolist().__getitem__)


def listed(
    sub: Subproblem, order: list[int], budget: TimeBudget, *, again: bool = True, enough: int = 0
) -> Plan:
    """Give each job in turn its best free place. Then `again`, with those that found none first,
    until the loss is small `enough` or stops falling. Once the time is up, jobs are left out.
    """
    if not knows_all_rules(sub):
        return sub.empty_plan()
    placed, best, patience = PartialSchedule(sub), None, 0
    loss = np.ones(len(sub), np.int64) if sub.loss is None else sub.loss
    while True:
        for done, job in enumerate(order, 1):
            if place := placed.best_place(job):
                placed.put(job, *place[1:])
            if not done % BETWEEN_LOOKS and not budget.goes_on():
                break
        for before, after in np.column_stack(sub.links).tolist() if sub.links else ():
            if placed.pool[before] == OUT and sub.loss is not None:
                placed.pool[after] = OUT
        plan, patience = placed.plan(), patience - 1
        lost = loss[~plan.is_placed].sum()
        if best is None or lost < best[0]:
            best, patience = (lost, plan), PATIENCE * again
        if lost <= enough or not patience or not budget.goes_on():
            return best[1]
        order = sorted(order, key=lambda job: placed.pool[job] != OUT)
        placed.clear()


def partial_from(sub: Subproblem, plan: Plan) -> PartialSchedule:
    placed = PartialSchedule(sub)
    for job, (start, pool) in enumerate(np.column_stack([plan.start, sub.pool_of(plan)]).tolist()):
        if pool != OUT:
            placed.put(job, start, pool)
    return placed


def polished(sub: Subproblem, plan: Plan, budget: TimeBudget) -> Plan:
    """Move single jobs until none has a free place that is cheaper, or as cheap and earlier."""
    if not knows_all_rules(sub) or not budget.goes_on():
        return plan
    placed = partial_from(sub, plan)
    while True:
        before = placed.start[:], placed.pool[:]
        for job in plan.jobs.tolist():
            placed.lift(job)
            place = placed.best_place(job)
            assert place
            placed.put(job, *place[1:])
        if before == (placed.start, placed.pool) or not budget.goes_on():
            return placed.plan()
