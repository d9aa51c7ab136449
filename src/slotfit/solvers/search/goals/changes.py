"""A job is unchanged only if it has its old start, its old machine and all its old people."""

from typing import Any

import numpy as np

from slotfit.goals import UNKNOWN
from slotfit.goals.changes import Changes
from slotfit.kernels import Mask
from slotfit.solvers.search.subproblem import Candidate
from slotfit.solvers.search.variables import Variables
from slotfit.timeline import NEVER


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
