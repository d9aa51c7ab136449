"""Let each owner come on few days. Without any names, use few days at all."""

from dataclasses import dataclass

import numpy as np

from slotfit.model.constraints import Constraint, Pairs
from slotfit.model.goals import Goal, Roster
from slotfit.model.wording import counted


@dataclass(frozen=True, eq=False)
class FewestDays(Goal):
    name, needs_names = "fewest-days", False
    better = "fewer days might be enough"
    has_names: bool = True

    def couples(self, jobs: int, involved: Pairs) -> Pairs:
        return (Goal if self.has_names else Constraint).couples(self, jobs, involved)

    def value(self, roster: Roster) -> int:
        own = self.duties(roster)
        visits = np.column_stack([own.owner, own.day]) if self.has_names else roster.day
        return len(np.unique(visits, axis=0))

    def say(self, roster: Roster, value: int) -> str:
        days, names = counted(value, "day"), len(np.unique(self.duties(roster).owner))
        return f"{days} in all for {counted(names, 'name')}" if names > 1 else days
