"""Find Hall violators: sets of jobs whose windows together hold too few slots.

Once the matching is maximum, the jobs that alternating paths reach from an unmatched job are such a
set. One breadth-first search finds it.
"""

import numpy as np

from slotfit.kernels import Ints, Mask, Rows
from slotfit.kernels.matching.maximum import MaximumMatching
from slotfit.model.evidence import RawConflict, alone
from slotfit.model.model import Model
from slotfit.model.time.intervals import joined, overlaps, union
from slotfit.solvers.connected import grouped, groups_of
from slotfit.solvers.matching.slot_line import SlotLine

ROOTS_TRIED = 50
EFFORT = 100_000  # The search for a smaller conflict stops after looking at so many jobs.


def smallest_conflict(
    model: Model, line: SlotLine, matching: MaximumMatching, without: int = -1
) -> RawConflict:
    """Return the smallest of the minimal conflicts that the first few unmatched jobs are in."""
    slot = matching.slots()
    roots = np.setdiff1d(np.flatnonzero(slot < 0), [without])
    is_hopeless = line.first[roots] == line.first[roots + 1]
    roots = roots[np.lexsort((model.deadline[roots], ~is_hopeless))]
    found, effort = [], 0
    for k in range(min(len(roots), ROOTS_TRIED)):
        matching.forget()
        matching.grow(roots[k : k + 1].astype(np.int32), np.array([1]))
        found.append(matching.reached())
        effort += len(found[-1][0])
        if effort > EFFORT:
            break
    jobs, full = min(found, key=lambda each: len(each[0]))
    rows = np.sort(jobs).astype(np.int64)
    return _conflict(model, line, rows, slot[rows], np.isin(slot[rows], full))


def all_conflicts(
    model: Model, line: SlotLine, slot: Rows, crowded: Rows, full: Rows
) -> list[RawConflict]:
    """Return a conflict for each group of the `crowded` jobs, which compete for `full` slots."""
    jobs = np.sort(crowded).astype(np.int64)
    slot = slot[jobs]
    is_full = np.isin(slot, full)
    groups = grouped(_competing(line, jobs, np.sort(full)))
    return [_conflict(model, line, jobs[rows], slot[rows], is_full[rows]) for rows in groups]


def _competing(line: SlotLine, jobs: Ints, full: Rows) -> Rows:
    """Give jobs one label if they reach the same full slot, or the same person in one slot."""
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


def _conflict(model: Model, line: SlotLine, jobs: Ints, slot: Rows, is_full: Mask) -> RawConflict:
    """Describe jobs that fill all that they reach, given their slots and which are full."""
    placed = slot >= 0
    if not placed.any():
        return alone(model, int(jobs[0]))._replace(method="matching")
    time = line.time[slot[placed]]
    start, end = union(time, time + model.length_of(jobs[placed]))
    machines = () if line.machine is None else tuple(np.unique(line.machine[slot[placed]]).tolist())
    busy = [] if line.person is None else np.unique(line.person[jobs[placed & ~is_full]]).tolist()
    if line.person is not None and not np.ptp(line.person[jobs]) and line.person[jobs[0]] >= 0:
        busy = [int(line.person[jobs[0]])] if len(np.unique(time)) == len(time) else []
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
