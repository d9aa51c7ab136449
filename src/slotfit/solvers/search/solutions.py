"""From the search's plans to checked solutions, and back."""

from collections.abc import Iterator

import numpy as np

from slotfit.model.evidence import Solution
from slotfit.model.model import Model
from slotfit.model.time.parsing.columns import as_times
from slotfit.solvers.search.machines import lowest_free, pools_of
from slotfit.solvers.search.subproblem import OUT, Candidate, Subproblem
from slotfit.verify.schedule import schedule_violations


def solution_of(sub: Subproblem, plan: Candidate) -> Solution:
    return checked(sub.model, unchecked(sub, plan))


def holds(sub: Subproblem, plan: Candidate) -> bool:
    return not any(_violations(sub.model, unchecked(sub, plan)))


def unchecked(sub: Subproblem, plan: Candidate) -> Solution:
    jobs = np.flatnonzero(plan.pool != OUT)
    start, machine = plan.start[jobs], lowest_free(sub, plan)[jobs]
    chosen = plan.chosen[jobs] if sub.model.chosen else None
    return Solution(start, machine, None if len(jobs) == len(sub) else jobs, chosen)


def plan_of(sub: Subproblem, solution: Solution) -> Candidate:
    start, machine, jobs, chosen = solution[:4]
    plan = sub.empty_plan()
    jobs = np.arange(len(sub)) if jobs is None else jobs
    plan.start[jobs] = start
    plan.pool[jobs] = pools_of(sub, np.zeros_like(start) if machine is None else machine)
    plan.chosen[jobs] = -1 if chosen is None else chosen
    return plan


def checked(model: Model, solution: Solution) -> Solution:
    for violation in _violations(model, solution):
        raise RuntimeError(f"the search's schedule is not valid: {violation}")
    return solution


def _violations(model: Model, solution: Solution) -> Iterator[str]:
    model = model.with_goals()
    jobs = np.arange(len(model)) if solution.jobs is None else solution.jobs
    start = as_times(model.axis.values(solution.start), "start")
    machine = np.zeros_like(jobs) if solution.machine is None else solution.machine
    return schedule_violations(model, jobs, start, None, machine, chosen=solution.chosen)
