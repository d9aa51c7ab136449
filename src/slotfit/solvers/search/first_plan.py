"""Find any plan: by the list rule, the local search and CP-SAT, unless counting rules it out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import UnsupportedError
from slotfit.model.plan import Plan
from slotfit.model.time import NEVER
from slotfit.solvers.search.list_rule import by_deadline, listed
from slotfit.solvers.search.local import filled
from slotfit.solvers.search.optimising import FIRST_STEPS
from slotfit.solvers.search.preemptive import overloads
from slotfit.solvers.search.splitting import independent_parts
from slotfit.solvers.search.subproblem import Subproblem
from slotfit.solvers.time_budget import TimeBudget

NEARBY = 1000
DOUBLINGS = 12


def any_plan(sub: Subproblem, budget: TimeBudget) -> Plan | Ints:
    """A plan for all jobs, or some that have none. The plan is cheap if that comes easily."""
    if len(hopeless := np.flatnonzero(np.diff(sub.begins) == 0)):
        return hopeless[:1]
    plan = listed(sub, by_deadline(sub), budget, again=False)
    if not plan.is_whole:
        budget.require_time()
    parts = [(rows, sub.among(rows)) for rows in independent_parts(sub, ~plan.is_placed)]
    for rows, part in parts:
        for near in _ever_wider(part, plan.start[rows] == NEVER):
            budget.require_time()
            for overload in overloads(part.among(near)):
                return rows[near[overload.jobs]]
    for rows, part in parts:
        budget.require_time()
        found = _plan_for_part(part, budget)
        if found is None:
            return rows
        plan.put(rows, found)
    return plan


def _ever_wider(sub: Subproblem, is_left: Mask) -> Iterator[Ints]:
    """Ever larger sets of jobs around the first unplaced one, by deadline, and at last all."""
    order = np.argsort(sub.hull[1], kind="stable")
    middle, reach = int(is_left[order].argmax()), NEARBY
    while reach < len(sub):
        yield np.sort(order[max(middle - reach, 0) : middle + reach])
        reach *= 4
    yield np.arange(len(sub))


def _plan_for_part(sub: Subproblem, budget: TimeBudget) -> Plan | None:
    starts = sub.starts._replace(cost=sub.starts.cost * 0)
    free = replace(sub, starts=starts, slope=sub.slope * 0, per_person=None)
    plan = listed(free, by_deadline(free), budget)
    if plan.is_whole:
        return plan
    if found := filled(free, plan, FIRST_STEPS * len(sub), budget):
        return found
    budget.require_time()
    from slotfit.solvers.search import cp_sat

    try:
        return cp_sat.any_plan(free, plan, budget)
    except UnsupportedError:  # It is too large for CP-SAT, so the local search gets all the time.
        for doubling in range(1, DOUBLINGS):
            found = filled(free, plan, FIRST_STEPS * len(sub) << doubling, budget)
            if found:
                return found
            budget.require_time()
        raise
