"""The binary heap of Dijkstra's algorithm: nodes by distance, each at most once. O(log n)."""

import cython
import numpy as np
from cython import longlong as i64


class Frontier:
    """A heap of `size` nodes, whose least key is `keys[0]`."""

    def __init__(self, nodes: int) -> None:
        self.keys, self.nodes = np.empty(nodes, np.int64), np.empty(nodes, np.int32)
        self.place, self.size = np.full(nodes, -1, np.int32), 0

    def offer(self, node: i64, key: i64) -> cython.void:
        """Add a node, or lower its key."""
        at: i64 = self.place[node]
        if at < 0:
            at = self.size
            self.size += 1
        while at and self.keys[(at - 1) >> 1] > key:
            above: i64 = (at - 1) >> 1
            self._put(at, self.nodes[above], self.keys[above])
            at = above
        self._put(at, node, key)

    def pop(self) -> i64:
        least: i64 = self.nodes[0]
        self.size -= 1
        key: i64 = self.keys[self.size]
        at: i64 = 0
        while 2 * at + 1 < self.size:
            below: i64 = 2 * at + 1
            below += below + 1 < self.size and self.keys[below + 1] < self.keys[below]
            if self.keys[below] >= key:
                break
            self._put(at, self.nodes[below], self.keys[below])
            at = below
        self._put(at, self.nodes[self.size], key)
        self.place[least] = -1
        return least

    def clear(self) -> cython.void:
        while self.size:
            self.size -= 1
            self.place[self.nodes[self.size]] = -1

    def _put(self, at: i64, node: i64, key: i64) -> cython.void:
        self.keys[at], self.nodes[at], self.place[node] = key, node, at
