"""Forbidden regions for 1 | r_j, d_j, p_j = p | - (Garey, Johnson, Simons and Tarjan, 1981).

Go through the releases from the last to the first. For each deadline, pack the jobs seen so far
that are due by it as late as the known regions allow; the first of them starts at that deadline's
critical time. If the least critical time c is before the release, nothing can work. Otherwise a
job that starts after c - length but before the release would still be running at c: forbidden.

A critical time is taken as the deadline, less the jobs' length, less what the packing loses to all
regions above the release (`packings.py`). That counts regions which the jobs do not reach, but
then the result is still a length or more after the release, and forbids nothing.

A deadline whose critical time is not below a later deadline's never matters again, and is struck
off. The rest have rising critical times, so the least is the first. O(n log n).
"""

import cython
import numpy as np
from cython import longlong as i64
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.slotfit.kernels.off_grid.packings import Packings

from slotfit.kernels import Ints


class Regions:
    """Open intervals (low, high) in which no job starts, found from the right."""

    def __init__(self, deadlines: Ints, length: i64, most: i64) -> None:
        """Take the distinct deadlines in ascending order, and a bound on the number of regions."""
        self.deadlines, self.length = deadlines, length
        # `count` regions are known, and the packings have been taken past `crossed` of them.
        self.count = self.crossed = 0
        self.low, self.high = np.empty(most, np.int64), np.empty(most, np.int64)
        # `loads` is a Fenwick tree of how many of the jobs seen are due by each deadline.
        self.loads = np.zeros(len(deadlines) + 1, np.int64)
        # A deadline that is struck off points to a `later` one, and any other to itself.
        self.later = np.arange(len(deadlines), dtype=np.int64)
        # Each deadline also points to the nearest `earlier` one that is not struck off.
        self.earlier = np.arange(-1, len(deadlines) - 1, dtype=np.int64)

    def find(
        self, release: i64[::1], due: i64[::1], closed_low: i64[::1], closed_high: i64[::1]
    ) -> i64:
        """Return the last job from which on the jobs cannot be scheduled, or -1 if all can.

        Jobs come by ascending release, and `due` indexes the deadlines. The closed intervals are
        regions known beforehand, in ascending order.
        """
        self.packings = Packings(self.deadlines, self.length, np.asarray(closed_low), len(self.low))
        job: i64
        stuck: i64 = -1
        closed: i64 = len(closed_low) - 1
        first: i64 = len(self.later)
        with cython.nogil:
            for job in range(len(release) - 1, -1, -1):
                while closed >= 0 and closed_high[closed] > release[job]:
                    self._forbid(closed_low[closed], closed_high[closed])
                    closed -= 1
                earliest: i64 = self._descend(release[job])
                self._add(due[job])
                first = self._standing(min(first, due[job]))
                critical: i64 = self._critical(first)
                if critical < earliest:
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

    def _forbid(self, low: i64, high: i64) -> cython.void:
        if self.count and high > self.low[self.count - 1]:
            self.low[self.count - 1] = min(low, self.low[self.count - 1])
        else:
            self.low[self.count] = low
            self.high[self.count] = high
            self.count += 1

    def _descend(self, release: i64) -> i64:
        """Cross the regions above the release, and return the first start allowed from it on.

        A region around the release has to wait, because it may yet grow.
        """
        while self.crossed < self.count:
            if self.low[self.crossed] < release:
                return self.high[self.crossed]
            self.packings.cross(self.low[self.crossed], self.high[self.crossed])
            self.crossed += 1
        return release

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

    def _standing(self, due: i64) -> i64:
        while self.later[due] != due:
            self.later[due] = self.later[self.later[due]]
            due = self.later[due]
        return due

    def _critical(self, due: i64) -> i64:
        load: i64 = 0
        node: i64 = due + 1
        while node:
            load += self.loads[node]
            node &= node - 1
        return self.packings.start(due, load)
