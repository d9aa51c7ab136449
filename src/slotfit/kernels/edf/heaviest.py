"""The heaviest set of unit jobs that can all be on time.

Such sets form a matroid, so it is enough to add the jobs one by one and, whenever the set stops
fitting, to drop the lightest job of the one minimal conflict. In deadline order, that is
the shortest overfull stretch that ends at the new deadline.

A tree over the jobs in release order finds it. Each node knows how many kept jobs lie below it,
the earliest time by which they can all be done, and the lightest. A leaf stands for as many jobs
as fill one cache line. O(n log n).
"""

from typing import Any

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64
from cython.cimports.slotfit.kernels.intrinsics import prefetch

from slotfit.kernels import Ints, Mask
from slotfit.kernels.sorting.busy_slots import Line
from slotfit.kernels.sorting.radix_sort import in_key_order, radix_sort

# A job's lightness is LAST less its weight, and is negated while the job is not kept. A node's
# `lightest` has the greatest lightness below it in its high half, and that job in its low half.
Job: Any = cython.struct(release=i32, lightness=i32)
Node: Any = cython.struct(count=i32, done=i32, lightest=i64)
JOB = np.dtype([("release", np.int32), ("lightness", np.int32)])
NODE = np.dtype([("count", np.int32), ("done", np.int32), ("lightest", np.int64)])
LAST = cython.declare(i64, 2**31 - 1)
LEAF_BITS = cython.declare(i64, 3)
LEAF = cython.declare(i64, 8)
AHEAD = cython.declare(i64, 4)


def heaviest(release: Ints, deadline: Ints, weight: Ints) -> Mask:
    """Return which jobs to keep, of one or more. Among equal weights, drop the later release."""
    n = len(release)
    release, rows = radix_sort(release)
    if weight.max() >= LAST:  # There are 31 bits for a weight, which its rank always fits.
        by_weight, weight = radix_sort(weight)[1], np.empty_like(weight)
        weight[by_weight] = np.arange(n)
    line, jobs = Line(release, 3), np.zeros(n + LEAF, JOB)
    jobs["release"][:n] = line.releases(slice(None))
    jobs["lightness"][:n] = (weight.astype(np.int32) - np.int32(LAST)).take(rows)
    tree = _Tree(jobs)
    numbers = np.arange(n, dtype=np.int32)
    in_key_order(deadline.take(rows), numbers, lambda due, batch: tree.add(batch, line.limits(due)))
    keep = np.empty(n, bool)
    keep[rows] = jobs["lightness"][:n] > 0
    return keep


@cython.final
@cython.cclass
class _Tree:
    jobs: Job[::1]
    nodes: Node[::1]
    leaves: i64

    def __init__(self, jobs: Any) -> None:
        self.jobs, self.leaves = jobs, 1 << int(len(jobs) // LEAF).bit_length()
        self.nodes = np.zeros(2 * self.leaves, NODE)

    def add(self, jobs: i32[::1], deadlines: i32[::1]) -> None:
        i: i64
        with cython.nogil:
            for i in range(len(jobs)):
                coming: i64 = jobs[min(i + AHEAD, len(jobs) - 1)]
                prefetch(cython.address(self.jobs[coming]))
                prefetch(cython.address(self.nodes[self.leaves + (coming >> LEAF_BITS)]))
                self._flip(jobs[i])
                if self.nodes[1].done > deadlines[i]:
                    self._flip(self._lightest_in_clash(deadlines[i]) & LAST)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _flip(self, job: i64) -> cython.void:
        """Keep a job that is not kept, or drop one that is. Bit masks stand in for branches."""
        self.jobs[job].lightness = -self.jobs[job].lightness
        node: i64 = self.leaves + (job >> LEAF_BITS)
        count: i32 = 0
        done: i32 = 0
        lightest: i64 = 0
        first: i64 = job & -LEAF
        for job in range(first + LEAF - 1, first - 1, -1):
            kept: i32 = -(self.jobs[job].lightness > 0)
            count -= kept
            done = max(done, (self.jobs[job].release + count) & kept)
            lightest = max(
                lightest, cython.cast(i64, self.jobs[job].lightness & kept) << 32 | job & kept
            )
        while node:
            self.nodes[node].count = count
            self.nodes[node].done = done
            self.nodes[node].lightest = lightest
            other = self.nodes[node ^ 1]
            is_right: i32 = -(node & 1)
            done = max(done + (other.count & ~is_right), other.done + (count & is_right))
            count += other.count
            lightest = max(lightest, other.lightest)
            node >>= 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _lightest_in_clash(self, deadline: i64) -> i64:
        """Return the lightest job of the shortest stretch whose kept jobs overrun the deadline."""
        node: i64 = 1
        lightest: i64 = 0
        while node < self.leaves:
            node = 2 * node + 1
            if self.nodes[node].done <= deadline:
                deadline -= self.nodes[node].count
                lightest = max(lightest, self.nodes[node].lightest)
                node -= 1
        job: i64 = (node - self.leaves + 1) * LEAF
        while True:
            job -= 1
            if self.jobs[job].lightness > 0:
                lightest = max(lightest, cython.cast(i64, self.jobs[job].lightness) << 32 | job)
                deadline -= 1
                if self.jobs[job].release > deadline:
                    return lightest
