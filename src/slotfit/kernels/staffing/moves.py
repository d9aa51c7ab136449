"""Random changes to the table. Each changes *blocks*: single slots, or up to seven whole days.

A person gets a block of like shifts, or of none. Two people swap a block, or two blocks so that
both keep their loads. Or one person's two blocks change places.
"""

import cython
import numpy as np
from cython import longlong as i64
from cython.cimports.slotfit.kernels.staffing.table import Cells

from slotfit.kernels.staffing import NeedColumns

LONGEST_BLOCK = cython.declare(i64, 7)
NEARBY_DAYS = cython.declare(i64, 28)


class BlockMoves:
    def __init__(self, table: Cells, needs: NeedColumns, seed: i64) -> None:
        self.table, self.seed, self.kind, self.day = table, seed, needs.kind, needs.day
        self.days = needs.day.max() + 1
        self.first_slot = needs.day.searchsorted(np.arange(self.days + 1))
        self.first_need = needs.slot.searchsorted(np.arange(len(needs.day) + 1))
        crew, person = np.nonzero(needs.price >= 0)
        self.first_candidate = crew.searchsorted(np.arange(len(needs.price) + 1))
        self.candidates = np.append(person, 0)

    def random(self, below: i64) -> i64:
        self.seed = self.seed * cython.cast(cython.ulonglong, 6364136223846793005) + 1
        return cython.cast(i64, self.seed >> 33) * below >> 31

    def candidate(self, need: i64) -> i64:
        """Return a random person who may fill the need, or -1 if there is none."""
        crew: i64 = self.table.crew[need]
        if crew < 0 or self.first_candidate[crew] == self.first_candidate[crew + 1]:
            return -1
        count: i64 = self.first_candidate[crew + 1] - self.first_candidate[crew]
        return self.candidates[self.first_candidate[crew] + self.random(count)]

    def draw(self, person: i64) -> cython.bint:
        """Put a random move of the person into the table. Return whether it can be made."""
        way: i64 = self.random(20)
        days: i64 = self._block_length()
        slot: i64 = self.random(self.table.slots)
        if way < 3:
            count: i64 = self.first_need[slot + 1] - self.first_need[slot]
            return self._set(person, slot, days, self.first_need[slot] + self.random(count))
        slot = self._shift_of(person, slot)
        if slot < 0:
            return False
        if way < 4:
            return self._set(person, slot, days, -1)
        if way < 8:
            return self._shift(person, slot, self._near(slot), days)
        other: i64 = self.candidate(self.table.before[person, slot])
        if other < 0 or other == person or not self._swap(person, other, slot, days):
            return False
        if way < 15:
            return True
        slot = self._shift_of(other, self._near(slot))
        return slot >= 0 and self._swap(person, other, slot, days)

    def join(self, person: i64, need: i64) -> cython.bint:
        """Put a move into the table in which the person fills the need, and maybe those like it."""
        return self._set(person, self.table.slot[need], self._block_length(), need)

    def _shift_of(self, person: i64, near: i64) -> i64:
        """Return the next slot from `near` in which the person has a shift, or -1."""
        step: i64 = 2 * self.random(2) - 1
        for _ in range(self.table.slots):
            if self.table.before[person, near] >= 0:
                return near
            near += step
            if near < 0 or near == self.table.slots:
                near -= step * self.table.slots
        return -1

    def _block_length(self) -> i64:
        """Return a number of days, or 0 for a single slot. Short blocks are more likely."""
        return min(self.random(LONGEST_BLOCK + 1), self.random(LONGEST_BLOCK + 1))

    def _block_start(self, slot: i64, days: i64) -> i64:
        """Return the first slot of a random block that has this slot in it."""
        return self.first_slot[max(self.day[slot] - self.random(days), 0)] if days else slot

    def _block_end(self, slot: i64, days: i64) -> i64:
        return self.first_slot[min(self.day[slot] + days, self.days)] if days else slot + 1

    def _near(self, slot: i64) -> i64:
        low: i64 = self.first_slot[max(self.day[slot] - NEARBY_DAYS, 0)]
        return low + self.random(self._block_end(slot, NEARBY_DAYS) - low)

    def _like(self, person: i64, slot: i64, need: i64) -> i64:
        """Return a need of the slot that is of the same kind and suits the person, or -1."""
        first: i64 = self.first_need[slot]
        count: i64 = self.first_need[slot + 1] - first
        if need < 0:
            return -1
        other: i64 = first + self.random(count)
        for _ in range(count):
            if self.kind[other] == self.kind[need] and self.table.allows(person, other):
                return other
            other = other + 1 if other + 1 < first + count else first
        return -1

    def _set(self, person: i64, slot: i64, days: i64, need: i64) -> cython.bint:
        """Give the person this need, and needs like it all through a block."""
        start: i64 = self._block_start(slot, days)
        each: i64
        for each in range(start, self._block_end(start, days)):
            new: i64 = need if each == slot else self._like(person, each, need)
            if not self.table.allows(person, new):
                return False
            if self.table.allows(person, self.table.before[person, each]):
                self.table.put(person, each, new)
        return True

    def _swap(self, one: i64, other: i64, slot: i64, days: i64) -> cython.bint:
        """Let two people swap their shifts in a block, except those that the other cannot do."""
        start: i64 = self._block_start(slot, days)
        each: i64
        self.table.is_swap = True
        for each in range(start, self._block_end(start, days)):
            given: i64 = self.table.before[one, each]
            taken: i64 = self.table.before[other, each]
            if given == taken or not self.table.allows(other, given):
                continue
            if self.table.allows(one, taken) and not (
                self.table.put(one, each, taken) and self.table.put(other, each, given)
            ):
                return False
        return True

    def _shift(self, person: i64, slot: i64, to: i64, days: i64) -> cython.bint:
        """Let two of the person's blocks change places, with like shifts for those that move."""
        start: i64 = self._block_start(slot, days)
        each: i64
        to -= slot - start
        for each in range(start, self._block_end(start, days)):
            if not 0 <= to < self.table.slots or to == each:
                return False
            here: i64 = self.table.before[person, each]
            there: i64 = self.table.before[person, to]
            if not (self.table.allows(person, here) and self.table.allows(person, there)):
                return False
            if not self.table.put(person, each, self._like(person, each, there)):
                return False
            if not self.table.put(person, to, self._like(person, to, here)):
                return False
            to += 1
        return True
