"""The staffing flow as a relaxation. It knows only some rules, so no plan beats its own."""

from contextlib import suppress
from itertools import compress
from typing import NamedTuple

import numpy as np

from slotfit.model.errors import TimeLimitError, UnsupportedError
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.reductions.domains import domains
from slotfit.model.rules.rest import Rest
from slotfit.model.rules.work import Work, keeps_the_rules
from slotfit.solvers.matching.staffing import cheapest_people, is_a_cost
from slotfit.solvers.matching.staffing_network import Shifts
from slotfit.solvers.time_budget import TimeBudget
from slotfit.verify.schedule import plan_violations

MOST_ARCS = 3_000_000  # A flow cannot be broken off, and a larger one takes several seconds.


class Relaxed(NamedTuple):
    """The best people if some rules are left out, by those of the goals that the flow knows."""

    plan: Plan
    is_known: list[bool]
    is_valid: bool
    """Whether the plan keeps every rule all the same."""

    def is_best(self, model: Model) -> bool:
        work = Work(model, self.plan)
        others = (
            goal for goal, known in zip(model.goals or (), self.is_known, strict=True) if not known
        )
        return self.is_valid and not any(goal.amount(work) for goal in others)


def relaxed_plan(model: Model, plan: Plan, budget: TimeBudget) -> Relaxed | None:
    """Give a valid plan the flow's people. Return None if the flow would take too long."""
    assert model.chosen is not None
    goals, spans = model.goals or (), domains(model, points=plan.start)
    shifts = Shifts(model, spans)
    times = np.where(shifts.first == shifts.last, shifts.slot, np.arange(len(model)))
    pools = np.unique([model.chosen.pool, times[model.chosen.job]], axis=1)[0]
    if sum(len(model.chosen.pools[pool]) for pool in pools.tolist()) > MOST_ARCS:
        return None
    is_known = [is_a_cost(goal, model, shifts) for goal in goals]
    with suppress(TimeLimitError, UnsupportedError):
        budget.require_time()
        chosen = cheapest_people(model, spans, shifts, list(compress(goals, is_known)), budget)
        assert chosen is not None, "the plan at hand is a flow"
        plan = plan._replace(chosen=chosen)
        if not shifts.are_fixed:
            return Relaxed(plan, is_known, not any(plan_violations(model, plan)))
        # At fixed times, all that the flow can get wrong besides the rules is an overlap.
        overlap = Rest(np.unique(model.involved[1]), 0)
        return Relaxed(
            plan, is_known, keeps_the_rules(model.with_rules([overlap, *model.rules]), plan)
        )
    return None
