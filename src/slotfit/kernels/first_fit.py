"""Earliest deadline first without the heap.

Take the jobs in (deadline, row) order and give each the first free slot at or after its release.
A job then yields only to jobs that the heap would also prefer, so the schedule is the same.
"""

import numpy as np

from slotfit.kernels import NO_ROWS, Ints, Rows
from slotfit.kernels.busy_slots import renumbered
from slotfit.kernels.free_slots import FreeSlots

# Fetching a batch of releases at once overlaps the cache misses; Ctrl-C is heard in between.
BATCH = 1 << 14
# A slot costs one bit, so this many a job are still cheaper than sorting the releases.
SLOTS_A_JOB = 32


def first_fit(release: Ints, order: Rows, due: Ints, *, give_up: bool = False) -> tuple[Ints, Rows]:
    """Return each row's slot, and the rows that found none before their deadline, in `order`.

    `due` holds the deadlines of the rows in `order`, and ascends. A row that misses takes no
    slot, which leaves as many jobs on time as is possible. With `give_up`, work stops soon after
    the first miss and the slots mean nothing. O(n log n).
    """
    if not len(release):
        return release.copy(), NO_ROWS
    line = renumbered(release, SLOTS_A_JOB)
    free = FreeSlots(line.size)
    slots = line.release  # Each row is visited once, so its slot can overwrite its release.
    missed = []
    for begin in range(0, len(order), BATCH):
        rows = order[begin : begin + BATCH].astype(np.intp)
        limits = line.limits(due[begin : begin + BATCH])
        batch = slots.take(rows)
        if free.take(batch, limits):
            missed.append(order[begin : begin + BATCH][batch >= limits])
            if give_up:
                break
        slots[rows] = line.original(batch)
    return slots, np.concatenate(missed) if missed else NO_ROWS
