"""Renumber a sparse timeline without sorting the releases, if every window is short.

No window reaches further back than the widest, so a longer gap between one deadline and the next
can be cut down to that width. Deadlines are sorted anyway, and each job's window travels with its
deadline as a width. This halves the work on sparse input. O(n).
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64
from cython import ulonglong as u64

from slotfit.kernels import Rows

# Each job may add this many slots to the line, at one bit a slot.
WIDEST = cython.declare(i64, 1024)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _width(release: i64, deadline: i64) -> u64:
    return cython.cast(u64, max(deadline, release)) - cython.cast(u64, release)


@cython.final
@cython.cclass
class ShortWindows:
    """Usable only if `size`, a bound on the number of slots, is not 0."""

    size = cython.declare(i64, visibility="readonly")
    widest: i64
    deadline: i64  # The last one seen, and its number.
    number: i64

    def __init__(self, release: i64[::1], deadline: i64[::1]) -> None:
        allowed: u64 = min(WIDEST, (2**31 - 1) // len(release))
        widest: u64 = 1
        i: i64
        with cython.nogil:
            for i in range(len(release)):
                widest = max(widest, _width(release[i], deadline[i]))
                if widest > allowed:
                    break
        self.size = widest * len(release) if widest <= allowed else 0
        self.widest, self.deadline, self.number = min(widest, allowed), -(2**63 - 1), 0

    def widths(self, release: i64[::1], deadline: i64[::1]) -> Rows:
        result = np.empty(len(release), np.int32)
        widths: i32[::1] = result
        i: i64
        with cython.nogil:
            for i in range(len(release)):
                widths[i] = _width(release[i], deadline[i])
        return result

    def enter(self, deadlines: i64[::1], jobs: i32[::1]) -> Rows:
        """Turn the widths in `jobs` into releases on the line, and return the deadlines on it.

        Deadlines ascend, also from call to call.
        """
        result = np.empty(len(deadlines), np.int32)
        limits: i32[::1] = result
        widest: u64 = self.widest
        previous: u64 = self.deadline
        number: i64 = self.number
        i: i64
        with cython.nogil:
            for i in range(len(deadlines)):
                number += min(cython.cast(u64, deadlines[i]) - previous, widest)
                previous = deadlines[i]
                limits[i] = number
                jobs[i] = number - jobs[i]
        self.deadline, self.number = previous, number
        return result
