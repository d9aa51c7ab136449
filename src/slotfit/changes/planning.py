"""Decide which plan to start from, and make the next draft from it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from slotfit.changes.changes import with_model
from slotfit.changes.draft import Draft, Edits
from slotfit.changes.editable import EditableSchedule, as_output, editable_of, unplanned
from slotfit.changes.records import Records, as_plan, handed_over, keys_of, overlaid, records_of
from slotfit.changes.replanning import favouring, nearest_in_groups, restored
from slotfit.model.errors import InputError
from slotfit.model.old_plan import OldPlan
from slotfit.model.plan import Plan
from slotfit.model.problem import model_of
from slotfit.questions import QUESTIONS
from slotfit.questions.common.replanning import Count
from slotfit.reading.asking import ask, unanswered
from slotfit.reading.declared import OPTIONS, QUESTION, is_among, values_for
from slotfit.reading.given import old_plan_for
from slotfit.reading.jobs.problem import Jobs
from slotfit.reading.options import Reading
from slotfit.solvers.time_budget import TimeBudget
from slotfit.verify.claims import starts_in
from slotfit.writing.output import Output


@dataclass(frozen=True)
class Request:
    """What is to be planned, and how."""

    jobs: Jobs
    command: str
    way: str | None
    """The command, such as fit-most, if the user chose it because no schedule existed."""
    is_rota: bool
    options: Mapping[str, Any]
    """The options of the command line by name, with at least `calendar` and `time_limit`."""


def blank_draft(jobs: Jobs, edits: Edits, old_file: Any, reading: Reading) -> Draft:
    """Start a draft from the plan that people were told, or else from the old plan's file."""
    old = _as_plan(jobs, edits.told)
    if old_file and not old:
        old = old_plan_for(jobs, old_file, reading)
    return Draft(edits, old)


def planned(request: Request, draft: Draft) -> Draft:
    """Give a blank draft its plan: one near the plan that it keeps, or else a new answer."""
    jobs, way, edits = request.jobs, request.way, draft.edits
    kept = handed_over(edits.kept, (own for each in edits.changes for own in each.handovers))
    if draft.old and kept:  # The old plan supplies the jobs that the kept one lacks.
        model = model_of(jobs.problem).refined(draft.old.per_unit)
        kept = overlaid(records_of(model, draft.old, np.zeros(len(model), bool)), kept)
    near = _as_plan(jobs, kept) or (draft.old if way else None)
    count: Count = "people" if request.is_rota else "any" if kept else "moves"

    def near_it(base: EditableSchedule, old: OldPlan) -> Draft | None:
        budget = TimeBudget(request.options["time_limit"])
        found = nearest_in_groups(base, old, budget, count, all_on_time=not way)
        if not found:
            return None
        return _with_pins_checked(_showing(request, draft, found), old if kept else None)

    if near and not way:
        found = near_it(_blank(request, edits, near), near)
        if found:
            return found
    if near and way == "fit-most":
        jobs = with_model(jobs, favouring(model_of(jobs.problem), near.plan))
    answered = _answered(replace(request, jobs=jobs), draft)
    if not answered.editable:
        return answered
    if near:  # The answer only says which jobs are dropped or late.
        base = _blank(request, edits, near)
        own = answered.editable
        base.plan.start[:] = starts_in(base.model, own.model, own.plan.start)
        found = near_it(base, near)
        if found:
            return found
    return _with_pins_checked(replace(answered, is_changed=bool(edits.told)), None)


def as_saved(request: Request, draft: Draft, is_edited: bool, caveat: str) -> Draft | None:
    """Give a blank draft the very plan that it keeps, or return None if that does not hold."""
    jobs, edits = request.jobs, draft.edits
    numbered = with_model(jobs, replace(model_of(jobs.problem), unlimited=False))
    old = _as_plan(numbered, edits.kept)
    if not old or old.removed or old.gone:
        return None
    found = restored(_blank(request, edits, old), old.plan)
    if not found or (not found.plan.is_whole and request.way != "fit-most"):
        return None
    if found.late.any() and request.way != "least-late":
        return None
    draft = replace(
        draft, edits=edits if is_edited else edits._replace(kept=()), is_edited=is_edited
    )
    return _showing(request, draft, replace(found, caveat=caveat))


def preview(request: Request, plan: Plan) -> Output | None:
    """Show a plan that a search has not finished with, unless it is for only some of the jobs."""
    model = model_of(request.jobs.problem)
    if request.jobs.groups or len(plan.jobs) != len(model):
        return None
    return _showing(
        request, Draft(Edits()), replace(unplanned(model, None), plan=plan.copy())
    ).answer


def _answered(request: Request, draft: Draft) -> Draft:
    """Ask the request's question afresh."""
    jobs, command, options = request.jobs, request.command, request.options
    given = values_for({**options, "old": draft.old if options["old"] else None}, QUESTION)
    arguments = {k: value for k, value in given.items() if is_among(command, OPTIONS[k].commands)}
    output = ask(QUESTIONS[command], jobs, options["calendar"], **arguments)
    output.title = options.get("title", "")
    if not output.feasible:
        return replace(draft, answer=output)
    editable = editable_of(output.model, jobs.groups, output.table)
    return replace(draft, answer=output, editable=replace(editable, is_rota=command == "rota"))


def _as_plan(jobs: Jobs, records: Records) -> OldPlan | None:
    """Match the records to the jobs. Return None if no job or no kind of time matches."""
    if records:
        with suppress(InputError):
            old = as_plan(model_of(jobs.problem), records)
            return old if old.plan.is_placed.any() else None
    return None


def _blank(request: Request, edits: Edits, old: OldPlan) -> EditableSchedule:
    """Return a schedule that has the user's pins, and no job placed yet."""
    blank = unplanned(model_of(request.jobs.problem).refined(old.per_unit), request.jobs.groups)
    pins = {each.job for each in edits.kept if each.pinned}
    pinned = np.array([key in pins for key in keys_of(blank.model)], bool)
    return replace(blank, pinned=pinned, is_rota=request.is_rota)


def _showing(request: Request, draft: Draft, editable: EditableSchedule) -> Draft:
    answer = as_output(editable, unanswered(request.jobs, request.options["calendar"]), None)
    answer.title = request.options.get("title", "")
    return replace(draft, answer=answer, editable=editable, is_changed=True)


def _with_pins_checked(draft: Draft, before: OldPlan | None) -> Draft:
    """Note the pins that were lost, and forget the plans that were of no use for this table."""
    assert draft.editable
    changes, kept, told = draft.edits
    held = set(map(draft.editable.model.label, np.flatnonzero(draft.editable.pinned)))
    lost = tuple(each for each in kept if each.pinned and each.job not in held)
    edits = Edits(changes, kept if before else (), told if draft.old else ())
    return replace(draft, edits=edits, lost=lost, before=before, is_edited=bool(before or changes))
