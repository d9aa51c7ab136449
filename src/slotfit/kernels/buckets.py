"""Deal keys into buckets that fit the cache, and later collect their values in the old order.

Both passes read and write a few hundred sequential streams. Fetching each job's release, or
storing its start, at a random place would cost a cache miss a job, and that is most of a sort.
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64
from cython import ulonglong as u64
from cython.cimports.slotfit.kernels.intrinsics import prefetch_ahead

from slotfit.kernels import Ints, Rows

BUCKET_SIZE = 1 << 15
MOST_BUCKETS = 1 << 11
SAMPLE = 1 << 10


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _bucket(key: i64, low: i64, shift: i64, inner: u64) -> u64:
    """The first and the last bucket catch the keys outside the sampled range."""
    digit: u64 = (cython.cast(u64, key) - cython.cast(u64, low)) >> shift
    return 0 if key < low else 1 + min(digit, inner)


@cython.final
@cython.cclass
class Buckets:
    """A stable partition of at least SAMPLE keys by their leading digit. O(n)."""

    source: i64[::1]
    low: i64
    shift: i64
    begins: Ints

    def __init__(self, keys: Ints) -> None:
        # A sample sets the range, so that an outlier does not squeeze all others into one bucket.
        sample = keys[:: len(keys) // SAMPLE]
        low, high = int(sample.min()), int(sample.max())
        most = min(MOST_BUCKETS, max(64, len(keys) // BUCKET_SIZE))
        shift = ((high - low) // most).bit_length()
        counts = np.zeros(((high - low) >> shift) + 3, np.int64)
        self.source, self.low, self.shift = keys, low, shift
        self._count(counts)
        self.begins = np.cumsum(counts) - counts

    def _count(self, counts: i64[::1]) -> None:
        i: i64
        keys: i64[::1] = self.source
        low: i64 = self.low
        shift: i64 = self.shift
        with cython.nogil:
            for i in range(len(keys)):
                counts[_bucket(keys[i], low, shift, len(counts) - 2)] += 1

    def deal(self, values: i32[::1], to_keys: Ints, to_values: Rows) -> list[tuple[Ints, Rows]]:
        """Fill the two arrays, and return their parts for each bucket that is not empty."""
        i: i64
        keys: i64[::1] = self.source
        low: i64 = self.low
        shift: i64 = self.shift
        cursor: i64[::1] = self.begins.copy()
        dealt_keys: i64[::1] = to_keys
        dealt_values: i32[::1] = to_values
        with cython.nogil:
            for i in range(len(keys)):
                bucket: u64 = _bucket(keys[i], low, shift, len(cursor) - 2)
                to: i64 = cursor[bucket]
                cursor[bucket] = to + 1
                dealt_keys[to], dealt_values[to] = keys[i], values[i]
                # There are more streams than the processor follows by itself.
                prefetch_ahead(cython.address(dealt_keys[to]))
                prefetch_ahead(cython.address(dealt_values[to]))
        spans = zip(self.begins.tolist(), np.asarray(cursor).tolist(), strict=True)
        return [(to_keys[a:b], to_values[a:b]) for a, b in spans if a < b]

    def collect(self, dealt_values: i32[::1], values: i32[::1]) -> None:
        """Undo `deal` for the values, by dealing the keys once more."""
        i: i64
        keys: i64[::1] = self.source
        low: i64 = self.low
        shift: i64 = self.shift
        cursor: i64[::1] = self.begins.copy()
        with cython.nogil:
            for i in range(len(keys)):
                bucket: u64 = _bucket(keys[i], low, shift, len(cursor) - 2)
                at: i64 = cursor[bucket]
                cursor[bucket] = at + 1
                values[i] = dealt_values[at]
                prefetch_ahead(cython.address(dealt_values[at]))


def ascending(keys: i64[::1]) -> cython.bint:
    i: i64 = 1
    with cython.nogil:
        while i < len(keys) and keys[i - 1] <= keys[i]:
            i += 1
    return i >= len(keys)
