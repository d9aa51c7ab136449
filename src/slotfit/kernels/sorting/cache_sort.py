"""A stable sort for as many 64-bit keys as fit the cache.

One counting sort by the leading digit, with about as many digits as keys, usually finishes the
job; what is left together is sorted alike. Digits are cut from the range that the keys really
span, so the gaps between clusters cost nothing. O(n) for each of at most 64 / 6 digits.
"""

from typing import Any

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64
from cython import ulonglong as u64

from slotfit.kernels import Ints, Rows

FEW = cython.declare(i64, 32)
Key: Any = cython.fused_type(i32, i64)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _digit(key: i64, low: i64, shift: i64) -> u64:
    return (cython.cast(u64, key) - cython.cast(u64, low)) >> shift


@cython.final
@cython.cclass
class Workspace:
    """Scratch arrays for sorting up to `size` keys at a time."""

    arrays: tuple[Ints, Rows]
    keys: i64[::1]
    values: i32[::1]
    rows: i32[::1]
    spare_keys: i64[::1]
    spare_rows: i32[::1]
    rank: i32[::1]
    counts: i32[::1]

    def __init__(self, size: i64) -> None:
        self.arrays = np.empty(size, np.int64), np.empty(size, np.int32)
        self.keys, self.values = self.arrays
        self.spare_keys = np.empty(size, np.int64)
        self.rows, self.spare_rows, self.rank = np.empty((3, size), np.int32)
        self.counts = np.empty(2 * size + 2, np.int32)

    def sort(self, keys: Key[::1], values: i32[::1]) -> tuple[Ints, Rows]:
        """Return sorted copies of the keys and of their values, valid until the next call."""
        i: i64
        rows, sorted_values = self.rows, self.values
        with cython.nogil:
            if len(keys):
                _sort(self, cython.address(keys[0]), cython.NULL, 0, len(keys))
            for i in range(len(keys)):
                sorted_values[i] = values[rows[i]]
        return self.arrays[0][: len(keys)], self.arrays[1][: len(keys)]

    def unsort(self, values: i32[::1]) -> None:
        """Put the values of the last sort, as they are now, back where they came from."""
        i: i64
        rows, sorted_values = self.rows, self.values
        with cython.nogil:
            for i in range(len(values)):
                values[rows[i]] = sorted_values[i]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _sort(
    space: Workspace, keys: cython.pointer[Key], rows: cython.p_int, begin: i64, size: i64
) -> cython.void:
    """Sort the keys and their rows into the workspace at `begin`. NULL rows count from 0."""
    i: i64
    to_keys: cython.p_longlong = cython.address(space.keys[begin])
    to_rows: cython.p_int = cython.address(space.rows[begin])
    counts: cython.p_int = cython.address(space.counts[0])
    rank: cython.p_int = cython.address(space.rank[0])
    low: Key = keys[0]
    high: Key = low
    for i in range(size):
        low, high = min(low, keys[i]), max(high, keys[i])
    shift: i64 = 0
    while _digit(high, low, shift) > cython.cast(u64, 2 * size):
        shift += 1
    digits: i64 = _digit(high, low, shift) + 1
    for i in range(digits):
        counts[i] = 0
    for i in range(size):
        digit: u64 = _digit(keys[i], low, shift)
        rank[i] = counts[digit]
        counts[digit] += 1
    total: i32 = 0
    for i in range(digits):
        counts[i], total = total, total + counts[i]
    for i in range(size):
        to_rows[counts[_digit(keys[i], low, shift)] + rank[i]] = i
    for i in range(size):
        to_keys[i] = keys[to_rows[i]]
    for i in range(size if rows else 0):
        to_rows[i] = rows[to_rows[i]]
    if shift:
        _finish(space, begin, begin + size, low, shift)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _finish(space: Workspace, begin: i64, end: i64, low: i64, shift: i64) -> cython.void:
    """Sort each run of keys that share their leading digit."""
    keys: cython.p_longlong = cython.address(space.keys[0])
    rows: cython.p_int = cython.address(space.rows[0])
    i: i64 = begin
    while i < end:
        digit: u64 = _digit(keys[i], low, shift)
        if i + FEW < end and _digit(keys[i + FEW], low, shift) == digit:
            first: i64 = i
            while i < end and _digit(keys[i], low, shift) == digit:
                space.spare_keys[i - first], space.spare_rows[i - first] = keys[i], rows[i]
                i += 1
            spare: cython.p_longlong = cython.address(space.spare_keys[0])
            _sort(space, spare, cython.address(space.spare_rows[0]), first, i - first)
            continue
        key: i64 = keys[i]  # A short run is sorted by insertion.
        row: i32 = rows[i]
        to: i64 = i
        while to > begin and keys[to - 1] > key:
            keys[to], rows[to] = keys[to - 1], rows[to - 1]
            to -= 1
        keys[to], rows[to] = key, row
        i += 1
