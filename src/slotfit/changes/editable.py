"""A plan that is being changed by hand, and its report."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.evidence import NO_GOALS, Best, Outcome
from slotfit.model.groups import Groups
from slotfit.model.model import Model
from slotfit.model.old_plan import OldPlan
from slotfit.model.plan import UNKNOWN, Plan
from slotfit.model.results.optimum import second_choices
from slotfit.model.results.replanned import STATUS, statuses
from slotfit.model.results.report import (
    NOT_FILLED,
    Column,
    Part,
    Report,
    for_all_jobs,
    labels,
)
from slotfit.model.results.rota import Rota, as_rota, open_rows
from slotfit.model.results.schedule import report_of
from slotfit.model.results.sentences import of_goals, sentence
from slotfit.model.time import NEVER
from slotfit.model.wording import counted, listed, printable
from slotfit.questions.common.goals import outcome_of
from slotfit.solvers.matching.shortages import shortages
from slotfit.writing.frames import Rows
from slotfit.writing.output import Output

SAID = {"other people": "with other people", "other machine": "on another machine"}


class Place(NamedTuple):
    start: int
    end: int
    machine: int
    others: int | None = None
    """How many other jobs change if one moves here. None if that is not known."""


@dataclass(frozen=True)
class EditableSchedule:
    """With one value for each job of the model."""

    model: Model
    start: Ints
    """NEVER for a job that is dropped."""
    machine: Ints
    pinned: Mask
    groups: Groups | None = None
    caveat: str = ""
    chosen: Ints | None = None
    """The matrix of `constraints.chosen`, if the model has that rule."""
    is_rota: bool = False
    """Whether places may stay open."""

    def parts(self, job: int | None = None) -> Iterator[tuple[Ints, "EditableSchedule"]]:
        """The rows and the schedule of each group, or only of the job's."""
        if (groups := self.groups) is None:
            yield np.arange(len(self.model)), self
            return
        for group in range(len(groups.names)) if job is None else [groups.of_job[job]]:
            model = groups.model_of(group).refined(getattr(self.model.axis, "per_unit", 1))
            yield groups.rows(group), self.among(groups.rows(group), model)

    def among(self, rows: Ints, model: Model) -> "EditableSchedule":
        start, machine, pinned = self.start[rows], self.machine[rows], self.pinned[rows]
        chosen = None if self.chosen is None else self.chosen[rows]
        return EditableSchedule(
            model, start, machine, pinned, None, self.caveat, chosen, self.is_rota
        )

    def movable(self, job: int | None = None) -> tuple[Ints, "EditableSchedule"]:
        """A copy of the job's group without dropped jobs, where late ones are due when they end."""
        rows, part = next(self.parts(job))
        model, kept = part.model, np.flatnonzero(part.start != NEVER)
        if part.late.any():
            model = model.with_deadlines(np.where(part.late, part.end, model.deadline))
        return rows[kept], part.among(kept, model.subset(kept))

    def people_of(self, job: int) -> list[int]:
        """Those whom it needs by name, and those chosen."""
        people = self.model.people
        named = people.person[people.job == job].tolist() if people else []
        return named + (
            [] if self.chosen is None else [k for k in self.chosen[job].tolist() if k >= 0]
        )

    def jobs_of(self, person: int) -> Mask:
        has = np.zeros(len(self.model), bool)
        if people := self.model.people:
            has[people.job[people.person == person]] = True
        return has if self.chosen is None else has | (self.chosen == person).any(axis=1)

    @property
    def machines_to_offer(self) -> int:
        """Of numbered machines that are alike, one that is unused is enough."""
        return max(len(self.model.machine_names or ()), int(self.machine.max()) + 2)

    @property
    def plan(self) -> Plan:
        return Plan(self.start, self.machine, self.chosen)

    def with_pin(self, job: int, pinned: bool) -> "EditableSchedule":
        return replace(
            self, pinned=np.where(np.arange(len(self.model)) == job, pinned, self.pinned)
        )

    def differs(self, other: "EditableSchedule") -> Mask:
        """The jobs with another start, machine or people."""
        status = statuses(other.as_old_plan().plan, self.plan)
        return np.asarray((status > 0) & (self.start != NEVER))

    def laid_on(self, model: Model, groups: Groups | None) -> "EditableSchedule":
        """For the same jobs at the same times of other days."""
        days = model.deadline - self.model.deadline
        days = np.where(model.deadline == NEVER, model.release - self.model.release, days)
        start = self.start + np.where(self.start == NEVER, 0, days)
        return replace(self, model=model, groups=groups, start=start)

    def as_old_plan(self) -> OldPlan:
        machine = np.full_like(self.machine, UNKNOWN) if self.model.unlimited else self.machine
        return OldPlan(self.plan._replace(machine=machine))

    @property
    def end(self) -> Ints:
        return self.start + np.where(self.start == NEVER, 0, self.model.length)

    @property
    def late(self) -> Mask:
        return np.asarray((self.start != NEVER) & (self.end > self.model.deadline))


def unplanned(model: Model, groups: Groups | None) -> EditableSchedule:
    start, machine = np.full(len(model), NEVER), np.full(len(model), -1)
    chosen = np.full((len(model), model.chosen.width), -1) if model.chosen else None
    return EditableSchedule(model, start, machine, np.zeros(len(model), bool), groups, "", chosen)


def editable_of(output: Output, groups: Groups | None) -> EditableSchedule:
    """From an answer that is a schedule."""
    rows, pinned = output.rows, np.zeros(len(output.model), bool)
    model, chosen = output.model, chosen_of(output.model, rows)
    return EditableSchedule(model, rows["start"], rows["machine"], pinned, groups, chosen=chosen)


def chosen_of(model: Model, rows: Rows) -> Ints | None:
    if model.chosen is None or model.people is None:
        return None
    number, matrix = {name: k for k, name in enumerate(model.people.names)}, []
    for job, names in enumerate(each or () for each in rows["chosen"]):
        role_of = {name: role for role, own in rows.by_role(job).items() for name in own}
        people, roles = [number[name] for name in names], list(map(role_of.get, names))
        matrix.append(model.chosen.arranged(job, people, roles))
    return np.array(matrix)


def as_output(
    editable: EditableSchedule, like: Output, old: OldPlan | None, *, pins: bool = False
) -> Output:
    """The schedule beside the table of `like`, with what differs from `old` marked."""
    parts = []
    for group, (rows, part) in enumerate(editable.parts()):
        own = old and old.among(rows, with_removed=not group)
        parts.append(Part(_report(part, own, pins, (editable.start == NEVER).any()), rows, group))
    return replace(
        like, table=parts, failed=[], make_parts=lambda: parts, report_of=lambda k: parts[k].report
    )


def _report(
    editable: EditableSchedule, old: OldPlan | None, pins: bool, has_dropped: bool
) -> Report:
    model, is_dropped = editable.model, editable.start == NEVER
    kept = np.flatnonzero(~is_dropped)
    columns = for_all_jobs(model, editable.plan)
    marks = {"dropped": np.flatnonzero(is_dropped), "late": np.flatnonzero(editable.late)}
    if old:
        status = statuses(old.plan, editable.plan)
        status[is_dropped] = len(STATUS)
        columns["status"] = labels((*STATUS, "dropped"), status)
        columns["old_start"] = Column("time", old.plan.start)
        columns["old_machine"] = Column("text", old.machine_labels(model))
        marks |= {name: np.flatnonzero(status == STATUS.index(name)) for name in STATUS[:0:-1]}
    elif has_dropped:
        columns["status"] = labels(("scheduled", "dropped"), is_dropped * 1)
    if pins:
        marks |= {
            name: marks[name][~editable.pinned[marks[name]]] for name in marks.keys() & STATUS
        }
        marks["pinned"] = np.flatnonzero(editable.pinned)
    marks = {name: rows for name, rows in marks.items() if len(rows)}
    title, removed = counted(len(model), "job"), old.removed if old else ()
    _, part = editable.movable()
    rota = _as_rota(part.model, part.plan) if editable.is_rota else None
    open_ = {NOT_FILLED: kept[rota.marks[NOT_FILLED]]} if rota else {}

    on_time = editable.plan._replace(start=np.where(editable.late, NEVER, editable.start))

    def say() -> str:
        told = (
            f"{len(rows):,} {SAID.get(name, name)}: {listed(rows, model.name)}"
            for name, rows in marks.items()
        )
        gone = f"{len(removed):,} cancelled: {listed(removed, printable)}" * bool(removed)
        is_calm = old and not rota and (old.plan.start == editable.start)[old.plan.is_placed].all()
        goals = [] if rota else of_goals(_outcome(part.model, part.plan))
        return sentence(
            rota.sentence() if rota else title,
            "no job moved" * bool(is_calm),
            *told,
            gone,
            *goals,
            editable.caveat,
        )

    return Report(
        model,
        say,
        lambda: ", ".join([title, *(f"{len(rows):,} {name}" for name, rows in marks.items())]),
        dict,
        np.arange(len(model)),
        columns,
        # A late job is in none of its windows, so it has no cost.
        marks=marks | open_ | second_choices(model, on_time),
        caveat=editable.caveat,
        details=rota.details if rota else dict,
    )


def _as_rota(model: Model, plan: Plan) -> Report:
    """It claims no proof: it serves only to word the loads and the open places."""
    why = shortages(model, "matching") if open_rows(model, plan) else []
    model = as_rota(model)
    return report_of(Rota(model, Best(plan, why, outcome=_outcome(model, plan)), "matching"))


def _outcome(model: Model, plan: Plan) -> Outcome:
    return outcome_of(model, plan) if len(model) else NO_GOALS
