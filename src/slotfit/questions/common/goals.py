"""Let the goals choose among the schedules that answer a question equally well."""

from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from slotfit.model.constraints import NO_ROWS
from slotfit.model.evidence import Reached, Solution
from slotfit.model.model import Model
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.wording import plain_value
from slotfit.questions.common.costs import each_cost
from slotfit.solvers import choose
from slotfit.solvers.method import Settled
from slotfit.solvers.time_budget import TimeBudget

if TYPE_CHECKING:
    from slotfit.model.goals import Goal

NOTHING = Settled()


class Improved(NamedTuple):
    solution: Solution
    method: str
    gaps: tuple[int, ...] = ()
    """How far each of the question's own goals is above its bound."""


def own_share(model: Model, budget: TimeBudget) -> TimeBudget:
    """The time for a question that might use it all, so that some is left for the goals."""
    return budget.share(2 / 3) if model.goals else budget


def cost_goals(model: Model) -> "tuple[Goal, ...]":
    """The total cost as a goal, if anything costs anything."""
    from slotfit.model.goals.least_cost import TotalCost

    return (TotalCost(NO_ROWS),) * model.has_costs


def with_goals(
    model: Model,
    solution: Solution,
    method: str,
    budget: TimeBudget,
    own: "tuple[Goal, ...]" = (),
    settled: Settled = NOTHING,
) -> Improved:
    """The question's `own` goals come before the problem's. The first few may be `settled`."""
    goals = (*own, *(model.goals or ()))
    gaps = (0,) * len(goals)
    if len(goals) > settled.goals and len(model):
        improving = choose.for_goals(model.with_goals(*goals), budget, settled)
        (solution, gaps), method = improving.best(solution), improving.name
    solution = evaluated(model, solution, gaps[len(own) :])
    unproved = [goal for goal, gap in zip(goals, gaps, strict=True) if gap]
    if unproved:
        solution = solution._replace(is_best=False, better=unproved[0].better)
    return Improved(solution, method, gaps[: len(own)])


def evaluated(model: Model, solution: Solution, gaps: tuple[int, ...]) -> Solution:
    """With what the problem's goals come to."""
    if not model.goals:
        return solution
    from slotfit.model.goals.shortfall import Shortfall
    from slotfit.model.reductions.roster import roster_of

    if model.has_costs and any(goal.name == "least-cost" for goal in model.goals):
        pricing = of_preferences(model)
        roster = roster_of(model, solution, each_cost(model, pricing, solution), pricing.unit)
    else:
        roster = roster_of(model, solution, np.broadcast_to(0, len(solution.start)))
    reached, short = [], dict[str, Fraction]()
    for goal, gap in zip(model.goals, gaps, strict=True):
        value, unit = goal.value(roster), goal.unit(roster)
        if isinstance(goal, Shortfall):
            lacks = goal.each(np.arange(len(goal.owners)), *goal.loads(roster))
            for owner, lack in np.column_stack([goal.owners, lacks])[lacks > 0].tolist():
                name = model.owner_name(owner)
                short[name] = short.get(name, 0) + lack * unit
        else:
            amounts = plain_value(value * unit), plain_value((value - gap) * unit)
            reached.append(Reached(goal.name, *amounts, goal.say(roster, value)))
    lacking = tuple((name, plain_value(lack)) for name, lack in short.items())
    return solution._replace(goals=tuple(reached), short=lacking, is_best=not any(gaps))
