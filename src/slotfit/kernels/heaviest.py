"""The heaviest set of unit jobs that can all be on time.

Such sets form a matroid, so it is enough to add the jobs one by one and, whenever the set stops
fitting, to drop the lightest job of the one minimal clash. Added in deadline order, the clash is
the shortest overfull stretch that ends at the new deadline.

A tree over the jobs in release order finds it. Each node knows how many kept jobs lie below it,
the earliest time by which they can all be done, and the lightest. O(n log n).
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64
from cython.cimports.cpython.exc import PyErr_CheckSignals

from slotfit.kernels import Ints, Mask, Rows
from slotfit.kernels.busy_slots import Ranked
from slotfit.kernels.radix_sort import radix_sort

Node = cython.struct(count=i32, done=i32, lightest=i32)
NODE = np.dtype([("count", np.int32), ("done", np.int32), ("lightest", np.int32)])
NONE = cython.declare(i32, 2**31 - 1)


def heaviest(release: Ints, deadline: Ints, weight: Ints) -> Mask:
    """Return which of one or more rows to keep. Of equal weights, later rows are dropped first."""
    n = len(release)
    line = Ranked(release)
    due, order = radix_sort(deadline)
    by_weight = n - 1 - radix_sort(weight[::-1].copy())[1]
    leaf, rank = _inverse(line.by_release), _inverse(by_weight)
    dropped = np.zeros(n, np.uint8)
    _Tree(n).fill(
        line.release[order], line.limits(due), leaf[order], rank[order], leaf[by_weight], dropped
    )
    keep: Mask = dropped[rank] == 0
    return keep


def _inverse(order: Rows) -> Rows:
    place = np.empty_like(order)
    place[order] = np.arange(len(order), dtype=np.int32)
    return place


@cython.final
@cython.cclass
class _Tree:
    nodes: Node[::1]  # type: ignore[valid-type]
    leaves: i64

    def __init__(self, jobs: i64) -> None:
        self.leaves = 1 << int(jobs - 1).bit_length()
        nodes = np.zeros(2 * self.leaves, NODE)
        nodes["lightest"] = NONE
        self.nodes = nodes

    def fill(
        self,
        release: i64[::1],
        deadline: i64[::1],
        leaf: i32[::1],
        rank: i32[::1],
        leaf_of_rank: i32[::1],
        dropped: cython.uchar[::1],
    ) -> None:
        job: i64
        with cython.nogil:
            for job in range(len(release)):
                self._set(leaf[job], 1, release[job] + 1, rank[job])
                if self.nodes[1].done > deadline[job]:
                    lightest: i32 = self._lightest_in_clash(deadline[job])
                    dropped[lightest] = 1
                    self._set(leaf_of_rank[lightest], 0, 0, NONE)
                if job & 0xFFFFF == 0xFFFFF:
                    with cython.gil:
                        PyErr_CheckSignals()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _set(self, leaf: i64, count: i32, done: i32, lightest: i32) -> cython.void:
        node: i64 = self.leaves + leaf
        while node:
            self.nodes[node].count = count
            self.nodes[node].done = done
            self.nodes[node].lightest = lightest
            other = self.nodes[node ^ 1]
            is_right: i32 = -(node & 1)
            done = max(done + (other.count & ~is_right), other.done + (count & is_right))
            count += other.count
            lightest = min(lightest, other.lightest)
            node >>= 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _lightest_in_clash(self, deadline: i64) -> i32:
        """Descend to the latest release from which the kept jobs overrun the deadline."""
        node: i64 = 1
        lightest: i32 = NONE
        while node < self.leaves:
            node = 2 * node + 1
            if self.nodes[node].done <= deadline:
                deadline -= self.nodes[node].count
                lightest = min(lightest, self.nodes[node].lightest)
                node -= 1
        return min(lightest, self.nodes[node].lightest)
