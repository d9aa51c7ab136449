"""Keep jobs together: the least time between an owner's jobs of one day, beyond their rest."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.kernels.local_search import WAITS
from slotfit.model.goals.aim import Aim, Measure
from slotfit.model.model import Model
from slotfit.model.rules.encoding import Encoding
from slotfit.model.rules.work import Work
from slotfit.model.time import DAY
from slotfit.model.time.axis import tick_size
from slotfit.model.time.periods import period_of


class ShortWaits(Aim):
    name, title = "short-waits", "short waits"
    better = "there might be less waiting"

    def _waits(self, work: Work) -> Ints:
        own, rests = work.of(self.owners), work.model.rests
        rest = np.array([rests.get(owner, 0) for owner in self.owners.tolist()], np.int64)
        day = period_of(work.model.axis, own.start, DAY)
        waits = own.start[1:] - own.end[:-1] - rest[own.index[1:]]
        return np.asarray(waits[own.follows & (day[1:] == day[:-1])])

    def amount(self, work: Work) -> int:
        return sum(self._waits(work).tolist())

    def step(self, model: Model, unit: int) -> int:
        return math.gcd(unit, *np.unique(model.length).tolist(), *model.rests.values())

    def expression(self, encoding: Encoding) -> Any:
        """Take the time from a day's first start to its last end, less the jobs and the rests."""
        cp, rests, terms = encoding.cp, encoding.model.rests, []
        size = self.step(encoding.model, encoding.unit)
        for owner in self.owners.tolist():
            rest = rests.get(owner, 0)
            for own in encoding.by_period(owner, DAY).values():
                if len(own) < 2:
                    continue
                low = (min(each.first for each in own) - encoding.zero) // size
                high = (max(each.last + each.length for each in own) + rest - encoding.zero) // size
                first, last = cp.new_int_var(low, high, ""), cp.new_int_var(low, high, "")
                wait = cp.new_int_var(0, high - low, "")
                held = [(each.length + rest) // size for each in own]
                for each, length in zip(own, held, strict=True):
                    start = each.start * (encoding.unit // size)
                    cp.add(first <= start).only_enforce_if(each.literal)
                    cp.add(last >= start + length).only_enforce_if(each.literal)
                cp.add(wait == last - first - encoding.total([each.literal for each in own], held))
                terms.append(wait)
        return encoding.total(terms)

    def measure(self) -> Measure:
        return Measure(WAITS, self.owners)

    def unit(self, model: Model) -> Fraction:
        return tick_size(model.axis)

    def say(self, work: Work) -> str:
        waits, span = self._waits(work).tolist(), work.model.axis.say_span
        if not sum(waits):
            return "no waiting"
        return f"{span(sum(waits))} of waiting in all, and the longest wait is {span(max(waits))}"
