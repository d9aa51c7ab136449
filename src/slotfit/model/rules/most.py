"""An owner has at most so many jobs, or so much time in jobs: in all, each day or each week."""

import math
from dataclasses import dataclass, replace

import numpy as np

from slotfit.kernels import Ints
from slotfit.kernels.staffing.loads import Loads
from slotfit.model.model import Model
from slotfit.model.rules.encoding import Encoding
from slotfit.model.rules.rule import Cap, Rule
from slotfit.model.rules.shift_table import ShiftTable
from slotfit.model.rules.work import Work, totals
from slotfit.model.time.periods import PERIODS, period_of
from slotfit.model.wording import counted, nouns, phrase

PER = {size: f" a {name}" for name, size in PERIODS.items()}


@dataclass(frozen=True, eq=False)
class Most(Rule):
    """A cap on each owner's work. The amount is the excess, summed over the periods."""

    name, allows_merging = "most", True
    most: int
    is_time: bool = False
    period: int = 0

    def amounts(self, work: Work) -> Ints:
        own = work.of(self.owners)
        period = period_of(work.model.axis, own.start, self.period)
        is_first = np.append(True, ~own.follows | (period[1:] != period[:-1]))[: len(period)]
        sizes = own.end - own.start if self.is_time else 1
        load = totals(np.cumsum(is_first) - 1, sizes, int(is_first.sum()))
        return totals(own.index[is_first], np.maximum(load - self.most, 0), len(self.owners))

    def require(self, encoding: Encoding) -> None:
        for owner in encoding.among(self.owners):
            for duties in encoding.by_period(owner, self.period).values():
                step = math.gcd(*(each.length for each in duties)) if self.is_time else 1
                load, highest = encoding.load(duties, step if self.is_time else None)
                if highest > self.most // step:
                    encoding.cp.add(load <= self.most // step)

    def sentence(self, model: Model) -> str:
        return phrase("at most " + self._say(model, self.most, "{nouns.job}"))

    def _say(self, model: Model, size: int, noun: str, more: str = "") -> str:
        amount = counted(size, f"{more} {noun}".strip())
        if self.is_time:
            amount = f"{model.axis.say_span(size)} {more}".strip()
        return amount + PER.get(self.period, "")

    @property
    def family(self) -> tuple[str, bool, int]:
        return self.name, self.is_time, self.period

    def slack(self, model: Model) -> tuple[int, int]:
        lengths = np.broadcast_to(model.length, len(model)).tolist()
        return (math.gcd(self.most, *lengths), sum(lengths)) if self.is_time else (1, len(model))

    def loosened(self, by: int) -> "Most":
        return replace(self, most=self.most + by)

    def allowance(self, model: Model, by: int, *, is_relative: bool) -> str:
        noun = "shift" if model.chosen and model.chosen.may_stay_open else nouns.job
        size, more = (by, "more") if is_relative else (self.most + by, "")
        words = self._say(model, size, noun, more)
        return f"{words} each" if is_relative or len(self.owners) > 1 else words

    @property
    def cap(self) -> Cap:
        return Cap(self.most, self.is_time, self.period)

    def parts(self, table: ShiftTable) -> list[Loads]:
        rows = table.rows_of(self.owners)[1]
        counting = table.counting(self.period, step=1 if self.is_time else None)
        return [Loads(rows, counting, (np.zeros_like(rows), np.full_like(rows, self.most)))]

    @property
    def durations(self) -> tuple[int]:
        return (self.period,)
