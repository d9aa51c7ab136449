"""Deal keys into buckets that fit the cache, and later collect their values in the old order.

Both passes read and write a few hundred sequential streams. Fetching each job's release, or
storing its start, at a random place would cost a cache miss a job, and that is most of a sort.
"""

from typing import Any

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
# Maps the range of the keys, cut to 16 bits, onto the buckets.
Ruler: Any = cython.struct(low=i64, shift=i64, width=u64, scale=u64)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _bucket(key: i64, ruler: Ruler) -> u64:
    """The first and the last bucket catch the keys outside the sampled range."""
    offset: u64 = (cython.cast(u64, key) - cython.cast(u64, ruler.low)) >> ruler.shift
    return 0 if key < ruler.low else 1 + (min(offset, ruler.width) * ruler.scale >> 32)


@cython.final
@cython.cclass
class Buckets:
    """A stable partition of at least SAMPLE keys into equal ranges. O(n)."""

    source: i64[::1]
    ruler: Ruler
    begins: Ints

    def __init__(self, keys: Ints) -> None:
        # A sample sets the range, so that an outlier does not squeeze all others into one bucket.
        sample = keys[:: len(keys) // SAMPLE]
        low, high = int(sample.min()), int(sample.max())
        # An odd number of buckets: if they were 2^k long, all streams would share one cache set.
        most = min(MOST_BUCKETS, max(64, len(keys) // BUCKET_SIZE)) | 1
        shift = max(0, (high - low).bit_length() - 16)
        width = ((high - low) >> shift) + 1
        self.source = keys
        self.ruler = Ruler(low, shift, width, -(-(min(most, width) << 32) // width))
        counts = np.zeros(min(most, width) + 2, np.int64)
        self._count(counts)
        self.begins = np.cumsum(counts) - counts

    def _count(self, counts: i64[::1]) -> None:
        i: i64
        keys: i64[::1] = self.source
        ruler: Ruler = self.ruler
        with cython.nogil:
            for i in range(len(keys)):
                counts[_bucket(keys[i], ruler)] += 1

    def deal(self, values: i32[::1], to_keys: Ints, to_values: Rows) -> list[tuple[Ints, Rows]]:
        """Fill the two arrays, and return their parts for each bucket that is not empty."""
        i: i64
        keys: i64[::1] = self.source
        ruler: Ruler = self.ruler
        cursor: i64[::1] = self.begins.copy()
        dealt_keys: i64[::1] = to_keys
        dealt_values: i32[::1] = to_values
        with cython.nogil:
            for i in range(len(keys)):
                bucket: u64 = _bucket(keys[i], ruler)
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
        ruler: Ruler = self.ruler
        cursor: i64[::1] = self.begins.copy()
        with cython.nogil:
            for i in range(len(keys)):
                bucket: u64 = _bucket(keys[i], ruler)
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
