"""What the page shows, and the steps from one such state to the next.

A step yields each state as soon as there is something to show, so a slow end can be cancelled.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from slotfit.errors import Doubt, InputError, doubt_of
from slotfit.options import OPTIONS, QUESTION, is_among, values_for
from slotfit.page.inputs import Inputs
from slotfit.page.kinds import questions
from slotfit.problem import model_of
from slotfit.questions import QUESTIONS
from slotfit.questions.editing import moving
from slotfit.questions.editing.editable import EditableSchedule, as_output, editable_of
from slotfit.questions.editing.ways_out import NO_ANSWER, Way, ways_out
from slotfit.questions.grouping.asking import ask
from slotfit.reading.cells.table import Table
from slotfit.reading.given import old_plan_for, read_given, reading_for
from slotfit.reading.jobs.problem import Jobs
from slotfit.reading.plans.old_plans import OldPlan
from slotfit.reading.tables.load import load
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget
from slotfit.wording import visible
from slotfit.writing.output import Output
from slotfit.writing.sentences import backward_windows


@dataclass(frozen=True)
class State:
    inputs: Inputs
    table: Table | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    fault: str = ""
    doubt: Doubt | None = None
    """The next question to the user. There may be a plan all the same."""
    jobs: Jobs | None = None
    old: OldPlan | None = None
    command: str = "solve"
    answer: Output | None = None
    ways: Sequence[Way] | None = None
    """None until they have been looked for."""
    editable: EditableSchedule | None = None
    is_changed: bool = False
    """Whether `editable` differs from `answer`."""
    before: OldPlan | None = None
    """The plan before the last move."""
    moved: int | None = None
    """The job of the last move."""
    selected: int | None = None
    places: Sequence[moving.Place] = ()
    found: Sequence[tuple[int, str]] = ()
    """The jobs that match a search for a name, each in words."""

    def budget(self) -> TimeBudget:
        return TimeBudget(self.inputs.options.get("time_limit", DEFAULT_LIMIT))

    def output(self, *, on_screen: bool) -> Output:
        """The plan. On screen it marks the last move; in a file, changes from the old plan."""
        assert self.answer
        if not (self.editable and self.is_changed):
            return self.answer
        since = (self.before if on_screen else None) or self.old
        return as_output(self.editable, self.answer, since, pins=on_screen)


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


def select(state: State, job: int) -> Iterator[State]:
    assert state.editable
    yield replace(
        deselected(state), selected=job, places=moving.places(state.editable, job, state.budget())
    )


def move(state: State, place: moving.Place) -> Iterator[State]:
    assert state.editable
    assert state.selected is not None
    editable = moving.move(state.editable, state.selected, place, state.budget())
    before, job = state.editable.as_old_plan(), state.selected
    yield replace(deselected(state), editable=editable, is_changed=True, before=before, moved=job)


def unpin(state: State) -> Iterator[State]:
    assert state.editable
    assert state.selected is not None
    yield replace(deselected(state), editable=state.editable.with_pin(state.selected, False))


def deselected(state: State) -> State:
    return replace(state, selected=None, places=(), found=())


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
        state = replace(state, jobs=jobs)
        state = replace(state, old=old_plan_for(jobs, old, reading) if old else None)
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
    if state.jobs and options.keys().isdisjoint(["one_per", "each", "rota"]):
        return state.jobs.table
    with suppress(InputError):
        return load(options["jobs"], (), reading_for(options))
    return None


def _answered(state: State, jobs: Jobs) -> State:
    question, options = QUESTIONS[state.command], state.inputs.options
    given = values_for(options | {"old": state.old, "time_limit": state.budget().limit}, QUESTION)
    arguments = {k: v for k, v in given.items() if is_among(state.command, OPTIONS[k].commands)}
    answer = ask(question, jobs, options.get("calendar", state.inputs.name), **arguments)
    if not answer.feasible:
        return replace(state, answer=answer)
    answer = replace(answer, title=options.get("title", ""))
    editable = editable_of(answer, jobs.groups)
    if state.old and state.inputs.way:
        editable = moving.toward(editable, state.old, state.budget())
        state = replace(state, is_changed=True)
    return replace(state, answer=answer, editable=editable)
