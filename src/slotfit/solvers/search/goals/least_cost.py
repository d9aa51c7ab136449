"""The cost of the starts, and of the chosen people."""

from typing import TYPE_CHECKING, Any

from slotfit.kernels.local_search import COST
from slotfit.kernels.staffing.prices import Prices
from slotfit.model.goals.least_cost import TotalCost
from slotfit.solvers.search.subproblem import Measure, Subproblem
from slotfit.solvers.search.variables import Variables

if TYPE_CHECKING:
    from slotfit.solvers.search.shift_table import ShiftTable


def encode(goal: TotalCost, variables: Variables) -> Any:
    return variables.cost


def bound(goal: TotalCost, sub: Subproblem) -> int:
    return int(sub.least_costs().sum())


def measure(goal: TotalCost) -> Measure:
    return Measure(COST)


def parts(goal: TotalCost, table: "ShiftTable") -> list[Prices]:
    return [Prices(table.needs)]
