"""Check that the kept jobs are heaviest, by the exchange property of matroids.

No alternating path may lead from a dropped job to a lighter job that is kept.
"""

from collections.abc import Iterator

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.model.reductions.unit_jobs import UnitJobs
from slotfit.verify.proofs.slots import Occupancy, machines


def weight_violations(
    model: Model, unit: UnitJobs, occupancy: Occupancy, dropped: Ints
) -> Iterator[str]:
    """For a schedule that is already known to hold as many jobs as any can.

    From a dropped job's windows, go on to the windows of the jobs that run in them, and so on: any
    of those could make way. Heavier jobs go first, so what one has covered needs no second look.
    """
    if model.weight is None or not len(dropped):
        return
    spans, weight = unit.spans, model.weight.tolist()
    ranges = occupancy.slots.between(machines(unit), spans.start, spans.end - unit.calendar.length)
    low, high = (each.tolist() for each in ranges)
    first = spans.job.searchsorted(np.arange(len(model) + 1)).tolist()
    person = [-1] * len(model) if unit.person is None else unit.person.tolist()
    holders: list[list[int]] = [[] for _ in occupancy.is_full]
    rival = {}
    for job, slot in zip(occupancy.jobs.tolist(), occupancy.slot.tolist(), strict=True):
        holders[slot].append(job)
        if person[job] >= 0:
            rival[person[job], slot] = job
    unseen, met = list(range(len(holders) + 1)), set[int]()

    def next_unseen(slot: int) -> int:
        while unseen[slot] != slot:
            unseen[slot] = unseen[unseen[slot]]
            slot = unseen[slot]
        return slot

    def in_the_way(mover: int) -> Iterator[int]:
        for span in range(first[mover], first[mover + 1]):
            slot = low[span]
            while (slot := next_unseen(slot)) < high[span]:
                if (person[mover], slot) in rival:
                    yield rival[person[mover], slot]
                else:
                    unseen[slot] = slot + 1
                    yield from holders[slot]
                slot += 1

    for job in sorted(dropped.tolist(), key=weight.__getitem__, reverse=True):
        reached = [job]
        for mover in reached:
            found = set(in_the_way(mover)) - met
            met |= found
            reached += found
        if weight[lightest := min(reached, key=weight.__getitem__)] < weight[job]:
            name = model.name
            yield f"{name(job)} is dropped, though the lighter {name(lightest)} could make way"
