"""The question of which times can still be promised."""

from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.arguments.building import require_listed_years
from slotfit.model.errors import InputError
from slotfit.model.evidence import RawConflict
from slotfit.model.model import Model
from slotfit.model.problem import Problem, model_of
from slotfit.model.reductions.probe import with_probe
from slotfit.model.results.room_to_move import Offers
from slotfit.model.results.schedule import Conflict
from slotfit.model.time import NEVER
from slotfit.model.time.parsing.columns import as_times
from slotfit.model.time.placing import deadlines_on
from slotfit.questions.common.question import Question
from slotfit.solvers import choose
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit
from slotfit.verify.claims import in_ticks


def offers(
    problem: Problem, start: Any = None, end: Any = None, *, time_limit: TimeLimit = DEFAULT_LIMIT
) -> Offers | Conflict:
    """Find the slots in which one more job can be fixed, if the others move as far as they may.

    They are sought from `start` to `end`: by default, from the first release to the last deadline.
    For jobs of one slot it takes one matching, and O(n log n) after that.

    Examples
    --------
    >>> offers(Problem(release=[0, 2, 2], deadline=[6, 4, 4])).stretches
    [(0, 2), (4, 6)]
    """
    budget = TimeBudget(time_limit)
    model, asked = between(model_of(problem), start, end)
    if model.untimed:
        raise InputError("`offers` needs times, but these shifts have only names")
    larger = with_probe(model, *asked.tolist())
    method = choose.for_places(larger, budget)
    found = method.places(len(model))
    if isinstance(found, RawConflict):
        return Conflict(model, choose.for_schedule(model, budget).conflict())
    return Offers(model, asked, (found[0], found[1] + model.calendar.length), method.name)


def between(model: Model, start: Any, end: Any) -> tuple[Model, Ints]:
    """Return the model on a scale that is fine enough for the two times, and those in ticks."""
    since, until = (
        None if time is None else as_times(time, name, one_allowed=True)
        for name, time in (("start", start), ("end", end))
    )
    for times in filter(None, (since, until)):
        if len(times.ticks) != 1:
            raise InputError("`start` and `end` must each be a single time")
        model = model.refined(times.per_unit)
    asked = np.zeros(2, np.int64)
    first = model.release.min() if len(model) else model.calendar.origin
    asked[0] = first if since is None else in_ticks(model, since)[0]
    if until is not None:
        in_ticks(model, until)
        asked[1] = deadlines_on(model.axis, until, 0)[0]
    elif (model.deadline != NEVER).any():
        asked[1] = model.deadline[model.deadline != NEVER].max()
    else:
        raise InputError("no job has a deadline, so offers have no last time; give `end`")
    if start is not None and end is not None and asked[1] < asked[0]:
        raise InputError("`end` is before `start`; swap them")
    require_listed_years(model, asked[:1], asked[1:])
    return model, asked


QUESTION = Question(
    offers,
    "Show the times that can still be promised to one more job.",
    ('slotfit offers week.xlsx --slot 30min --from "2026-05-05 09:00" --to 2026-05-06',),
)
