"""The answer of `replan`."""

from functools import cached_property
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.evidence import Best
from slotfit.model.goals.changes import Changes
from slotfit.model.model import Model
from slotfit.model.old_plan import OldPlan
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import CostFunction, of_changes
from slotfit.model.results.optimum import Priced
from slotfit.model.results.report import Column, JobRows, Report, labels, placed
from slotfit.model.results.sentences import sentence
from slotfit.model.wording import counted, listed, nouns, phrase, printable

STATUS = ("kept", "other people", phrase("other {nouns.machine}"), "moved", "added")


class Replanned(Priced):
    """The answer of `replan`. Its `bound` is a number of what `count` counts."""

    moved: Ints
    """The rows whose start is not their old one, ascending."""
    added: Ints
    """The rows that the old plan did not have."""
    removed: tuple[Any, ...]
    """The ids of the old plan that the problem does not have."""
    _any_kind = False

    def __init__(self, model: Model, best: Best, old: OldPlan, method: str, any_kind: bool) -> None:
        self._old, self._any_kind, self._plan = old, any_kind, best.plan
        self._prices, self.removed = best.prices, old.removed
        self.added, self.moved = self._with_status("added"), self._with_status("moved")
        self._settle(model, best, method, best.bound is None or best.bound >= self._count)
        self.bound = self._count if self._is_proved else best.bound

    @cached_property
    def changed(self) -> Ints:
        """The rows whose start, machine or chosen people are not their old ones, ascending."""
        return np.flatnonzero((self._status != STATUS.index("kept")) & self._old.plan.is_placed)

    @cached_property
    def _status(self) -> Ints:
        return statuses(self._old.plan, self._plan)

    def _with_status(self, name: str) -> Ints:
        return np.flatnonzero(self._status == STATUS.index(name))

    @property
    def _count(self) -> int:
        return len(self.changed if self._any_kind else self.moved)

    def _pricing(self) -> CostFunction:
        return of_changes(self._model, self._old.plan, 1, self._any_kind)

    def __str__(self) -> str:
        name, moved = self._model.name, self.moved
        text = f"{len(moved):,} of {counted(len(self._model) - len(self.added), nouns.job)} moved"
        parts = [f"{text}: {listed(moved, name)}" if len(moved) else f"no {nouns.job} moved"]
        others: list[tuple[str, Any, Any]] = [
            ("added", self.added, name),
            ("removed", self.removed, printable),
            (f"only on another {nouns.machine}", self._with_status("other machine"), name),
            ("only with other people", self._with_status("other people"), name),
        ]
        parts += (f"{len(own):,} {how}: {listed(own, say)}" for how, own, say in others if len(own))
        return sentence(*parts, f"{len(self.changed):,} changed in all", self._remarks())

    def _say_bound(self) -> str:
        return counted(self.bound, "change" if self._any_kind else "move")

    def _report(self) -> Report:
        model, old = self._model, self._old
        columns = placed(model, self._plan)
        columns["status"] = labels(STATUS, self._status)
        columns["old_start"] = Column("time", old.plan.start)
        columns["old_machine"] = Column("text", old.machine_labels(model))

        def facts() -> dict[str, Any]:
            return {
                **{name: JobRows(getattr(self, name)) for name in ("moved", "changed", "added")},
                "removed": list(map(str, self.removed)),
                "prices": self._price_facts(),
            }

        return self._report_with(
            lambda: f"{counted(len(model), nouns.job)}, {len(self.changed):,} changed",
            facts,
            columns,
            listing=("schedule", tuple(columns)),
            marks={name: self._with_status(name) for name in STATUS[:0:-1]},
        )


def statuses(old: Plan, new: Plan) -> Ints:
    """Return each job's index in STATUS."""
    moved, switched, has_others = Changes.of_plan(old, "any").kinds(new)
    return np.select([has_others, switched, moved, ~old.is_placed], [1, 2, 3, 4])
