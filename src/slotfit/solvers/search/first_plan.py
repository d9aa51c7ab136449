"""Find any plan: by the list rule, the local search and CP-SAT, unless counting rules it out."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import UnsupportedError
from slotfit.model.plan import Plan
from slotfit.model.time import NEVER
from slotfit.solvers.search.list_rule import by_deadline, list_schedule
from slotfit.solvers.search.local import FIRST_STEPS, STEPS_AN_EFFORT, filled
from slotfit.solvers.search.preemptive import overloaded_sets
from slotfit.solvers.search.splitting import independent_parts
from slotfit.solvers.search.subproblem import Subproblem
from slotfit.solvers.time_budget import TimeBudget

NEARBY = 1000
DOUBLINGS = 12


def any_plan(sub: Subproblem, budget: TimeBudget) -> Plan | Ints:
    """Return a plan for all jobs, or some jobs that have none. The plan need not be cheap."""
    if len(sub.hopeless):
        return sub.hopeless[:1]
    plan = list_schedule(sub, by_deadline(sub), budget, again=False)
    if not plan.is_whole:
        budget.require_time()
    parts = [(rows, sub.among(rows)) for rows in independent_parts(sub, ~plan.is_placed)]
    for rows, part in parts:
        for near in _ever_wider(part, plan.start[rows] == NEVER):
            budget.require_time()
            for overload in overloaded_sets(part.among(near)):
                return rows[near[overload.jobs]]
    for rows, part in parts:
        budget.require_time()
        found = _plan_for_part(part, budget)
        if found is None:
            return rows
        plan.put(rows, found)
    return plan


def _ever_wider(sub: Subproblem, is_left: Mask) -> Iterator[Ints]:
    """Yield ever larger sets of jobs with deadlines near the first unplaced one's, then all."""
    order = np.argsort(sub.hull[1], kind="stable")
    middle, reach = int(is_left[order].argmax()), NEARBY
    while reach < len(sub):
        yield np.sort(order[max(middle - reach, 0) : middle + reach])
        reach *= 4
    yield np.arange(len(sub))


def _plan_for_part(sub: Subproblem, budget: TimeBudget) -> Plan | None:
    """Return a plan for jobs that hang together, whatever it costs, or None if there is none."""
    starts = sub.starts._replace(cost=np.zeros_like(sub.starts.cost))
    sub = replace(sub, starts=starts, slope=np.zeros_like(sub.slope), per_person=None)
    hint, steps = list_schedule(sub, by_deadline(sub), budget), FIRST_STEPS * len(sub)
    plan = hint if hint.is_whole else filled(sub, hint, steps, budget)
    if plan:
        return plan
    budget.require_time()
    from slotfit.solvers.search import cp_sat  # OR-Tools takes a while to load.

    try:
        team = cp_sat.Team(sub)
        for workers, effort in cp_sat.rounds(sub):
            budget.require_time()
            with closing(team.runs(workers, effort, budget, hint)) as runs:
                for run in runs:
                    plan = run.plan
                    if plan or run.finds_none:
                        return plan
            plan = filled(sub, hint, round(effort * STEPS_AN_EFFORT), budget)
            if plan:
                return plan
    except UnsupportedError:  # The part is too large for CP-SAT, so only the local search is left.
        for doubling in range(1, DOUBLINGS):
            plan = filled(sub, hint, steps << doubling, budget)
            if plan:
                return plan
            budget.require_time()
        raise
    raise AssertionError("the rounds never end")
