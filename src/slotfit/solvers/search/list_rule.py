"""Earliest deadline first as a list rule. It is quick and often works, but proves nothing."""

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.plan import Plan
from slotfit.solvers.search.partial_schedule import PartialSchedule, knows_all_rules
from slotfit.solvers.search.subproblem import OUT, Subproblem
from slotfit.solvers.time_budget import TimeBudget

BETWEEN_LOOKS = 512  # So many jobs are placed between two looks at the clock.
PATIENCE = 30  # The rule gives up after so many rounds without a better plan.


def by_deadline(sub: Subproblem, due: Ints | None = None) -> list[int]:
    """Order the jobs by deadline, but put those whose costs vary most first."""
    deadline = (sub.hull[1] if due is None else due).tolist()
    for before, after in reversed(sub.link_pairs):  # A job is due before those that follow it.
        deadline[before] = min(deadline[before], deadline[after] - int(sub.length[after]))
    dearest = np.zeros(len(sub), np.int64)
    np.maximum.at(dearest, sub.starts.job, sub.starts.cost)
    stake = dearest - sub.least_costs() * (sub.slope == 0) + sub.slope
    return np.lexsort((-sub.length, np.array(deadline, np.int64), -stake)).tolist()  # type: ignore[no-any-return]


def by_worth(sub: Subproblem) -> list[int]:
    """Order jobs that may be left out, by what each would lose for its size, the most first."""
    assert sub.loss is not None
    return sorted(by_deadline(sub), key=(-sub.loss / sub.on_machine).tolist().__getitem__)


def list_schedule(
    sub: Subproblem, order: list[int], budget: TimeBudget, *, again: bool = True, enough: int = 0
) -> Plan:
    """Give each job in turn its best free place. Once the time is up, jobs are left out.

    With `again`, repeat that with the unplaced jobs first, until the loss is small `enough` or
    stops falling.
    """
    if not knows_all_rules(sub):
        return sub.empty_plan()
    placed, best, patience = PartialSchedule(sub), None, 0
    loss = np.ones(len(sub), np.int64) if sub.loss is None else sub.loss
    while True:
        for done, job in enumerate(order, 1):
            placed.put_best(job)
            if not done % BETWEEN_LOOKS and not budget.goes_on():
                break
        for before, after in sub.link_pairs:
            if placed.pool[before] == OUT and sub.loss is not None:
                placed.pool[after] = OUT
        plan, patience = placed.plan(), patience - 1
        lost = loss[~plan.is_placed].sum()
        if best is None or lost < best[0]:
            best, patience = (lost, plan), PATIENCE if again else 0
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
            placed.put_best(job)
        if before == (placed.start, placed.pool) or not budget.goes_on():
            return placed.plan()
