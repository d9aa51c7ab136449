"""The answers that every question shares. Each holds ticks, and gives the caller's kind of time."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints
from slotfit.model.arguments.building import require_listed_years
from slotfit.model.evidence import NO_GOALS, Outcome, RawConflict, Reached, Shortage, Step
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.results import sentences
from slotfit.model.results.report import Report, clash_columns, clash_facts, goal_facts, placed
from slotfit.model.time.axis import ClockAxis
from slotfit.model.wording import counted, nouns

if TYPE_CHECKING:
    import polars as pl
    from matplotlib.axes import Axes

    from slotfit.writing.pictures import View


class Result(ABC):
    """The base of all answers. An answer is true unless it is a `Conflict`."""

    feasible: ClassVar[bool] = True
    method: str
    """The method that found the answer: "edf", "matching" or "search"."""
    _model: Model

    def __bool__(self) -> bool:
        return self.feasible

    @abstractmethod
    def __str__(self) -> str: ...

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    @abstractmethod
    def _report(self) -> Report:
        """Return the rows, facts and marks from which every table, file and picture is made."""

    def to_frame(self) -> "pl.DataFrame":
        """Return a Polars table with one row a job. Ids are text, and machines count from 1."""
        from slotfit.writing.frames import report_frame

        return report_frame(self._report())

    def plot(self, ax: "Axes | None" = None, view: "View | None" = None) -> "Axes":
        """Draw the answer on `ax` or on new axes, and return them. Needs the extra `plot`.

        `view` is "timetable", "windows" or "load". By default, the first of them that suits.
        """
        from slotfit.writing.pictures import draw

        return draw(self._report(), ax, view)

    def _repr_html_(self) -> str:
        from slotfit.writing.frames import notebook_html

        return notebook_html(self._report())


def report_of(result: Result) -> Report:
    """Return a result's report. The rest of the package has no other way into a result."""
    return result._report()


class Schedule(Result):
    """A start, a machine and the chosen people for each job, aligned with `jobs`."""

    feasible: ClassVar[Literal[True]] = True

    def __init__(
        self,
        model: Model,
        plan: Plan,
        method: str,
        outcome: Outcome = NO_GOALS,
        *,
        whole: bool = True,
    ) -> None:
        """Keep the plan. Unless it is `whole`, look for the jobs that it leaves out."""
        self._model, self._plan, self._outcome, self.method = model, plan, outcome, method
        self._rows = None if whole else plan.jobs
        if isinstance(model.axis, ClockAxis):
            start = self._placed.start
            require_listed_years(model, start, start + model.length_of(self._rows))

    @cached_property
    def _placed(self) -> Plan:
        return self._plan if self._rows is None else self._plan.take(self._rows)

    @cached_property
    def jobs(self) -> Ints:
        """The rows of the input that are scheduled, ascending."""
        return np.arange(len(self), dtype=np.int64) if self._rows is None else self._rows

    @cached_property
    def start(self) -> NDArray[Any]:
        return self._model.axis.values(self._placed.start)

    @cached_property
    def end(self) -> NDArray[Any]:
        return self._model.axis.values(self._placed.start + self._model.length_of(self._rows))

    @cached_property
    def machine(self) -> Ints:
        """Each job's machine, counted from 0."""
        return self._placed.machines

    @cached_property
    def chosen(self) -> list[list[str]]:
        """For each job, the names that were chosen, in the order of its `AnyOf`s."""
        if self._placed.chosen is None:
            return [[] for _ in range(len(self))]
        rows = self._placed.chosen.tolist()
        return [[self._model.owner_name(k) for k in row if k >= 0] for row in rows]

    @cached_property
    def goals(self) -> list[Reached]:
        """What each entry of `prefer` came to, with its `name`, `value` and `bound`."""
        return list(self._outcome.goals)

    @cached_property
    def short(self) -> dict[str, Any]:
        """Who falls short of a `least`, and by how many jobs or minutes."""
        return dict(self._outcome.short)

    @cached_property
    def optimal(self) -> bool:
        """Whether no other schedule is better by the goals."""
        return self._outcome.is_best

    def __len__(self) -> int:
        return len(self._plan.start if self._rows is None else self._rows)

    def __str__(self) -> str:
        text = sentences.of_schedule(self._model, self._plan)
        return "; ".join([text, *sentences.of_goals(self._outcome)])

    def _report(self) -> Report:
        optimal = {"optimal": self.optimal} if self._model.goals else {}
        return Report(
            self._model,
            self.__str__,
            lambda: f"{counted(len(self), nouns.job)}, all on time",
            lambda: {"method": self.method} | optimal | goal_facts(self._model, self._outcome),
            self.jobs,
            placed(self._model, self._placed, self._rows),
            caveat=sentences.caveat(self._outcome),
            plan=self._plan,
        )


class Conflict(Result):
    """Proof that no schedule exists: more `jobs` than `slots` between `start` and `end`.

    Where counting slots is not the proof, `jobs` cannot be scheduled together and `slots` is one
    less than their number. `chain` and `steps`, or `work` and `room`, then hold the proof.
    """

    feasible: ClassVar[Literal[False]] = False
    jobs: Ints
    """The rows of the jobs that clash, ascending."""
    slots: int
    irreducible: bool | None
    """True if the rest fit once any one job is left out; False if the set could not be shrunk
    that far; None where counting is the whole proof."""

    def __init__(self, model: Model, clash: RawConflict) -> None:
        self._model, self._clash, self.method = model, clash, clash.method
        self.jobs, self.slots, self.irreducible = clash.jobs, clash.slots, clash.irreducible

    @cached_property
    def start(self) -> Any:
        return self._model.axis.value(self._clash.start)

    @cached_property
    def end(self) -> Any:
        return self._model.axis.value(self._clash.end)

    @cached_property
    def stretches(self) -> list[tuple[Any, Any]]:
        """The pairs (start, end) in which the slots are."""
        if self._clash.stretches is None:
            return [(self.start, self.end)] if self.slots > 0 else []
        return in_pairs(self._model, *self._clash.stretches)

    @cached_property
    def work(self) -> Any:
        """How long the jobs need what they share, if that is the proof; else None."""
        return None if self._clash.work is None else self._model.axis.span(self._clash.work)

    @cached_property
    def room(self) -> Any:
        """How long the jobs can have what they share, if that is the proof; else None."""
        return None if self._clash.room is None else self._model.axis.span(self._clash.room)

    @cached_property
    def shortage(self) -> Shortage | None:
        """The needs that have more places than their people can fill, if that is the proof."""
        return self._clash.shortage

    @cached_property
    def chain(self) -> Ints:
        """The precedence pairs that narrow the jobs' windows, in topological order."""
        links = self._clash.chain
        return np.empty((0, 2), np.int64) if links is None else np.column_stack(links)

    @cached_property
    def steps(self) -> list[Step]:
        """The proof's steps as triples (since, start, end), which docs/algorithms.md explains."""
        return [Step(*map(self._model.axis.value, step)) for step in self._clash.steps]

    def __str__(self) -> str:
        return sentences.of_conflict(self._model, self._clash)

    def _report(self) -> Report:
        model, clash = self._model, self._clash

        def same(value: int) -> Ints:
            return np.full(len(clash.jobs), value)

        low, high = sorted((clash.start, clash.end))
        return Report(
            model,
            self.__str__,
            lambda: sentences.conflict_title(model, clash),
            lambda: {"method": self.method, "conflict": clash_facts(model, clash)},
            clash.jobs,
            clash_columns(same(clash.start), same(clash.end), same(clash.slots)),
            listing=None,
            marks={"in the conflict": clash.jobs},
            stretches=clash.stretches or (np.array([low]), np.array([high])),
            feasible=False,
        )


def in_pairs(model: Model, start: Ints, end: Ints) -> list[tuple[Any, Any]]:
    """Return stretches as pairs (start, end) in the caller's kind of time."""
    values = model.axis.values(np.append(start, end))
    times = values.tolist() if values.dtype.kind in "if" else list(values)
    return list(zip(times[: len(start)], times[len(start) :], strict=True))
