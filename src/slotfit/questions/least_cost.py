"""The question of which schedule people like best."""

from slotfit.model.evidence import Best, RawConflict
from slotfit.model.problem import Problem, model_of
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.results.most_and_cheapest import LeastCost
from slotfit.model.results.schedule import Conflict
from slotfit.model.rules.work import Work
from slotfit.questions.common.goals import cost_goals, own_share, with_goals
from slotfit.questions.common.question import Question
from slotfit.solvers import choose
from slotfit.solvers.method import Deciding, Settled
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit


def least_cost(problem: Problem, *, time_limit: TimeLimit = DEFAULT_LIMIT) -> LeastCost | Conflict:
    """Schedule every job on time at the least total cost.

    A job costs its weight times the sum of its window's cost and its distance from its target.
    For jobs of one slot it takes a shortest path for each job, and no list of all pairs.

    Examples
    --------
    >>> best = least_cost(Problem(deadline=[3, 3], target=[2, 2], weight=[1, 5]))
    >>> best.schedule.start, best.cost
    (array([1, 2]), 1)
    """
    model, budget = model_of(problem), TimeBudget(time_limit)
    # With people to choose, the cost is made least as a goal is, which may be by a flow.
    is_settled = model.has_costs and not model.chosen
    method: Deciding
    if is_settled:
        method = priced = choose.for_costs(model, own_share(model, budget), model.target)
        best = priced.cheapest(of_preferences(model))
    else:
        method = choose.for_schedule(model, budget)
        found = method.decide()
        best = found if isinstance(found, RawConflict) else Best(found)
    if isinstance(best, RawConflict):
        return Conflict(model, best)
    if not (model.goals or model.chosen):
        return LeastCost(model, best, method.name)
    own, settled = cost_goals(model), Settled(goals=int(is_settled), asked=1)
    best, name, gaps = with_goals(model, best, method.name, budget, own, settled)
    if any(gaps):
        best = best._replace(bound=own[0].amount(Work(model, best.plan)) - gaps[0])
    return LeastCost(model, best, name)


QUESTION = Question(
    least_cost,
    "Give people the times they prefer: by rank, by cost, or near a target.",
    (
        "slotfit least-cost poll.xlsx -o plan.xlsx",
        "slotfit least-cost week.csv --slot 30min --target wish",
    ),
    weighted=True,
)
