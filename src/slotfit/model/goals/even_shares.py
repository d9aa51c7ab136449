"""Share the jobs, or the time in jobs, evenly: the least sum of the squares of the loads."""

from fractions import Fraction
from typing import Any, Self

import numpy as np

from slotfit.kernels import Ints
from slotfit.kernels.local_search import JOBS, TIME
from slotfit.kernels.staffing.loads import Loads
from slotfit.model.errors import UnsupportedError
from slotfit.model.goals.aim import LoadGoal, Measure
from slotfit.model.model import Model
from slotfit.model.reductions.needs import needs_of
from slotfit.model.rules.encoding import Encoding
from slotfit.model.rules.shift_table import ShiftTable
from slotfit.model.rules.work import Work
from slotfit.model.time.axis import tick_size
from slotfit.model.wording import counted, nouns, phrase

MOST_STEPS = 2**25  # The square of a load must stay exact in CP-SAT's floats.


class EvenLoad(LoadGoal):
    name, title = "even-load", phrase("an even number of {nouns.jobs}")
    better = phrase("the {nouns.jobs} might be shared more evenly")

    def each(self, index: Ints, jobs: Ints, steps: Ints) -> Ints:
        return steps * steps if self.counts_time else jobs * jobs

    def _sizes(self, model: Model) -> Ints:
        """Return what each job adds to a load."""
        lengths = np.broadcast_to(model.length, len(model))
        return lengths // self.size if self.counts_time else np.ones(len(model), np.int64)

    def expression(self, encoding: Encoding) -> Any:
        limit, squares = int(self._sizes(encoding.model).sum()), []
        for owner in self.owners.tolist():
            duties = encoding.duties(owner)
            load, most = encoding.load(duties, self.size if self.counts_time else None)
            squares.append(encoding.square(load, min(most, limit)))
        return encoding.total(squares)

    def bound(self, model: Model) -> int:
        """Pretend that the work which only the owners can do could be shared among them at will."""
        needs, sizes = needs_of(model), self._sizes(model)
        is_theirs = np.array([np.isin(pool, self.owners).all() for pool in needs.pools], bool)
        counts = is_theirs[needs.pool]
        if model.chosen and model.chosen.may_stay_open:
            counts &= needs.column < 0
        machines = len(self.machines)
        work = int((needs.count * sizes[needs.job])[counts].sum())
        shares = [(work, len(self.owners) - machines)]
        if machines == len(model.machine_names or ()):
            shares.append((int(sizes.sum()), machines))
        bound = 0
        for work, among in shares:
            each, more = divmod(work, among) if among else (0, 0)
            bound += among * each * each + more * (2 * each + 1)
        return bound

    def measure(self) -> Measure:
        return Measure(TIME if self.counts_time else JOBS, self.owners, self.size)

    def parts(self, table: ShiftTable) -> list[Loads]:
        counting = table.counting(step=self.size if self.counts_time else None)
        return [Loads(table.rows_of(self.owners)[1], counting)]

    def say(self, work: Work) -> str:
        jobs = self.loads(work)[0].tolist() or [0]
        low, high = min(jobs), max(jobs)
        since = "" if low == high else f"{low:,} {'or' if high == low + 1 else 'to'} "
        return f"{since}{counted(high, nouns.job)} each"


class EvenHours(EvenLoad):
    name, title, counts_time = "even-hours", "even hours", True
    better = "the hours might be shared more evenly"

    @classmethod
    def of(cls, model: Model, owners: Ints) -> Self:
        goal = super().of(model, owners)
        if (np.broadcast_to(model.length, len(model)) // goal.size).sum(dtype=float) > MOST_STEPS:
            raise UnsupportedError(
                "for even-hours, the lengths add up to more than the limit of 2^25 of their finest"
                " step; round them"
            )
        return goal

    def unit(self, model: Model) -> Fraction:
        return (self.size * tick_size(model.axis)) ** 2

    def say(self, work: Work) -> str:
        axis, steps = work.model.axis, self.loads(work)[1].tolist() or [0]
        ends = dict.fromkeys(side(steps) * self.size for side in (min, max))
        if axis.kind == "numbers":
            return " to ".join(map(axis.say_span, ends)) + " each"
        hours = (round(end * tick_size(axis) / 60, 2) for end in ends)
        return " to ".join(f"{float(each):g}" for each in hours) + " h each"
