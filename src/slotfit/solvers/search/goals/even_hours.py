"""The squares of the times in jobs."""

from typing import TYPE_CHECKING, Any

from slotfit.kernels.local_search import TIME
from slotfit.kernels.staffing.loads import Loads
from slotfit.model.goals.even_hours import EvenHours
from slotfit.solvers.search.goals import least_squares, sum_of_squares
from slotfit.solvers.search.subproblem import Measure, Subproblem
from slotfit.solvers.search.variables import Variables

if TYPE_CHECKING:
    from slotfit.solvers.search.shift_table import ShiftTable


def encode(goal: EvenHours, variables: Variables) -> Any:
    return sum_of_squares(goal, variables, goal.size)


def bound(goal: EvenHours, sub: Subproblem) -> int:
    return least_squares(goal, sub, sub.length // goal.size)


def measure(goal: EvenHours) -> Measure:
    return Measure(TIME, goal.owners, goal.size)


def parts(goal: EvenHours, table: "ShiftTable") -> list[Loads]:
    return [Loads(table.rows_of(goal.owners)[1], table.counting(step=goal.size))]
