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
from slotfit.model.plan import UNKNOWN, Plan, empty_plan
from slotfit.model.results.optimum import second_choices
from slotfit.model.results.replanned import STATUS, statuses
from slotfit.model.results.report import NOT_FILLED, Column, Part, Report, for_all_jobs, labels
from slotfit.model.results.rota import Rota, as_rota, open_rows
from slotfit.model.results.schedule import report_of
from slotfit.model.results.sentences import of_goals, sentence
from slotfit.model.time import NEVER
from slotfit.model.wording import counted, listed, nouns, phrase, printable, spoken
from slotfit.questions.common.goals import outcome_of
from slotfit.solvers.matching.shortages import shortages
from slotfit.writing.output import Output

SAID = {"other people": "with other people", "other machine": phrase("on another {nouns.machine}")}


class Place(NamedTuple):
    start: int
    end: int
    machine: int
    is_free: bool = False
    """Whether it is known that no other job changes if a job moves here."""


@dataclass(frozen=True)
class EditableSchedule:
    """A plan with its model and its pins. The plan may drop jobs, and may have late ones."""

    model: Model
    plan: Plan
    pinned: Mask
    groups: Groups | None = None
    caveat: str = ""
    is_rota: bool = False
    """Whether places for people may stay open."""

    def parts(self, job: int | None = None) -> Iterator[tuple[Ints, "EditableSchedule"]]:
        """Yield the rows and the schedule of each group, or only of this job's group."""
        groups = self.groups
        if groups is None:
            yield np.arange(len(self.model)), self
            return
        for group in range(len(groups.names)) if job is None else [groups.of_job[job]]:
            model = groups.model_of(group).refined(getattr(self.model.axis, "per_unit", 1))
            yield groups.rows(group), self.among(groups.rows(group), model)

    def among(self, rows: Ints, model: Model) -> "EditableSchedule":
        plan, pinned = self.plan.take(rows), self.pinned[rows]
        return replace(self, model=model, plan=plan, pinned=pinned, groups=None)

    def movable(self, job: int | None = None) -> tuple[Ints, "EditableSchedule"]:
        """Return the rows and a copy of the placed jobs in this job's group.

        In the copy a late job is due when it ends, so that it can stay but cannot get later.
        """
        rows, part = next(self.parts(job))
        model, kept = part.model, part.plan.jobs
        if part.late.any():
            model = model.with_deadlines(np.where(part.late, part.end, model.deadline))
        return rows[kept], part.among(kept, model.subset(kept))

    def merged(self, rows: Ints, part: "EditableSchedule") -> "EditableSchedule":
        """Return a copy in which these rows have the places and the pins of `part`."""
        plan, pinned = self.plan.copy(), self.pinned.copy()
        plan.put(rows, part.plan)
        pinned[rows] = part.pinned
        return replace(self, plan=plan, pinned=pinned, caveat=self.caveat or part.caveat)

    def with_pin(self, job: int, is_pinned: bool) -> "EditableSchedule":
        pinned = self.pinned.copy()
        pinned[job] = is_pinned
        return replace(self, pinned=pinned)

    def place_of(self, job: int) -> Place:
        return Place(int(self.plan.start[job]), int(self.end[job]), int(self.plan.machines[job]))

    def length_of(self, job: int) -> int:
        return int(np.max(self.model.length_of(np.array([job]))))

    def chosen_for(self, job: int) -> list[int]:
        row = [] if self.plan.chosen is None else self.plan.chosen[job].tolist()
        return [person for person in row if person >= 0]

    @property
    def machines_to_offer(self) -> int:
        """How many machines a job may move to. Of unused numbered machines, one is enough."""
        return max(len(self.model.machine_names or ()), int(self.plan.machines.max()) + 2)

    def changed_from(self, other: "EditableSchedule") -> list[int]:
        """Return the placed jobs that have another start, machine or people than in `other`."""
        status = statuses(other.as_old_plan().plan, self.plan)
        return np.flatnonzero((status > 0) & self.plan.is_placed).tolist()

    def on_days_of(self, model: Model, groups: Groups | None) -> "EditableSchedule":
        """Return this schedule for a model that has the same jobs on other days."""
        days = model.deadline - self.model.deadline
        days = np.where(model.deadline == NEVER, model.release - self.model.release, days)
        start = self.plan.start + np.where(self.plan.is_placed, days, 0)
        return replace(self, model=model, groups=groups, plan=self.plan._replace(start=start))

    def as_old_plan(self) -> OldPlan:
        if self.model.unlimited:
            return OldPlan(self.plan._replace(machine=np.full(len(self.model), UNKNOWN)))
        return OldPlan(self.plan)

    @property
    def end(self) -> Ints:
        return self.plan.start + np.where(self.plan.is_placed, self.model.length, 0)

    @property
    def late(self) -> Mask:
        return np.asarray(self.plan.is_placed & (self.end > self.model.deadline))


def unplanned(model: Model, groups: Groups | None) -> EditableSchedule:
    plan = empty_plan(len(model), model.chosen.width if model.chosen else None)
    return EditableSchedule(model, plan, np.zeros(len(model), bool), groups)


def editable_of(model: Model, groups: Groups | None, parts: list[Part]) -> EditableSchedule:
    """Join the plans of an answer's parts, none of which is a conflict."""
    editable = unplanned(model, groups)
    for report, rows, _ in parts:
        # Groups that were solved in one batch have only a table.
        plan = report.plan or Plan(report.columns["start"].values, report.columns["machine"].values)
        editable.plan.put(plan.jobs if rows is None else rows[plan.jobs], plan.take(plan.jobs))
    return editable


def as_output(
    editable: EditableSchedule, like: Output, old: OldPlan | None, *, pins: bool = False
) -> Output:
    """Return the schedule beside the table of `like`, with marks on what differs from `old`."""
    parts, has_dropped = [], not editable.plan.is_whole
    for group, (rows, part) in enumerate(editable.parts()):
        own = old and old.among(rows, with_removed=not group)
        parts.append(Part(_report(part, own, pins, has_dropped), rows, group))
    return replace(like, model=editable.model).with_parts(parts)


def _report(
    editable: EditableSchedule, old: OldPlan | None, pins: bool, has_dropped: bool
) -> Report:
    model, plan = editable.model, editable.plan
    columns, is_dropped = for_all_jobs(model, plan), ~plan.is_placed
    masks = {"dropped": is_dropped, "late": editable.late}
    if old:
        status = np.where(is_dropped, len(STATUS), statuses(old.plan, plan))
        columns["status"] = labels((*STATUS, "dropped"), status)
        columns["old_start"] = Column("time", old.plan.start)
        columns["old_machine"] = Column("text", old.machine_labels(model))
        if pins:  # A pinned job is marked only as pinned.
            status = np.where(editable.pinned, 0, status)
        masks |= {name: status == STATUS.index(name) for name in reversed(STATUS[1:])}
    elif has_dropped:
        columns["status"] = labels(("scheduled", "dropped"), is_dropped.astype(np.int64))
    if pins:
        masks["pinned"] = editable.pinned
    marks = {name: np.flatnonzero(mask) for name, mask in masks.items() if mask.any()}
    title, part = counted(len(model), nouns.job), editable.movable()[1]
    rota = _rota_report(part.model, part.plan) if editable.is_rota else None

    def say() -> str:
        said = [rota.sentence() if rota else title]
        if old and not rota and (old.plan.start == plan.start)[old.plan.is_placed].all():
            said.append(f"no {nouns.job} moved")
        for name, rows in marks.items():
            said.append(f"{len(rows):,} {spoken(SAID.get(name, name))}: {listed(rows, model.name)}")
        if old and old.removed:
            said.append(f"{len(old.removed):,} cancelled: {listed(old.removed, printable)}")
        if not rota:
            said += of_goals(_outcome(part.model, part.plan))
        return sentence(*said, spoken(editable.caveat))

    unfilled = {NOT_FILLED: plan.jobs[rota.marks[NOT_FILLED]]} if rota else {}
    # A late job is in none of its windows, so it has no cost.
    on_time = plan._replace(start=np.where(editable.late, NEVER, plan.start))
    return Report(
        model,
        say,
        lambda: ", ".join([title, *(f"{len(marks[k]):,} {spoken(k)}" for k in marks)]),
        dict,
        np.arange(len(model)),
        columns,
        marks=marks | unfilled | second_choices(model, on_time),
        caveat=editable.caveat,
        details=rota.details if rota else dict,
        plan=plan,
    )


def _rota_report(model: Model, plan: Plan) -> Report:
    """Report the plan as a rota, only to put its loads and open places into words."""
    why = shortages(model, "matching") if open_rows(model, plan) else []
    model = as_rota(model)
    return report_of(Rota(model, Best(plan, why, outcome=_outcome(model, plan)), "matching"))


def _outcome(model: Model, plan: Plan) -> Outcome:
    return outcome_of(model, plan) if len(model) else NO_GOALS
