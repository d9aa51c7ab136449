"""An earlier plan, matched to the jobs of the current problem."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.evidence import Solution
from slotfit.model.goals import UNKNOWN
from slotfit.model.model import Model
from slotfit.model.results.schedule import Result, report_of
from slotfit.model.time import NEVER
from slotfit.model.time.parsing.columns import as_times
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import counted, kind_of
from slotfit.verify.claims import lowest_terms, starts_of
from slotfit.verify.plans import in_local_time


class OldPlan(NamedTuple):
    """`start` and `machine` have one value for each job of the current problem."""

    start: Ints
    """NEVER for a job that is new."""
    machine: Ints
    """The number of a current machine, UNKNOWN, or -2 - k for the machine `gone[k]`."""
    gone: tuple[str, ...] = ()
    """The machines that exist no longer."""
    removed: tuple[Any, ...] = ()
    per_unit: int = 1
    """`start` counts in ticks that are this many times finer than the model's."""
    chosen: Ints | None = None
    """A row of people for each job, filled up with -1. Somebody who is gone is -2."""

    @property
    def solution(self) -> Solution:
        return Solution(self.start, self.machine)

    def among(self, rows: Ints, *, with_removed: bool) -> "OldPlan":
        removed = self.removed * with_removed
        chosen = None if self.chosen is None else self.chosen[rows]
        return self._replace(
            start=self.start[rows], machine=self.machine[rows], removed=removed, chosen=chosen
        )

    def machine_labels(self, model: Model) -> NDArray[Any]:
        today = map(model.machine_name, range(int(self.machine.max(initial=0)) + 1))
        return np.array([*today, *self.gone[::-1], None], object)[self.machine]


def matched(
    model: Model,
    rows: Ints,
    start: Times | Ints,
    machine: Ints,
    labels: Sequence[str],
    removed: Any,
    chosen: Sequence[Sequence[str]] | None = None,
) -> OldPlan:
    """The plan that starts the jobs `rows` at `start`. `machine` indexes `labels`, or is -1."""
    per_unit = 1
    if model.untimed:
        start = model.release[rows]
    elif isinstance(start, Times):
        per_unit = lowest_terms(start).per_unit
        start = starts_of(in_local_time(model.refined(per_unit)), rows, start)
    names = {name: k for k, name in enumerate(model.machine_names or ())}
    if not names.keys() & set(labels):  # Then they go by their numbers, from 1.
        most = int(model.calendar.levels[1].max())
        numbers = (label for label in labels if label.isdecimal() and len(label) < 10)
        names = {label: int(label) - 1 for label in numbers if 0 < int(label) <= most}
    gone = {label: -2 - k for k, label in enumerate(each for each in labels if each not in names)}
    today = np.array([*((names | gone)[label] for label in labels), UNKNOWN])
    starts, machines = np.full(len(model), NEVER), np.full(len(model), UNKNOWN)
    starts[rows], machines[rows] = start, today[machine]
    if model.unlimited:
        machines[:] = UNKNOWN
    people = None
    if chosen is not None and model.chosen and model.people:
        number = {name: k for k, name in enumerate(model.people.names)}
        people = np.full((len(model), max(map(len, chosen), default=0)), -1)
        for row, own in zip(rows.tolist(), chosen, strict=True):
            people[row, : len(own)] = [number.get(name, -2) for name in own]
    return OldPlan(starts, machines, tuple(gone), tuple(removed), per_unit, people)


def require_as_many(old: int, model: Model) -> None:
    if old != len(model):
        raise InputError(
            f"without ids, jobs are matched by row, but the old plan has {counted(old, 'job')} and"
            f" the problem {len(model):,}; give both `ids`"
        )


def from_result(model: Model, old: Result) -> OldPlan:
    report = report_of(old)
    if report.rows is None or "machine" not in report.columns:
        raise InputError(f"the old plan is {kind_of(old)}, which is no schedule")
    before, start = report.model, report.columns["start"].values
    rows, removed = report.rows[start != NEVER], []
    if model.ids is None or before.ids is None:
        require_as_many(len(before), model)
    else:
        row_of = {str(label): row for row, label in enumerate(model.ids)}
        ids = list(before.ids)
        labels = [ids[row] for row in rows.tolist()]
        rows = np.array([row_of.get(str(label), -1) for label in labels], np.int64)
        removed = [labels[k] for k in np.flatnonzero(rows < 0).tolist()]
    ticks, machine = (
        report.columns[name].values[start != NEVER][rows >= 0] for name in ("start", "machine")
    )
    times = ticks if before.axis == model.axis else as_times(before.axis.values(ticks), "old start")
    names = list(map(before.machine_name, range(int(machine.max(initial=0)) + 1)))
    chosen = report.columns.get("chosen")
    people = None if chosen is None else chosen.values[start != NEVER][rows >= 0].tolist()
    return matched(model, rows[rows >= 0], times, machine, names, removed, people)
