"""Meet people's wishes: the least total cost, as for the question `least_cost`."""

from fractions import Fraction

from slotfit.model.goals import Goal, Roster
from slotfit.model.wording import counted, plain_value


class TotalCost(Goal):
    name, takes_names = "least-cost", False
    better = "more wishes might be met"

    def value(self, roster: Roster) -> int:
        return sum(roster.cost.tolist())

    def unit(self, roster: Roster) -> Fraction:
        return roster.cost_unit

    def say(self, roster: Roster, value: int) -> str:
        if not roster.cost.any():
            return "all wishes met"
        met = f"{int((roster.cost == 0).sum()):,} of {counted(len(roster.jobs), 'job')}"
        return f"all wishes met for {met}, at a cost of {plain_value(value * roster.cost_unit)}"
