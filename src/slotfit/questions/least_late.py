"""How late must the latest job be?"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import TimeLimitError
from slotfit.model.evidence import RawConflict, Solution
from slotfit.model.model import Model
from slotfit.model.problem import Problem, model_of
from slotfit.model.reductions.domains import resolution
from slotfit.model.results.report import Column, Report, Span, clash_facts, placed
from slotfit.model.results.schedule import Conflict, Schedule
from slotfit.model.results.sentences import backward_windows
from slotfit.model.time import NEVER, SECOND
from slotfit.model.wording import counted
from slotfit.questions.common.goals import own_share, with_goals
from slotfit.questions.common.question import Optimum, Question, sentence
from slotfit.solvers import choose
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit
from slotfit.verify.claims import span_in_ticks
from slotfit.verify.proofs.conflicts import conflict_violations
from slotfit.verify.schedule import check_schedule


class LeastLate(Optimum):
    """The answer of `least_late`."""

    lateness: Any
    """The greatest end minus deadline: negative is margin. None if no job has a deadline."""
    conflict: Conflict | None
    """What happens if every deadline is moved by anything less than `lateness`."""

    def __init__(
        self,
        model: Model,
        best: Solution,
        clash: RawConflict | None,
        method: str,
        bound: int | None,
    ) -> None:
        """`bound` is None only if no job has a deadline."""
        self._model, self._solution, self._clash, self.method = model, best, clash, method
        self._lateness = None if bound is None else _lateness(model, best.start)
        self.schedule, self._bound = Schedule(model, best, method), bound
        self._settle(bound == self._lateness)
        self.conflict = None if clash is None else Conflict(model, clash)
        self.lateness = None if self._lateness is None else model.axis.span(self._lateness)
        self.bound = None if bound is None else model.axis.span(bound)

    def __str__(self) -> str:
        if self._lateness is None:
            return sentence("no job has a deadline, so none is late", self._remarks())
        span = self._model.axis.say_span(abs(self._lateness))
        if self._lateness > 0:
            text = f"no job is more than {span} late"
            text += ", and no schedule does better" * self._is_proved
            return sentence(text, backward_windows(self._model), self._remarks())
        text = f"every job is on time with a margin of {span}"
        return sentence(text + ", and no schedule leaves more" * self._is_proved, self._remarks())

    def _say_bound(self) -> str:
        return f"a lateness of {self._model.axis.say_span(self._bound or 0)}"

    def _report(self) -> Report:
        model, lateness = self._model, self._lateness
        columns = placed(model, self._solution)
        columns["lateness"] = Column("span", columns["end"].values, model.deadline)
        late = np.flatnonzero(columns["end"].values > model.deadline)

        def title() -> str:
            if not len(late):
                return f"{counted(len(model), 'job')}, all on time"
            span = model.axis.say_span(lateness or 0)
            return f"{len(late):,} of {counted(len(model), 'job')} late, by at most {span}"

        def facts() -> dict[str, Any]:
            span = None if lateness is None else Span(lateness)
            return {"lateness": span, "conflict": clash_facts(model, self._clash)}

        rows = self.schedule.jobs
        report = Report(model, self.__str__, title, facts, rows, columns, marks={"late": late})
        return self._with_proof(report, Span(self._bound or 0))

    def _claims(self, model: Model) -> Iterator[str]:
        if (model.deadline == NEVER).all():
            yield from check_schedule(model, self.schedule)
            if self.lateness is not None:
                yield "no job has a deadline, so there is no lateness"
            return
        lateness = span_in_ticks(model, self.lateness)
        yield from check_schedule(model.allowing(lateness), self.schedule)
        if self.conflict is not None:
            # The best lateness is a sum of the problem's times, so none lies between two units.
            unit = _unit(model)
            less = lateness - (1 if lateness % unit else unit)
            yield from conflict_violations(model.allowing(less), [self.conflict])
        elif self._is_proved:
            yield "no conflict shows that less lateness is impossible"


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
    if isinstance(found := _least(model, own_share(model, budget)), RawConflict):
        return Conflict(model, found)
    best, clash, method, bound = found
    if model.goals:
        allowed = model if bound is None else model.allowing(_lateness(model, best.start))
        best, method, _ = with_goals(allowed, best, method, budget)
    return LeastLate(model, best, clash, method, bound)


def _least(
    model: Model, budget: TimeBudget
) -> tuple[Solution, RawConflict | None, str, int | None] | RawConflict:
    """The schedule, the conflict at any less lateness, the method and the bound."""
    own = choose.for_schedule(model, budget)
    undated = model.with_deadlines(np.full(len(model), NEVER, np.int64))
    best = own.however_late() or choose.for_schedule(undated, budget).decide()
    if isinstance(best, RawConflict):
        return best
    if (model.deadline == NEVER).all():
        return best, None, own.name, None
    lateness = _lateness(model, best.start)
    with suppress(TimeLimitError):
        if found := _bisected(model, best, own.name, budget):
            return found
    best, bound = choose.search(model.allowing(lateness), budget).least_late(best, model.deadline)
    if bound < (lateness := _lateness(model, best.start)):
        return best, None, "search", bound
    clash = choose.search(model.allowing(lateness - _unit(model)), budget).known_conflict()
    return best, clash, "search", lateness


def _bisected(
    model: Model, best: Solution, name: str, budget: TimeBudget
) -> tuple[Solution, RawConflict, str, int] | None:
    """None if no fast method can tell whether some lateness is enough."""
    unit, names = _unit(model), {name}
    step = unit if model.is_classic and name == "edf" else max(resolution(model), unit)
    # Each probe asks for less than `goal`. On a grid the first schedule is best, and one is enough.
    goal, low = (lateness := _lateness(model, best.start)), None
    while True:
        method = choose.for_schedule(model.allowing(goal - unit), budget)
        if method.name == "search":
            return None
        answer = method.attempt()
        names.add(method.name)
        if isinstance(answer, Solution):
            best, lateness = answer, _lateness(model, answer.start)
        elif goal == lateness:
            return best, answer(), max(names), lateness
        else:
            low = goal
        low = _lateness(model, model.release) if low is None else low
        goal = min(lateness, (low + lateness - unit) // (2 * step) * step + step)


def _unit(model: Model) -> int:
    """A second, if all times are whole ones; else a tick."""
    return SECOND if model.axis.kind != "numbers" and resolution(model) % SECOND == 0 else 1


def _lateness(model: Model, start: Ints) -> int:
    deadline = model.deadline
    # Read as unsigned, a difference is right even where it needs all 64 bits.
    excess = start + model.length
    late = excess > deadline
    excess -= deadline
    if late.any():
        excess *= late
        return int(excess.view(np.uint64).max())
    return -int((-excess).view(np.uint64).min(where=deadline != NEVER, initial=2**64 - 1))


def _way_out(answers: Sequence[LeastLate]) -> str:
    latest = max(answers, key=lambda each: each.lateness)
    return f"allow a lateness of {latest._model.axis.say_span(latest._lateness or 0)}"  # noqa: SLF001


QUESTION = Question(
    least_late,
    "Schedule every job so that the latest is as little late as can be.",
    ("slotfit least-late week.xlsx --slot 30min",),
    way_out=_way_out,
)
