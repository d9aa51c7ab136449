"""A part whose amount depends on how many people each shift has, such as its open places."""

import cython
import numpy as np
from cython import longlong as i64
from cython.cimports.slotfit.kernels.staffing.table import Cells, RulePart

from slotfit.kernels import Ints


@cython.final
@cython.cclass
class Headcounts(RulePart):  # type: ignore[misc]
    """Needs with the same `key` are counted together. A count of k costs `cost[first[key] + k]`.

    With `counted`, only the people in a key's row of that matrix count towards it.
    """

    key: i64[::1]
    cost: i64[::1]
    position: i64[::1]
    counted: i64[:, ::1]

    def __init__(self, key: Ints, first: Ints, cost: Ints, counted: Ints | None = None) -> None:
        RulePart.__init__(self, np.empty(0, np.int64) if counted is None else np.unique(counted))
        self.is_shared, self.minds_who = True, counted is not None
        self.when_empty = cost[first].sum(keepdims=True)
        self.key, self.cost, self.position = key, cost, first.copy()
        self.counted = np.zeros((1, 1), np.int64) if counted is None else counted

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def change(self, table: Cells, mover: i64, member: i64, keep: cython.bint) -> i64:
        # People leave before others join, so that no count passes the end of its costs.
        change: i64 = self._count(table, False, -1)
        change += self._count(table, True, 1)
        if not keep:
            self._count(table, True, -1)
            self._count(table, False, 1)
        return change

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _count(self, table: Cells, is_after: cython.bint, sign: i64) -> i64:
        change: i64 = 0
        cell: i64
        for cell in range(table.cells):
            person: i64 = table.cell_person[cell]
            slot: i64 = table.cell_slot[cell]
            need: i64 = table.after[person, slot] if is_after else table.before[person, slot]
            if need >= 0 and self.key[need] >= 0 and self._counts(person, self.key[need]):
                at: i64 = self.position[self.key[need]]
                change += self.cost[at + sign] - self.cost[at]
                self.position[self.key[need]] = at + sign
        return change

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _counts(self, person: i64, key: i64) -> cython.bint:
        column: i64
        if not self.minds_who:
            return True
        for column in range(self.counted.shape[1]):  # noqa: SIM110
            if self.counted[key, column] == person:
                return True
        return False
