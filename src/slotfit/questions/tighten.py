"""The question of how far each job can move."""

from slotfit.model.evidence import RawConflict
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.problem import Problem, model_of
from slotfit.model.results.room_to_move import Windows
from slotfit.model.results.schedule import Conflict, Schedule
from slotfit.questions.common.question import Question
from slotfit.solvers import choose
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit


def any_schedule(model: Model) -> Schedule:
    """Return a schedule, with no regard to goals, for a model that is known to have one."""
    model = model.with_goals()
    method = choose.for_schedule(model, TimeBudget(None))
    plan = method.attempt()
    assert isinstance(plan, Plan)
    return Schedule(model, plan, method.name)


def tighten(problem: Problem, *, time_limit: TimeLimit = DEFAULT_LIMIT) -> Windows | Conflict:
    """Find each job's earliest and latest start over all valid schedules.

    Each bound is reached by some schedule, but not every time between the two need be. O(n log n)
    for the classic problem on a grid.

    Examples
    --------
    >>> windows = tighten(Problem(release=[0, 0, 0, 4], deadline=[2, 2, 5, 5]))
    >>> windows.earliest, windows.latest
    (array([0, 0, 2, 4]), array([1, 1, 3, 4]))
    """
    model = model_of(problem)
    method = choose.for_bounds(model, TimeBudget(time_limit))
    answer = method.bounds()
    if isinstance(answer, RawConflict):
        return Conflict(model, answer)
    return Windows(model, *answer, method.name)


QUESTION = Question(
    tighten,
    "Show each job's earliest and latest possible start.",
    ("slotfit tighten jobs.csv --plot room.png",),
)
