"""Which other slots a job could take, from the strong components of the residual graph (Régin).

A job points to the slots that it may take, a slot to the jobs in it, and a free slot to a sink,
which points to every slot. A job can take a slot exactly if the two lie on a cycle. Where its
person is busy, it points instead to the *rival*, the job that has the person then. Jobs are
numbered by person and slot, each followed by a node for the slots up to the next, so that a window
needs only three ranges of edges. O(m log m) for m jobs, windows and slots.
"""

import numpy as np

from slotfit.kernels import Ints, Mask, Rows, wide
from slotfit.kernels.matching.strong_components import strong_components
from slotfit.model.reductions.unit_jobs import UnitJobs
from slotfit.model.time.calendars.runs import list_runs
from slotfit.model.time.intervals import common, gaps, overlaps, union
from slotfit.solvers.matching.slot_line import SlotLine


class Residual:
    def __init__(self, line: SlotLine, slot: Rows) -> None:
        """Build the graph from each job's slot, which is -1 for a job that is not placed."""
        slots = len(line.room)
        self._line, self._slots = line, slots
        person = np.full(len(slot), -1) if line.person is None else line.person.astype(np.int64)
        placed = np.flatnonzero(slot >= 0)
        keys = person[placed] * (slots + 1) + slot[placed]
        order = np.argsort(keys, kind="stable")
        self._keys, self._person, ranked = keys[order], person, placed[order]
        self._taken = taken = slot[ranked].astype(np.int64)
        own = slots + 2 * np.arange(len(ranked))
        self._node = np.full(len(slot), -1)
        self._node[ranked] = own
        self._choices = job, low, high = self._ranges_of_nodes()
        sink = slots + 2 * len(ranked)
        free = np.flatnonzero(np.bincount(taken, minlength=slots) < line.room)
        edges = [
            (self._node[job], low, high),
            (taken, own, own + 1),
            (own[:-1] + 1, taken[:-1] + 1, np.maximum(taken[1:], taken[:-1] + 1)),
            (free, np.full_like(free, sink), np.full_like(free, sink + 1)),
            (np.array([sink]), np.array([0]), np.array([slots])),
        ]
        source, low, high = map(np.concatenate, zip(*edges, strict=True))
        order = np.argsort(source, kind="stable")
        first = source[order].searchsorted(np.arange(sink + 2))
        arrays = (each.astype(np.int32) for each in (first, low[order], high[order]))
        self._label = strong_components(*arrays).astype(np.int64)

    def _ranges_of_nodes(self) -> tuple[Ints, Ints, Ints]:
        """Return the placed jobs' edges. A window leads to slots, then its rivals, then slots."""
        line, slots = self._line, self._slots
        rows = np.flatnonzero(self._node[line.spans.job] >= 0)
        job, low, high = line.spans.job[rows], wide(line.low[rows]), wide(line.high[rows])
        if line.person is None:
            return job, low, high
        base = self._person[job] * (slots + 1)
        begin, end = self._keys.searchsorted(base + low), self._keys.searchsorted(base + high)
        cut = (base >= 0) & (begin < end)
        begin, end = begin[cut], end[cut]
        parts = [
            (job[~cut], low[~cut], high[~cut]),
            (job[cut], low[cut], self._taken[begin]),
            (job[cut], slots + 2 * begin, slots + 2 * end - 1),
            (job[cut], self._taken[end - 1] + 1, high[cut]),
        ]
        job, low, high = map(np.concatenate, zip(*parts, strict=True))
        return job, low, high

    def extremes(self) -> tuple[Ints, Ints, Ints]:
        """Return the job, the first slot and the last slot of each range that a job can move to."""
        label, slots, nodes = self._label, self._slots, len(self._label)
        members = np.sort(label * nodes + np.arange(nodes))
        job, low, high = self._choices
        base = label[self._node[job]] * nodes
        begin, end = members.searchsorted(base + low), members.searchsorted(base + high)
        some = begin < end
        base, ends = base[some], []
        for node, forward in ((members[begin[some]] - base, 1), (members[end[some] - 1] - base, 0)):
            inner = np.flatnonzero(node >= slots)
            rank, is_gap = np.divmod(node[inner] - slots, 2)
            # A gap begins after its job's slot, and ends before the next job's.
            beside = self._taken[rank + is_gap * (1 - forward)]
            at = members.searchsorted(base[inner] + beside + forward) - (1 - forward)
            node[inner] = np.where(is_gap, members[at % nodes] - base[inner], beside)
            ends.append(node)
        return job[some], ends[0], ends[1]

    def closed_to(self, job: int) -> Mask:
        """Mark the slots that a job which is not placed could not take."""
        label, slots = self._label, self._slots
        closed: Mask = label[:slots] != label[-1]
        person = int(self._person[job])
        if person >= 0:
            bounds = self._keys.searchsorted(np.array([person, person + 1]) * (slots + 1))
            ranks = np.arange(*bounds)
            closed[self._taken[ranks]] = label[slots + 2 * ranks] != label[-1]
        return closed


def free_starts(unit: UnitJobs, line: SlotLine, job: int, closed: Mask) -> tuple[Ints, Ints]:
    """Return the first and last start of each run of the job's slots that are not `closed`."""
    spans, spacing = line.spans.take(line.spans.job == job), unit.calendar.length
    if not len(spans.job):
        return spans.start, spans.end
    low, high = int(spans.start.min()), int(spans.end.max())
    runs = list_runs(unit.calendar, low, high)
    opens, closes = runs.start[runs.machines > 0], runs.end[runs.machines > 0]
    periods = np.zeros_like(opens), opens, closes
    row, run, start, end = overlaps(np.zeros_like(spans.job), spans.start, spans.end, periods)
    start, end = start + (opens[run] - start) % spacing, end - (end - opens[run]) % spacing
    machine = np.zeros_like(row) if spans.machine is None else spans.machine[row]
    free = [(start[:0], end[:0])]
    for each in np.unique(machine).tolist():
        taken = line.time[closed if line.machine is None else closed & (line.machine == each)]
        own = union(start[machine == each], end[machine == each])
        free.append(common(own, gaps(taken, taken + spacing, low, high)))
    start, end = union(*map(np.concatenate, zip(*free, strict=True)))
    return start, end - spacing
