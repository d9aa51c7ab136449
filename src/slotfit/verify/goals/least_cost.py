"""The total cost."""

from fractions import Fraction

from slotfit.model.goals.least_cost import TotalCost
from slotfit.model.model import Model
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.verify.constraints import Rows
from slotfit.verify.costs import costs_of


def value(goal: TotalCost, model: Model, rows: Rows) -> Fraction:
    assert rows.machine is not None
    pricing = of_preferences(model)
    costs = costs_of(model, pricing, rows.jobs, rows.start, rows.machine, rows.chosen)
    return int(sum(costs.tolist())) * pricing.unit
