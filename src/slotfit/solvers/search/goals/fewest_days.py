"""A literal for each owner and day, which any duty on that day makes true."""

from typing import Any

import numpy as np

from slotfit.kernels.local_search import DAYS, DISTINCT
from slotfit.model.goals.fewest_days import FewestDays
from slotfit.model.time import DAY
from slotfit.solvers.search.subproblem import Measure, Subproblem
from slotfit.solvers.search.variables import Variables


def encode(goal: FewestDays, variables: Variables) -> Any:
    duties, jobs = variables.duties, range(len(variables.sub))
    days = [own for owner in goal.owners.tolist() for own in duties.by_period(owner, DAY).values()]
    if not goal.has_names:
        ways = [each for job in jobs for each in variables.occasions(job)]
        days = list(duties.split(ways, DAY).values())
    return variables.total([duties.any_taken(own) for own in days])


def bound(goal: FewestDays, sub: Subproblem) -> int:
    """Whoever is needed by name comes at least once."""
    named = () if sub.model.people is None else sub.model.people.person
    return len(np.intersect1d(goal.owners, named)) if goal.has_names else 1


def measure(goal: FewestDays) -> Measure:
    return Measure(DAYS, goal.owners) if goal.has_names else Measure(DISTINCT, by_day=True)
