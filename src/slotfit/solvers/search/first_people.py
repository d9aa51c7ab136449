"""The people that a search starts from, and a bound on how much better any others could be.

The staffing flow knows only some rules, so no plan is better than the flow's. If that plan keeps
the other rules too, it is the best. Otherwise its valid part, or the old plan's, is the start.
"""

from contextlib import suppress
from itertools import compress

import numpy as np

from slotfit.model.errors import TimeLimitError, UnsupportedError
from slotfit.model.goals.changes import Changes
from slotfit.model.reductions.domains import Spans
from slotfit.solvers.matching.staffing import cheapest_people, is_a_cost
from slotfit.solvers.matching.staffing_network import Shifts
from slotfit.solvers.search.restaffing import Restaffing, can_restaff
from slotfit.solvers.search.solutions import holds
from slotfit.solvers.search.subproblem import Candidate, Relaxed, Subproblem
from slotfit.solvers.time_budget import TimeBudget

MOST_ARCS = 3_000_000  # A flow cannot be broken off, and a larger one takes several seconds.


def relaxed_plan(sub: Subproblem, plan: Candidate, budget: TimeBudget) -> Relaxed | None:
    """Return the plan with the flow's people, or None if the flow would take too long."""
    model, goals, starts = sub.model, sub.model.goals or (), sub.starts
    assert model.chosen is not None
    spans = Spans(starts.job, starts.first, starts.last + sub.length[starts.job])
    shifts = Shifts(model, spans)
    times = np.where(shifts.first == shifts.last, shifts.slot, np.arange(len(sub)))
    pools = np.unique([model.chosen.pool, times[model.chosen.job]], axis=1)[0]
    if sum(len(model.chosen.pools[pool]) for pool in pools.tolist()) > MOST_ARCS:
        return None
    is_known = [is_a_cost(goal, model, shifts) for goal in goals]
    with suppress(TimeLimitError, UnsupportedError):
        budget.require_time()
        chosen = cheapest_people(model, spans, shifts, list(compress(goals, is_known)), budget)
        assert chosen is not None, "the plan at hand is a flow"
        others = [False] * (len(sub.objectives) - len(goals))
        return Relaxed(plan._replace(chosen=chosen), (*others, *is_known))
    return None


def first_people(sub: Subproblem, plan: Candidate, relaxed: Relaxed | None) -> Candidate:
    """Return the best of the plan and of those that are at hand. It takes no search."""
    plans = [plan]
    if relaxed and holds(sub, relaxed.plan):
        plans.append(relaxed.plan)
        if all(relaxed.is_known[1:]):
            return relaxed.plan
    rule = sub.model.chosen
    if rule is None or not can_restaff(sub, plan):
        return min(plans, key=sub.score)
    starts = [relaxed.plan.chosen if relaxed else plan.chosen]
    changes = next((goal for goal in sub.model.goals or () if isinstance(goal, Changes)), None)
    if changes and changes.chosen is not None:
        rows = enumerate(changes.chosen.tolist())
        starts.append(
            np.array([rule.arranged(job, [k for k in old if k >= 0]) for job, old in rows])
        )
    restaffing = Restaffing(sub, plan)
    plans += filter(None, map(restaffing.mended, starts))
    return min(plans, key=sub.score)
