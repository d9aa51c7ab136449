"""The set of free slots, with "take the first one from here on" in O(log_64 n).

The bottom level has one bit a slot, set when it is taken. Each level above has one bit for each
word below it, set when that word is full. A search climbs until a word has a clear bit to its
right, then follows the lowest clear bits down. Words that are never reached take no memory.
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64
from cython import ulonglong as u64
from cython.cimports.slotfit.kernels.intrinsics import lowest_bit

ONE = cython.declare(u64, 1)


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
        self.words = np.zeros(total + 1, np.uint64)

    def take(self, jobs: i32[::1], limits: i32[::1]) -> i64:
        """Give each job in turn the first free slot from its release on, if below its limit.

        `jobs` holds the releases, and each is replaced by the job's wait, or by -1 if it missed.
        Returns how many missed. Needs 0 <= release <= size and limit <= size.
        """
        i: i64
        missed: i64 = 0
        words = self.words
        with cython.nogil:
            for i in range(len(jobs)):
                slot: i64 = jobs[i]
                word: i64 = slot >> 6
                rest: u64 = ~words[word] >> (slot & 63) << (slot & 63)
                # Whether to go on to the next word is too close a call for a branch.
                onward: u64 = rest == 0
                rest |= ~words[word + 1] & (~onward + ONE)
                word += onward
                if not rest:
                    word = self._next_word(word)
                    rest = ~words[word]
                slot = (word << 6) + lowest_bit(rest)
                if slot < limits[i]:
                    words[word] |= rest & (~rest + ONE)
                    if not ~words[word]:
                        self._fill(word)
                    jobs[i] = slot - jobs[i]
                else:
                    jobs[i] = -1
                    missed += 1
        return missed

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _next_word(self, index: i64) -> i64:
        """The first bottom word after this one that has a free slot."""
        level: i64 = 1
        index += 1
        rest: u64 = ~self.words[self.level_start[level] + (index >> 6)] >> (index & 63)
        while not rest:
            level += 1
            index = (index >> 6) + 1
            rest = ~self.words[self.level_start[level] + (index >> 6)] >> (index & 63)
        index += lowest_bit(rest)
        while level > 1:
            level -= 1
            index = (index << 6) + lowest_bit(~self.words[self.level_start[level] + index])
        return index

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill(self, index: i64) -> cython.void:
        """Tell the levels above that a bottom word has no free slot left."""
        level: i64
        for level in range(1, self.levels):
            at: i64 = self.level_start[level] + (index >> 6)
            self.words[at] |= ONE << (index & 63)
            if ~self.words[at]:
                return
            index >>= 6
