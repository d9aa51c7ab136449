"""Every overloaded stretch at once, from the jobs that first fit has to leave out.

Each slot in the window of a job left out holds a job that is due no later. Widen the window to
cover those jobs' windows too, and so on: the stretch that results is full of jobs that cannot
leave it. Stretches that overlap are one. Sweeping from the right visits each slot once: O(n).
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64

from slotfit.kernels import Ints


@cython.final
@cython.cclass
class OverloadedStretches:
    """A watcher of first fit on the slots 0 to `size`, which finds the overloaded stretches."""

    holder: i32[::1]  # For each taken slot, the release of its job.
    missed: i32[::1]  # For each deadline, how far back the windows of the jobs left out reach.

    def __init__(self, size: i64) -> None:
        self.holder, self.missed = np.empty(size, np.int32), np.zeros(size + 1, np.int32)

    def watch(self, first: i32[::1], limits: i32[::1], waits: i32[::1]) -> None:
        job: i64
        with cython.nogil:
            for job in range(len(first)):
                if waits[job] >= 0:
                    self.holder[first[job] + waits[job]] = first[job]
                else:
                    limit: i32 = limits[job]
                    self.missed[limit] = max(self.missed[limit], limit - first[job])

    def found(self) -> tuple[Ints, Ints]:
        """Return the first and the last slot of each overloaded stretch, in time order."""
        most = np.count_nonzero(self.missed)
        arrays = np.empty(most, np.int64), np.empty(most, np.int64)
        firsts: i64[::1] = arrays[0]
        lasts: i64[::1] = arrays[1]
        count: i64 = 0
        end: i64 = len(self.holder)
        with cython.nogil:
            while end > 0:
                if not self.missed[end]:
                    end -= 1
                    continue
                lasts[count] = end - 1
                reach: i64 = end - 1
                while end > reach:
                    reach = min(reach, end - self.missed[end], self.holder[end - 1])
                    end -= 1
                firsts[count] = end
                count += 1
        return np.flip(arrays[0][:count]), np.flip(arrays[1][:count])
