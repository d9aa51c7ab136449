"""Place a *crowd*, many jobs with one target, at once: the steeper a job's cost, the nearer.

That is cheapest if nothing else binds, and it gives each slope a ring of slots around the target.
A matching looks for a way to fill the rings within the jobs' windows. The Hungarian method goes on
from there, where it would have raised the price of every slot in the crowd for each of its jobs.
"""

from collections.abc import Iterator

import numpy as np

from slotfit.kernels import Ints, Rows, wide
from slotfit.kernels.grouped import first_rows
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.time.intervals import search, spread, union
from slotfit.solvers.matching.slot_line import SlotLine, maximum_matching

LEAST_JOBS = 64
ROUNDS = 8


def placed_crowds(
    line: SlotLine, time: Ints, slope: Ints, target: Ints
) -> Iterator[tuple[Rows, Rows, Ints, Ints]]:
    """Yield the jobs, slots, costs and slot prices of each crowd, the largest crowd first."""
    jobs = np.flatnonzero((slope > 0) & (np.diff(line.first) > 0))
    wanted, order = radix_sort(target[jobs])
    first = np.flatnonzero(np.append(True, wanted[1:] != wanted[:-1]))
    size = np.diff(first, append=len(jobs))
    large = np.flatnonzero(size >= LEAST_JOBS)
    is_taken = np.zeros(len(time), bool)
    for k in large[np.argsort(-size[large], kind="stable")]:
        crowd, aim = jobs[order[first[k] : first[k] + size[k]]], wanted[first[k]]
        crowd = crowd[radix_sort(-slope[crowd])[1]]
        for _ in range(ROUNDS):
            places = _nearest_places(line, crowd, time, aim)
            places = places[np.logical_and.accumulate(~is_taken[places])]
            crowd = crowd[: len(places)]
            if len(crowd) < LEAST_JOBS:
                break
            away = np.abs(time[places] - aim)
            slot, base, stays = _in_rings(line, crowd, slope[crowd], places, away, time, aim)
            if (slot >= 0).all():
                # At these prices, no job gains by taking the place before its own.
                steps = np.append(slope[crowd[1:]] * np.diff(away), 0)
                own = np.abs(time[slot] - aim)
                price = np.cumsum(steps[::-1])[::-1][away.searchsorted(own)]
                is_taken[slot] = True
                yield crowd.astype(np.int32), slot, base + slope[crowd] * own, price
                break
            crowd = crowd[stays]


def _ranges(line: SlotLine, crowd: Ints) -> tuple[Ints, Ints]:
    return spread(wide(line.first[crowd]), wide(line.first[crowd + 1]))


def _nearest_places(line: SlotLine, crowd: Ints, time: Ints, aim: int) -> Ints:
    """Return up to len(crowd) allowed slots, nearest the target first.

    A slot with k free machines appears k times.
    """
    rows = _ranges(line, crowd)[1]
    low = np.maximum(line.low[rows], line.middle[rows] - len(crowd), dtype=np.int64)
    high = np.minimum(line.high[rows], line.middle[rows] + len(crowd), dtype=np.int64)
    slots = spread(*union(low, high))[1]
    slots = slots[radix_sort(np.abs(time[slots] - aim))[1]]
    filled = np.minimum(np.cumsum(line.room[slots]), len(crowd))
    return np.repeat(slots, np.diff(filled, prepend=0))


def _in_rings(
    line: SlotLine, crowd: Ints, slope: Ints, places: Ints, away: Ints, time: Ints, aim: int
) -> tuple[Rows, Ints, Ints]:
    """Match jobs to their rings. Return each one's slot or -1, its base cost, and who stays.

    The jobs that stay for another try are those with a cheapest window in their ring or, if all
    have one, those that compete for slots.
    """
    assert line.spans.cost is not None
    job, rows = _ranges(line, crowd)
    cost = line.spans.cost[rows]
    base = np.minimum.reduceat(cost, first_rows(job, len(crowd))[:-1])
    job, rows = job[cost == base[job]], rows[cost == base[job]]
    inner = away[(-slope).searchsorted(-slope)][job]
    outer = away[(-slope).searchsorted(-slope, "right") - 1][job]
    slots, room = np.unique(places, return_counts=True)
    machine = np.zeros_like(slots) if line.machine is None else line.machine[slots]
    on = np.zeros_like(rows) if line.machine is None else line.machine[line.low[rows]]
    within = slots.searchsorted(line.low[rows]), slots.searchsorted(line.high[rows])

    def edges(*offsets: Ints) -> Rows:
        found = [search(machine, time[slots] - aim, on, each) for each in offsets]
        return np.clip(found, *within).T.ravel().astype(np.int32)

    # Each window gives a range before the target and one after it.
    low, high = edges(-outer, inner), edges(1 - inner, outer + 1)
    first = first_rows(np.repeat(job, 2)[low < high], len(crowd)).astype(np.int32)
    person = None if line.person is None else line.person[crowd]
    ranges = first, low[low < high], high[low < high]
    matching = maximum_matching(ranges, room.astype(np.int32), person, None)
    slot, stays = matching.slots(), np.flatnonzero(np.diff(first))
    if len(stays) == len(crowd):
        stays = np.sort(matching.reached()[0]).astype(np.int64)
    return np.where(slot < 0, -1, slots[slot]).astype(np.int32), base, stays
