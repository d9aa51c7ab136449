"""A result as rows, facts and marked jobs, so that writers need not know each question."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints
from slotfit.model.evidence import Outcome, RawConflict
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.time import NEVER

NOT_FILLED = "not filled"  # This is the mark of a job with open places.


class Column(NamedTuple):
    """A value for each row of a report. A missing time is NEVER, and a missing machine -1."""

    kind: Literal["time", "span", "machine", "count", "text", "names"]
    values: NDArray[Any]
    since: Ints | None = None
    """A span runs from `since` to `values`. Both are kept, as the difference may overflow."""

    def take(self, rows: Ints | slice) -> "Column":
        since = None if self.since is None else self.since[rows]
        return Column(self.kind, self.values[rows], since)


@dataclass(frozen=True, slots=True)
class Time:
    tick: int


@dataclass(frozen=True, slots=True)
class Span:
    ticks: int


@dataclass(frozen=True, slots=True)
class JobRow:
    row: int


@dataclass(frozen=True, slots=True)
class JobRows:
    rows: Ints


@dataclass
class Report:
    """All that writers need of a result. Slow parts are functions, called only when needed."""

    model: Model
    sentence: Callable[[], str]
    title: Callable[[], str]
    facts: Callable[[], dict[str, Any]]
    """The facts for JSON: numbers, text, None, `Time`, `Span` and `JobRows`, in lists and dicts."""
    rows: Ints | None
    """The job of each row, ascending; None if the rows are not jobs."""
    columns: dict[str, Column]
    """The columns by name. A schedule has start, end and machine; a job left out has no start."""
    listing: tuple[str, tuple[str, ...]] | None = ("schedule", ("start", "end", "machine"))
    """The key under which JSON lists the rows, and the columns that it lists."""
    marks: Mapping[str, Ints] = field(default_factory=dict)
    """The jobs that need a second look, by what is the matter: "late", "dropped", "moved"."""
    stretches: tuple[Ints, Ints] | None = None
    """Starts and ends of the times to highlight: overloaded ones, or those on offer."""
    feasible: bool = True
    caveat: str = ""
    """A warning that every output shows, if the answer is not proved best."""
    details: Callable[[], dict[str, list[str]]] = dict
    """Lines for a person to read below the table, by their heading."""
    plan: Plan | None = None
    """The plan, with a row for every job of the model, if the result is one."""


class Part(NamedTuple):
    """The report on one group of a larger problem."""

    report: Report
    rows: Ints | None = None
    """The rows of the whole problem that the report's jobs stand for, if they differ."""
    group: int | None = None
    """The group, or None if the report is about all the groups that have no part of their own."""


def placed(model: Model, plan: Plan, jobs: Ints | None = None) -> dict[str, Column]:
    """Return the columns of a plan that places every job or, if it is cut to them, these `jobs`."""
    start, machine = plan.start, plan.machines
    times = {"start": Column("time", start), "end": Column("time", start + model.length_of(jobs))}
    columns = times | {"machine": Column("machine", machine)}
    return columns if model.chosen is None else columns | _chosen_columns(model, plan, jobs)


def _chosen_columns(model: Model, plan: Plan, jobs: Ints | None) -> dict[str, Column]:
    """Return each job's chosen names in the column "chosen", and in a column for each role."""
    needs, chosen = model.chosen, plan.chosen
    assert needs is not None
    assert chosen is not None
    role = np.full((len(model), needs.width), -1)
    need, column = needs.cells()
    role[needs.job[need], column] = needs.role[need]

    def names(matrix: Ints) -> Column:
        cells = (tuple(model.owner_name(k) for k in row if k >= 0) for row in matrix.tolist())
        return Column("names", np.fromiter(cells, object, len(matrix)))

    role, columns = role if jobs is None else role[jobs], {"chosen": names(chosen)}
    for k, name in enumerate(needs.roles):
        columns[f"role {name}"] = names(np.where(role == k, chosen, -1))
    return columns


def goal_facts(model: Model, outcome: Outcome) -> dict[str, Any]:
    goals = [
        {"name": each.name, "value": each.value, "bound": each.bound} for each in outcome.goals
    ]
    return {"goals": goals, "short": dict(outcome.short)} if model.goals else {}


def clash_columns(start: Ints, end: Ints, slots: Ints) -> dict[str, Column]:
    times = {"conflict_start": Column("time", start), "conflict_end": Column("time", end)}
    return times | {"slots": Column("count", slots)}


def for_all_jobs(model: Model, plan: Plan) -> dict[str, Column]:
    """Return the columns of a plan, with missing values for the jobs that it leaves out."""
    return with_gaps(placed(model, plan.take(plan.jobs), plan.jobs), plan.jobs, len(model))


def with_gaps(columns: dict[str, Column], rows: Ints, jobs: int) -> dict[str, Column]:
    """Extend columns that cover only `rows` to all the jobs, with missing values for the others."""
    whole = {}
    for name, (kind, values, _) in columns.items():
        gap = None if kind == "names" else NEVER if kind == "time" else -1
        whole[name] = Column(kind, np.full(jobs, gap))
        whole[name].values[rows] = values
    return whole


def labels(names: tuple[str, ...], which: Ints) -> Column:
    return Column("text", np.array(names, object)[which])


def stretch_facts(start: Ints, end: Ints) -> list[dict[str, Time]]:
    pairs = zip(start.tolist(), end.tolist(), strict=True)
    return [{"start": Time(since), "end": Time(until)} for since, until in pairs]


def clash_facts(model: Model, conflict: RawConflict | None) -> dict[str, Any] | None:
    if conflict is None:
        return None
    facts: dict[str, Any] = {"start": Time(conflict.start), "end": Time(conflict.end)}
    facts |= {"slots": conflict.slots, "jobs": JobRows(conflict.jobs)}
    if conflict.irreducible is not None:
        pairs = np.arange(0) if conflict.chain is None else np.column_stack(conflict.chain)
        facts |= {"irreducible": conflict.irreducible, "chain": [JobRows(pair) for pair in pairs]}
        facts["steps"] = [{k: Time(t) for k, t in s._asdict().items()} for s in conflict.steps]
    if conflict.method != "edf":
        facts["stretches"] = stretch_facts(*conflict.stretches) if conflict.stretches else []
    if conflict.work is not None and conflict.room is not None:
        facts["work"], facts["room"] = Span(conflict.work), Span(conflict.room)
    if conflict.shortage is not None:
        facts |= {"needed": conflict.shortage.needed, "possible": conflict.shortage.possible}
    if conflict.limits:
        facts["limits"] = list(conflict.limits)
    if conflict.machines:
        facts["machines"] = list(map(model.machine_name, conflict.machines))
    if conflict.people and model.people:
        facts["people"] = [model.people.names[person] for person in conflict.people]
    return facts
