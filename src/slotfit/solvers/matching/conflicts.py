"""Find Hall violators: sets of jobs whose windows together hold too few slots.

Once the matching is maximum, the jobs that alternating paths reach from an unmatched job are such a
set. One breadth-first search finds it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints, Rows
from slotfit.kernels.matching.maximum import Matching
from slotfit.model.evidence import RawConflict, alone
from slotfit.model.model import Model
from slotfit.model.time.intervals import joined, overlaps, union
from slotfit.solvers.connected import grouped, groups_of
from slotfit.solvers.matching.slot_line import SlotLine

ROOTS_TRIED = 50
EFFORT = 100_000  # Jobs to look at in all, in search of a smaller conflict.


def smallest_conflict(
    model: Model, line: SlotLine, matching: Matching, without: int = -1
) -> RawConflict:
    """The smallest such set, among those of the first few unmatched jobs. Each is minimal."""
    slot = matching.slots()
    roots = np.setdiff1d(np.flatnonzero(slot < 0), [without])
    is_hopeless = line.first[roots] == line.first[roots + 1]
    roots = roots[np.lexsort((model.deadline[roots], ~is_hopeless))]
    found, effort = [], 0
    for k in range(min(len(roots), ROOTS_TRIED)):
        matching.forget()
        matching.grow(roots[k : k + 1].astype(np.int32), np.array([1]))
        found.append(matching.reached())
        if (effort := effort + len(found[-1][0])) > EFFORT:
            break
    jobs, full = min(found, key=lambda each: len(each[0]))
    rows = np.sort(jobs).astype(np.int64)
    return _conflict(model, line, rows, slot[rows], np.isin(slot[rows], full))


@dataclass
class Overloads:
    """The overloaded groups of jobs, turned into conflicts on demand."""

    model: Model
    line: SlotLine
    slot: Rows
    crowded: Rows
    full: Rows

    def __iter__(self) -> Iterator[RawConflict]:
        jobs = np.sort(self.crowded).astype(np.int64)
        slot = self.slot[jobs]
        is_full = np.isin(slot, self.full)
        conflicts = [
            _conflict(self.model, self.line, jobs[rows], slot[rows], is_full[rows])
            for rows in grouped(self._groups(jobs))
        ]
        return iter(sorted(conflicts, key=lambda conflict: (conflict.start, conflict.end)))

    def _groups(self, jobs: Ints) -> Rows:
        """Jobs belong together if they reach the same full slot, or one person in one slot."""
        line, full = self.line, np.sort(self.full)
        rows = np.flatnonzero(np.isin(line.spans.job, jobs))
        job, low, high = jobs.searchsorted(line.spans.job[rows]), line.low[rows], line.high[rows]
        key, begin, end = np.full_like(job, -1), full.searchsorted(low), full.searchsorted(high)
        if line.person is not None:
            person = line.person[jobs[job]]
            job, key = np.append(job, job), np.append(key, person)
            begin, end = np.append(begin, low), np.append(end, np.where(person < 0, low, high))
        job, key, begin, end = (each[begin < end] for each in (job, key, begin, end))
        first, opens, closes = joined(key, begin, end, touching=False)
        part = len(jobs) + overlaps(key, begin, end, (key[first], opens, closes))[1]
        return groups_of(len(jobs) + len(first), job, part)[: len(jobs)]


def _conflict(
    model: Model, line: SlotLine, jobs: Ints, slot: NDArray[Any], is_full: NDArray[Any]
) -> RawConflict:
    """For jobs that fill all that they reach, given the slot of each and whether it is full."""
    placed = slot >= 0
    if not placed.any():
        return alone(model, int(jobs[0]))._replace(method="matching")
    time = line.time[slot[placed]]
    start, end = union(time, time + model.length_of(jobs[placed]))
    machines = () if line.machine is None else tuple(np.unique(line.machine[slot[placed]]).tolist())
    busy = [] if line.person is None else np.unique(line.person[jobs[placed & ~is_full]]).tolist()
    if line.person is not None and not np.ptp(line.person[jobs]) and line.person[jobs[0]] >= 0:
        busy = [int(line.person[jobs[0]])] * (len(np.unique(time)) == len(time))
    return RawConflict(
        int(start[0]),
        int(end[-1]),
        len(time),
        jobs,
        method="matching",
        stretches=(start, end),
        machines=machines,
        people=tuple(busy),
    )
