"""A literal for each start in use. If starts are many: for each job that opens a session."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from slotfit.kernels.local_search import DISTINCT
from slotfit.kernels.local_search.set_cover import smaller_cover
from slotfit.model.goals.fewest_slots import FewestSlots
from slotfit.solvers.search.subproblem import Candidate, Measure, Subproblem
from slotfit.solvers.search.variables import Variables

MOST_CELLS = 1_000_000


def encode(goal: FewestSlots, variables: Variables) -> Any:
    model, sub = variables.model, variables.sub
    ways = [each for job in range(len(sub)) for each in variables.occasions(job)]
    terms = []
    if all(each.first == each.last for each in ways):
        at = defaultdict(list)
        for each in ways:
            at[each.first].append(each)
        for alike in at.values():
            terms.append(used := variables.duties.any_taken(alike))
            model.add(variables.duties.load(alike)[0] <= _machines(sub) * used)
        return variables.total(terms)
    for k, own in enumerate(ways):
        variables.budget.require_time()
        terms.append(is_first := model.new_bool_var(""))
        joins = []
        near = [each for each in ways[:k] if each.first <= own.last and own.first <= each.last]
        for other in near:
            joins.append(together := model.new_bool_var(""))
            model.add(own.start == other.start).only_enforce_if(together)
            model.add(together <= other.literal)
        model.add(is_first + variables.total(joins) >= own.literal)
    return variables.total(terms)


def bound(goal: FewestSlots, sub: Subproblem) -> int:
    """A start serves only so many jobs, and only one of each person's."""
    busiest = np.bincount(sub.model.people.person).max(initial=0) if sub.model.people else 0
    return max(-(-len(sub) // _machines(sub)), int(busiest))


def _machines(sub: Subproblem) -> int:
    return max(sum(map(len, sub.pools)), 1)


def measure(goal: FewestSlots) -> Measure:
    return Measure(DISTINCT)


def tightened(
    goal: FewestSlots, sub: Subproblem, plan: Candidate, attempt: int
) -> Subproblem | None:
    """With fewer times than the plan uses, among which every job still has one of its own."""
    if sub.loss is not None or sub.count_starts() > MOST_CELLS:
        return None
    starts = sub.each_start()
    times, column = np.unique(starts.first, return_inverse=True)
    if (cells := len(sub) * len(times)) > MOST_CELLS or not np.isin(plan.start, times).all():
        return None
    (covers := np.zeros((len(sub), len(times)), bool))[starts.job, column] = True
    steps = 50 * MOST_CELLS // (cells + 10_000)
    kept = smaller_cover(covers, np.isin(times, plan.start), steps, attempt)
    return None if kept is None else replace(sub, starts=starts.take(kept[column]))
