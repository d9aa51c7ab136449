"""The preemptive relaxation: if jobs do not fit even when they may be interrupted, they do not fit.

It is a maximum flow: from each job, through the stretches of time in which it could hold a
resource, to the room that the resource has there. The minimum cut is the set with too much work.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.time import LIMIT
from slotfit.model.time.intervals import joined, search, spread
from slotfit.solvers.bisection import least_true
from slotfit.solvers.connected import grouped, groups_of
from slotfit.solvers.search.subproblem import Subproblem

MOST_ARCS = 500_000


class Overload(NamedTuple):
    jobs: Ints
    work: Ints
    """How long each of the jobs needs the resources."""
    room: int
    resources: Ints
    stretches: tuple[Ints, Ints]


def overloaded_sets(sub: Subproblem) -> Iterator[Overload]:
    """Yield sets of jobs with more work than room, machines first. Huge problems yield none."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    uses, pools = sub.uses, len(sub.pools)
    if not 0 < len(uses.job) <= MOST_ARCS or float(uses.size.max()) * len(uses.job) > LIMIT:
        return
    key, begin, end = uses.resource * len(sub) + uses.job, uses.first, uses.last + uses.size
    times = np.unique(np.append(begin, end))
    while True:
        rows, opens, closes = joined(key, begin, end)
        resource, job = uses.resource[rows], uses.job[rows]
        owner, time = _cells(sub, resource, opens, closes)
        low, high = search(owner, time, resource, opens), search(owner, time, resource, closes)
        if (high - low).sum() <= MOST_ARCS or len(times) <= 2:
            break
        # Widen the windows to fewer distinct times. What does not fit even then, does not fit.
        times = np.append(times[:-1:4], times[-1])
        begin, end = times[times.searchsorted(begin, "right") - 1], times[times.searchsorted(end)]
    # Each job needs a machine, and each of its people. Each such need is a node.
    kinds = np.maximum(resource - pools + 1, 0) * len(sub) + job
    _, one, need = np.unique(kinds, return_index=True, return_inverse=True)
    work = uses.size[rows][one]
    row, cell = spread(low, high)
    width = np.diff(time, append=time[-1]).view(np.uint64).clip(0, int(work.sum())).astype(np.int64)
    places = np.minimum(sub.places(owner, time), np.bincount(cell, minlength=len(time)))
    room = np.minimum(width, work.sum() // np.maximum(places, 1) + 1) * places
    needs, cells = np.arange(len(work)), len(work) + np.arange(len(time))
    source, sink = len(work) + len(time), len(work) + len(time) + 1
    flow = SimpleMaxFlow()
    flow.add_arcs_with_capacity(
        np.concatenate([np.full_like(needs, source), need[row], cells]),
        np.concatenate([needs, cells[cell], np.full_like(cells, sink)]),
        np.concatenate([work, width[cell], room]),
    )
    if flow.solve(source, sink) != flow.OPTIMAL or flow.optimal_flow() == work.sum():
        return
    is_short = np.zeros(sink + 1, bool)
    is_short[flow.get_source_side_min_cut()] = True
    row, cell = row[is_short[need[row]]], cell[is_short[need[row]]]
    is_full = is_short[cells[cell]]
    group = groups_of(source, need[row[is_full]], cells[cell[is_full]])[need[row]]
    found = []
    for arcs in grouped(group):
        own = np.unique(need[row[arcs]])
        reached, comers = np.unique(cell[arcs], return_counts=True)
        space = int((np.minimum(comers, places[reached]) * width[reached]).sum())
        if work[own].sum() > space:
            where = np.unique(owner[reached]), (time[reached], time[reached + 1])
            found.append(Overload(job[one[own]], work[own], space, *where))
    yield from sorted(found, key=lambda each: bool(each.resources[0] >= pools))


def _cells(sub: Subproblem, resource: Ints, begin: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Return each resource in turn, with the times at which anything about it changes."""
    changes = begin[:0] if sub.levels is None else sub.levels[0][1:]
    owner = np.concatenate([resource, resource, np.full_like(changes, sub.limited)])
    time = np.concatenate([begin, end, changes])
    order = np.lexsort((time, owner))
    owner, time = owner[order], time[order]
    is_new = np.append(True, (owner[1:] != owner[:-1]) | (time[1:] != time[:-1]))
    return owner[is_new], time[is_new]


def least_loss(sub: Subproblem) -> int:
    """Bound the loss: each overload sheds its excess, at best from its cheapest work."""
    assert sub.loss is not None
    is_counted = np.diff(sub.begins) == 0
    total = int(sub.loss[is_counted].sum())
    for jobs, work, room, _, _ in overloaded_sets(sub):
        if is_counted[jobs].any():
            continue
        is_counted[jobs] = True
        excess, shed = int(work.sum()) - room, Fraction(0)
        rates = map(Fraction, sub.loss[jobs].tolist(), work.tolist())
        for rate, size in sorted(zip(rates, work.tolist(), strict=True)):
            shed += rate * min(size, max(excess, 0))
            excess -= size
        total += ceil(shed)
    return total


def least_machines(sub: Subproblem) -> int:
    """Bound the number of machines, by pretending that every job can use every machine."""
    starts = sub.starts._replace(pool=np.zeros_like(sub.starts.pool))
    starts = starts.take(np.unique(np.column_stack(starts), axis=0, return_index=True)[1])

    def is_enough(machines: int) -> bool:
        return not any(overloaded_sets(replace(sub, starts=starts, pools=[range(machines)])))

    return least_true(is_enough, 1, sum(map(len, sub.pools)))
