"""Where no job may start, on one machine (Garey, Johnson, Simons and Tarjan, 1981).

Go through the releases from the last to the first. For each deadline, pack the jobs seen so far
that are due by it as late as the known regions allow; the first of them starts at that deadline's
critical time. If the least critical time c is before the release, nothing can work. Otherwise a
job that starts after c - length but before the release would still be running at c: forbidden.

A deadline whose critical time is not below a later deadline's never matters again, and is struck
off. The rest have rising critical times, so the least is the first. A critical time is brought up
to date only when it is looked at. O(n log n), plus one step for each region that a deadline's
critical time crosses.
"""

import cython
import numpy as np
from cython import longlong as i64
from cython import ulonglong as u64
from cython.cimports.cpython.exc import PyErr_CheckSignals

from slotfit.kernels import Ints


@cython.final
@cython.cclass
class Regions:
    """Open intervals (low, high) in which no job starts, found from the right."""

    length: i64
    count: i64
    low: i64[::1]
    high: i64[::1]
    # For each distinct deadline:
    critical: i64[::1]
    packed: i64[::1]  # how many jobs `critical` accounts for
    loads: i64[::1]  # a Fenwick tree: how many jobs seen are due by it
    later: i64[::1]  # itself, or if it is struck off a later deadline
    earlier: i64[::1]  # the previous one that is not struck off

    def __init__(self, deadlines: Ints, length: i64, most: i64) -> None:
        """Take the distinct deadlines in ascending order, and a bound on the number of regions."""
        self.length, self.count = length, 0
        self.low, self.high = np.empty(most, np.int64), np.empty(most, np.int64)
        self.critical = deadlines.copy()
        self.packed = np.zeros_like(deadlines)
        self.loads = np.zeros(len(deadlines) + 1, np.int64)
        self.later = np.arange(len(deadlines), dtype=np.int64)
        self.earlier = np.arange(-1, len(deadlines) - 1, dtype=np.int64)

    def find(
        self, release: i64[::1], due: i64[::1], closed_low: i64[::1], closed_high: i64[::1]
    ) -> i64:
        """Return the last job from which on the jobs cannot be scheduled, or -1 if all can.

        Jobs come by ascending release, and `due` indexes the deadlines. The closed intervals are
        regions known beforehand, in ascending order.
        """
        job: i64
        stuck: i64 = -1
        closed: i64 = len(closed_low) - 1
        first: i64 = len(self.critical)
        with cython.nogil:
            for job in range(len(release) - 1, -1, -1):
                while closed >= 0 and closed_high[closed] > release[job]:
                    self._forbid(closed_low[closed], closed_high[closed])
                    closed -= 1
                self._add(due[job])
                first = self._standing(min(first, due[job]))
                critical: i64 = self._critical(first)
                if critical < release[job]:
                    stuck = job
                    break
                if critical - self.length + 1 < release[job]:
                    self._forbid(critical - self.length, release[job])
                if job & 0xFFF == 0xFFF:
                    with cython.gil:
                        PyErr_CheckSignals()
        return stuck

    def ascending(self) -> tuple[Ints, Ints]:
        low, high = np.asarray(self.low), np.asarray(self.high)
        return np.flip(low[: self.count]).copy(), np.flip(high[: self.count]).copy()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _forbid(self, low: i64, high: i64) -> cython.void:
        if self.count and high > self.low[self.count - 1]:
            self.low[self.count - 1] = min(low, self.low[self.count - 1])
        else:
            self.low[self.count] = low
            self.high[self.count] = high
            self.count += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add(self, due: i64) -> cython.void:
        """Count one more job, and strike off the earlier deadlines that it makes irrelevant."""
        node: i64 = due + 1
        while node < len(self.loads):
            self.loads[node] += 1
            node += node & -node
        due = self._standing(due)
        critical: i64 = self._critical(due)
        before: i64 = self.earlier[due]
        while before >= 0 and self._critical(before) >= critical:
            self.later[before] = due
            before = self.earlier[before]
        self.earlier[due] = before

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _standing(self, due: i64) -> i64:
        while self.later[due] != due:
            self.later[due] = self.later[self.later[due]]
            due = self.later[due]
        return due

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _critical(self, due: i64) -> i64:
        load: i64 = 0
        node: i64 = due + 1
        while node:
            load += self.loads[node]
            node &= node - 1
        if load > self.packed[due]:
            self.critical[due] = self._pack(self.critical[due], load - self.packed[due])
            self.packed[due] = load
        return self.critical[due]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pack(self, time: i64, jobs: i64) -> i64:
        """The latest start of the first of `jobs` jobs that all end by `time`."""
        region: i64 = 0
        beyond: i64 = self.count
        while region < beyond:
            middle: i64 = (region + beyond) // 2
            if self.low[middle] >= time:
                region = middle + 1
            else:
                beyond = middle
        while jobs and region < self.count:
            if self.low[region] < time - self.length:
                gap: u64 = cython.cast(u64, max(time, self.high[region]))
                gap -= cython.cast(u64, self.high[region])
                clear: u64 = gap // cython.cast(u64, self.length)
                if clear >= cython.cast(u64, jobs):
                    break
                time = self._back(time, clear)
                jobs -= cython.cast(i64, clear)
                if self.low[region] < time - self.length:
                    time = self.low[region]
                    jobs -= 1
            region += 1
        return self._back(time, jobs)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _back(self, time: i64, jobs: i64) -> i64:
        """Unsigned, because the distance may exceed 2**63 although the result fits."""
        return cython.cast(u64, time) - cython.cast(u64, jobs) * cython.cast(u64, self.length)
