"""Renumber a long timeline so that it is no longer than a few slots a job.

A machine that never idles while a job waits is busy in the same n slots whatever it runs: with
releases sorted, the k-th is max(release[k], previous + 1). No other slot is ever needed, so
slots can be numbered by their rank among those. A job waits as many slots in either numbering,
which is all that is needed to translate back.
"""

from typing import Any

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64

from slotfit.kernels import Ints, Rows, Stored
from slotfit.kernels.sorting.radix_sort import in_key_order

LATEST = cython.declare(i64, 2**63 - 1)


@cython.final
@cython.cclass
class Line:
    """The timeline of one or more jobs, as the slots 0 to `size`. O(n), or a sort if sparse.

    It is made of blocks of consecutive slots: block b begins at time `begin[b]`, with the number
    `number[b]`, and ends where the next number begins.
    """

    size = cython.declare(i64, visibility="readonly")
    source: Any  # The releases themselves if they are dense, and else their ranks.
    offset: i64
    blocks: i64
    begin: i64[::1]
    number: i32[::1]
    passed: i64

    def __init__(
        self, release: Stored, slots_a_job: i64, span: tuple[int, int] | None = None
    ) -> None:
        """Renumber the releases. If they lie within `slots_a_job` * n slots, that takes no sort."""
        first, last = span or extremes(release)
        size = last - first + len(release)
        sparse = size > min(slots_a_job * len(release), 2**31 - 1)
        most = len(release) if sparse else 1
        self.begin, self.number = np.empty(most, np.int64), np.empty(most + 1, np.int32)
        self.blocks, self.passed, self.begin[0], self.number[0] = 1, 0, first, 0
        if sparse:
            self.size, self.offset, self.source = 0, 0, np.empty(len(release), np.int32)
            in_key_order(release, self.source, self._rank)
        else:
            self.size, self.offset, self.source = size, first, release
        self.number[self.blocks] = self.size

    def releases(self, rows: slice) -> Rows:
        """Return a new array of these rows' releases, as slots of the line."""
        result: Rows = (self.source[rows] - self.offset).astype(np.int32, copy=False)
        return result

    def _rank(self, release: i64[::1], rank: i32[::1]) -> None:
        i: i64
        with cython.nogil:
            for i in range(len(release)):
                block: i64 = self.blocks - 1
                if release[i] > self.begin[block] + (self.size + i - self.number[block]):
                    block, self.blocks = self.blocks, self.blocks + 1
                    self.begin[block], self.number[block] = release[i], self.size + i
                rank[i] = self.number[block] + (release[i] - self.begin[block])
        self.size += len(release)

    def limits(self, deadlines: i64[::1]) -> Rows:
        """Return how many slots lie before each deadline. Deadlines ascend, also across calls."""
        result = np.empty(len(deadlines), np.int32)
        limits: i32[::1] = result
        i: i64 = 0
        block: i64 = self.passed
        with cython.nogil:
            while i < len(deadlines):
                while block + 1 < self.blocks and self.begin[block + 1] < deadlines[i]:
                    block += 1
                number: i64 = self.number[block]
                begin: i64 = self.begin[block]
                end: i64 = begin + (self.number[block + 1] - number)
                until: i64 = self.begin[block + 1] if block + 1 < self.blocks else LATEST
                while i < len(deadlines) and deadlines[i] <= until:
                    limits[i] = number + (min(max(deadlines[i], begin), end) - begin)
                    i += 1
        self.passed = block
        return result

    def original(self, slots: Ints) -> Ints:
        number = np.asarray(self.number)[: self.blocks]
        block = number.searchsorted(slots, "right") - 1
        times: Ints = np.asarray(self.begin)[block] + (slots - number[block])
        return times


def extremes(values: Stored) -> tuple[int, int]:
    """Return the least and the greatest of one or more values."""
    return _extremes(values) if values.itemsize == 8 else (int(values.min()), int(values.max()))


def _extremes(values: i64[::1]) -> tuple[int, int]:
    i: i64
    low: i64 = values[0]
    high: i64 = low
    with cython.nogil:
        for i in range(len(values)):
            low = min(low, values[i])
            high = max(high, values[i])
    return low, high
