"""Renumber a long timeline so that it is no longer than a few slots a job.

A machine that never idles while a job waits is busy in the same n slots whatever it runs: with
releases sorted, the k-th is max(release[k], previous + 1). No other slot is ever needed, so
slots can be numbered by their rank among those. O(n) after the sort.
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64

from slotfit.kernels import Ints
from slotfit.kernels.radix_sort import radix_sort


class Shifted:
    """Releases that lie close together: moving the first to 0 is enough, and needs no sort."""

    def __init__(self, release: Ints, first: i64, size: i64) -> None:
        self.size = size
        self.release: Ints = release - first
        self._first = first

    def limits(self, ascending_deadlines: Ints) -> Ints:
        """How many of the renumbered slots lie before each deadline."""
        limits = np.empty_like(ascending_deadlines)
        _shift_within(ascending_deadlines, self._first, self.size, limits)
        return limits

    def original(self, slots: Ints) -> Ints:
        return np.add(slots, self._first)


class Ranked:
    """Releases that lie far apart: slots are numbered by their rank among the busy ones."""

    def __init__(self, release: Ints) -> None:
        self.size = len(release)
        self._busy, self.by_release = radix_sort(release)
        self.release: Ints = np.empty_like(release)
        _spread(self._busy, self.by_release, self.release)

    def limits(self, ascending_deadlines: Ints) -> Ints:
        limits = np.empty_like(ascending_deadlines)
        first = self._busy.searchsorted(ascending_deadlines[0])
        _merge(self._busy, first, ascending_deadlines, limits)
        return limits

    def original(self, slots: Ints) -> Ints:
        return self._busy.take(slots, mode="clip")


def renumbered(release: Ints, slots_a_job: i64) -> Shifted | Ranked:
    """Renumber the timeline of one or more jobs into at most `slots_a_job` * n slots."""
    first, last = extremes(release)
    size = last - first + len(release)
    if size <= slots_a_job * len(release):
        return Shifted(release, first, size)
    return Ranked(release)


def extremes(values: i64[::1]) -> tuple[int, int]:
    """The least and the greatest of one or more values, in one pass."""
    i: i64
    low: i64 = values[0]
    high: i64 = low
    with cython.nogil:
        for i in range(len(values)):
            low = min(low, values[i])
            high = max(high, values[i])
    return low, high


def _shift_within(values: i64[::1], first: i64, size: i64, shifted: i64[::1]) -> None:
    i: i64
    with cython.nogil:
        for i in range(len(values)):
            shifted[i] = min(max(values[i], first), first + size) - first


def _spread(busy: i64[::1], rows: i32[::1], rank: i64[::1]) -> None:
    """Turn sorted releases into busy slots, and note the rank of each row's release."""
    k: i64
    with cython.nogil:
        for k in range(len(busy)):
            release: i64 = busy[k]
            if k:
                busy[k] = max(release, busy[k - 1] + 1)
            rank[rows[k]] = k - (busy[k] - release)


def _merge(busy: i64[::1], below: i64, deadlines: i64[::1], limits: i64[::1]) -> None:
    i: i64
    with cython.nogil:
        for i in range(len(deadlines)):
            while below < len(busy) and busy[below] < deadlines[i]:
                below += 1
            limits[i] = below
