"""The answer of `least_late`."""

from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.evidence import Best
from slotfit.model.model import Model
from slotfit.model.reductions.domains import resolution
from slotfit.model.results.optimum import Optimum
from slotfit.model.results.report import Column, Report, Span, clash_facts, placed
from slotfit.model.results.schedule import Conflict
from slotfit.model.results.sentences import backward_windows, sentence
from slotfit.model.time import NEVER, SECOND
from slotfit.model.wording import counted, nouns


class LeastLate(Optimum):
    """The answer of `least_late`."""

    lateness: Any
    """The greatest end minus deadline, which is a margin if negative. None without deadlines."""
    conflict: Conflict | None
    """The conflict that remains if every deadline is moved by anything less than `lateness`."""

    def __init__(self, model: Model, best: Best, method: str) -> None:
        """Keep the answer. `best.bound` is a lateness, and None only if no job has a deadline."""
        self._bound = None if best.bound is None else int(best.bound)
        self._lateness = None if self._bound is None else lateness_of(model, best.plan.start)
        self._settle(model, best, method, self._bound == self._lateness)
        self._clash = next(iter(best.clashes), None)
        self.conflict = None if self._clash is None else Conflict(model, self._clash)
        self.lateness = None if self._lateness is None else model.axis.span(self._lateness)
        self.bound = None if self._bound is None else model.axis.span(self._bound)

    def __str__(self) -> str:
        if self._lateness is None:
            return sentence(f"no {nouns.job} has a deadline, so none is late", self._remarks())
        span = self._model.axis.say_span(abs(self._lateness))
        if self._lateness > 0:
            text = f"no {nouns.job} is more than {span} late"
            text += ", and no schedule does better" if self._is_proved else ""
            return sentence(text, backward_windows(self._model), self._remarks())
        text = f"every {nouns.job} is on time with a margin of {span}"
        text += ", and no schedule leaves more" if self._is_proved else ""
        return sentence(text, self._remarks())

    def _say_bound(self) -> str:
        return f"a lateness of {self._model.axis.say_span(self._bound or 0)}"

    def _report(self) -> Report:
        model, lateness = self._model, self._lateness
        columns = placed(model, self._plan)
        columns["lateness"] = Column("span", columns["end"].values, model.deadline)
        late = np.flatnonzero(columns["end"].values > model.deadline)

        def title() -> str:
            if not len(late):
                return f"{counted(len(model), nouns.job)}, all on time"
            span = model.axis.say_span(lateness or 0)
            return f"{len(late):,} of {counted(len(model), nouns.job)} late, by at most {span}"

        def facts() -> dict[str, Any]:
            span = None if lateness is None else Span(lateness)
            return {"lateness": span, "conflict": clash_facts(model, self._clash)}

        return self._report_with(
            title, facts, columns, Span(self._bound or 0), marks={"late": late}
        )


def lateness_unit(model: Model) -> int:
    """Return the step in which lateness counts: a second if all times are whole, else a tick."""
    return SECOND if model.axis.kind != "numbers" and resolution(model) % SECOND == 0 else 1


def lateness_of(model: Model, start: Ints) -> int:
    deadline = model.deadline
    # Read as unsigned, a difference is right even where it needs all 64 bits.
    excess = start + model.length
    late = excess > deadline
    excess -= deadline
    if late.any():
        excess *= late
        return int(excess.view(np.uint64).max())
    return -int((-excess).view(np.uint64).min(where=deadline != NEVER, initial=2**64 - 1))
