"""Each unit job's earliest start over all schedules: bounds consistency for alldifferent.

A Hall interval has exactly as many slots as jobs that must run inside it, so every other job is
shut out. Replay first fit: when the slot just before the current deadline is taken, the run of
taken slots that ends there is such an interval. A job's earliest start is the first slot from its
release on that lies in none found before its turn. O(n log n), by path halving.
(López-Ortiz, Quimper, Tromp and van Beek, 2003.)
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64

from slotfit.kernels import Ints
from slotfit.kernels.busy_slots import renumbered
from slotfit.kernels.free_slots import FreeSlots
from slotfit.kernels.radix_sort import radix_sort


def earliest_slots(release: Ints, deadline: Ints) -> Ints | None:
    """Return each row's earliest slot, or None if no schedule exists."""
    if not len(release):
        return release.copy()
    due, order = radix_sort(deadline)
    line = renumbered(release, 3)
    first, limits = line.release.take(order), line.limits(due)
    slots = first.copy()
    if FreeSlots(line.size).take(slots, limits):
        return None
    _skip_hall_intervals(first, limits, slots, line.size)
    earliest = np.empty_like(release)
    earliest[order] = line.original(first)
    return earliest


def _skip_hall_intervals(first: i64[::1], limits: i64[::1], slots: i64[::1], size: i64) -> None:
    taken: cython.uchar[::1] = np.zeros(size, np.uint8)
    # Distances, 0 outside Hall intervals: onward to a later slot, and back from an interval's end.
    onward: i32[::1] = np.zeros(size + 1, np.int32)
    back: i32[::1] = np.zeros(size + 1, np.int32)
    job: i64
    with cython.nogil:
        for job in range(len(first)):
            slot: i64 = first[job]
            while onward[slot]:
                onward[slot] += onward[slot + onward[slot]]
                slot += onward[slot]
            first[job] = slot
            taken[slots[job]] = 1
            end: i64 = limits[job]
            slot = end
            while slot and taken[slot - 1]:
                if back[slot]:
                    slot -= back[slot]
                else:
                    slot -= 1
                    onward[slot] = end - slot
            back[end] = end - slot
