"""The squares of the numbers of jobs."""

from typing import TYPE_CHECKING, Any

import numpy as np

from slotfit.kernels.local_search import JOBS
from slotfit.kernels.staffing.loads import Loads
from slotfit.model.goals.even_load import EvenLoad
from slotfit.solvers.search.goals import least_squares, sum_of_squares
from slotfit.solvers.search.subproblem import Measure, Subproblem
from slotfit.solvers.search.variables import Variables

if TYPE_CHECKING:
    from slotfit.solvers.search.shift_table import ShiftTable


def encode(goal: EvenLoad, variables: Variables) -> Any:
    return sum_of_squares(goal, variables, None)


def bound(goal: EvenLoad, sub: Subproblem) -> int:
    return least_squares(goal, sub, np.ones(len(sub), np.int64))


def measure(goal: EvenLoad) -> Measure:
    return Measure(JOBS, goal.owners)


def parts(goal: EvenLoad, table: "ShiftTable") -> list[Loads]:
    return [Loads(table.rows_of(goal.owners)[1], table.counting())]
