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
Key: Any = cython.fused_type(i32, i64)
# A ruler maps the range of the keys, cut to 16 bits, onto the buckets.
Ruler: Any = cython.struct(low=i64, shift=i64, width=u64, scale=u64)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _bucket(key: i64, ruler: Ruler) -> u64:
    """Return the key's bucket. The first and the last catch keys outside the sampled range."""
    offset: u64 = (cython.cast(u64, key) - cython.cast(u64, ruler.low)) >> ruler.shift
    return 0 if key < ruler.low else 1 + (min(offset, ruler.width) * ruler.scale >> 32)


@cython.final
@cython.cclass
class Buckets:
    """A stable partition of keys into equal ranges. O(n).

    `deal` and `collect` take the same keys in the same order, and move a cursor for each bucket.
    """

    ruler: Ruler
    size: i64

    def __init__(self, low: i64, high: i64, keys: i64) -> None:
        """Take the range that most of the keys lie in, and their number."""
        # The number of buckets is odd, since streams 2^k apart would all share one cache set.
        most = min(MOST_BUCKETS, max(64, keys // BUCKET_SIZE)) | 1
        span = int(high) - int(low)
        shift = max(0, span.bit_length() - 16)
        width = (span >> shift) + 1
        self.ruler = Ruler(low, shift, width, -(-(min(most, width) << 32) // width))
        self.size = min(most, width) + 2

    def count(self, keys: Key[::1]) -> Ints:
        result = np.zeros(self.size, np.int64)
        counts: i64[::1] = result
        i: i64
        ruler: Ruler = self.ruler
        with cython.nogil:
            for i in range(len(keys)):
                counts[_bucket(keys[i], ruler)] += 1
        return result

    def deal(
        self,
        keys: Key[::1],
        values: i32[::1],
        cursor: i64[::1],
        to_keys: Key[::1],
        to_values: i32[::1],
    ) -> None:
        i: i64
        ruler: Ruler = self.ruler
        with cython.nogil:
            for i in range(len(keys)):
                bucket: u64 = _bucket(keys[i], ruler)
                to: i64 = cursor[bucket]
                cursor[bucket] = to + 1
                to_keys[to], to_values[to] = keys[i], values[i]
                # Prefetch, since there are more streams than the processor follows by itself.
                prefetch_ahead(cython.address(to_keys[to]))
                prefetch_ahead(cython.address(to_values[to]))

    def collect(self, keys: Key[::1], cursor: i64[::1], dealt_values: i32[::1]) -> Rows:
        """Return the values that were dealt with these keys, as they are now."""
        result = np.empty(len(keys), np.int32)
        values: i32[::1] = result
        i: i64
        ruler: Ruler = self.ruler
        with cython.nogil:
            for i in range(len(keys)):
                bucket: u64 = _bucket(keys[i], ruler)
                at: i64 = cursor[bucket]
                cursor[bucket] = at + 1
                values[i] = dealt_values[at]
                prefetch_ahead(cython.address(dealt_values[at]))
        return result
