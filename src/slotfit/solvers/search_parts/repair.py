"""Start from an old plan: keep what is still valid, and widen from the jobs that must change."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from slotfit.errors import TimeLimitError
from slotfit.kernels import Ints, Mask
from slotfit.rules.demands import Starts
from slotfit.solvers.clock import Clock
from slotfit.solvers.search_parts.board import Board
from slotfit.solvers.search_parts.list_rule import board_with
from slotfit.solvers.search_parts.settling import any_plan, best_plan
from slotfit.solvers.search_parts.task import OUT, Plan, Task
from slotfit.timeline.intervals import joined, overlaps


def still_valid(task: Task, old: Plan) -> Plan:
    """As much of the old plan as holds. A job whose pool is OUT takes any that has room then."""
    board, start, pool = Board(task), old.start.tolist(), old.pool.tolist()
    for job in np.lexsort((old.start, old.pool == OUT)).tolist():
        pools = range(len(task.pools)) if pool[job] == OUT else [pool[job]]
        for free in (each for each in pools if board.is_free(job, start[job], each)):
            board.put(job, start[job], free)
            break
    return board.plan()


def completed(task: Task, plan: Plan, clock: Clock, effort: float) -> Plan | None:
    """Place the jobs that are OUT, and free twice as many others each time that fails.

    None once half of all jobs are free: then a search from nothing is as good.
    """
    missing = plan.pool == OUT
    if not missing.any():
        return plan
    free, distance = missing.copy(), _distance(task, plan, missing)
    while True:
        near = pinning(task, plan, free)
        with suppress(TimeLimitError):
            if isinstance(found := any_plan(near, clock.share(1 / 8)), Plan):
                return best_plan(near, found, clock.share(1 / 4), effort=effort).plan
        rivals = _in_the_way(task, plan, free)
        free[rivals[np.argsort(distance[rivals], kind="stable")[: free.sum()]]] = True
        if not len(rivals) or 2 * free.sum() > len(task) or not clock.goes_on():
            return None


def pinning(task: Task, plan: Plan, free: Mask) -> Task:
    """The task in which only the `free` jobs can move, to the places that the others leave."""
    pinned = Plan(plan.start, np.where(free, OUT, plan.pool))
    board, own = board_with(task, pinned), task.starts.take(task.rows_of(pinned))
    own = own._replace(first=plan.start[own.job], last=plan.start[own.job])
    runs = [(job, *run) for job in np.flatnonzero(free).tolist() for run in board.free_runs(job)]
    starts = Starts(*np.vstack([np.column_stack(own), np.array(runs, np.int64).reshape(-1, 5)]).T)
    return replace(task, starts=starts.take(np.argsort(starts.job, kind="stable")))


def starting_at(task: Task, start: Ints) -> Task:
    """The task in which jobs can only change their machines."""
    starts, at = task.starts, start[task.starts.job]
    kept = (starts.first <= at) & (at <= starts.last)
    return replace(task, starts=starts._replace(first=at, last=at).take(kept))


def _in_the_way(task: Task, plan: Plan, free: Mask) -> Ints:
    """The other jobs that hold something which a free one could use, or are linked to one."""
    job, resource, first, last, size, row = task.uses
    wish = free[job]
    rows, opens, closes = joined(resource[wish], first[wish], (last + size)[wish])
    held, start = ~wish & np.isin(row, task.rows_of(plan)), plan.start[job]
    periods = resource[wish][rows], opens, closes
    rivals = [job[held][overlaps(resource[held], start[held], (start + size)[held], periods)[0]]]
    for one, other in (task.links, task.links[::-1]) if task.links else ():
        rivals.append(one[free[other] & ~free[one]])
    return np.unique(np.concatenate(rivals))


def _distance(task: Task, plan: Plan, missing: Mask) -> Ints:
    """From each job's start to the nearest time that a missing job would like."""
    wishes = np.sort(np.clip(task.target, *task.hull)[missing])
    after = np.minimum(wishes.searchsorted(plan.start), len(wishes) - 1)
    return np.asarray(np.abs(wishes[[after, np.maximum(after - 1, 0)]] - plan.start).min(axis=0))
