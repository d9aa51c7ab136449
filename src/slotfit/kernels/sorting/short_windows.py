"""Renumber a sparse timeline without sorting the releases, if every window is short.

No window reaches further back than the widest, so a longer gap between one deadline and the next
can be cut down to that width. Deadlines are sorted anyway, and each job's window travels with its
deadline as a width. This halves the work on sparse input. O(n).
"""

from typing import Any

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64
from cython import ulonglong as u64

from slotfit.kernels import Rows, Stored

Time: Any = cython.fused_type(i32, i64)
BLOCK = cython.declare(i64, 4096)


def widest(release: Stored, deadline: Stored, most: int) -> int | None:
    """Return the greatest width of a window, or None if that is more than `most`."""
    kind = np.result_type(release, deadline)
    found: int = _widest(release.astype(kind, copy=False), deadline.astype(kind, copy=False), most)
    return found if found <= most else None


def _widest(release: Time[::1], deadline: Time[::1], most: u64) -> int:
    found: u64 = 0
    begin: i64 = 0
    i: i64
    with cython.nogil:
        while begin < len(release) and found <= most:
            for i in range(begin, min(begin + BLOCK, len(release))):
                end: Time = max(deadline[i], release[i])
                found = max(found, cython.cast(u64, end) - cython.cast(u64, release[i]))
            begin += BLOCK
    return int(found)


@cython.final
@cython.cclass
class ShortWindows:
    """A line of `size` slots, for jobs whose windows are no wider than `widest`."""

    size = cython.declare(i64, visibility="readonly")
    widest: i64
    deadline: i64  # The last deadline that was entered.
    number: i64  # That deadline's number on the line.

    def __init__(self, widest: i64, jobs: i64) -> None:
        self.size, self.widest, self.deadline, self.number = widest * jobs, widest, -(2**63 - 1), 0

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
