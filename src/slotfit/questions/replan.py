"""The question of how few jobs must move from a plan that is already out."""

from typing import Any, Literal

from slotfit.model.errors import InputError
from slotfit.model.evidence import RawConflict
from slotfit.model.problem import Problem, model_of
from slotfit.model.results.replanned import Replanned
from slotfit.model.results.schedule import Conflict
from slotfit.model.wording import quoted
from slotfit.questions.common.old_plans import as_old_plan
from slotfit.questions.common.question import Question
from slotfit.questions.common.replanning import replanned
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit


def replan(
    problem: Problem,
    old: Any,
    *,
    count: Literal["moves", "any"] = "moves",
    time_limit: TimeLimit = DEFAULT_LIMIT,
) -> Replanned | Conflict:
    """Schedule every job on time, and change an old plan as little as can be.

    `old` is a result, a table or a path, matched by id, or by row if there are no ids. The fewest
    jobs get another start, and then the fewest another machine. With ``count="any"``, the fewest
    change in either way. For jobs of one slot it takes a shortest path for each that must change.

    Examples
    --------
    >>> from slotfit import solve
    >>> old = solve(Problem(deadline=[9, 9, 9], ids=["A", "B", "C"]))
    >>> print(replan(Problem(deadline=[1, 9, 9, 9], ids=["new", "A", "B", "C"]), old))
    1 of 3 jobs moved: A; 1 added: new; 1 changed in all
    """
    if not isinstance(count, str) or count not in ("moves", "any"):
        raise InputError(f'`count` is {quoted(count)}; give "moves" or "any"')
    budget, old = TimeBudget(time_limit), as_old_plan(model_of(problem), old)
    model = model_of(problem).refined(old.per_unit)
    found = replanned(model, old.plan, budget, count)
    if isinstance(found, RawConflict):
        return Conflict(model, found)
    return Replanned(model, found.best, old, found.method, count == "any")


QUESTION = Question(
    replan,
    "Plan again after a change, and move as few jobs as can be.",
    ("slotfit replan week.xlsx old-plan.xlsx --slot 30min -o plan.xlsx",),
)
