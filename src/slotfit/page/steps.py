"""The steps that take time: reading and planning, moves by hand, and changes such as a closure.

A step yields each state as soon as there is something to show, so a slow end can be cancelled.
"""

from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace

from slotfit.changes import free, moving, planning
from slotfit.changes.changes import Change, changed
from slotfit.changes.draft import Draft, Edits
from slotfit.changes.editable import EditableSchedule, Place
from slotfit.changes.looser_limits import NO_ANSWER
from slotfit.changes.ways_out import ways_out
from slotfit.model.errors import InputError, doubt_of
from slotfit.model.problem import model_of
from slotfit.model.results.sentences import backward_windows
from slotfit.model.wording import visible
from slotfit.page import saving
from slotfit.page.inputs import Inputs
from slotfit.page.kinds import KINDS, questions
from slotfit.page.state import State
from slotfit.questions import QUESTIONS
from slotfit.reading.cells.table import Table
from slotfit.reading.given import read_given, reading_for
from slotfit.reading.jobs.meetings import other_ids
from slotfit.reading.tables.load import load


def read_and_plan(inputs: Inputs, edits: Edits) -> Generator[State]:
    """Read, answer and, if no schedule exists, look for ways out."""
    with KINDS[inputs.kind].wording():
        state = _read(inputs, edits) if "jobs" in inputs.files else State(inputs, Draft(edits))
        yield state
        if state.jobs is None or state.fault:
            return
        try:
            state = replace(state, draft=planning.planned(state.request(), state.draft))
        except NO_ANSWER as error:
            state = replace(state, fault=str(error))
        yield state
        answer = state.draft.answer
        if answer and not answer.feasible:
            yield replace(state, ways=list(ways_out(answer.failed_models())))


def reopen(name: str, content: bytes) -> Generator[State]:
    """Open saved work. Its plan is checked, and only if that does not hold is there a search."""
    inputs, edits, is_shown, is_edited, caveat = saving.opened(name, content)
    with KINDS[inputs.kind].wording():
        state, saved = _read(inputs, edits), {each.job for each in edits.kept}
        if state.jobs and saved.isdisjoint(state.jobs.ids):
            # The plan was saved when another column was taken to say whose each meeting is.
            others = other_ids(state.jobs.table, state.jobs.columns)
            columns = [column for column, ids in others if not saved.isdisjoint(ids)]
            if columns:
                inputs = replace(inputs, settings={**inputs.settings, "id": columns[0]})
                state = _read(inputs, edits)
        if is_shown and state.jobs and not state.fault:
            draft = planning.as_saved(state.request(), state.draft, is_edited, caveat)
            if draft:
                yield replace(state, draft=draft)
                return
    yield from read_and_plan(inputs, edits)
    if is_shown:
        raise InputError("The saved plan does not hold for its files, so it was planned again.")


def _read(inputs: Inputs, edits: Edits) -> State:
    options, old, reading = inputs.options, inputs.files.get("old"), reading_for({})
    usual = "rota" if inputs.kind == "rota" else "replan" if old else "solve"
    state = State(inputs, Draft(edits), command=inputs.way or usual)
    try:
        reading = reading_for(options)
        jobs = read_given(options, reading, old, weighted=QUESTIONS[state.command].weighted)
        if state.command == "solve" and model_of(jobs.problem).has_costs:
            state, reading = replace(state, command="least-cost"), reading_for(options)
            jobs = read_given(options, reading, old, weighted=True)
        reading.warnings += filter(None, [backward_windows(model_of(jobs.problem))])
        left, idle = changed(jobs, edits.changes, reading)
        state = replace(state, jobs=left, idle=idle)
        state = replace(state, draft=planning.blank_draft(left, edits, old, reading))
    except NO_ANSWER as error:
        state = replace(state, fault=str(error), doubt=doubt_of(error))
    notes, warnings = (list(dict.fromkeys(each)) for each in (reading.notes, reading.warnings))
    table = _as_written(state)
    doubts = [*questions(inputs.kind, options, table, state.jobs), state.doubt, *reading.doubts]
    asked = (each for each in doubts if each and visible(each.question) not in inputs.declined)
    return replace(state, table=table, notes=notes, warnings=warnings, doubt=next(asked, None))


def _as_written(state: State) -> Table | None:
    """Return the table as the file has it. The form lists its headings even if reading failed."""
    options = state.inputs.options
    is_reshaped = options.keys() & {"one_per", "each", "rota"}
    if state.jobs and not state.draft.edits.changes and not is_reshaped:
        return state.jobs.table
    with suppress(InputError):
        return load(options["jobs"], (), reading_for(options))
    return None


def select(state: State, editable: EditableSchedule, job: int) -> Generator[State]:
    """Select a job and show its places: first the free ones, as the others take a search."""
    known = free.free_places(editable, job)
    state = replace(state.deselected(), selected=job, places=known, has_all_places=False)
    yield state
    with suppress(*NO_ANSWER):
        found = [*moving.possible_places(editable, job, state.budget()), *known]
        every = {(place.start, place.machine): place for place in found}
        yield replace(state, places=[every[key] for key in sorted(every)], has_all_places=True)


def propose(state: State, editable: EditableSchedule, job: int, place: Place) -> Generator[State]:
    """Move the job. If that changes other jobs, it is only proposed."""
    state = replace(state, proposal=moving.move(editable, job, place, state.budget()))
    yield state if state.displaced() else state.agreed()


def offer_swaps(state: State, editable: EditableSchedule, job: int, giver: int) -> Generator[State]:
    label, name = editable.model.label, editable.model.owner_name
    to_anyone = Change("swap", name(giver), label(job))
    found = sorted(free.swaps(editable, job, giver), key=lambda each: each[1] is not None)
    swaps = [to_anyone._replace(to=name(to), back="" if k is None else label(k)) for to, k in found]
    yield replace(state.deselected(), swaps=[*swaps, to_anyone])


def add_change(state: State, change: Change) -> Generator[State]:
    for after in read_and_plan(state.inputs, state.draft.adding(change)):
        if change in after.idle:
            raise InputError(f"Nothing was changed: {after.idle[change]}.")
        yield after


def remove_change(state: State, change: Change) -> Generator[State]:
    yield from read_and_plan(state.inputs, state.draft.withdrawing(change))
