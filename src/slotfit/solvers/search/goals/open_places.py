"""The open places of all jobs, or the sum of their squares."""

from typing import Any

import numpy as np

from slotfit.goals.open_places import OpenPlaces
from slotfit.kernels import Mask
from slotfit.solvers.search.subproblem import Candidate
from slotfit.solvers.search.variables import Variables


def encode(goal: OpenPlaces, variables: Variables) -> Any:
    rule = variables.sub.model.chosen
    terms = [variables.total(own) for own in variables.crews.open.values()] if rule else []
    if rule and goal.squared:
        terms = [variables.duties.square(each, rule.width) for each in terms]
    return variables.total(terms)


def frozen(goal: OpenPlaces, plan: Candidate) -> Mask:
    """None: the local search neither fills nor empties a place."""
    return np.zeros(len(plan.start), bool)
