"""The table of people and slots, the move that is being tried on it, and what a part must do."""

import cython
import numpy as np
from cython import longlong as i64

from slotfit.kernels import Ints
from slotfit.kernels.staffing import FREE, NeedColumns

MOST_MOVERS = cython.declare(i64, 4)


class Cells:
    """`before` has the cells as they are kept, and `after` as the current move would leave them.

    The move changes `cells` cells. They are in the rows of `movers` people, each from the slot
    `low` through the slot `high`.
    """

    def __init__(self, needs: NeedColumns) -> None:
        self.slot, self.room, self.crew = needs.slot, needs.room, needs.crew
        self.price = needs.price
        self.people, self.slots = needs.price.shape[1], len(needs.day)
        self.before, self.after = np.full((2, self.people, self.slots), FREE, np.int32)
        self.filled = np.zeros_like(needs.room)
        self.mover, self.low, self.high = np.zeros((3, MOST_MOVERS), np.int64)
        self.cell_person, self.cell_slot = np.zeros((2, MOST_MOVERS * self.slots), np.int64)
        self.movers, self.cells, self.is_swap = 0, 0, False

    def allows(self, person: i64, need: i64) -> cython.bint:
        """Return whether the person may join or leave the need. Anybody may be free."""
        return need < 0 or (self.crew[need] >= 0 and self.price[self.crew[need], person] >= 0)

    def put(self, person: i64, slot: i64, need: i64) -> cython.bint:
        """Add a cell to the move. Return False if the move has changed that cell already."""
        mover: i64 = 0
        if self.after[person, slot] != self.before[person, slot]:
            return False
        if need == self.before[person, slot]:
            return True
        while mover < self.movers and self.mover[mover] != person:
            mover += 1
        if mover == MOST_MOVERS:
            return False
        if mover == self.movers:
            self.mover[mover], self.low[mover], self.high[mover] = person, slot, slot
            self.movers += 1
        self.low[mover], self.high[mover] = min(self.low[mover], slot), max(self.high[mover], slot)
        self.after[person, slot] = need
        self.cell_person[self.cells], self.cell_slot[self.cells] = person, slot
        self.cells += 1
        return True

    def fits(self) -> cython.bint:
        """Return whether every need has room for the people whom the move gives it."""
        has_room: cython.bint = True
        cell: i64
        if self.is_swap:
            return True
        self._count(1)
        for cell in range(self.cells):
            need: i64 = self.after[self.cell_person[cell], self.cell_slot[cell]]
            has_room &= need < 0 or self.filled[need] <= self.room[need]
        self._count(-1)
        return has_room

    def _count(self, sign: i64) -> cython.void:
        cell: i64
        for cell in range(self.cells):
            old: i64 = self.before[self.cell_person[cell], self.cell_slot[cell]]
            new: i64 = self.after[self.cell_person[cell], self.cell_slot[cell]]
            if old >= 0:
                self.filled[old] -= sign
            if new >= 0:
                self.filled[new] += sign

    def keep(self) -> cython.void:
        cell: i64
        self._count(1)
        for cell in range(self.cells):
            person: i64 = self.cell_person[cell]
            self.before[person, self.cell_slot[cell]] = self.after[person, self.cell_slot[cell]]
        self.movers, self.cells, self.is_swap = 0, 0, False

    def undo(self) -> cython.void:
        cell: i64
        for cell in range(self.cells):
            person: i64 = self.cell_person[cell]
            self.after[person, self.cell_slot[cell]] = self.before[person, self.cell_slot[cell]]
        self.movers, self.cells, self.is_swap = 0, 0, False


class RulePart:
    """A rule or a goal, whose amount is never negative.

    It has an amount for each of its `people`, who are its *members*. If it `is_shared`, it has one
    amount for them all. `when_empty` lists those amounts for a table with no shifts in it.
    """

    def __init__(self, people: Ints, step: float = 1) -> None:
        """`step` is by how much one shift more or less usually changes the amount."""
        self.people, self.step = people, step
        self.when_empty = np.zeros(len(people), np.int64)
        self.is_shared = False
        # A part that only counts heads is not asked about a move in which people swap shifts.
        self.minds_who = True
        # A part is asked only about moves that touch the slots from `first` through `last`.
        self.first, self.last = 0, 2**31
        # Level 0 is for hard rules. The others are the aims, the most important first.
        self.level, self.weight = 0, 1

    def change(self, table: Cells, mover: i64, member: i64, keep: cython.bint) -> i64:
        """Return what the move adds to a member's amount. With `keep`, the move is being made."""
        return 0
