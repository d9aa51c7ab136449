"""The amounts of all parts, kept up to date move by move.

A *term* is one amount: of a part for one person, or of a shared part. The terms are listed by
person, and the shared ones come last, as if they were those of one more person.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython import longlong as i64
from cython.cimports.slotfit.kernels.staffing.table import Cells, RulePart


class Score:
    def __init__(self, table: Cells, parts: Sequence[RulePart], levels: int) -> None:
        self.table, self.shared = table, table.people
        # A move is most often refused for a hard rule, so the amounts that may fall come first.
        self.parts = parts = sorted(parts, key=_is_hard)
        owners = [[self.shared] if part.is_shared else part.people for part in parts]
        sizes = list(map(len, owners))
        owner = np.concatenate(owners).astype(np.int64)
        order = np.argsort(owner, kind="stable")
        self.first_term = owner[order].searchsorted(np.arange(self.shared + 2))
        self.member = np.concatenate(list(map(np.arange, sizes)))[order]
        # Without the interpreter's lock there is no list of objects, so a term has an address.
        facts = [(id(part), part.level, part.weight, part.first, part.last) for part in parts]
        columns = np.repeat(np.array(facts, np.int64), sizes, axis=0)[order].T.copy()
        self.address, self.level, self.weight, self.first, self.last = columns
        amount = np.concatenate([part.when_empty for part in parts])[order]
        self.amount, self.total = amount, np.zeros(levels, np.int64)
        np.add.at(np.asarray(self.total), columns[1], columns[2] * amount)
        self.price, self.owed = np.zeros(len(owner)), np.zeros(self.shared + 1)

    def _change(self, term: i64, mover: i64, keep: cython.bint) -> i64:
        part: cython.p_void = cython.cast(cython.p_void, self.address[term])
        if mover < 0:
            if self.table.is_swap and not cython.cast(RulePart, part).minds_who:
                return 0
        elif self.table.high[mover] < self.first[term] or self.last[term] < self.table.low[mover]:
            return 0
        return cython.cast(RulePart, part).change(self.table, mover, self.member[term], keep)

    def costs_at_most(self, allowance: cython.double) -> cython.bint:
        """Return whether the move adds at most so much to the sum of price times amount.

        A term can fall by no more than its amount. So most moves are refused after a few terms.
        """
        mover: i64
        term: i64
        allowance += self.owed[self.shared]
        for mover in range(self.table.movers):
            allowance += self.owed[self.table.mover[mover]]
        for mover in range(-1, self.table.movers):
            row: i64 = self.shared if mover < 0 else self.table.mover[mover]
            for term in range(self.first_term[row], self.first_term[row + 1]):
                if self.price[term]:
                    amount: i64 = self.amount[term] + self._change(term, mover, False)
                    allowance -= self.price[term] * amount
                    if allowance < 0:
                        return False
        return True

    def added(self, level: i64) -> i64:
        """Return what the move adds to the amounts at one level."""
        added: i64 = 0
        mover: i64
        term: i64
        for mover in range(-1, self.table.movers):
            row: i64 = self.shared if mover < 0 else self.table.mover[mover]
            for term in range(self.first_term[row], self.first_term[row + 1]):
                if self.level[term] == level:
                    added += self.weight[term] * self._change(term, mover, False)
        return added

    def keep(self) -> cython.void:
        """Make the move."""
        mover: i64
        term: i64
        for mover in range(-1, self.table.movers):
            row: i64 = self.shared if mover < 0 else self.table.mover[mover]
            for term in range(self.first_term[row], self.first_term[row + 1]):
                change: i64 = self._change(term, mover, True)
                self.amount[term] += change
                self.total[self.level[term]] += self.weight[term] * change
            self.add_up(row)
        self.table.keep()

    def add_up(self, row: i64) -> cython.void:
        """Work out again what the terms of a person, or the shared terms, cost together."""
        term: i64
        self.owed[row] = 0
        for term in range(self.first_term[row], self.first_term[row + 1]):
            self.owed[row] += self.price[term] * self.amount[term]

    def is_broken(self, person: i64) -> cython.bint:
        term: i64
        for term in range(self.first_term[person], self.first_term[person + 1]):
            if self.level[term] == 0 and self.amount[term]:
                return True
        return False


def _is_hard(part: RulePart) -> bool:
    return bool(part.level == 0)
