"""Start from an old plan: keep what is still valid, and widen from the jobs that must change."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import TimeLimitError
from slotfit.model.plan import Plan
from slotfit.model.reductions.demands import Starts
from slotfit.model.time import NEVER
from slotfit.model.time.intervals import joined, overlaps
from slotfit.solvers.search.first_plan import any_plan
from slotfit.solvers.search.list_rule import partial_from
from slotfit.solvers.search.optimising import Effort, best_plan
from slotfit.solvers.search.partial_schedule import PartialSchedule, knows_all_rules
from slotfit.solvers.search.subproblem import OUT, Found, Subproblem
from slotfit.solvers.time_budget import TimeBudget


def still_valid(sub: Subproblem, old: Plan) -> Plan:
    """As much of the old plan as holds. A job with no known pool takes any that has room then."""
    placed, start, pool = PartialSchedule(sub), old.start.tolist(), sub.pool_of(old).tolist()
    for job in np.lexsort((old.start, sub.pool_of(old) == OUT)).tolist():
        pools = range(len(sub.pools)) if pool[job] == OUT else [pool[job]]
        for free in (each for each in pools if placed.is_free(job, start[job], each)):
            placed.put(job, start[job], free)
            break
    return placed.plan()


def completed(sub: Subproblem, plan: Plan, budget: TimeBudget, effort: Effort) -> Plan | None:
    """Place the jobs that are left out, and free twice as many others each time that fails.

    None once half of all jobs are free: then a search from nothing is as good.
    """
    missing = ~plan.is_placed
    if not missing.any() and knows_all_rules(sub):
        return plan
    free, distance = missing.copy(), _distance(sub, plan, missing)
    while True:
        near = pinning(sub, plan, free)
        with suppress(TimeLimitError):
            if isinstance(found := any_plan(near, budget.share(1 / 8)), Plan):
                return best_plan(near, Found(found), budget.share(1 / 4), effort=effort).plan
        rivals = _in_the_way(sub, plan, free)
        free[rivals[np.argsort(distance[rivals], kind="stable")[: free.sum()]]] = True
        if not len(rivals) or 2 * free.sum() > len(sub) or not budget.goes_on():
            return None


def pinning(sub: Subproblem, plan: Plan, free: Mask) -> Subproblem:
    """With only the `free` jobs able to move, to the places that the others leave."""
    pinned = plan._replace(start=np.where(free, NEVER, plan.start))
    placed, own = partial_from(sub, pinned), sub.starts.take(sub.rows_of(pinned))
    own = own._replace(first=plan.start[own.job], last=plan.start[own.job])
    runs = [(job, *run) for job in np.flatnonzero(free).tolist() for run in placed.free_runs(job)]
    starts = Starts(*np.vstack([np.column_stack(own), np.array(runs, np.int64).reshape(-1, 5)]).T)
    return replace(sub, starts=starts.take(np.argsort(starts.job, kind="stable")))


def _in_the_way(sub: Subproblem, plan: Plan, free: Mask) -> Ints:
    """The other jobs that hold something which a free one could use, or are linked to one."""
    job, resource, first, last, size, row = sub.uses
    wish = free[job]
    rows, opens, closes = joined(resource[wish], first[wish], (last + size)[wish])
    held, start = ~wish & np.isin(row, sub.rows_of(plan)), plan.start[job]
    periods = resource[wish][rows], opens, closes
    rivals = [job[held][overlaps(resource[held], start[held], (start + size)[held], periods)[0]]]
    for one, other in (sub.links, sub.links[::-1]) if sub.links else ():
        rivals.append(one[free[other] & ~free[one]])
    return np.unique(np.concatenate(rivals))


def _distance(sub: Subproblem, plan: Plan, missing: Mask) -> Ints:
    """From each job's start to the nearest time that a missing job would like."""
    wishes = np.sort(np.clip(sub.target, *sub.hull)[missing if missing.any() else slice(1)])
    after = np.minimum(wishes.searchsorted(plan.start), len(wishes) - 1)
    return np.asarray(np.abs(wishes[[after, np.maximum(after - 1, 0)]] - plan.start).min(axis=0))
