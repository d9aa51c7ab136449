"""A set of small numbers, with "the first one from here on that is not in it" in O(log_64 n).

The bottom level has one bit a number. Each level above has one bit for each word below it, set
when that word is full. This is how a search skips what it has seen, however wide a window is.
"""

import cython
import numpy as np
from cython import longlong as i64
from cython import ulonglong as u64
from cython.cimports.slotfit.kernels.intrinsics import lowest_bit


class Bitset:
    """A set of numbers below `size`. `size` itself is never a member, so every search ends."""

    def __init__(self, size: i64) -> None:
        total: i64 = 0
        starts = [0] * 12
        self.levels = 0
        while size or not self.levels:
            size >>= 6
            starts[self.levels] = total
            self.levels += 1
            total += size + 1
        self.level_start = starts
        self.words = np.zeros(total, np.uint64)

    def has(self, index: i64) -> cython.bint:
        return self.words[index >> 6] >> (index & 63) & 1

    def add(self, index: i64) -> cython.void:
        level: i64
        for level in range(self.levels):
            at: i64 = self.level_start[level] + (index >> 6)
            self.words[at] |= cython.cast(u64, 1) << (index & 63)
            if ~self.words[at]:
                return
            index >>= 6

    def discard(self, index: i64) -> cython.void:
        level: i64
        for level in range(self.levels):
            at: i64 = self.level_start[level] + (index >> 6)
            was_full: cython.bint = not ~self.words[at]
            self.words[at] &= ~(cython.cast(u64, 1) << (index & 63))
            if not was_full:
                return
            index >>= 6

    def next_absent(self, index: i64) -> i64:
        level: i64 = 0
        rest: u64 = ~self.words[index >> 6] >> (index & 63)
        while not rest:
            level += 1
            index = (index >> 6) + 1
            rest = ~self.words[self.level_start[level] + (index >> 6)] >> (index & 63)
        index += lowest_bit(rest)
        while level:
            level -= 1
            index = (index << 6) + lowest_bit(~self.words[self.level_start[level] + index])
        return index
