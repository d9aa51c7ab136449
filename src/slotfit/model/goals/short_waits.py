"""Keep jobs together: the least time between an owner's jobs of one day, beyond their rest."""

from fractions import Fraction

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.goals import Goal, Roster, tick_size


class ShortWaits(Goal):
    name = "short-waits"
    better = "there might be less waiting"

    def waits(self, roster: Roster) -> Ints:
        owner, start, end, day, rest = self.duties(roster)
        follows = (owner[1:] == owner[:-1]) & (day[1:] == day[:-1])
        return np.asarray((start[1:] - end[:-1] - rest[1:])[follows])

    def value(self, roster: Roster) -> int:
        return sum(self.waits(roster).tolist())

    def unit(self, roster: Roster) -> Fraction:
        return tick_size(roster.axis)

    def say(self, roster: Roster, value: int) -> str:
        if not value:
            return "no waiting"
        span, longest = roster.axis.say_span, int(self.waits(roster).max())
        return f"{span(value)} of waiting in all, and the longest wait is {span(longest)}"
