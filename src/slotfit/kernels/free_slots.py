"""The set of free slots, with "take the first one from here on" in O(log_64 n).

The bottom level has one bit a slot. Each level above has one bit for each word below it, set
while that word has a free slot. A search climbs until a word has a set bit to its right, then
follows the lowest set bits down.
"""

import cython
import numpy as np
from cython import longlong as i64
from cython import ulonglong as u64

ONE = cython.declare(u64, 1)
# Multiplying a single bit by this leaves a different number in the top six bits for each bit.
DE_BRUIJN = cython.declare(u64, 0x03F79D71B4CB0A89)
BIT_INDEX = cython.declare(cython.uchar[64])
for _bit in range(64):
    BIT_INDEX[(0x03F79D71B4CB0A89 << _bit) % 2**64 >> 58] = _bit


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _lowest_bit(word: u64) -> i64:
    return BIT_INDEX[((word & (~word + ONE)) * DE_BRUIJN) >> 58]


@cython.final
@cython.cclass
class FreeSlots:
    """Slots 0 to `size`, all free. The last is never taken, so every search ends."""

    words: u64[::1]
    level_start: i64[12]
    levels: i64

    def __init__(self, size: i64) -> None:
        total: i64 = 0
        self.levels = 0
        while size or not self.levels:
            size >>= 6
            self.level_start[self.levels] = total
            self.levels += 1
            total += size + 1
        self.words = np.empty(total, np.uint64)
        self.words[:] = ~cython.cast(u64, 0)

    def take(self, slots: i64[::1], limits: i64[::1]) -> i64:
        """Replace each of `slots` in turn by the first free slot from there on, and take it.

        A slot that is not below its limit is left free. Returns how often that happened.
        Needs 0 <= slots[i] <= size and limits[i] <= size.
        """
        i: i64
        missed: i64 = 0
        with cython.nogil:
            for i in range(len(slots)):
                slot: i64 = self._first_free(slots[i])
                slots[i] = slot
                if slot < limits[i]:
                    self._occupy(slot)
                else:
                    missed += 1
        return missed

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _first_free(self, index: i64) -> i64:
        level: i64 = 0
        rest: u64 = self.words[index >> 6] >> (index & 63)
        while not rest:
            level += 1
            index = (index >> 6) + 1
            rest = self.words[self.level_start[level] + (index >> 6)] >> (index & 63)
        index += _lowest_bit(rest)
        while level:
            level -= 1
            index = (index << 6) + _lowest_bit(self.words[self.level_start[level] + index])
        return index

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _occupy(self, index: i64) -> cython.void:
        level: i64
        for level in range(self.levels):
            at: i64 = self.level_start[level] + (index >> 6)
            self.words[at] &= ~(ONE << (index & 63))
            if self.words[at]:
                return
            index >>= 6
