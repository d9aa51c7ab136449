"""The steps from the inputs to a plan.

A step yields each state as soon as there is something to show, so a slow end can be cancelled.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from slotfit.changes.changes import changed, with_model
from slotfit.changes.editable import EditableSchedule, as_output, editable_of, unplanned
from slotfit.changes.looser_limits import NO_ANSWER
from slotfit.changes.records import Records, as_plan, handed_over, keys_of, overlaid, records_of
from slotfit.changes.replanning import Count, favouring, replanned, restored
from slotfit.changes.ways_out import ways_out
from slotfit.model.errors import InputError, doubt_of
from slotfit.model.old_plan import OldPlan
from slotfit.model.plan import Plan
from slotfit.model.problem import model_of
from slotfit.model.results.sentences import backward_windows
from slotfit.model.time import NEVER
from slotfit.model.wording import visible
from slotfit.page import saving
from slotfit.page.inputs import Inputs
from slotfit.page.kinds import questions
from slotfit.page.state import State
from slotfit.questions import QUESTIONS
from slotfit.reading.asking import ask, source_of
from slotfit.reading.cells.table import Table
from slotfit.reading.declared import OPTIONS, QUESTION, is_among, values_for
from slotfit.reading.given import old_plan_for, read_given, reading_for
from slotfit.reading.jobs.meetings import other_ids
from slotfit.reading.jobs.problem import Jobs
from slotfit.reading.tables.load import load
from slotfit.verify.claims import starts_in
from slotfit.writing.output import Grouping, Output


def plan(inputs: Inputs) -> Iterator[State]:
    """Read, answer and, if no schedule exists, look for ways out."""
    yield (state := _read(inputs) if "jobs" in inputs.files else State(inputs))
    if state.jobs is None or state.fault:
        return
    try:
        yield (state := _answered(state, state.jobs))
    except NO_ANSWER as error:
        yield replace(state, fault=str(error))
    if state.answer and not state.answer.feasible:
        failed = [state.answer.report_of(group).model for group in state.answer.failed]
        yield replace(state, ways=list(ways_out(failed)))


def reopen(name: str, content: bytes) -> Iterator[State]:
    """Saved work. Its plan is checked, and only if it does not hold is there a search."""
    inputs, is_shown, is_edited, caveat = saving.opened(name, content)
    state = _read(inputs)
    saved = {each.job for each in inputs.kept}
    if state.jobs and saved.isdisjoint(state.jobs.ids):
        # The plan was saved when another column was taken to say whose each meeting is.
        others = other_ids(state.jobs.table, state.jobs.columns)
        for column in [name for name, ids in others if not saved.isdisjoint(ids)][:1]:
            inputs = replace(inputs, settings={**inputs.settings, "id": column})
            state = _read(inputs)
    if is_shown and state.jobs and not state.fault and (found := _as_saved(state, state.jobs)):
        state = _showing(state, state.jobs, replace(found, caveat=caveat))
        inputs = inputs if is_edited else replace(inputs, kept=())
        yield replace(state, inputs=inputs, is_edited=is_edited)
        return
    yield from plan(inputs)
    if is_shown:
        raise InputError("The saved plan does not hold for its files, so it was planned again.")


def preview(state: State, solution: Plan) -> Output | None:
    """A plan that a search has not finished with. None if it is only one for some of the jobs."""
    if not state.jobs or state.jobs.groups or len(solution.jobs) != len(state.jobs.ids):
        return None
    start, machine, chosen = solution
    blank = unplanned(model_of(state.jobs.problem), None)
    machine = np.zeros_like(start) if machine is None else machine
    return _showing(
        state, state.jobs, replace(blank, start=start, machine=machine, chosen=chosen)
    ).answer


def _read(inputs: Inputs) -> State:
    options, old, reading = inputs.options, inputs.files.get("old"), reading_for({})
    usual = "rota" if inputs.kind == "rota" else "replan" if old else "solve"
    state = State(inputs, command=inputs.way or usual)
    try:
        reading = reading_for(options)
        jobs = read_given(options, reading, old, weighted=QUESTIONS[state.command].weighted)
        if state.command == "solve" and model_of(jobs.problem).has_costs:
            state = replace(state, command="least-cost")
            jobs = read_given(options, reading := reading_for(options), old, weighted=True)
        reading.warnings += filter(None, [backward_windows(model_of(jobs.problem))])
        left, idle = changed(jobs, inputs.changes, reading)
        state = replace(state, jobs=left, idle=idle)
        told = _as_plan(left, inputs.told)
        state = replace(state, old=told or (old_plan_for(left, old, reading) if old else None))
    except NO_ANSWER as error:
        state = replace(state, fault=str(error), doubt=doubt_of(error))
    notes, warnings = (list(dict.fromkeys(each)) for each in (reading.notes, reading.warnings))
    table = _as_written(state)
    doubts = [*questions(inputs.kind, options, table, state.jobs), state.doubt, *reading.doubts]
    asked = (each for each in doubts if each and visible(each.question) not in inputs.declined)
    return replace(state, table=table, notes=notes, warnings=warnings, doubt=next(asked, None))


def _as_written(state: State) -> Table | None:
    """The table as it is in the file. The form lists its headings even if reading jobs failed."""
    options = state.inputs.options
    if (
        state.jobs
        and not state.inputs.changes
        and options.keys().isdisjoint(["one_per", "each", "rota"])
    ):
        return state.jobs.table
    with suppress(InputError):
        return load(options["jobs"], (), reading_for(options))
    return None


def _answered(state: State, jobs: Jobs) -> State:
    inputs = state.inputs
    kept = handed_over(inputs.kept, (h for each in inputs.changes for h in each.handovers))
    if state.old and kept:  # For the jobs that only the old plan has.
        model = model_of(jobs.problem).refined(state.old.per_unit)
        kept = overlaid(records_of(model, state.old, np.zeros(len(model), bool)), kept)
    near = _as_plan(jobs, kept)
    if near and not inputs.way and (found := _near(state, _blank(state, jobs, near), near, kept)):
        return _with_pins_checked(_showing(state, jobs, found), near)
    near = near or (state.old if inputs.way else None)
    asked = jobs
    if near and inputs.way == "fit-most":
        asked = with_model(jobs, favouring(model_of(jobs.problem), near))
    state = replace(state, answer=(answer := _asked(state, asked)))
    if not answer.feasible:
        return state
    editable = replace(editable_of(answer, jobs.groups), is_rota=state.command == "rota")
    if near:
        blank = _blank(state, jobs, near)
        start = starts_in(blank.model, editable.model, editable.start)
        if found := _near(state, replace(blank, start=start), near, kept):
            return _with_pins_checked(_showing(state, jobs, found), near if kept else None)
    return _with_pins_checked(replace(state, editable=editable, is_changed=bool(inputs.told)), None)


def _asked(state: State, jobs: Jobs) -> Output:
    question, options = QUESTIONS[state.command], state.inputs.options
    old = state.old if "old" in state.inputs.files else None
    given = values_for(options | {"old": old, "time_limit": state.budget().limit}, QUESTION)
    arguments = {k: v for k, v in given.items() if is_among(state.command, OPTIONS[k].commands)}
    answer = ask(question, jobs, options.get("calendar", state.inputs.name), **arguments)
    return replace(answer, title=options.get("title", ""))


def _as_plan(jobs: Jobs, records: Records) -> OldPlan | None:
    """None if it is of no use for these jobs: it has none of them, or times of another kind."""
    with suppress(InputError):
        if (
            records
            and ((old := as_plan(model_of(jobs.problem), records)).plan.start != NEVER).any()
        ):
            return old
    return None


def _blank(state: State, jobs: Jobs, old: OldPlan) -> EditableSchedule:
    blank = unplanned(model_of(jobs.problem).refined(old.per_unit), jobs.groups)
    pins = {each.job for each in state.inputs.kept if each.pinned}
    pinned = np.array([key in pins for key in keys_of(blank.model)], bool)
    return replace(blank, pinned=pinned, is_rota=state.inputs.kind == "rota")


def _near(
    state: State, base: EditableSchedule, old: OldPlan, kept: Records
) -> EditableSchedule | None:
    count: Count = "any" if kept else "moves"
    return replanned(base, old, state.budget(), count, all_on_time=not state.inputs.way)


def _as_saved(state: State, jobs: Jobs) -> EditableSchedule | None:
    numbered = with_model(jobs, replace(model_of(jobs.problem), unlimited=False))
    if not (old := _as_plan(numbered, state.inputs.kept)) or old.removed or old.gone:
        return None
    found, way = restored(_blank(state, jobs, old), old), state.inputs.way
    if found and way != "fit-most" and (found.start == NEVER).any():
        return None
    return None if found and way != "least-late" and found.late.any() else found


def _showing(state: State, jobs: Jobs, editable: EditableSchedule) -> State:
    options, groups = state.inputs.options, jobs.groups
    source = source_of(jobs, options.get("calendar", state.inputs.name))
    heading = jobs.columns.get("by", "")
    by = Grouping(heading, groups.names, groups.of_job, groups.model_of) if groups else None
    frame = Output(
        editable.model, [], [], list, [].__getitem__, source, by, options.get("title", "")
    )
    return replace(
        state, answer=as_output(editable, frame, None), editable=editable, is_changed=True
    )


def _with_pins_checked(state: State, before: OldPlan | None) -> State:
    assert state.editable
    inputs, label = state.inputs, state.editable.model.label
    held = set(map(label, np.flatnonzero(state.editable.pinned)))
    lost = tuple(each for each in inputs.kept if each.pinned and each.job not in held)
    # What was told of quite another table is of no use any more.
    inputs = replace(inputs, kept=inputs.kept * bool(before), told=inputs.told * bool(state.old))
    is_edited = bool(before or inputs.changes)
    return replace(state, inputs=inputs, lost=lost, before=before, is_edited=is_edited)
