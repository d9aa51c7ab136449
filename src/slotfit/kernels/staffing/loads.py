"""A part whose amount depends on how much each person works in each period: a limit or a share."""

from typing import NamedTuple

import cython
import numpy as np
from cython import longlong as i64
from cython.cimports.slotfit.kernels.staffing.table import Cells, RulePart

from slotfit.kernels import Ints


class Counting(NamedTuple):
    """What is counted. Successive slots form *units*, and a unit counts as its largest shift.

    So a unit is a slot to count shifts or hours, and a day to count days.
    """

    size: Ints
    """What each need counts."""
    unit: Ints
    """The unit of each slot, ascending from 0."""
    first_period: Ints
    last_period: Ints
    """Each unit counts in these periods and in those between. Both ascend."""


@cython.final
@cython.cclass
class Loads(RulePart):  # type: ignore[misc]
    """The amount is the load's distance from `least` and `most`, or else the square of the load."""

    size: i64[::1]
    unit: i64[::1]
    first_slot: i64[::1]
    first_period: i64[::1]
    last_period: i64[::1]
    least: i64[::1]
    most: i64[::1]
    pending: i64[::1]
    load: i64[:, ::1]
    is_squared: cython.bint

    def __init__(
        self, people: Ints, counting: Counting, bounds: tuple[Ints, Ints] | None = None
    ) -> None:
        """`bounds` has the least and the most load of each of the people."""
        usual = float(counting.size.sum() / max(np.count_nonzero(counting.size), 1)) or 1.0
        RulePart.__init__(self, people, usual if bounds else 2 * usual * usual)
        self.size, self.unit, self.first_period, self.last_period = counting
        self.first_slot = counting.unit.searchsorted(np.arange(len(counting.first_period) + 1))
        periods = int(counting.last_period.max()) + 1
        self.load = np.zeros((len(people), periods), np.int64)
        self.pending = np.zeros(periods, np.int64)
        self.is_squared = bounds is None
        if bounds:
            self.least, self.most = bounds
            self.when_empty = bounds[0] * periods

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def change(self, table: Cells, mover: i64, member: i64, keep: cython.bint) -> i64:
        person: i64 = table.mover[mover]
        low: i64 = self.unit[table.low[mover]]
        high: i64 = self.unit[table.high[mover]]
        change: i64 = 0
        unit: i64
        period: i64
        for unit in range(low, high + 1):
            more: i64 = self._size(cython.address(table.after[person, 0]), unit)
            more -= self._size(cython.address(table.before[person, 0]), unit)
            if more:
                for period in range(self.first_period[unit], self.last_period[unit] + 1):
                    self.pending[period] += more
        for period in range(self.first_period[low], self.last_period[high] + 1):
            if self.pending[period]:
                load: i64 = self.load[member, period]
                change += self._amount(member, load + self.pending[period])
                change -= self._amount(member, load)
                if keep:
                    self.load[member, period] += self.pending[period]
                self.pending[period] = 0
        return change

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _size(self, row: cython.p_int, unit: i64) -> i64:
        size: i64 = 0
        slot: i64
        for slot in range(self.first_slot[unit], self.first_slot[unit + 1]):
            if row[slot] >= 0:
                size = max(size, self.size[row[slot]])
        return size

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _amount(self, member: i64, load: i64) -> i64:
        if self.is_squared:
            return load * load
        return max(self.least[member] - load, 0) + max(load - self.most[member], 0)
