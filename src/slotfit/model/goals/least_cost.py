"""Meet people's wishes: the least total cost, as for the question `least_cost`."""

from fractions import Fraction
from typing import Any

from slotfit.kernels.local_search import COST
from slotfit.kernels.staffing.prices import PersonCosts
from slotfit.model.goals.aim import Aim, Measure
from slotfit.model.model import Model
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.rules.encoding import Encoding
from slotfit.model.rules.shift_table import ShiftTable
from slotfit.model.rules.work import Work
from slotfit.model.wording import counted, nouns, plain_value


class TotalCost(Aim):
    name, title, takes_names = "least-cost", "most wishes met", False
    better = "more wishes might be met"

    def amount(self, work: Work) -> int:
        return sum(work.costs.tolist())

    def expression(self, encoding: Encoding) -> Any:
        return encoding.cost

    def measure(self) -> Measure:
        return Measure(COST)

    def parts(self, table: ShiftTable) -> list[PersonCosts]:
        return [PersonCosts(table.needs)]

    def unit(self, model: Model) -> Fraction:
        return of_preferences(model).unit if model.has_costs else Fraction(1)

    def say(self, work: Work) -> str:
        if not work.costs.any():
            return "all wishes met"
        met = f"{int((work.costs == 0).sum()):,} of {counted(len(work.costs), nouns.job)}"
        cost = plain_value(self.amount(work) * self.unit(work.model))
        return f"all wishes met for {met}, at a cost of {cost}"
