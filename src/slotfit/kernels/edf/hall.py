"""Each unit job's earliest start over all schedules: bounds consistency for alldifferent.

A Hall interval has exactly as many slots as jobs that must run inside it, so every other job is
shut out. Watch first fit: when the slot just before the current deadline is taken, the run of
taken slots that ends there is such an interval. A job's earliest start is the first slot from its
release on that lies in none found before its turn. O(n log n), by path halving.
(López-Ortiz, Quimper, Tromp and van Beek, 2003.)
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64

from slotfit.kernels import Ints
from slotfit.kernels.edf.first_fit import waits
from slotfit.kernels.sorting.busy_slots import Line


def earliest_slots(release: Ints, deadline: Ints) -> Ints | None:
    """Return each row's earliest slot, or None if no schedule exists."""
    if not len(release):
        return release.copy()
    line = Line(release, 3)
    least = waits(line, deadline, None, _HallIntervals(line.size).watch)
    return None if least.min() < 0 else release + least


@cython.final
@cython.cclass
class _HallIntervals:
    taken: cython.uchar[::1]
    onward: i32[::1]  # How far to jump from a slot in a Hall interval; 0 for any other slot.
    back: i32[::1]  # The length of the Hall interval that ends at each slot, or 0.

    def __init__(self, size: i64) -> None:
        self.taken = np.zeros(size, np.uint8)
        self.onward, self.back = np.zeros(size + 1, np.int32), np.zeros(size + 1, np.int32)

    def watch(self, first: i32[::1], limits: i32[::1], waits: i32[::1]) -> None:
        """Replace each job's wait under first fit by its least wait in any schedule."""
        job: i64
        taken, onward, back = self.taken, self.onward, self.back
        with cython.nogil:
            for job in range(len(first)):
                if waits[job] < 0:
                    continue
                slot: i64 = first[job]
                taken[slot + waits[job]] = 1
                while onward[slot]:
                    onward[slot] += onward[slot + onward[slot]]
                    slot += onward[slot]
                waits[job] = slot - first[job]
                end: i64 = limits[job]
                slot = end
                while slot and taken[slot - 1]:
                    if back[slot]:
                        slot -= back[slot]
                    else:
                        slot -= 1
                        onward[slot] = end - slot
                back[end] = end - slot
