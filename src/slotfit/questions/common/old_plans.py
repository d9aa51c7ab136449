"""Match an earlier plan to the jobs of the current problem."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.old_plan import OldPlan
from slotfit.model.plan import UNKNOWN, Plan
from slotfit.model.results.schedule import Result, report_of
from slotfit.model.time import NEVER
from slotfit.model.time.parsing.columns import as_times
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import counted, kind_of, nouns
from slotfit.verify.claims import lowest_terms, starts_of
from slotfit.verify.plans import in_local_time


def matched(
    model: Model,
    rows: Ints,
    start: Times | Ints,
    machine: Ints,
    labels: Sequence[str],
    removed: Any,
    chosen: Sequence[Sequence[str]] | None = None,
) -> OldPlan:
    """Return the old plan that starts the jobs `rows` at `start`, on machines among `labels`.

    `machine` has each job's index into `labels`, or -1 if its machine is not known.
    """
    per_unit = 1
    if model.untimed:
        start = model.release[rows]
    elif isinstance(start, Times):
        per_unit = lowest_terms(start).per_unit
        start = starts_of(in_local_time(model.refined(per_unit)), rows, start)
    names = {name: k for k, name in enumerate(model.machine_names or ())}
    if not names.keys() & set(labels):  # The labels are then numbers, counted from 1.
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
    return OldPlan(Plan(starts, machines, people), tuple(gone), tuple(removed), per_unit)


def require_as_many(old: int, model: Model) -> None:
    if old != len(model):
        raise InputError(
            f"without ids, {nouns.jobs} are matched by row, but the old plan has"
            f" {counted(old, nouns.job)} and the problem {len(model):,}; give both `ids`"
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
    kept = np.flatnonzero(start != NEVER)[rows >= 0]
    ticks, machine = start[kept], report.columns["machine"].values[kept]
    times = ticks if before.axis == model.axis else as_times(before.axis.values(ticks), "old start")
    names = list(map(before.machine_name, range(int(machine.max(initial=0)) + 1)))
    chosen = report.columns.get("chosen")
    people = None if chosen is None else chosen.values[kept].tolist()
    return matched(model, rows[rows >= 0], times, machine, names, removed, people)


def as_old_plan(model: Model, old: Any) -> OldPlan:
    """Take a result, a file or a table. The readers are loaded only for the last two."""
    if isinstance(old, OldPlan):
        return old
    if isinstance(old, Result):
        return from_result(model, old)
    from slotfit.reading.plans.plan_files import read_old_plan
    from slotfit.reading.reporting import reporting

    with reporting() as reading:
        return read_old_plan(model, old, reading)
