"""A part that counts the pairs of a person's successive shifts that are too close together."""

import cython
import numpy as np
from cython import longlong as i64
from cython.cimports.slotfit.kernels.staffing.table import Cells, RulePart

from slotfit.kernels import Ints


@cython.final
@cython.cclass
class Spacing(RulePart):  # type: ignore[misc]
    """Somebody who fills a need is busy from its `start` until its `end`, which includes a rest."""

    start: i64[::1]
    end: i64[::1]
    back: i64[::1]
    ahead: i64[::1]

    def __init__(self, people: Ints, slot: Ints, start: Ints, end: Ints) -> None:
        self.start, self.end = start, end
        # For each slot, find the first and the last slot whose shifts may be too close to its own.
        first = slot.searchsorted(np.arange(slot[len(slot) - 1] + 1))
        earliest = np.minimum.reduceat(start, first)
        latest = np.maximum.accumulate(np.maximum.reduceat(end, first))
        self.back = latest.searchsorted(earliest, "right")
        self.ahead = earliest.searchsorted(latest) - 1
        is_ever_close = (latest[: len(latest) - 1] > earliest[1:]).any()
        RulePart.__init__(self, people if is_ever_close else people[:0])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def change(self, table: Cells, mover: i64, member: i64, keep: cython.bint) -> i64:
        person: i64 = table.mover[mover]
        low: i64 = self.back[table.low[mover]]
        high: i64 = self.ahead[table.high[mover]]
        after: i64 = self._pairs(cython.address(table.after[person, 0]), low, high)
        return after - self._pairs(cython.address(table.before[person, 0]), low, high)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pairs(self, row: cython.p_int, low: i64, high: i64) -> i64:
        pairs: i64 = 0
        last: i64 = -1
        slot: i64
        for slot in range(low, high + 1):
            if row[slot] >= 0:
                pairs += last >= 0 and self.start[row[slot]] < self.end[last]
                last = row[slot]
        return pairs
