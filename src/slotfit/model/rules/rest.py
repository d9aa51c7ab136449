"""Some time lies between any two jobs of an owner."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.fields import Scale
from slotfit.model.model import Model
from slotfit.model.rules.encoding import Encoding
from slotfit.model.rules.rule import Rule
from slotfit.model.rules.shift_table import ShiftTable
from slotfit.model.rules.work import Work
from slotfit.model.time import NEVER
from slotfit.model.wording import nouns


@dataclass(frozen=True, eq=False)
class Rest(Rule):
    """A least rest. The amount is the number of pairs of successive jobs that are too close."""

    name, allows_merging = "rest", True
    size: int

    def amounts(self, work: Work) -> Ints:
        own = work.of(self.owners)
        is_close = own.follows & (own.start[1:] < own.end[:-1] + self.size)
        return np.bincount(own.index[1:][is_close], minlength=len(self.owners))

    def require(self, encoding: Encoding) -> None:
        for owner in encoding.among(self.owners):
            encoding.keep_apart(encoding.duties(owner), self.size)

    def sentence(self, model: Model) -> str:
        return f"a rest of {model.axis.say_span(self.size)}"

    @property
    def family(self) -> tuple[str, int]:
        return self.name, self.size

    def slack(self, model: Model) -> tuple[int, int]:
        times = np.append(model.release, model.deadline[model.deadline != NEVER])
        sizes = np.append(times - times[0], model.length)
        return int(np.gcd.reduce(sizes, initial=self.size)), self.size

    def loosened(self, by: int) -> "Rest | None":
        return replace(self, size=self.size - by) if by < self.size else None

    def allowance(self, model: Model, by: int, *, is_relative: bool) -> str:
        if by >= self.size:
            return f"{nouns.jobs} with no rest"
        return f"a rest of only {model.axis.say_span(self.size - by)}"

    @property
    def rest(self) -> int:
        return self.size

    def parts(self, table: ShiftTable) -> list[Any]:
        return [table.spacing(self.owners, self.size)]

    def rescaled(self, scale: Scale) -> "Rest":
        return replace(self, size=int(scale(self.size)))

    @property
    def durations(self) -> tuple[int]:
        return (self.size,)
