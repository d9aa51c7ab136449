"""The cost of the starts, and of the chosen people."""

from typing import Any

from slotfit.goals.least_cost import TotalCost
from slotfit.kernels.local_search import COST
from slotfit.solvers.search.subproblem import Measure, Subproblem
from slotfit.solvers.search.variables import Variables


def encode(goal: TotalCost, variables: Variables) -> Any:
    return variables.cost


def bound(goal: TotalCost, sub: Subproblem) -> int:
    return int(sub.least_costs().sum())


def measure(goal: TotalCost) -> Measure:
    return Measure(COST)
