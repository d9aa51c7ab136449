"""Let the goals choose among the schedules that answer a question equally well."""

from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from slotfit.model.evidence import Best, Outcome, Reached
from slotfit.model.fields import NO_ROWS
from slotfit.model.goals.aim import Aim
from slotfit.model.goals.least_cost import TotalCost
from slotfit.model.goals.shortfall import Shortfall
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.rules.work import Work
from slotfit.model.wording import plain_value
from slotfit.solvers import choose
from slotfit.solvers.method import Settled
from slotfit.solvers.time_budget import TimeBudget

NOTHING = Settled()


class Improved(NamedTuple):
    best: Best
    method: str
    gaps: tuple[int, ...] = ()
    """How far each of the question's own goals is above its bound."""


def own_share(model: Model, budget: TimeBudget) -> TimeBudget:
    """Return the time for a question's own search, which leaves some for any goals."""
    return budget.share(2 / 3) if model.goals else budget


def cost_goals(model: Model) -> tuple[Aim, ...]:
    """Return the total cost as a goal, if anything costs anything."""
    return (TotalCost(NO_ROWS),) if model.has_costs else ()


def with_goals(
    model: Model,
    best: Best,
    method: str,
    budget: TimeBudget,
    own: tuple[Aim, ...] = (),
    settled: Settled = NOTHING,
) -> Improved:
    """Improve the plan by the question's `own` goals, of which some are `settled`, and the rest."""
    plan, goals = best.plan, (*own, *(model.goals or ()))
    gaps = (0,) * len(goals)
    if len(goals) > settled.goals and len(model):
        improving = choose.for_goals(model.with_goals(*goals), budget, settled)
        (plan, gaps), method = improving.best(plan), improving.name
    outcome = outcome_of(model, plan, gaps[len(own) :])
    unproved = [goal for goal, gap in zip(goals, gaps, strict=True) if gap]
    if unproved:
        outcome = outcome._replace(is_best=False, better=unproved[0].better)
    return Improved(best._replace(plan=plan, outcome=outcome), method, gaps[: len(own)])


def outcome_of(model: Model, plan: Plan, gaps: tuple[int, ...] = ()) -> Outcome:
    """Work out what the problem's goals come to, given how far each is above its bound."""
    work, reached, short = Work(model, plan), [], dict[str, Fraction]()
    for goal, gap in zip_longest(model.goals or (), gaps, fillvalue=0):
        assert isinstance(goal, Aim)
        unit = goal.unit(model)
        if isinstance(goal, Shortfall):
            lacks = goal.amounts(work)
            for owner, lack in np.column_stack([goal.owners, lacks])[lacks > 0].tolist():
                name = model.owner_name(owner)
                short[name] = short.get(name, 0) + lack * unit
        else:
            amount = goal.amount(work)
            values = plain_value(amount * unit), plain_value((amount - gap) * unit)
            reached.append(Reached(goal.name, *values, goal.say(work)))
    return Outcome(tuple(reached), tuple((name, plain_value(lack)) for name, lack in short.items()))
