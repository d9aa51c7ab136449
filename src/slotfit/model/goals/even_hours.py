"""Share the time evenly: the least sum of the squares of each owner's time in jobs."""

from fractions import Fraction

from slotfit.kernels import Ints
from slotfit.model.goals import LoadGoal, Roster, tick_size


class EvenHours(LoadGoal):
    name, counts_time = "even-hours", True
    better = "the hours might be shared more evenly"

    def each(self, index: Ints, jobs: Ints, steps: Ints) -> Ints:
        return steps * steps

    def unit(self, roster: Roster) -> Fraction:
        return (self.size * tick_size(roster.axis)) ** 2

    def say(self, roster: Roster, value: int) -> str:
        steps = self.loads(roster)[1].tolist() or [0]
        ends = dict.fromkeys(side(steps) * self.size for side in (min, max))
        if roster.axis.kind == "numbers":
            return " to ".join(map(roster.axis.say_span, ends)) + " each"
        hours = (round(end * tick_size(roster.axis) / 60, 2) for end in ends)
        return " to ".join(f"{float(each):g}" for each in hours) + " h each"
