"""A stable sort of 64-bit keys that also returns where each key came from.

Keys are dealt into buckets by their leading digit, and each bucket is then sorted alike. Digits
are cut from the range that the keys really span, so gaps between clusters cost nothing. Long
runs are dealt into few buckets, each small enough for the cache; there, one more deal into about
as many buckets as keys usually finishes the job. O(n) for each of at most 64 / 6 deals.
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64
from cython import ulonglong as u64

from slotfit.kernels import NO_ROWS, Ints, Rows

IN_CACHE = 1 << 17
BUCKET_SIZE = 1 << 14
MOST_BUCKETS = 1 << 11
SAMPLE = 1 << 10
FEW = cython.declare(i64, 32)


def radix_sort(keys: Ints) -> tuple[Ints, Rows]:
    """Return the keys in ascending order, and the row of each. Ties keep their order."""
    n = len(keys)
    if n <= IN_CACHE or _ascending(keys):
        ordered, rows = keys.copy(), np.arange(n, dtype=np.int32)
        if n <= IN_CACHE:
            _Workspace(n).sort(ordered, rows)
        return ordered, rows
    ordered, rows = np.empty(n, np.int64), np.empty(n, np.int32)
    workspace = _Workspace(IN_CACHE)
    unsorted = _deal(keys, NO_ROWS, ordered, rows)
    while unsorted:  # Back in Python between buckets, where Ctrl-C is heard.
        some_keys, some_rows = unsorted.pop()
        if len(some_keys) <= IN_CACHE:
            workspace.sort(some_keys, some_rows)
        elif not _ascending(some_keys):
            unsorted += _deal(some_keys.copy(), some_rows.copy(), some_keys, some_rows)
    return ordered, rows


def _ascending(keys: i64[::1]) -> cython.bint:
    i: i64 = 1
    with cython.nogil:
        while i < len(keys) and keys[i - 1] <= keys[i]:
            i += 1
    return i >= len(keys)


def _deal(keys: Ints, rows: Rows, to_keys: Ints, to_rows: Rows) -> list[tuple[Ints, Rows]]:
    """Deal a long run into buckets, and return those that hold more than one key."""
    # A sample sets the range, so that an outlier does not squeeze all others into one bucket.
    sample = keys[:: len(keys) // SAMPLE]
    low, high = int(sample.min()), int(sample.max())
    most = min(MOST_BUCKETS, max(64, len(keys) // BUCKET_SIZE))
    shift = ((high - low) // most).bit_length()
    edges = np.zeros(((high - low) >> shift) + 4, np.int64)
    _scatter(keys, rows, low, shift, edges, to_keys, to_rows)
    bounds = [0, *edges.tolist()]
    return [
        (to_keys[bounds[k] : bounds[k + 1]], to_rows[bounds[k] : bounds[k + 1]])
        for k in range(len(edges) - 1)
        if bounds[k + 1] - bounds[k] > 1
    ]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _digit(key: i64, low: i64, shift: i64) -> u64:
    return (cython.cast(u64, key) - cython.cast(u64, low)) >> shift


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _bucket(key: i64, low: i64, shift: i64, inner: u64) -> u64:
    """The first and the last bucket catch the keys outside the sampled range."""
    return 0 if key < low else 1 + min(_digit(key, low, shift), inner)


def _scatter(
    keys: i64[::1],
    rows: i32[::1],
    low: i64,
    shift: i64,
    edges: i64[::1],
    to_keys: i64[::1],
    to_rows: i32[::1],
) -> None:
    i: i64
    inner: u64 = len(edges) - 3
    numbered: cython.bint = len(rows) > 0  # If not, a key's row is its index.
    with cython.nogil:
        for i in range(len(keys)):
            edges[_bucket(keys[i], low, shift, inner) + 1] += 1
        for i in range(1, len(edges)):
            edges[i] += edges[i - 1]
        for i in range(len(keys)):
            bucket: u64 = _bucket(keys[i], low, shift, inner)
            to: i64 = edges[bucket]
            edges[bucket] = to + 1
            to_keys[to] = keys[i]
            to_rows[to] = rows[i] if numbered else i


@cython.final
@cython.cclass
class _Workspace:
    """Scratch arrays for sorting, in place, runs that fit the cache."""

    spare_keys: i64[::1]
    spare_rows: i32[::1]
    counts: i32[::1]

    def __init__(self, size: i64) -> None:
        self.spare_keys = np.empty(size, np.int64)
        self.spare_rows = np.empty(size, np.int32)
        self.counts = np.empty(2 * size + 2, np.int32)

    def sort(self, keys: i64[::1], rows: i32[::1]) -> None:
        with cython.nogil:
            self._sort(keys, rows, 0, len(keys))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sort(self, keys: i64[::1], rows: i32[::1], begin: i64, end: i64) -> cython.void:
        i: i64
        if end - begin <= FEW:
            _insertion_sort(keys, rows, begin, end)
            return
        low: i64 = keys[begin]
        high: i64 = low
        for i in range(begin, end):
            low = min(low, keys[i])
            high = max(high, keys[i])
        if low == high:
            return
        shift: i64 = 0
        while _digit(high, low, shift) >= cython.cast(u64, 2 * (end - begin)):
            shift += 1
        fullest: i64 = self._count_out(keys, rows, begin, end, low, high, shift)
        if shift == 0:
            return
        if fullest <= FEW:
            _insertion_sort(keys, rows, begin, end)
            return
        for i in range(begin + 1, end + 1):
            if i == end or _digit(keys[i], low, shift) != _digit(keys[begin], low, shift):
                self._sort(keys, rows, begin, i)
                begin = i

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _count_out(
        self, keys: i64[::1], rows: i32[::1], begin: i64, end: i64, low: i64, high: i64, shift: i64
    ) -> i64:
        """Counting sort by the leading digit. Returns the size of the fullest bucket."""
        i: i64
        digits: i64 = _digit(high, low, shift) + 1
        for i in range(digits):
            self.counts[i] = 0
        for i in range(begin, end):
            self.counts[_digit(keys[i], low, shift)] += 1
            self.spare_keys[i - begin] = keys[i]
            self.spare_rows[i - begin] = rows[i]
        fullest: i32 = 0
        to: i32 = begin
        for i in range(digits):
            count: i32 = self.counts[i]
            self.counts[i] = to
            to += count
            fullest = max(fullest, count)
        for i in range(end - begin):
            digit: u64 = _digit(self.spare_keys[i], low, shift)
            to = self.counts[digit]
            self.counts[digit] = to + 1
            keys[to] = self.spare_keys[i]
            rows[to] = self.spare_rows[i]
        return fullest


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _insertion_sort(keys: i64[::1], rows: i32[::1], begin: i64, end: i64) -> cython.void:
    i: i64
    for i in range(begin + 1, end):
        key: i64 = keys[i]
        row: i32 = rows[i]
        to: i64 = i
        while to > begin and keys[to - 1] > key:
            keys[to] = keys[to - 1]
            rows[to] = rows[to - 1]
            to -= 1
        keys[to] = key
        rows[to] = row
