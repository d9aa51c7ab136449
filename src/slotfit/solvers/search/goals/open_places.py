"""The open places of all jobs, those with a role, or the sum of each job's number squared."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np

from slotfit.kernels import Mask
from slotfit.kernels.staffing.headcounts import Headcounts
from slotfit.model.goals.open_places import OpenPlaces
from slotfit.model.time.intervals import spread
from slotfit.solvers.search.subproblem import Candidate, Subproblem
from slotfit.solvers.search.variables import Variables

if TYPE_CHECKING:
    from slotfit.solvers.search.shift_table import ShiftTable


def encode(goal: OpenPlaces, variables: Variables) -> Any:
    rule = variables.sub.model.chosen
    if rule is None:
        return 0
    by_job: dict[int, list[Any]] = defaultdict(list)
    for need, terms in variables.crews.open.items():
        if goal.count != "roles" or rule.role[need] >= 0:
            by_job[rule.job[need]] += terms
    totals = {job: variables.total(terms) for job, terms in by_job.items()}
    if goal.count == "squares":
        places = rule.places(len(variables.sub)).tolist()
        totals = {job: variables.duties.square(each, places[job]) for job, each in totals.items()}
    return variables.total(list(totals.values()))


def parts(goal: OpenPlaces, table: "ShiftTable") -> list[Headcounts]:
    key, wanted, room = np.arange(len(table.job)), table.wanted, table.needs.room
    if goal.count == "roles":
        wanted = wanted * (table.role >= 0)
    if goal.count == "squares":
        key = table.job
        wanted, room = (np.bincount(key, each).astype(np.int64) for each in (wanted, room))
    own, filled = spread(np.zeros_like(room), room + 1)
    cost = np.maximum(wanted[own] - filled, 0) ** (2 if goal.count == "squares" else 1)
    return [Headcounts(key, np.flatnonzero(filled == 0), cost)]


def frozen(goal: OpenPlaces, plan: Candidate) -> Mask:
    """None: the local search neither fills nor empties a place."""
    return np.zeros(len(plan.start), bool)


def tightened(
    goal: OpenPlaces, sub: Subproblem, plan: Candidate, attempt: int
) -> Subproblem | None:
    """Return the subproblem if jobs can move, since a plan made afresh has no open place."""
    return sub if goal.count == "all" and not sub.is_fixed else None
