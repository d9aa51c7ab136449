"""The question of which jobs should go, so that the rest are on time."""

from collections.abc import Sequence

from slotfit.model.problem import Problem, model_of
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.results.most_and_cheapest import MostFitted
from slotfit.model.wording import counted, nouns
from slotfit.questions.common.goals import cost_goals, own_share, with_goals
from slotfit.questions.common.question import Question
from slotfit.solvers import choose
from slotfit.solvers.method import Settled
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit


def fit_most(problem: Problem, *, time_limit: TimeLimit = DEFAULT_LIMIT) -> MostFitted:
    """Keep the most weight that can be on time, of that the most jobs, and those at least cost.

    O(n log n) for the classic problem on a grid. A job goes if one that it must follow does.

    Examples
    --------
    >>> print(fit_most(Problem(deadline=[1, 2, 2], weight=[1, 5, 3], ids=["A", "B", "C"])))
    2 of 3 jobs on time, weight 8; 1 dropped: A
    """
    model, budget = model_of(problem), TimeBudget(time_limit)
    method = choose.for_most(model, own_share(model, budget))
    best = method.most(of_preferences(model) if model.has_costs else None)
    if not model.goals:
        return MostFitted(model, best, method.name)
    own, drops = cost_goals(model), not best.plan.is_whole
    found = with_goals(model, best, method.name, budget, own, Settled(len(own), drops))
    return MostFitted(model, found.best, found.method)


def _way_out(answers: Sequence[MostFitted]) -> str:
    return f"drop {counted(sum(len(each.dropped) for each in answers), nouns.job)}"


QUESTION = Question(
    fit_most,
    "Keep the most jobs, or the most weight, on time and drop the rest.",
    ("slotfit fit-most jobs.csv --weight profit -o plan.xlsx",),
    weighted=True,
    way_out=_way_out,
)
