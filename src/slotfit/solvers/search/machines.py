"""Give each job a machine. The search only chooses its pool of interchangeable ones."""

import heapq

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.model import Model
from slotfit.model.plan import UNKNOWN, Plan
from slotfit.model.reductions.domains import Spans
from slotfit.model.time import NEVER
from slotfit.model.time.intervals import joined, overlaps, spread
from slotfit.solvers.search.limits import require_few_windows
from slotfit.solvers.search.subproblem import OUT, Subproblem
from slotfit.verify.schedule import plan_violations


def on_own_machines(sub: Subproblem, plan: Plan) -> Plan:
    """Give each job the lowest free machine of its pool, and check the plan as `verify` would."""
    return checked(sub.model, plan._replace(machine=_lowest_free(sub, plan)))


def checked(model: Model, plan: Plan) -> Plan:
    for violation in plan_violations(model, plan):
        raise RuntimeError(f"the search's schedule is not valid: {violation}")
    return plan


def _lowest_free(sub: Subproblem, plan: Plan) -> Ints:
    machine, end = np.full(len(sub), UNKNOWN), (plan.start + sub.on_machine).tolist()
    pool_of = sub.pool_of(plan)
    for pool, machines in enumerate(sub.pools):
        jobs = np.flatnonzero(pool_of == pool)
        jobs = jobs[np.argsort(plan.start[jobs], kind="stable")]
        free, busy = list(machines[: len(jobs)]), list[tuple[int, int]]()
        for job, start in zip(jobs.tolist(), plan.start[jobs].tolist(), strict=True):
            while busy and busy[0][0] <= start:
                heapq.heappush(free, heapq.heappop(busy)[1])
            machine[job] = taken = heapq.heappop(free)
            heapq.heappush(busy, (end[job], taken))
    return machine


def on_each_machine(
    model: Model, spans: Spans, *in_use: Ints | None, only: Ints | None = None
) -> Spans:
    """Tell identical machines apart: copy each span for each machine, cut to when that is open.

    `only` pins a job to a machine, or is negative. Of very many machines, only those up to the
    highest `in_use`, and one more for each job, are listed.
    """
    own = np.full_like(spans.job, -1) if only is None else only[spans.job]
    if spans.machine is not None:
        return spans.where((own < 0) | (own == spans.machine))
    calendar = model.calendar
    highest = max(each.max(initial=0) for each in in_use if each is not None)
    changes, level = calendar.levels
    machines = min(int(level.max()), len(model) + int(highest) + 1)
    low, high = np.maximum(own, 0), np.where(own < 0, machines, own + 1)
    require_few_windows(int((high - low).sum()))
    rows, on = spread(low, high)
    spans = spans.take(rows)._replace(machine=on)
    period, machine = spread(np.zeros_like(level), np.minimum(level, machines))
    rows, opens, closes = joined(machine, changes[period], np.append(changes[1:], NEVER)[period])
    # Unless all jobs fill one slot, a job may run on after the capacity falls below its machine's
    # number. So only its start is checked here, and the total is limited elsewhere.
    length, step = model.length_of(spans.job), calendar.length if calendar.gridded else 1
    held = length if calendar.gridded and model.lengths is None else 1
    periods = machine[rows], opens, closes
    rows, _, first, end = overlaps(on, spans.start, spans.end - length + held, periods)
    first += (spans.start[rows] - first) % step
    last = end - held - (end - held - first) % step
    return spans.parts(rows, first, last + model.length_of(spans.job[rows])).where(first <= last)


def near_home(start: Ints, end: Ints, room: Ints, home: Ints, is_kept: Mask) -> Ints:
    """Keep jobs on their old machine, `home`, where that is free. The machines are identical.

    `room` is their number at each job's start, and `is_kept` whether that is its old start. A job
    that must change takes the free machine which the kept jobs need again last.
    """
    machine = np.full(len(start), OUT)
    home = np.where(home < room, home, OUT)
    until: dict[int, int] = {}
    order = np.lexsort((home < 0, ~is_kept, start)).tolist()
    wanted: dict[int, list[int]] = {}
    for job in order[::-1]:
        if is_kept[job]:
            wanted.setdefault(int(home[job]), []).append(int(start[job]))
    for job in order:
        own, now = int(home[job]), int(start[job])
        if is_kept[job]:
            wanted[own].pop()
        choices = range(min(int(room[job]), len(start)))
        is_wanted = not is_kept[job] and (wanted.get(own) or [NEVER])[-1] < end[job]
        if own >= 0 and until.get(own, now) <= now and not is_wanted:
            choices = range(own, own + 1)
        free = (k for k in choices if until.get(k, now) <= now)
        machine[job] = taken = max(free, key=lambda k: (wanted.get(k) or [NEVER])[-1])
        until[taken] = int(end[job])
    moves = True
    while moves:  # A job that blocked another's old machine may have left it since.
        moves = False
        for job in np.flatnonzero((machine != home) & (home >= 0)).tolist():
            if not ((machine == home[job]) & (start < end[job]) & (end > start[job])).any():
                machine[job], moves = home[job], True
    return machine
