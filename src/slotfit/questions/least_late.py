"""The question of how late the latest job must be."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from slotfit.model.errors import TimeLimitError
from slotfit.model.evidence import Best, RawConflict
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.problem import Problem, model_of
from slotfit.model.reductions.domains import resolution
from slotfit.model.results.least_late import LeastLate, lateness_of, lateness_unit
from slotfit.model.results.schedule import Conflict
from slotfit.model.time import NEVER
from slotfit.questions.common.goals import own_share, with_goals
from slotfit.questions.common.question import Question
from slotfit.solvers import choose
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit


def least_late(problem: Problem, *, time_limit: TimeLimit = DEFAULT_LIMIT) -> LeastLate | Conflict:
    """Schedule every job so that the greatest lateness, end minus deadline, is least.

    The answer is a `Conflict` only if no lateness helps, as when capacity runs out for good.
    O(n log n) for the classic problem on a grid; else a bisection over `solve`, or a search.

    Examples
    --------
    >>> least_late(Problem(deadline=[-2, 1])).lateness
    3
    """
    model, budget = model_of(problem), TimeBudget(time_limit)
    found = _least(model, own_share(model, budget))
    if isinstance(found, RawConflict):
        return Conflict(model, found)
    best, method = found
    if model.goals:
        lateness = None if best.bound is None else lateness_of(model, best.plan.start)
        allowed = model if lateness is None else model.allowing(lateness)
        best, method, _ = with_goals(allowed, best, method, budget)
    return LeastLate(model, best, method)


def _least(model: Model, budget: TimeBudget) -> tuple[Best, str] | RawConflict:
    """Return the least late plan, with the conflict at any less lateness, and the method."""
    own = choose.for_schedule(model, budget)
    undated = model.with_deadlines(np.full(len(model), NEVER, np.int64))
    best = own.however_late() or choose.for_schedule(undated, budget).decide()
    if isinstance(best, RawConflict):
        return best
    if (model.deadline == NEVER).all():
        return Best(best), own.name
    lateness = lateness_of(model, best.start)
    with suppress(TimeLimitError):
        found = _bisected(model, best, own.name, budget)
        if found:
            return found
    best, bound = choose.search(model.allowing(lateness), budget).least_late(best, model.deadline)
    lateness = lateness_of(model, best.start)
    if bound < lateness:
        return Best(best, bound=bound), "search"
    clash = choose.search(model.allowing(lateness - lateness_unit(model)), budget).known_conflict()
    return Best(best, [clash], bound=lateness), "search"


def _bisected(model: Model, best: Plan, name: str, budget: TimeBudget) -> tuple[Best, str] | None:
    """Bisect on the lateness. Return None if no fast method can tell whether one is enough."""
    unit, names = lateness_unit(model), {name}
    step = unit if model.is_classic and name == "edf" else max(resolution(model), unit)
    lateness = lateness_of(model, best.start)
    # Each probe asks for less than `goal`. On a grid the first schedule is best, and one is enough.
    goal, low = lateness, None
    while True:
        method = choose.for_schedule(model.allowing(goal - unit), budget)
        if method.name == "search":
            return None
        answer = method.attempt()
        names.add(method.name)
        if isinstance(answer, Plan):
            best, lateness = answer, lateness_of(model, answer.start)
        elif goal == lateness:
            return Best(best, [answer()], bound=lateness), max(names)
        else:
            low = goal
        low = lateness_of(model, model.release) if low is None else low
        goal = min(lateness, (low + lateness - unit) // (2 * step) * step + step)


def _way_out(answers: Sequence[LeastLate]) -> str:
    latest = max(answers, key=lambda each: each.lateness)
    return f"allow a lateness of {latest._model.axis.say_span(latest._lateness or 0)}"  # noqa: SLF001


QUESTION = Question(
    least_late,
    "Schedule every job so that the latest is as little late as can be.",
    ("slotfit least-late week.xlsx --slot 30min",),
    way_out=_way_out,
)
