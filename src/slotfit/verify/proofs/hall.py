"""Find the slots that each job can move to, where each has one window and machines are alike.

Number the full slots of a valid schedule in time order. A range of them is *closed* if its jobs can
take no slot outside it, so that no other job can ever enter: it is a Hall interval. From any full
slot, moves reach a range, and that is closed unless they reach a slot with room. So a job can take
a slot of its window exactly if no closed range has that slot and lacks the job's own.
"""

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.reductions.unit_jobs import UnitJobs
from slotfit.verify.capacity import has_more_slots
from slotfit.verify.proofs.slots import full_slots

AT_ONCE = 2**14  # So many searches fit in the cache together.


class HallIntervals:
    @staticmethod
    def suit(unit: UnitJobs, jobs: int) -> bool:
        """Return whether this method applies. A job beyond the first `jobs` is a probe."""
        job = unit.spans.job
        has_one = np.array_equal(job[: job.searchsorted(jobs)], np.arange(jobs))
        return has_one and unit.spans.machine is None and unit.person is None

    def __init__(self, unit: UnitJobs, start: Ints) -> None:
        self._calendar, length = unit.calendar, unit.calendar.length
        # The jobs are sorted by time, so that each look-up is near the last one.
        self._job = job = np.argsort(start)
        start = start[job]
        self._first, self._last = unit.spans.start[job], unit.spans.end[job] - length
        begins = np.flatnonzero(np.append(len(job) > 0, start[1:] != start[:-1]))
        load = np.diff(begins, append=len(job))
        is_full = full_slots(unit.calendar, start[begins], load)
        self._time = time = start[begins[is_full]]
        self._slot = np.repeat(np.where(is_full, np.cumsum(is_full) - 1, -1), load)
        self._runs = np.flatnonzero(np.append(len(time) > 0, time[1:] != time[:-1] + length))
        low, high, has_room = self._between(
            np.minimum.reduceat(self._first, begins)[is_full],
            np.maximum.reduceat(self._last, begins)[is_full],
        )
        size, slots = len(time), np.arange(len(time))
        low[has_room], high[has_room] = -1, size + 1
        # For each slot, find the nearest slot on either side whose jobs can move past it.
        after = _first_above(-low, slots, -slots)
        before = _first_above(high[::-1], slots, size - slots)
        self._forwards = _widest(after, size - 1 - before[::-1])
        self._backwards = _widest(before, size - 1 - after[::-1])

    def _between(self, first: Ints, last: Ints) -> tuple[Ints, Ints, Mask]:
        """Return the range of full slots from `first` through `last`, and whether any has room."""
        length = self._calendar.length
        low = self._count(first - 1)
        high = np.maximum(low, self._count(last))
        # Slots start at least a length apart, so the full ones may leave no time for another.
        rows = np.flatnonzero(first + (high - low) * length <= last)
        has_room = np.zeros(len(low), bool)
        has_room[rows] = has_more_slots(
            self._calendar, first[rows], last[rows] + length, (high - low)[rows]
        )
        return low, high, has_room

    def _count(self, times: Ints) -> Ints:
        """Count the full slots that start by each time, by a search among their runs."""
        if not len(self._time):
            return np.zeros_like(times)
        runs, length = self._runs, self._calendar.length
        opens, closes = self._time[runs], self._time[np.append(runs[1:], 0) - 1]
        run = opens[1:].searchsorted(times, "right")
        opens = opens[run]
        within = np.clip(times, opens - 1, closes[run]) - opens + length  # This may pass 2^63.
        return runs[run] + (within.view(np.uint64) // np.uint64(length)).view(np.int64)

    def can_start(self, first: Ints, last: Ints) -> Mask:
        """Return for each job whether some schedule starts it from `first` through `last`."""
        first = np.maximum(first[self._job], self._first)
        last = np.minimum(last[self._job], self._last)
        rows = np.flatnonzero(first <= last)
        low, high, has_room = self._between(first[rows], last[rows])
        own, size = self._slot[rows], len(self._time)
        is_shut = low == high
        is_shut |= _closed_before(self._forwards, low, high, np.where(own < 0, size, own))
        is_shut |= _closed_before(self._backwards, size - high, size - low, size - 1 - own)
        can = np.zeros(len(first), bool)
        can[self._job[rows[has_room | ~is_shut]]] = True
        return can

    def shut(self, job: int) -> Ints:
        """Return the starts of the full slots that a job which is not placed cannot reach."""
        first, last = self._forwards
        depth = np.bincount(first, minlength=len(self._time) + 1)
        depth[last + 1] -= 1
        return self._time[np.cumsum(depth[:-1]) > 0]


def _widest(after: Ints, before: Ints) -> tuple[Ints, Ints]:
    """Return the first and last slot of the widest closed range that ends at each slot, if any."""
    last = np.flatnonzero(before < np.arange(len(before)))
    first = _first_above(after, before[last] + 1, last)
    return first[first <= last], last[first <= last]


def _closed_before(ranges: tuple[Ints, Ints], low: Ints, high: Ints, own: Ints) -> Mask:
    """Return whether a closed range has all the slots [low, high), and ends before `own`."""
    first, last = ranges
    ended = np.cumsum(np.bincount(last + 1, minlength=own.max(initial=0) + 1))
    at, beyond = ended.take(high - 1, mode="clip"), ended[own]
    closed, rows = np.zeros(len(low), bool), np.flatnonzero(at < beyond)
    closed[rows] = _first_above(-first, at[rows], -low[rows] - 1) < beyond[rows]
    return closed


def _first_above(values: Ints, start: Ints, limit: Ints) -> Ints:
    """Return the first index from each start whose value is above its limit, or len(values)."""
    tree: list[Ints] = []
    for _ in range(len(values).bit_length() + 1):
        tree.append(np.append(values, [np.iinfo(np.int64).max] * (2 - len(values) % 2)))
        values = np.maximum(tree[-1][:-2:2], tree[-1][1:-2:2])
    parts = (slice(k, k + AT_ONCE) for k in range(0, len(start) + 1, AT_ONCE))
    return np.concatenate([_searched(tree, start[part], limit[part]) for part in parts])


def _searched(tree: list[Ints], start: Ints, limit: Ints) -> Ints:
    """Search a tree of maxima of pairs, in time logarithmic in the distance to the answer."""
    found, rows = start.copy(), np.flatnonzero(tree[0][start] <= limit)
    if len(rows):
        own = rows if len(rows) < len(start) else slice(None)
        limit = limit[own]
        at = 2 * _searched(tree[1:], (start[own] + 1) >> 1, limit)
        found[own] = at + (tree[0][at] <= limit)
    return found
