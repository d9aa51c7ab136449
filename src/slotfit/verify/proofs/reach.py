"""Check Hall violators: jobs of one slot whose windows together hold too few slots."""

from collections.abc import Iterator, Sequence

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.reductions.unit_jobs import UnitJobs
from slotfit.model.results.schedule import Conflict
from slotfit.model.time import NEVER
from slotfit.model.time.intervals import joined, overlaps
from slotfit.model.wording import counted, listed
from slotfit.verify.capacity import capacity_in
from slotfit.verify.claims import checked_rows, stretches
from slotfit.verify.proofs.slots import machines


def reach_violations(model: Model, unit: UnitJobs, conflicts: Sequence[Conflict]) -> Iterator[str]:
    """Check each conflict's slots. A slot holds one job a machine, and one job a person."""
    members = [checked_rows(model, conflict.jobs, "jobs") for conflict in conflicts]
    jobs = np.concatenate([np.empty(0, np.int64), *members])
    of_job = np.full(len(model), -1)
    of_job[jobs] = np.repeat(np.arange(len(members)), [len(rows) for rows in members])
    rows = np.flatnonzero(of_job[unit.spans.job] >= 0)
    job, machine = unit.spans.job[rows], machines(unit)[rows]
    first, end = unit.spans.start[rows], unit.spans.end[rows]
    if (end == NEVER).any():
        raise InputError(
            f"{model.name(job[end.argmax()])} has no deadline, so it is in no conflict"
        )
    who = job if unit.person is None else np.where(unit.person[job] < 0, job, ~unit.person[job])
    reach = np.column_stack([of_job[job], machine, who, first, end - unit.calendar.length + 1])
    reach = reach[reach[:, 3] < reach[:, 4]]
    slots = _capacity(unit, reach, len(conflicts))
    inside = _capacity(unit, _within_stretches(model, reach, conflicts), len(conflicts))
    for k, conflict in enumerate(conflicts):
        names = listed(members[k], model.name)
        # A conflict found with the deadlines lifted may claim more slots than there are.
        if conflict.slots < slots[k]:
            yield f"{names} reach {counted(slots[k], 'slot')}, not {conflict.slots}"
        if len(members[k]) <= max(slots[k], conflict.slots):
            yield f"there are slots enough for {names}"
        if inside[k] != slots[k]:
            yield f"{names} reach a slot outside the conflict's stretches"


def _within_stretches(model: Model, reach: Ints, conflicts: Sequence[Conflict]) -> Ints:
    pairs = [pair for conflict in conflicts for pair in conflict.stretches]
    start, end = stretches(model, [pair[0] for pair in pairs], [pair[1] for pair in pairs])
    owner = np.repeat(np.arange(len(conflicts)), [len(each.stretches) for each in conflicts])
    owner, start, end = (each[start < end] for each in (owner, start, end))
    first, start, end = joined(owner, start, end)
    periods = owner[first], start, end
    rows, _, start, end = overlaps(reach[:, 0], reach[:, 3], reach[:, 4], periods)
    return np.column_stack([reach[rows, :3], start, end])


def _capacity(unit: UnitJobs, reach: Ints, conflicts: int) -> list[int]:
    """Count the jobs that each conflict can place, from (conflict, machine, person, start, end)."""
    reach = reach[np.lexsort(reach[:, :3].T)]  # Sorting is much faster than np.unique on rows.
    differs = np.diff(reach[:, :3], axis=0, prepend=reach[:1, :3]).any(axis=1)
    rows, first, beyond = joined(np.cumsum(differs, dtype=np.int64), reach[:, 3], reach[:, 4])
    conflict, machine = np.tile(reach[rows, 0], 2), np.tile(reach[rows, 1], 2)
    time, step = np.append(first, beyond), np.repeat([1, -1], len(rows))
    order = np.lexsort((time, machine, conflict))
    conflict, time = conflict[order], time[order]
    candidates = np.minimum(np.cumsum(step[order])[:-1], unit.calendar.levels[1].max())
    room = np.zeros(conflicts, object)
    for most in np.unique(candidates[candidates > 0]).tolist():
        at = np.flatnonzero((candidates == most) & (time[:-1] < time[1:]))
        ends = time[at + 1] + unit.calendar.length - 1
        np.add.at(room, conflict[at], capacity_in(unit.calendar.with_at_most(most), time[at], ends))
    return list(room)
