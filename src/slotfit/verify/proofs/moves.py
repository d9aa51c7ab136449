"""Find every slot that each job could move to, from one valid schedule.

A job can take another slot if that has room, or if the job in its way can move on, and so on. Draw
an edge from each job to those in its way, and from a job with a free slot to all jobs. A move is
possible exactly if it lies on a cycle, so strong components decide it. A segment tree over the
slots keeps the graph to O(log n) edges for each window.
"""

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.reductions.unit_jobs import UnitJobs
from slotfit.model.time.intervals import spread
from slotfit.verify.capacity import has_more_slots
from slotfit.verify.proofs.slots import Marks, Occupancy, machines


class MoveGraph:
    def __init__(self, unit: UnitJobs, occupancy: Occupancy, jobs: int) -> None:
        """Build the graph. `jobs` may count a probe, an extra job that is not in the schedule."""
        self._calendar, self._jobs = unit.calendar, jobs
        self._split(unit, occupancy)
        full = occupancy.is_full
        machine, time = occupancy.slots.key[full], occupancy.slots.time[full]
        self._full = Marks(machine, time)
        # The nodes are a tree over the full slots, then the jobs, then one that leads to all jobs.
        tree, everybody = 2 * len(time), 2 * len(time) + jobs
        low, high = self._full.between(self._machine, self._first, self._last)
        has_room = self._job[self._has_more(self._first, self._last, high - low)]
        inner, in_full = np.arange(2, tree), occupancy.is_full[occupancy.slot]
        leaf = len(time) + np.cumsum(occupancy.is_full) - 1
        edges = [
            (inner // 2, inner),
            (leaf[occupancy.slot[in_full]], tree + occupancy.jobs[in_full]),
            (tree + self._rivals[0], tree + self._rivals[1]),
            (tree + has_room, np.full_like(has_room, everybody)),
            (np.full(jobs, everybody), tree + np.arange(jobs)),
            *_into_tree(tree + self._job, len(time) + low, len(time) + high),
        ]
        label = _components(everybody + 1, *map(np.concatenate, zip(*edges, strict=True)))
        self._label = label[tree:everybody]
        self._slot_label = label[len(time) : tree]
        self._machines = 1 + int(machines(unit).max(initial=0))
        self._cycles = Marks(self._slot_label * self._machines + machine, time)

    def _split(self, unit: UnitJobs, occupancy: Occupancy) -> None:
        """Cut each job's starts at the slots where its person is busy."""
        spans = unit.spans
        first, last = spans.start, spans.end - unit.calendar.length
        busy = Marks(occupancy.person, occupancy.start)
        person = np.full_like(first, -1) if unit.person is None else unit.person[spans.job]
        low, high = busy.between(person, first, last)
        high = np.where(person < 0, low, high)
        row, rival = spread(low, high)
        self._rivals = spans.job[row], occupancy.jobs[busy.order[rival]], busy.time[rival]
        row, rival = spread(low, high + 1)
        time = np.append(busy.time, 0)
        self._job, self._machine = spans.job[row], machines(unit)[row]
        self._first = np.where(rival > low[row], time[rival - 1] + 1, first[row])
        self._last = np.where(rival < high[row], time[rival] - 1, last[row])

    def _has_more(self, first: Ints, last: Ints, than: Ints) -> Mask:
        return has_more_slots(self._calendar, first, last + self._calendar.length, than)

    def can_start(self, first: Ints, last: Ints) -> Mask:
        """Return for each job whether some schedule starts it from `first` through `last`."""
        job, label, can = self._job, self._label, np.zeros(self._jobs, bool)
        since, until = np.maximum(self._first, first[job]), np.minimum(self._last, last[job])
        low, high = self._cycles.between(label[job] * self._machines + self._machine, since, until)
        can[job[low < high]] = True
        low, high = self._full.between(self._machine, since, until)
        can[job[self._has_more(since, until, high - low)]] = True
        job, rival, time = self._rivals
        can[job[(label[job] == label[rival]) & (first[job] <= time) & (time <= last[job])]] = True
        return can

    def shut(self, job: int) -> Ints:
        """Return the starts of the slots that an unplaced job which needs nobody cannot reach."""
        own = self._job == job
        first, last = np.sort(self._first[own]), np.sort(self._last[own])
        low, high = self._full.between(self._machine[own], self._first[own], self._last[own])
        reached = spread(low, high)[1]
        shut = self._full.time[reached[self._slot_label[reached] != self._label[job]]]
        time, machines = np.unique(shut, return_counts=True)
        on_all: Mask = machines == first.searchsorted(time, "right") - last.searchsorted(time)
        return time[on_all]


def _into_tree(source: Ints, low: Ints, high: Ints) -> list[tuple[Ints, Ints]]:
    """Return edges to the few nodes of a binary tree that together have the leaves [low, high)."""
    edges: list[tuple[Ints, Ints]] = []
    while (low < high).any():
        some = low < high
        source, low, high = source[some], low[some], high[some]
        left, right = low % 2 == 1, high % 2 == 1
        edges += (source[left], low[left]), (source[right], high[right] - 1)
        low, high = (low + 1) // 2, high // 2
    return edges


def _components(nodes: int, source: Ints, target: Ints) -> Ints:
    """Label the strong components by Kosaraju's algorithm: search forwards, then backwards."""
    finished = [node for tree in _searched(nodes, source, target, range(nodes)) for node in tree]
    label = [0] * nodes
    for tree in _searched(nodes, target, source, finished[::-1]):
        for node in tree:
            label[node] = tree[0]
    return np.array(label, np.int64)


def _searched(nodes: int, source: Ints, target: Ints, roots: range | list[int]) -> list[list[int]]:
    """Return the trees of a depth-first search, each with its nodes in order of finishing."""
    order = np.argsort(source)
    first, to = source[order].searchsorted(np.arange(nodes + 1)).tolist(), target[order].tolist()
    seen, trees = bytearray(nodes), []
    for root in roots:
        if seen[root]:
            continue
        tree, stack = [], [root]
        while stack:
            node = stack.pop()
            if node < 0:
                tree.append(~node)
            elif not seen[node]:
                seen[node] = 1
                stack.append(~node)
                stack += to[first[node] : first[node + 1]]
        trees.append(tree)
    return trees
