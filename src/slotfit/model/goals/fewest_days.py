"""Let each owner come on few days. Without any names, use few days at all."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from slotfit.kernels import Ints
from slotfit.kernels.local_search import DAYS, DISTINCT
from slotfit.model.fields import Pairs
from slotfit.model.goals.aim import Aim, Measure
from slotfit.model.model import Model
from slotfit.model.rules.encoding import Encoding
from slotfit.model.rules.rule import Rule
from slotfit.model.rules.work import Work
from slotfit.model.time import DAY
from slotfit.model.time.periods import period_of
from slotfit.model.wording import counted


@dataclass(frozen=True, eq=False)
class FewestDays(Aim):
    name, title, needs_names = "fewest-days", "few days", False
    better = "fewer days might be enough"
    has_names: bool = True

    @classmethod
    def of(cls, model: Model, owners: Ints) -> Self:
        return cls(owners, has_names=len(owners) > 0)

    def amount(self, work: Work) -> int:
        axis, own = work.model.axis, work.of(self.owners)
        if not self.has_names:
            return len(np.unique(period_of(axis, work.plan.start[work.plan.jobs], DAY)))
        return len(np.unique([own.index, period_of(axis, own.start, DAY)], axis=1).T)

    def expression(self, encoding: Encoding) -> Any:
        """Make a literal for each owner and day, which any duty on that day makes true."""
        by_day = [encoding.by_period(owner, DAY) for owner in self.owners.tolist()]
        if not self.has_names:
            ways = [each for job in range(len(encoding.model)) for each in encoding.occasions(job)]
            by_day = [encoding.split(ways, DAY)]
        return encoding.total([encoding.any_taken(own) for days in by_day for own in days.values()])

    def bound(self, model: Model) -> int:
        """Count those who are needed by name, as each of them comes at least once."""
        named = () if model.people is None else model.people.person
        return len(np.intersect1d(self.owners, named)) if self.has_names else 1

    def measure(self) -> Measure:
        return Measure(DAYS, self.owners) if self.has_names else Measure(DISTINCT, by_day=True)

    def couples(self, jobs: int, involved: Pairs) -> Pairs:
        return (Aim if self.has_names else Rule).couples(self, jobs, involved)

    def say(self, work: Work) -> str:
        days, names = counted(self.amount(work), "day"), len(np.unique(work.of(self.owners).index))
        return f"{days} in all for {counted(names, 'name')}" if names > 1 else days
