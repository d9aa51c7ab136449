"""The question of who does which shift, even if not every place can be filled."""

from contextlib import suppress
from typing import Any

import numpy as np

from slotfit.model.errors import TimeLimitError
from slotfit.model.evidence import RawConflict
from slotfit.model.model import Model
from slotfit.model.problem import Problem, model_of
from slotfit.model.results.rota import Rota, as_rota, open_rows
from slotfit.model.results.schedule import Conflict
from slotfit.questions.common.old_plans import as_old_plan
from slotfit.questions.common.question import Question
from slotfit.questions.common.replanning import SPREAD, most_filled, replanned
from slotfit.solvers import choose
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit


def rota(
    problem: Problem, old: Any = None, *, time_limit: TimeLimit = DEFAULT_LIMIT
) -> Rota | Conflict:
    """Place every job, and fill as many places of its `AnyOf`s as can be filled.

    After that, in order: places with a role are filled, open places are spread evenly over the
    jobs, the fewest of `old`'s people are taken off their jobs, each `least` is met, and `prefer`
    holds. By default that is an even load and then the least cost. Shifts at fixed times take one
    flow for each of these.

    Examples
    --------
    >>> from slotfit import AnyOf
    >>> two = AnyOf(["Ida", "Ole"], 2)
    >>> shifts = {"ids": ["Mon", "Tue"], "release": [0, 1], "deadline": [1, 2]}
    >>> plan = rota(Problem(**shifts, people=[two, two], available={"Ole": [(0, 1)]}))
    >>> plan.schedule.chosen, plan.unfilled, plan.conflicts
    ([['Ida', 'Ole'], ['Ida']], 1, [<Conflict: Tue needs 2, and only Ida can>])
    """
    budget, given = TimeBudget(time_limit), model_of(problem)
    model = as_rota(given)
    if old is None:
        found = most_filled(model, budget, *SPREAD)
    else:
        found = replanned(model, as_old_plan(given, old).plan, budget, "people")
    if isinstance(found, RawConflict):
        if found.shortage and model.chosen:  # A job's named people are numbered after its AnyOfs.
            job, number = found.shortage.needs.T
            number += np.bincount(model.chosen.job, minlength=len(model))[job]
        return Conflict(given, found)
    best, method, _ = found
    if open_rows(model, best.plan):
        best = best._replace(clashes=_why_open(given, method, budget, best.bound is None))
    return Rota(model, best, method)


def _why_open(model: Model, method: str, budget: TimeBudget, is_proved: bool) -> list[RawConflict]:
    """Return the shortages that counting shows, or else one conflict that a search finds."""
    from slotfit.solvers.matching.shortages import shortages

    found = shortages(model, method)
    if not found and is_proved:
        with suppress(TimeLimitError):
            return [choose.for_schedule(model, budget).conflict()]
    return found


QUESTION = Question(
    rota,
    "Give each shift its people, within their limits, and share the work evenly.",
    (
        "slotfit rota poll.csv --need 2 --at-most 3",
        "slotfit rota staff.csv --shifts shifts.csv --need Needed --old last.csv",
    ),
    weighted=True,
)
