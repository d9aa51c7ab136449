"""From the search's plans to checked solutions, and back."""

import numpy as np

from slotfit.evidence import Solution
from slotfit.model import Model
from slotfit.results import Schedule
from slotfit.solvers.search.machines import lowest_free, pools_of
from slotfit.solvers.search.subproblem import OUT, Candidate, Subproblem
from slotfit.verify.schedule import check_schedule


def solution_of(sub: Subproblem, plan: Candidate) -> Solution:
    jobs = np.flatnonzero(plan.pool != OUT)
    start, machine = plan.start[jobs], lowest_free(sub, plan)[jobs]
    chosen = plan.chosen[jobs] if sub.model.chosen else None
    some = None if len(jobs) == len(sub) else jobs
    return checked(sub.model, Solution(start, machine, some, chosen))


def plan_of(sub: Subproblem, solution: Solution) -> Candidate:
    start, machine, jobs, chosen = solution[:4]
    plan = sub.empty_plan()
    jobs = np.arange(len(sub)) if jobs is None else jobs
    plan.start[jobs] = start
    plan.pool[jobs] = pools_of(sub, np.zeros_like(start) if machine is None else machine)
    plan.chosen[jobs] = -1 if chosen is None else chosen
    return plan


def checked(model: Model, solution: Solution) -> Solution:
    schedule = Schedule(model := model.with_goals(), solution, "search")
    dropped = np.setdiff1d(np.arange(len(model)), schedule.jobs)
    for violation in check_schedule(model, schedule, dropped):
        raise RuntimeError(f"the search's schedule is not valid: {violation}")
    return solution
