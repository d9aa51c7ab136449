"""Simulated annealing on the table, in which hard rules may be broken at a price.

A move that costs c more is kept with the chance exp(-c / temperature). The price of a breach rises
for as long as it lasts, and falls again afterwards. The same holds for an earlier aim that is worse
than in the best table so far. Only a table without breaches can become the best.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython import longlong as i64
from cython.cimports.libc.math import log
from cython.cimports.slotfit.kernels.staffing.moves import BlockMoves
from cython.cimports.slotfit.kernels.staffing.score import Score
from cython.cimports.slotfit.kernels.staffing.table import Cells, RulePart

from slotfit.kernels import Ints, Rows
from slotfit.kernels.staffing import NeedColumns

FAR = cython.declare(i64, 2**62)
PATIENCE = cython.declare(i64, 5)  # Rounds of repair that mend less than a tenth.
MOVES_A_REPAIR = cython.declare(i64, 300)
RISE = cython.declare(cython.double, 1.1)
FALL = cython.declare(cython.double, 0.99)
LEAST_PRESSURE = cython.declare(cython.double, 1.0)
MOST_PRESSURE = cython.declare(cython.double, 1e4)
LATER_AIM = cython.declare(cython.double, 0.02)  # What an aim is worth beside the one before it.


class Annealer:
    def __init__(
        self, needs: NeedColumns, wanted: Ints, parts: Sequence[RulePart], levels: int, seed: int
    ) -> None:
        """`wanted` is the number of people below which a need has an open place."""
        self.table = Cells(needs)
        self.score, self.moves = (
            Score(self.table, parts, levels),
            BlockMoves(self.table, needs, seed),
        )
        self.wanted, self.levels = wanted, levels
        self.best, self.best_cells = np.full(levels, FAR), np.array(self.table.before)
        self.is_changed, self.changed, self.broken = np.zeros((3, self.table.people), np.int64)
        self.short, self.changes = np.zeros_like(wanted), 0
        steps = {id(part): part.step for part in parts}
        self.step = np.array([steps[address] for address in np.asarray(self.score.address)])
        self.pressure = np.full(len(self.step), 2 * LEAST_PRESSURE)
        self.level_pressure = np.full(levels, 2 * LEAST_PRESSURE)
        # Each aim is counted in its smallest usual step.
        smallest = np.full(levels, np.inf)
        np.minimum.at(smallest, self.score.level, np.multiply(self.step, self.score.weight))
        self.worth = 1 / smallest

    def result(self) -> tuple[tuple[int, ...], Rows]:
        """Return the amounts at each level and the cells of the best table so far."""
        return tuple(np.asarray(self.best).tolist()), np.array(self.best_cells)

    def start_from(self, cells: cython.int[:, ::1]) -> None:
        """Take these cells, which may break rules. No need may have more people than room."""
        person: i64
        slot: i64
        # Clear the table first, so that no need is overfull on the way.
        for is_clearing in (True, False):
            for person in range(self.table.people):
                for slot in range(self.table.slots):
                    self.table.put(person, slot, -1 if is_clearing else cells[person, slot])
                self._keep()
        self._record()

    def repair(self) -> None:
        """Mend breaches by moves that add to no aim, for as long as that works well."""
        patience: i64 = PATIENCE
        attempt: i64
        with cython.nogil:
            while patience > 0 and self.score.total[0]:
                self._reprice()
                breaches: i64 = self.score.total[0]
                for attempt in range(self.broken_people * MOVES_A_REPAIR):
                    person: i64 = self.broken[attempt // MOVES_A_REPAIR]
                    if self.score.is_broken(person) and self.moves.draw(person) and self._mends():
                        self._keep()
                    self.table.undo()
                patience -= 10 * self.score.total[0] >= 9 * breaches
        self._record()

    def _mends(self) -> cython.bint:
        level: i64 = 1
        if not self.table.fits() or self.score.added(0) >= 0:
            return False
        while level < self.levels and self.score.added(level) <= 0:
            level += 1
        return level == self.levels

    def mend(self) -> None:
        """Take people off shifts until no rule is broken, and then fill the places that can be."""
        person: i64
        need: i64
        is_relieved: cython.bint = True
        while is_relieved and self.score.total[0]:
            is_relieved = False
            for person in range(self.table.people):
                while self._relieve(person):
                    is_relieved = True
        person = 0
        for need in range(len(self.wanted)):
            # Each need goes on from the person where the last one stopped, which shares the work.
            for _ in range(self.table.people):
                if self.table.filled[need] >= self.wanted[need]:
                    break
                person = (person + 1) % self.table.people
                is_free: cython.bint = self.table.before[person, self.table.slot[need]] < 0
                if is_free and self.table.allows(person, need):
                    self.table.put(person, self.table.slot[need], need)
                    if self.score.added(0) <= 0:
                        self._keep()
                    self.table.undo()
        self._record()

    def _relieve(self, person: i64) -> cython.bint:
        """Take the person off the shift that mends most. Return False if there is none to take."""
        best: i64 = -1
        least: i64 = FAR if self.score.is_broken(person) else 0
        slot: i64
        if not (least or self.score.is_broken(self.score.shared)):
            return False
        for slot in range(self.table.slots):
            need: i64 = self.table.before[person, slot]
            if need >= 0 and self.table.allows(person, need):
                self.table.put(person, slot, -1)
                added: i64 = self.score.added(0)
                self.table.undo()
                if added < least:
                    best, least = slot, added
        if best >= 0:
            self.table.put(person, best, -1)
            self._keep()
        return best >= 0

    def anneal(self, steps: i64, temperature: cython.double, aim: i64) -> None:
        """Try so many moves, to lower the amount at the level `aim`."""
        between: i64 = 500 + len(self.step) + len(self.wanted)
        step: i64
        self.aim = aim
        with cython.nogil:
            for step in range(steps):
                if step % between == 0:
                    self._reprice()
                if self._draw() and self.table.cells and self.table.fits():
                    chance: cython.double = (self.moves.random(2**30) + 1.0) / 2**30
                    if self.score.costs_at_most(1e-9 - temperature * log(chance)):
                        self._keep()
                        self._record()
                self.table.undo()

    def _draw(self) -> cython.bint:
        """Draw a move. Open places and people who break a rule get more than their share."""
        way: i64 = self.moves.random(8)
        if way == 0 and self.short_needs:
            need: i64 = self.short[self.moves.random(self.short_needs)]
            person: i64 = self.moves.candidate(need)
            return person >= 0 and self.moves.join(person, need)
        if way < 3 and self.broken_people:
            return self.moves.draw(self.broken[self.moves.random(self.broken_people)])
        return self.moves.draw(self.moves.random(self.table.people))

    def _reprice(self) -> cython.void:
        """Adjust every price, and list the people who break a rule and the needs that are short."""
        level: i64
        row: i64
        term: i64
        for level in range(1, self.levels):
            if level < self.aim:
                is_worse: cython.bint = self.score.total[level] > self.best[level]
                self.level_pressure[level] = _adjusted(self.level_pressure[level], is_worse)
            else:
                self.level_pressure[level] = LATER_AIM ** (level - self.aim)
        self.broken_people, self.short_needs = 0, 0
        for row in range(self.score.shared + 1):
            for term in range(self.score.first_term[row], self.score.first_term[row + 1]):
                level = self.score.level[term]
                if level == 0:
                    self.pressure[term] = _adjusted(
                        self.pressure[term], self.score.amount[term] > 0
                    )
                    self.score.price[term] = self.pressure[term] / self.step[term]
                else:
                    worth: cython.double = self.worth[level] * self.score.weight[term]
                    self.score.price[term] = self.level_pressure[level] * worth
            self.score.add_up(row)
            if row < self.score.shared and self.score.is_broken(row):
                self.broken[self.broken_people] = row
                self.broken_people += 1
        for row in range(len(self.wanted)):
            if self.table.filled[row] < self.wanted[row]:
                self.short[self.short_needs] = row
                self.short_needs += 1

    def _keep(self) -> cython.void:
        mover: i64
        for mover in range(self.table.movers):
            if not self.is_changed[self.table.mover[mover]]:
                self.is_changed[self.table.mover[mover]] = True
                self.changed[self.changes] = self.table.mover[mover]
                self.changes += 1
        self.score.keep()

    def _record(self) -> cython.void:
        """Remember the table if it is the best so far. Only rows that have changed are copied."""
        level: i64 = 0
        row: i64
        while level < self.levels and self.score.total[level] == self.best[level]:
            level += 1
        if level == self.levels or self.score.total[level] > self.best[level]:
            return
        self.best[:] = self.score.total
        for row in range(self.changes):
            self.best_cells[self.changed[row], :] = self.table.before[self.changed[row], :]
            self.is_changed[self.changed[row]] = False
        self.changes = 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _adjusted(pressure: cython.double, is_broken: cython.bint) -> cython.double:
    if is_broken:
        return min(pressure * RISE, MOST_PRESSURE)
    return max(pressure * FALL, LEAST_PRESSURE)
