"""The question of whether there is a schedule."""

from slotfit.model.evidence import Best, RawConflict
from slotfit.model.problem import Problem, model_of
from slotfit.model.results.schedule import Conflict, Schedule
from slotfit.questions.common.goals import with_goals
from slotfit.questions.common.question import Question
from slotfit.solvers import choose
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit


def solve(problem: Problem, *, time_limit: TimeLimit = DEFAULT_LIMIT) -> Schedule | Conflict:
    """Schedule every job on time, or show why that cannot be done.

    For the classic problem the schedule is that of earliest deadline first, with ties to the
    earlier row: O(n log n) on a grid, whatever the horizon and the number of machines.

    Examples
    --------
    >>> solve(Problem(release=[0, 0, 1], deadline=[3, 1, 3])).start
    array([1, 0, 2])
    >>> print(solve(Problem(deadline=[2, 2, 2], ids=["A", "B", "C"])))
    3 jobs need [0, 2), which has 2 slots: A, B, C
    """
    model, budget = model_of(problem), TimeBudget(time_limit)
    method = choose.for_schedule(model, budget)
    answer = method.decide()
    if isinstance(answer, RawConflict):
        return Conflict(model, answer)
    if model.goals:
        best, name, _ = with_goals(model, Best(answer), method.name, budget)
        return Schedule(model, best.plan, name, best.outcome)
    return Schedule(model, answer, method.name)


QUESTION = Question(
    solve,
    "Schedule every job on time, or show the jobs that clash.",
    (
        "slotfit solve poll.csv -o plan.html",
        'slotfit solve week.xlsx --slot 30min --hours "Mon-Fri 9:00-17:00"',
    ),
)
