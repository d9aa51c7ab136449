"""What each owner lacks is at least their `least`, less their load."""

from typing import TYPE_CHECKING, Any

import numpy as np

from slotfit.kernels.local_search import LACK
from slotfit.kernels.staffing.loads import Loads
from slotfit.model.goals.shortfall import Shortfall
from slotfit.model.time import LIMIT
from slotfit.solvers.search.subproblem import Measure
from slotfit.solvers.search.variables import Variables

if TYPE_CHECKING:
    from slotfit.solvers.search.shift_table import ShiftTable


def encode(goal: Shortfall, variables: Variables) -> Any:
    duties, terms = variables.duties, []
    for leasts, size, worth in ((goal.jobs, None, goal.per_job), (goal.steps, goal.size, 1)):
        for owner, least in zip(goal.owners.tolist(), leasts.tolist(), strict=True):
            if least:
                lack = variables.model.new_int_var(0, least, "")
                variables.model.add(lack + duties.load(duties.of(owner), size)[0] >= least)
                terms.append(worth * lack)
    return variables.total(terms)


def measure(goal: Shortfall) -> Measure:
    least = np.column_stack([goal.jobs, goal.steps, np.full_like(goal.jobs, goal.per_job)])
    return Measure(LACK, goal.owners, goal.size, least)


def parts(goal: Shortfall, table: "ShiftTable") -> list[Loads]:
    own, rows = table.rows_of(goal.owners)
    no_most = np.full(len(rows), LIMIT)
    jobs = Loads(rows, table.counting(), (goal.jobs[own], no_most))
    jobs.weight = goal.per_job
    return [jobs, Loads(rows, table.counting(step=goal.size), (goal.steps[own], no_most))]
