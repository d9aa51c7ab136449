"""What a result says of itself, in terms that any writer understands: rows, facts and marks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from slotfit.evidence import RawConflict, Solution
from slotfit.kernels import Ints
from slotfit.model import Model
from slotfit.timeline import NEVER


class Column(NamedTuple):
    """A value for each row of a report. A gap is NEVER for a time, and -1 for a machine."""

    kind: Literal["time", "span", "machine", "count", "text"]
    values: NDArray[Any]
    since: Ints | None = None
    """A span is the time from here to `values`, which may be too long to subtract."""

    def take(self, rows: Ints | slice) -> "Column":
        return Column(
            self.kind, self.values[rows], None if self.since is None else self.since[rows]
        )


@dataclass(frozen=True, slots=True)
class Time:
    tick: int


@dataclass(frozen=True, slots=True)
class Span:
    ticks: int


@dataclass(frozen=True, slots=True)
class Jobs:
    rows: Ints


@dataclass
class Report:
    """What takes time to work out, and not every writer needs, is a function."""

    model: Model
    sentence: Callable[[], str]
    title: Callable[[], str]
    facts: Callable[[], dict[str, Any]]
    """Numbers, text, None, `Time`, `Span` and `Jobs`, also in lists and dicts."""
    rows: Ints | None
    """The job of each row, ascending; None if the rows are not jobs."""
    columns: dict[str, Column]
    """A schedule has start, end and machine. A job without a start is left out of it."""
    listing: tuple[str, tuple[str, ...]] | None = ("schedule", ("start", "end", "machine"))
    """Under which name the rows stand among the facts, and with which columns."""
    marks: Mapping[str, Ints] = field(default_factory=dict)
    """The jobs that need a second look, by what is the matter: "late", "dropped", "moved"."""
    stretches: tuple[Ints, Ints] | None = None
    """The times that the answer is about."""
    feasible: bool = True
    caveat: str = ""
    """What every output must say: that the answer is not proved best."""


class Part(NamedTuple):
    """The report on one group of a larger problem."""

    report: Report
    rows: Ints | None = None
    """The rows of the whole problem that the report's jobs stand for, if they differ."""
    group: int | None = None
    """None if it is about all the groups that have no part of their own."""


def placed(model: Model, solution: Solution) -> dict[str, Column]:
    """The columns of a schedule, for the jobs that it has."""
    start, machine, jobs = solution
    return {
        "start": Column("time", start),
        "end": Column("time", start + model.length_of(jobs)),
        "machine": Column(
            "machine", np.zeros(len(start), np.int64) if machine is None else machine
        ),
    }


def clash_columns(start: Ints, end: Ints, slots: Ints) -> dict[str, Column]:
    times = {"conflict_start": Column("time", start), "conflict_end": Column("time", end)}
    return times | {"slots": Column("count", slots)}


def with_gaps(columns: dict[str, Column], rows: Ints, jobs: int) -> dict[str, Column]:
    """Columns of some rows as columns of all."""
    whole = {}
    for name, (kind, values, _) in columns.items():
        whole[name] = Column(kind, np.full(jobs, NEVER if kind == "time" else -1))
        whole[name].values[rows] = values
    return whole


def labels(names: tuple[str, ...], which: Ints) -> Column:
    return Column("text", np.array(names, object)[which])


def stretch_facts(start: Ints, end: Ints) -> list[dict[str, Time]]:
    pairs = zip(start.tolist(), end.tolist(), strict=True)
    return [{"start": Time(since), "end": Time(until)} for since, until in pairs]


def clash_facts(model: Model, clash: RawConflict | None) -> dict[str, Any] | None:
    if clash is None:
        return None
    facts: dict[str, Any] = {"start": Time(clash.start), "end": Time(clash.end)}
    facts |= {"slots": clash.slots, "jobs": Jobs(clash.jobs)}
    if clash.irreducible is not None:
        pairs = np.arange(0) if clash.chain is None else np.column_stack(clash.chain)
        facts["irreducible"], facts["chain"] = clash.irreducible, [Jobs(pair) for pair in pairs]
        facts["steps"] = [{k: Time(t) for k, t in step._asdict().items()} for step in clash.steps]
    if clash.method != "edf":
        facts["stretches"] = stretch_facts(*clash.stretches) if clash.stretches else []
    if clash.work is not None and clash.room is not None:
        facts["work"], facts["room"] = Span(clash.work), Span(clash.room)
    if clash.machines:
        facts["machines"] = list(map(model.machine_name, clash.machines))
    if clash.people and model.people:
        facts["people"] = [model.people.names[person] for person in clash.people]
    return facts
