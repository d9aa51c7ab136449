"""A part that adds up what it costs to choose each person for their shifts."""

import cython
import numpy as np
from cython import longlong as i64
from cython.cimports.slotfit.kernels.staffing.table import Cells, RulePart

from slotfit.kernels.staffing import NeedColumns


@cython.final
@cython.cclass
class PersonCosts(RulePart):  # type: ignore[misc]
    def __init__(self, needs: NeedColumns) -> None:
        costs = needs.price[needs.price > 0]
        people = np.flatnonzero((needs.price > 0).any(axis=0))
        RulePart.__init__(self, people, np.quantile(costs, 0.25) if len(costs) else 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def change(self, table: Cells, mover: i64, member: i64, keep: cython.bint) -> i64:
        person: i64 = table.mover[mover]
        change: i64 = 0
        slot: i64
        for slot in range(table.low[mover], table.high[mover] + 1):
            old: i64 = table.before[person, slot]
            new: i64 = table.after[person, slot]
            if old >= 0 and table.crew[old] >= 0:
                change -= table.price[table.crew[old], person]
            if new >= 0 and table.crew[new] >= 0:
                change += table.price[table.crew[new], person]
        return change
