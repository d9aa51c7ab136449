"""Find a job's possible starts over all plans. Each plan that is found shows many at once."""

from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import TimeLimitError
from slotfit.model.plan import Plan
from slotfit.model.time import BEGINNING, NEVER
from slotfit.model.time.intervals import gaps, overlaps, union
from slotfit.solvers.search.first_plan import any_plan
from slotfit.solvers.search.limits import require_small_model
from slotfit.solvers.search.list_rule import by_deadline, list_schedule, partial_from
from slotfit.solvers.search.optimising import best_plan
from slotfit.solvers.search.partial_schedule import knows_all_rules
from slotfit.solvers.search.splitting import independent_parts
from slotfit.solvers.search.subproblem import Incumbent, Subproblem
from slotfit.solvers.time_budget import TimeBudget


def first_and_last(
    sub: Subproblem, plan: Plan, endless: Ints, budget: TimeBudget
) -> tuple[Ints, Ints]:
    """Return each job's earliest and latest start. A start from `endless` on counts as NEVER."""
    seen = np.array([plan.start, plan.start])
    for rows in independent_parts(sub, np.ones(len(sub), bool)):
        part, own = sub.among(rows), plan.take(rows)
        ends = part.hull[0], part.hull[1] - part.length
        for job, row in enumerate(rows.tolist()):
            budget.tell(f"job {job + 1:,} of {len(rows):,}")
            for side, goal in enumerate(int(each[job]) for each in ends):
                if seen[side, row] != goal and not (side and seen[side, row] >= endless[row]):
                    own = _nearest(part, own, job, goal, budget)
                    seen[0, rows] = np.minimum(seen[0, rows], own.start)
                    seen[1, rows] = np.maximum(seen[1, rows], own.start)
    return seen[0], np.where(seen[1] >= endless, NEVER, seen[1])


def _nearest(sub: Subproblem, plan: Plan, job: int, goal: int, budget: TimeBudget) -> Plan:
    """Return a plan in which the job starts as near the goal as it can."""
    budget.require_time()
    there = _within(sub, job, np.array([goal]), np.array([goal + 1]))
    order = [job, *(k for k in by_deadline(sub) if k != job)]
    found = list_schedule(there, order, budget)
    if found.is_whole:
        return found
    slope = np.where(np.arange(len(sub)) == job, 1, 0)
    drawn = replace(sub, slope=slope, target=slope * goal)
    require_small_model(drawn)
    found, bound, _ = best_plan(drawn, Incumbent(plan), budget)
    if bound < drawn.score(found):
        raise TimeLimitError(budget.limit)
    return found


def all_starts(sub: Subproblem, job: int, plan: Plan, budget: TimeBudget) -> tuple[Ints, Ints]:
    """Return the first and last of each run of the job's starts. `plan` places the other jobs.

    Where the job's windows overlap, their starts must be in step.
    """
    opens = closes = np.empty(0, np.int64)
    step, found = int(sub.step[job]), plan
    while True:
        start = found.start[job]
        rows = [] if start == NEVER else [(0, start, start, 0)]
        if knows_all_rules(sub):  # Every place that the other jobs leave free is a start too.
            found.start[job] = NEVER
            rows = list(partial_from(sub, found).free_runs(job))
        _, first, last, _ = np.array(rows, np.int64).reshape(-1, 4).T
        opens, closes = union(np.append(opens, first), np.append(closes, last + step))
        budget.tell(f"{int((closes - opens).sum()) // step:,} slots so far")
        other = any_plan(_within(sub, job, *gaps(opens, closes, BEGINNING, NEVER)), budget)
        if not isinstance(other, Plan):
            return opens, closes - step
        budget.require_time()
        found = other


def _within(sub: Subproblem, job: int, since: Ints, until: Ints) -> Subproblem:
    """Return the subproblem in which the job has only the starts that lie in these stretches."""
    starts, step = sub.starts, sub.step[job]
    key = np.where(starts.job == job, 1, 0)  # The other jobs have key 0, and keep all starts.
    owner = np.append(0, np.ones_like(since))
    periods = owner, np.append(BEGINNING, since), np.append(NEVER, until)
    rows, _, first, beyond = overlaps(key, starts.first, starts.last + 1, periods)
    first += (starts.first[rows] - first) % step * key[rows]
    last = beyond - 1 - (beyond - 1 - first) % step * key[rows]
    starts = starts.take(rows)._replace(first=first, last=last)
    return replace(sub, starts=starts.take(first <= last))
