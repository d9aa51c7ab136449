"""First fit where no window has more than 64 slots: all that matters fits into one word.

Jobs come by ascending deadline, so only the 64 slots before the current deadline can still be
asked for. A bit for each says whether it is taken, and the word slides along with the deadline.
O(1) a job, whatever the horizon.
"""

import cython
from cython import int as i32
from cython import longlong as i64
from cython import ulonglong as u64
from cython.cimports.slotfit.kernels.intrinsics import lowest_bit

WIDEST = 64


@cython.final
@cython.cclass
class SlidingWord:
    taken: u64  # Bit 63 is the slot that ends at `deadline`.
    deadline: u64
    missed = cython.declare(i64, visibility="readonly")

    def take(self, deadlines: i64[::1], jobs: i32[::1]) -> bool:
        """Replace the width of each job's window by its wait. Deadlines must keep ascending.

        Return whether a job found no slot. If so, `missed` is that job's deadline.
        """
        i: i64 = 0
        taken: u64 = self.taken
        deadline: u64 = self.deadline
        with cython.nogil:
            while i < len(jobs):
                step: u64 = cython.cast(u64, deadlines[i]) - deadline
                taken, deadline = taken >> step if step < 64 else 0, deadlines[i]
                free: u64 = ~taken >> (64 - jobs[i]) if jobs[i] else 0
                if not free:
                    break
                taken |= (free & (~free + 1)) << (64 - jobs[i])
                jobs[i] = lowest_bit(free)
                i += 1
        self.taken, self.deadline, self.missed = taken, deadline, deadline
        return bool(i < len(jobs))
