"""The encoding of each goal for CP-SAT.

`encode(goal, variables)` gives its value as a linear expression. A file may also have
`bound(goal, sub)`, a value that no plan of all the jobs can beat, and `unit(goal, sub)`, what 1 of
the expression is worth. For the local search it may have `measure(goal)`, or else
`frozen(goal, plan)`, the jobs that must not change. With neither, no job may. It may also have
`tightened(goal, sub, plan, attempt)`, as an `Objective` does.
"""

from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.goals import LoadGoal
from slotfit.model.reductions.needs import needs_of
from slotfit.solvers.search.subproblem import Subproblem
from slotfit.solvers.search.variables import Variables


def sum_of_squares(goal: LoadGoal, variables: Variables, size: int | None) -> Any:
    """Of the owners' numbers of jobs or, with `size`, of their times."""
    duties, sub = variables.duties, variables.sub
    limit = len(sub) if size is None else int((sub.length // size).sum())
    loads = (duties.load(duties.of(owner), size) for owner in goal.owners.tolist())
    return variables.total([duties.square(load, min(most, limit)) for load, most in loads])


def least_squares(goal: LoadGoal, sub: Subproblem, work: Ints) -> int:
    """As if the work that only the owners can do could be shared among them at will."""
    needs, rule = needs_of(sub.model), sub.model.chosen
    is_theirs = np.array([np.isin(pool, goal.owners).all() for pool in needs.pools], bool)
    counts = is_theirs[needs.pool] & ((needs.column < 0) | (not (rule and rule.may_stay_open)))
    is_all = {~machine for pool in sub.pools for machine in pool[:1000]} <= {*goal.owners.tolist()}
    total = int((needs.count * work[needs.job])[counts].sum())
    bound, people = 0, int((goal.owners >= 0).sum())
    for amount, among in ((total, people), (int(work.sum()) * is_all, len(goal.owners) - people)):
        each, more = divmod(amount, max(among, 1))
        bound += among * each * each + more * (2 * each + 1)
    return bound
