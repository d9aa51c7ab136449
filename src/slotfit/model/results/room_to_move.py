"""The answers of `tighten` and `offers`, which list times and no plan."""

from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.model.results.report import Column, Report, stretch_facts
from slotfit.model.results.schedule import Result, Schedule, in_pairs
from slotfit.model.results.sentences import of_stretches
from slotfit.model.wording import counted, listed


class _RoomToMove(Result):
    feasible: ClassVar[Literal[True]] = True

    @cached_property
    def schedule(self) -> Schedule:
        """One schedule of the jobs, found when it is first asked for. `verify` works from it."""
        from slotfit.questions.tighten import any_schedule

        return any_schedule(self._model)


class Windows(_RoomToMove):
    """The answer of `tighten`: one earliest and one latest start for each row of the input."""

    def __init__(self, model: Model, earliest: Ints, latest: Ints, method: str) -> None:
        self._model, self._earliest, self._latest, self.method = model, earliest, latest, method

    @cached_property
    def earliest(self) -> NDArray[Any]:
        return self._model.times(self._earliest)

    @cached_property
    def latest(self) -> NDArray[Any]:
        """Each job's latest start, or None for a job that can be put off for ever."""
        return self._model.times(self._latest)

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


class Offers(_RoomToMove):
    """The answer of `offers`."""

    def __init__(self, model: Model, asked: Ints, runs: tuple[Ints, Ints], method: str) -> None:
        self._model, self._asked, self._runs, self.method = model, asked, runs, method

    @cached_property
    def stretches(self) -> list[tuple[Any, Any]]:
        """The longest runs (start, end) of slots, in any of which one more job can be fixed."""
        return in_pairs(self._model, *self._runs)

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
