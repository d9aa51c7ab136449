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
from cython.cimports.slotfit.kernels.intrinsics import lowest_bit, prefetch

AHEAD = cython.declare(i64, 16)
FAR = cython.declare(i64, 4096)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _bit(index: i64) -> u64:
    return cython.cast(u64, 1) << (index & 63)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _lowest_clear(word: u64) -> u64:
    """Return the word's lowest clear bit as a mask, or 0 if all its bits are set."""
    return (word + 1) & ~word


@cython.final
@cython.cclass
class FreeSlots:
    """The slots 0 to `size`, free at first. The last one is never taken, so every search ends."""

    words: u64[::1]
    level_start: i64[12]
    levels: i64
    searched: i64  # The word at which the last search began.
    found: i64  # The word that the last search found.

    def __init__(self, size: i64) -> None:
        total: i64 = 0
        self.levels, self.searched = 0, -1
        while size or not self.levels:
            size >>= 6
            self.level_start[self.levels] = total
            self.levels += 1
            total += size + 1
        self.words = np.zeros(total + 1, np.uint64)

    def take(self, jobs: i32[::1], limits: i32[::1]) -> i64:
        """Give each job in turn the first free slot from its release up to its limit.

        `jobs` holds the releases, and each is replaced by the job's wait, or by -1 if the job is
        late. Return the number of late jobs. No release or limit may lie outside 0 to `size`.
        """
        i: i64
        missed: i64 = 0
        words = self.words
        # Looking ahead pays only where one job's release says nothing of the next one's.
        scattered = len(jobs) > AHEAD and abs(jobs[0] - jobs[AHEAD]) > FAR
        look_ahead_until: i64 = len(jobs) - AHEAD if scattered else 0
        with cython.nogil:
            for i in range(len(jobs)):
                if i < look_ahead_until:
                    prefetch(cython.address(words[jobs[i + AHEAD] >> 6]))
                release: i64 = jobs[i]
                word: i64 = release >> 6
                # Update this word and the next: a branch between them would be unpredictable.
                near: u64 = words[word]
                far: u64 = words[word + 1]
                near_bit: u64 = _lowest_clear(near | (_bit(release) - 1))
                onward: u64 = near_bit == 0
                far_bit: u64 = _lowest_clear(far) & (~onward + 1)
                if not near_bit | far_bit:
                    word, onward = self._next_word(word + 1), 0
                    near, far = words[word], words[word + 1]
                    near_bit = _lowest_clear(near)
                slot: i64 = ((word + onward) << 6) + lowest_bit(near_bit | far_bit)
                if slot < limits[i]:
                    words[word], words[word + 1] = near | near_bit, far | far_bit
                    if not ~words[slot >> 6]:
                        self._fill(slot >> 6)
                    jobs[i] = slot - release
                else:
                    jobs[i] = -1
                    missed += 1
        return missed

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _next_word(self, index: i64) -> i64:
        """Return the first word of the bottom level, after word `index`, that has a free slot."""
        if index == self.searched and ~self.words[self.found]:  # Jobs often repeat a search.
            return self.found
        level: i64 = 1
        self.searched = index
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
        self.found = index
        return index

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill(self, index: i64) -> cython.void:
        """Tell the levels above that a bottom word has no free slot left."""
        level: i64
        for level in range(1, self.levels):
            at: i64 = self.level_start[level] + (index >> 6)
            self.words[at] |= _bit(index)
            if ~self.words[at]:
                return
            index >>= 6
