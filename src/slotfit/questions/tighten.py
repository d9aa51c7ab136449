"""How far can each job move?"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints
from slotfit.model.evidence import RawConflict, Solution
from slotfit.model.model import Model
from slotfit.model.problem import Problem, model_of
from slotfit.model.results.report import Column, Report
from slotfit.model.results.schedule import Conflict, Result, Schedule
from slotfit.model.wording import counted, listed
from slotfit.questions.common.question import Question
from slotfit.solvers import choose
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit
from slotfit.verify.proofs.bounds import bound_violations


class Windows(Result):
    """The answer of `tighten`: one earliest and one latest start for each row of the input."""

    feasible: ClassVar[Literal[True]] = True

    def __init__(self, model: Model, earliest: Ints, latest: Ints, method: str) -> None:
        self._model, self._earliest, self._latest, self.method = model, earliest, latest, method

    @cached_property
    def earliest(self) -> NDArray[Any]:
        return self._model.times(self._earliest)

    @cached_property
    def latest(self) -> NDArray[Any]:
        """None for a job that can be put off for ever."""
        return self._model.times(self._latest)

    @cached_property
    def schedule(self) -> Schedule:
        """One of the schedules, found when it is first asked for. `verify` works from it."""
        return any_schedule(self._model)

    def __str__(self) -> str:
        pinned = np.flatnonzero(self._earliest == self._latest)
        jobs = len(self._earliest)
        text = f"{jobs - len(pinned):,} of {counted(jobs, 'job')} can move"
        if len(pinned):
            text += f"; {len(pinned):,} pinned: {listed(pinned, self._model.name)}"
        return text

    def _report(self) -> Report:
        pinned = np.flatnonzero(self._earliest == self._latest)
        return Report(
            self._model,
            self.__str__,
            lambda: f"Room to move: {counted(len(self._model), 'job')}, {len(pinned):,} pinned",
            lambda: {"method": self.method},
            np.arange(len(self._model)),
            {"earliest": Column("time", self._earliest), "latest": Column("time", self._latest)},
            listing=("windows", ("earliest", "latest")),
            marks={"pinned": pinned},
        )

    def _claims(self, model: Model) -> Iterator[str]:
        return bound_violations(model, self.schedule, self.earliest, self.latest)


def any_schedule(model: Model) -> Schedule:
    """For a model that is known to have one."""
    method = choose.for_schedule(model := model.with_goals(), TimeBudget(None))
    solution = method.attempt()
    assert isinstance(solution, Solution)
    return Schedule(model, solution, method.name)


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
    if isinstance(answer := method.bounds(), RawConflict):
        return Conflict(model, answer)
    return Windows(model, *answer, method.name)


QUESTION = Question(
    tighten,
    "Show each job's earliest and latest possible start.",
    ("slotfit tighten jobs.csv --plot room.png",),
)
