"""Jobs packed back to back from every deadline at once, past regions in which none may start.

A start that falls inside a region moves to its low end, and the packing loses that much time.
Whether it does depends only on the packing's phase: its starts modulo the length. So a region
catches the phases in one cyclic interval, and gives them all the phase of its low end. Packings
with one phase stay together for good, and are one set of a union-find whose edges hold time lost.
A region adds one set and merges all that it catches, so an operation is O(log n), amortized.
"""

import cython
import numpy as np
from cython import longlong as i64
from cython import ulonglong as u64
from cython.cimports.slotfit.kernels.bitset import Bitset

from slotfit.kernels import Ints


class Packings:
    """The union-find has a node for each deadline, and then one for each region crossed.

    Time lost is unsigned, because a distance may exceed 2**63 although both of its ends fit.
    """

    def __init__(self, deadlines: Ints, length: i64, closed_low: Ints, regions: i64) -> None:
        """Take ascending deadlines. Each region will have the phase of one or of a `closed_low`."""
        self.deadlines, self.length = deadlines, length
        self.waiting = len(deadlines)  # So many packings begin below all regions so far.
        self.nodes = len(deadlines)
        self.parent = np.arange(len(deadlines) + regions, dtype=np.int64)
        self.lost = np.zeros(len(self.parent), np.uint64)  # The time lost up to a node's parent.
        phases = np.sort(np.concatenate([deadlines, closed_low]) % length)
        self.phases = phases = phases[np.diff(phases, prepend=-1) > 0]
        # `begins` indexes the phases by their leading bits, so most searches take a step or two.
        self.shift = int(length // len(phases)).bit_length()
        edges = np.arange((length >> self.shift) + 2, dtype=np.int64) << self.shift
        self.begins = phases.searchsorted(edges).astype(np.int64, copy=False)
        self.root = np.empty(len(self.phases), np.int64)  # The set of each phase that is in use.
        self.vacant = Bitset(len(self.phases))
        index: i64
        for index in range(len(self.phases)):
            self.vacant.add(index)

    def cross(self, low: i64, high: i64) -> cython.void:
        """Take all packings past the open interval (low, high), which is below those before it."""
        region: i64 = self.nodes
        self.nodes += 1
        while self.waiting and self.deadlines[self.waiting - 1] - self.length > low:
            self.waiting -= 1
            start: i64 = self.deadlines[self.waiting] - self.length
            if start >= high:
                self._enter(self.waiting, start)
            else:
                self.parent[self.waiting] = region
                self.lost[self.waiting] = cython.cast(u64, start) - cython.cast(u64, low)
        # A packing that comes from above and is caught has exactly one start in [since, high).
        since: i64 = max(low + 1, high - self.length)
        phase: i64 = self._phase(since)
        index: i64 = self._next_in_use(self._index(phase))
        while index < len(self.phases):
            ahead: i64 = self._phase(self.phases[index] - phase)
            if ahead >= high - since:
                break
            root: i64 = self.root[index]
            self.parent[root] = region
            self.lost[root] = cython.cast(u64, since + ahead) - cython.cast(u64, low)
            self.vacant.add(index)
            index = self._next_in_use(index)
        self._enter(region, low)

    def start(self, due: i64, jobs: i64) -> i64:
        """Return deadline number `due`, less the jobs' length and all that its packing has lost."""
        time: u64 = self.deadlines[due]
        while self.parent[due] != due:
            above: i64 = self.parent[due]
            self.lost[due] += self.lost[above]
            self.parent[due] = self.parent[above]
            time -= self.lost[due]
            due = self.parent[due]
        return time - cython.cast(u64, jobs) * cython.cast(u64, self.length)

    def _enter(self, node: i64, time: i64) -> cython.void:
        """Put a packing with a start at `time` into the set of its phase."""
        index: i64 = self._index(self._phase(time))
        if self.vacant.has(index):
            self.vacant.discard(index)
            self.root[index] = node
        else:
            self.parent[node] = self.root[index]

    def _next_in_use(self, index: i64) -> i64:
        """Return the next phase in use from `index` on, wrapping round, or else len(phases)."""
        index = self.vacant.next_absent(index)
        return index if index < len(self.phases) else self.vacant.next_absent(0)

    def _index(self, phase: i64) -> i64:
        """Return how many of the phases are below this one."""
        index: i64 = self.begins[phase >> self.shift]
        beyond: i64 = self.begins[(phase >> self.shift) + 1]
        while index < beyond:
            middle: i64 = (index + beyond) // 2
            if self.phases[middle] < phase:
                index = middle + 1
            else:
                beyond = middle
        return index

    def _phase(self, time: i64) -> i64:
        rest: i64 = time % self.length  # In compiled code, a remainder has the sign of `time`.
        return rest + self.length if rest < 0 else rest
