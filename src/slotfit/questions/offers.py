"""Which times can still be promised?"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.arguments.building import require_listed_years
from slotfit.model.errors import InputError
from slotfit.model.evidence import RawConflict
from slotfit.model.model import Model
from slotfit.model.problem import Problem, model_of
from slotfit.model.reductions.probe import with_probe
from slotfit.model.results.report import Column, Report, stretch_facts
from slotfit.model.results.schedule import Conflict, Result, Schedule, in_pairs
from slotfit.model.results.sentences import of_stretches
from slotfit.model.time import NEVER
from slotfit.model.time.parsing.columns import as_times
from slotfit.model.time.placing import deadlines_on
from slotfit.questions.common.question import Question
from slotfit.questions.tighten import any_schedule
from slotfit.solvers import choose
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit
from slotfit.verify.claims import in_ticks, starts_in
from slotfit.verify.proofs.bounds import offer_violations


class Offers(Result):
    """The answer of `offers`."""

    feasible: ClassVar[Literal[True]] = True

    def __init__(self, model: Model, asked: Ints, runs: tuple[Ints, Ints], method: str) -> None:
        self._model, self._asked, self._runs, self.method = model, asked, runs, method

    @cached_property
    def stretches(self) -> list[tuple[Any, Any]]:
        """The longest runs (start, end) of slots, in any of which one more job can be fixed."""
        return in_pairs(self._model, *self._runs)

    @cached_property
    def schedule(self) -> Schedule:
        """A schedule of the jobs as they are, found when it is first asked for."""
        return any_schedule(self._model)

    def __str__(self) -> str:
        if len(self._runs[0]):
            return f"one more job fits at {of_stretches(self._model, *self._runs, 'or')}"
        return f"no more jobs fit in {self._model.axis.say_stretch(*self._asked.tolist())}"

    def _report(self) -> Report:
        start, end = self._runs
        return Report(
            self._model,
            self.__str__,
            lambda: "Times that can still be offered",
            lambda: {"method": self.method, "stretches": stretch_facts(start, end)},
            None,
            {"start": Column("time", start), "end": Column("time", end)},
            listing=None,
            stretches=self._runs,
        )

    def _claims(self, model: Model) -> Iterator[str]:
        model = model.refined(getattr(self._model.axis, "per_unit", 1))
        start, end = starts_in(model, self._model, self._asked).tolist()
        return offer_violations(model, self.schedule, start, end, self.stretches)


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
    budget, (model, asked) = TimeBudget(time_limit), between(model_of(problem), start, end)
    if model.untimed:
        raise InputError("`offers` needs times, but these shifts have only names")
    larger = with_probe(model, *asked.tolist())
    method = choose.for_places(larger, budget)
    if isinstance(found := method.places(len(model)), RawConflict):
        return Conflict(model, choose.for_schedule(model, budget).conflict())
    return Offers(model, asked, (found[0], found[1] + model.calendar.length), method.name)


def between(model: Model, start: Any, end: Any) -> tuple[Model, Ints]:
    """The two times in ticks, and the model on a scale that is fine enough for them."""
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
    elif (dated := model.deadline != NEVER).any():
        asked[1] = model.deadline[dated].max()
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
