"""A job is unchanged only if it has its old start, its old machine and all its old people."""

from typing import TYPE_CHECKING, Any

import numpy as np

from slotfit.kernels import Mask
from slotfit.kernels.staffing.headcounts import Headcounts
from slotfit.model.goals import UNKNOWN
from slotfit.model.goals.changes import Changes
from slotfit.model.reductions.needs import available
from slotfit.model.time import NEVER
from slotfit.solvers.search.subproblem import Candidate, Subproblem
from slotfit.solvers.search.variables import Variables

if TYPE_CHECKING:
    from slotfit.solvers.search.shift_table import ShiftTable


def encode(goal: Changes, variables: Variables) -> Any:
    sub, terms = variables.sub, []
    if goal.count == "people":
        stays = [each for job in range(len(sub)) for each in _people(goal, variables, job)]
        return variables.total([1 - each for each in stays])
    pool = {machines[0]: number for number, machines in enumerate(sub.pools) if len(machines)}
    places = sub.model.chosen.places(len(sub)) if sub.model.chosen else None
    for job in np.flatnonzero(goal.start != NEVER).tolist():
        same = [variables.starts_at(job, int(goal.start[job]))]
        if goal.count == "any" and (home := int(goal.machine[job])) != UNKNOWN:
            same.append(home in pool and variables.machine(job, pool[home]))
        if goal.count == "any" and goal.chosen is not None and places is not None:
            people = _people(goal, variables, job)
            same += [*people, int(len(people) == places[job])]
        terms.append(changed := variables.model.new_bool_var(""))
        for each in same:
            variables.model.add(changed + each >= 1)
    return variables.total(terms)


def _people(goal: Changes, variables: Variables, job: int) -> list[Any]:
    """For each of the job's old people, whether they stay in it."""
    old = [] if goal.chosen is None else [one for one in goal.chosen[job].tolist() if one != -1]
    members = variables.crews.members[job] if variables.crews else []
    return [variables.total([literal for each, literal in members if each == one]) for one in old]


def frozen(goal: Changes, plan: Candidate) -> Mask:
    if goal.count == "people" and goal.chosen is not None:
        return np.asarray(goal.taken_off(plan.chosen) < (goal.chosen != -1).sum(axis=1))
    return np.asarray((goal.start == plan.start) & (goal.count != "people"))


def bound(goal: Changes, sub: Subproblem) -> int:
    """Count what must change because old people are gone, or cannot come at the job's times."""
    if goal.count == "moves" or goal.chosen is None:
        return 0
    job, column = np.nonzero(goal.chosen != -1)
    person, (first, end) = goal.chosen[job, column], sub.hull
    can = np.zeros(len(job), bool)
    known = np.flatnonzero(person >= 0)
    pools = np.arange(person.max(initial=0) + 1)[:, None]
    times = first[job[known]], (end - sub.length)[job[known]], sub.length[job[known]]
    can[known[available(sub.model, list(pools), person[known], *times)[0]]] = True
    return int((~can).sum()) if goal.count == "people" else len(np.unique(job[~can]))


def parts(goal: Changes, table: "ShiftTable") -> list[Headcounts]:
    if goal.count == "moves" or goal.chosen is None or not goal.chosen.size:
        return []
    old = np.full_like(goal.chosen, -1)
    own, rows = table.rows_of(goal.chosen.ravel())
    old.ravel()[own] = rows
    width = old.shape[1] + 1
    missing = np.maximum((goal.chosen != -1).sum(axis=1)[:, None] - np.arange(width), 0)
    if goal.count == "any":  # A job that has moved has changed, whoever is in it.
        missing = np.minimum(missing, 1) * (goal.start == table.job_start)[:, None]
    key = np.where(table.needs.crew >= 0, table.job, -1)
    return [Headcounts(key, np.arange(len(old)) * width, missing.ravel(), old)]
