"""The squares of the numbers of jobs."""

from typing import Any

import numpy as np

from slotfit.goals.even_load import EvenLoad
from slotfit.kernels.local_search import JOBS
from slotfit.solvers.search.goals import least_squares, sum_of_squares
from slotfit.solvers.search.subproblem import Measure, Subproblem
from slotfit.solvers.search.variables import Variables


def encode(goal: EvenLoad, variables: Variables) -> Any:
    return sum_of_squares(goal, variables, None)


def bound(goal: EvenLoad, sub: Subproblem) -> int:
    return least_squares(goal, sub, np.ones(len(sub), np.int64))


def measure(goal: EvenLoad) -> Measure:
    return Measure(JOBS, goal.owners)
