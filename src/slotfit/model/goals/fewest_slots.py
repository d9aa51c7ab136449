"""Run jobs side by side in few sessions: the least number of different starts."""

import numpy as np

from slotfit.model.constraints import Constraint, Pairs
from slotfit.model.goals import Goal, Roster
from slotfit.model.wording import counted


class FewestSlots(Goal):
    name, takes_names = "fewest-slots", False
    better = "fewer sessions might be enough"

    def couples(self, jobs: int, involved: Pairs) -> Pairs:
        return Constraint.couples(self, jobs, involved)

    def value(self, roster: Roster) -> int:
        start = np.sort(roster.start)  # Several times faster than np.unique.
        return int(np.count_nonzero(start[1:] != start[:-1])) + (len(start) > 0)

    def say(self, roster: Roster, value: int) -> str:
        return counted(value, "session")
