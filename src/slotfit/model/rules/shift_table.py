"""A model whose jobs keep their starts, as the table that `kernels.staffing` works on."""

import numpy as np

from slotfit.kernels import Ints, Rows
from slotfit.kernels.staffing import FREE, NeedColumns
from slotfit.kernels.staffing.loads import Counting
from slotfit.kernels.staffing.spacing import Spacing
from slotfit.model.model import Model
from slotfit.model.reductions.needs import available, crews_of, needs_of, slots_of
from slotfit.model.time import DAY
from slotfit.model.time.intervals import spread
from slotfit.model.time.periods import period_of


class ShiftTable:
    """The arrays here have an entry for each need, in time order. Table row k is `people[k]`."""

    def __init__(self, model: Model, start: Ints, per_person: Ints | None) -> None:
        """Make the table. A job pays `per_person` times the cost of each person who is chosen."""
        choices, length = model.chosen, np.zeros_like(start) + model.length
        assert choices is not None
        self.model, self._choices, self.job_start = model, choices, start
        self.people = np.unique(model.involved[1])
        given = needs_of(model)
        order = np.argsort(start[given.job], kind="stable")
        self.job, self.wanted = given.job[order], given.count[order]
        self._column, self._pool, self._pools = given.column[order], given.pool[order], given.pools
        self.start, self._length = start[self.job], length[self.job]
        self.role = np.full(len(order), -1)
        self.role[given.column >= 0] = choices.role
        self.role = self.role[order]

        slot = _ranks(slots_of(model, start, start, length)[self.job])
        self._slot_start = self.start[slot.searchsorted(np.arange(slot[-1] + 1))]
        day = period_of(model.axis, self._slot_start, DAY)
        # With plain numbers or times alone there are no days, so blocks are made of slots.
        day = _ranks(day) if day[0] < day[-1] else np.arange(len(day))
        time_of_day = (
            np.zeros_like(self.start) if model.axis.kind == "numbers" else self.start % DAY
        )
        kind = np.unique([time_of_day, self._length, self.role], axis=1, return_inverse=True)[1]
        room = np.minimum(self.wanted, choices.widest)
        self.needs = NeedColumns(slot, room, kind.ravel(), *self._prices(per_person), day)

    def _prices(self, per_person: Ints | None) -> tuple[Ints, Ints]:
        """Return each need's crew, and each crew's price for each person."""
        factor = np.zeros_like(self.job) if per_person is None else per_person[self.job]
        crew, leader = crews_of(self._pool, self.start, self._length, factor)
        start, length = self.start[leader], self._length[leader]
        row, person, _, _ = available(
            self.model, self._pools, self._pool[leader], start, start, length
        )
        price = np.full((len(leader), len(self.people)), -1)
        cost = self._choices.cost_of(person, start[row], (start + length)[row])
        price[row, self.people.searchsorted(person)] = cost * factor[leader][row]
        return np.where(self._column < 0, -1, crew), price

    def rows_of(self, owners: Ints) -> tuple[Ints, Ints]:
        """Return the indices of those owners who are people of this table, and their rows."""
        own = np.flatnonzero(np.isin(owners, self.people))
        return own, self.people.searchsorted(owners[own])

    def counting(self, period: int = 0, step: int | None = None) -> Counting:
        """Count shifts in each period or, with `step`, their time in such steps."""
        size = np.ones_like(self.job) if step is None else self._length // step
        own = _ranks(period_of(self.model.axis, self._slot_start, period))
        return Counting(size, np.arange(len(own)), own, own)

    def spacing(self, owners: Ints, rest: int) -> Spacing:
        end = self.start + self._length + rest
        return Spacing(self.rows_of(owners)[1], self.needs.slot, self.start, end)

    def cells_of(self, chosen: Ints) -> Rows:
        """Return the table for a matrix of chosen people, without those who cannot be there."""
        cells = np.full((len(self.people), len(self.needs.day)), FREE, np.int32)
        need, column = spread(self._column, self._column + self.needs.room * (self._column >= 0))
        own, rows = self.rows_of(chosen[self.job[need], column])
        need = need[own]
        can = self.needs.price[self.needs.crew[need], rows] >= 0
        cells[rows[can], self.needs.slot[need[can]]] = need[can]
        named = np.flatnonzero(self._column < 0)
        people = np.array([self._pools[pool][0] for pool in self._pool[named]], np.int64)
        cells[self.people.searchsorted(people), self.needs.slot[named]] = named
        return cells

    def chosen_of(self, cells: Rows) -> Ints:
        row, slot = np.nonzero((cells != FREE) & (self._column[cells] >= 0))
        order = np.argsort(cells[row, slot], kind="stable")
        row, need = row[order], cells[row, slot][order]
        column = self._column[need] + np.arange(len(need)) - need.searchsorted(need)
        chosen = np.full((len(self.model), self._choices.width), -1)
        chosen[self.job[need], column] = self.people[row]
        return chosen


def _ranks(values: Ints) -> Ints:
    """Give each run of equal values a number, from 0."""
    return np.cumsum(np.append(0, values[1:] != values[:-1]))
