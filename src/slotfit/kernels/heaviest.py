"""The heaviest set of unit jobs that can all be on time.

Such sets form a matroid, so it is enough to add the jobs one by one and, whenever the set stops
fitting, to drop the lightest job of the one minimal clash. Added in deadline order, the clash is
the shortest overfull stretch that ends at the new deadline.

A tree over the jobs in release order finds it. Each node knows how many kept jobs lie below it,
the earliest time by which they can all be done, and the lightest. O(n log n).
"""

from typing import Any

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64

from slotfit.kernels import Ints, Mask
from slotfit.kernels.busy_slots import Line
from slotfit.kernels.radix_sort import in_key_order, radix_sort

Node: Any = cython.struct(count=i32, done=i32, lightest=i64)
NODE = np.dtype([("count", np.int32), ("done", np.int32), ("lightest", np.int64)])
LAST = cython.declare(i64, 2**31 - 1)


def heaviest(release: Ints, deadline: Ints, weight: Ints) -> Mask:
    """Return which of one or more rows to keep. Of equal weights, the later release goes first."""
    release, rows = radix_sort(release)
    weight = weight.take(rows)
    if weight.max() >= LAST:  # A node has 31 bits for a weight, which its rank always fits.
        by_weight = radix_sort(weight)[1]
        weight[by_weight] = np.arange(len(rows))
    line = Line(release, 3)
    tree = _Tree(line.releases(slice(None)), weight)
    jobs = np.arange(len(rows), dtype=np.int32)
    in_key_order(deadline.take(rows), jobs, lambda due, batch: tree.add(batch, line.limits(due)))
    keep = np.empty(len(rows), bool)
    keep[rows] = tree.kept()
    return keep


@cython.final
@cython.cclass
class _Tree:
    """Lightness is counted from 0 for "no job", so that fresh zeroed memory is an empty tree."""

    nodes: Node[::1]
    leaves: i64
    release: i32[::1]
    weight: i64[::1]

    def __init__(self, release: i32[::1], weight: i64[::1]) -> None:
        self.leaves = 1 << int(len(release) - 1).bit_length()
        self.nodes = np.zeros(2 * self.leaves, NODE)
        self.release, self.weight = release, weight

    def add(self, jobs: i32[::1], deadlines: i32[::1]) -> None:
        i: i64
        with cython.nogil:
            for i in range(len(jobs)):
                job: i64 = jobs[i]
                self._set(job, 1, self.release[job] + 1, (LAST - self.weight[job]) << 32 | job)
                if self.nodes[1].done > deadlines[i]:
                    self._set(self._lightest_in_clash(deadlines[i]) & LAST, 0, 0, 0)

    def kept(self) -> Mask:
        leaves = np.asarray(self.nodes)[self.leaves : self.leaves + len(self.release)]
        kept: Mask = leaves["count"] > 0
        return kept

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _set(self, job: i64, count: i32, done: i32, lightest: i64) -> cython.void:
        node: i64 = self.leaves + job
        while node:
            self.nodes[node].count = count
            self.nodes[node].done = done
            self.nodes[node].lightest = lightest
            other = self.nodes[node ^ 1]
            is_right: i32 = -(node & 1)  # As a mask: a branch here would be mispredicted.
            done = max(done + (other.count & ~is_right), other.done + (count & is_right))
            count += other.count
            lightest = max(lightest, other.lightest)
            node >>= 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _lightest_in_clash(self, deadline: i64) -> i64:
        """Descend to the latest release from which the kept jobs overrun the deadline."""
        node: i64 = 1
        lightest: i64 = 0
        while node < self.leaves:
            node = 2 * node + 1
            if self.nodes[node].done <= deadline:
                deadline -= self.nodes[node].count
                lightest = max(lightest, self.nodes[node].lightest)
                node -= 1
        return max(lightest, self.nodes[node].lightest)
