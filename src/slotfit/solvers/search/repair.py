"""Start from an old plan: keep what is still valid, and widen from the jobs that must change."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import TimeLimitError
from slotfit.model.plan import UNKNOWN, Plan
from slotfit.model.reductions.cost_function import CostFunction
from slotfit.model.reductions.demands import Starts
from slotfit.model.time import NEVER
from slotfit.model.time.intervals import joined, overlaps
from slotfit.solvers.search.first_plan import any_plan
from slotfit.solvers.search.list_rule import partial_from
from slotfit.solvers.search.optimising import TIDYING, best_plan
from slotfit.solvers.search.partial_schedule import PartialSchedule, knows_all_rules
from slotfit.solvers.search.subproblem import OUT, Incumbent, Subproblem
from slotfit.solvers.time_budget import TimeBudget


def repaired(sub: Subproblem, pricing: CostFunction, budget: TimeBudget) -> Plan | None:
    """Return a plan near the old one that `pricing` charges for leaving, if one is easy to find.

    Each time the jobs that must change find no places, twice as many jobs are set free. Once half
    of all are free, a search from nothing is as good, so the result is None.
    """
    home = np.full(len(sub), UNKNOWN) if pricing.home is None else pricing.home
    plan = _still_valid(sub, Plan(pricing.target, home))
    if plan.is_whole and knows_all_rules(sub):
        return plan
    free = ~plan.is_placed
    distance = _distance(sub, plan, free)
    while True:
        near = pinning(sub, plan, free)
        with suppress(TimeLimitError):
            found = any_plan(near, budget.share(1 / 8))
            if isinstance(found, Plan):
                return best_plan(near, Incumbent(found), budget.share(1 / 4), effort=TIDYING).plan
        rivals = _in_the_way(sub, plan, free)
        free[rivals[np.argsort(distance[rivals], kind="stable")[: free.sum()]]] = True
        if not len(rivals) or 2 * free.sum() > len(sub) or not budget.goes_on():
            return None


def _still_valid(sub: Subproblem, old: Plan) -> Plan:
    """Return the part of the old plan that holds. A job of unknown pool takes any with room."""
    placed, start, pool = PartialSchedule(sub), old.start.tolist(), sub.pool_of(old).tolist()
    for job in np.lexsort((old.start, sub.pool_of(old) == OUT)).tolist():
        for each in range(len(sub.pools)) if pool[job] == OUT else [pool[job]]:
            if placed.is_free(job, start[job], each):
                placed.put(job, start[job], each)
                break
    return placed.plan()


def pinning(sub: Subproblem, plan: Plan, free: Mask) -> Subproblem:
    """Return the subproblem in which only `free` jobs move, to places that the others leave."""
    pinned = plan._replace(start=np.where(free, NEVER, plan.start))
    placed, own = partial_from(sub, pinned), sub.starts.take(sub.rows_of(pinned))
    own = own._replace(first=plan.start[own.job], last=plan.start[own.job])
    runs = [(job, *run) for job in np.flatnonzero(free).tolist() for run in placed.free_runs(job)]
    starts = Starts(*np.vstack([np.column_stack(own), np.array(runs, np.int64).reshape(-1, 5)]).T)
    return replace(sub, starts=starts.take(np.argsort(starts.job, kind="stable")))


def _in_the_way(sub: Subproblem, plan: Plan, free: Mask) -> Ints:
    """Return the pinned jobs that hold what a free job could use, or are linked to one."""
    job, resource, first, last, size, row = sub.uses
    wish = free[job]
    rows, opens, closes = joined(resource[wish], first[wish], (last + size)[wish])
    held, start = ~wish & np.isin(row, sub.rows_of(plan)), plan.start[job]
    periods = resource[wish][rows], opens, closes
    rivals = [job[held][overlaps(resource[held], start[held], (start + size)[held], periods)[0]]]
    if sub.links:
        before, after = sub.links
        rivals += before[free[after] & ~free[before]], after[free[before] & ~free[after]]
    return np.unique(np.concatenate(rivals))


def _distance(sub: Subproblem, plan: Plan, missing: Mask) -> Ints:
    """Return how far each job's start is from the nearest time that a missing job would like."""
    wishes = np.sort(np.clip(sub.target, *sub.hull)[missing if missing.any() else slice(1)])
    after = np.minimum(wishes.searchsorted(plan.start), len(wishes) - 1)
    return np.asarray(np.abs(wishes[[after, np.maximum(after - 1, 0)]] - plan.start).min(axis=0))
