"""The plan as a file, and the command that gives the same."""

import io
from dataclasses import replace
from typing import NamedTuple

from slotfit.changes.changes import changed
from slotfit.changes.editable import as_output
from slotfit.model.problem import model_of
from slotfit.model.wording import visible
from slotfit.page.saving import Saved, as_bytes
from slotfit.page.state import State
from slotfit.reading.asking import source_of
from slotfit.reading.given import read_given, reading_for
from slotfit.writing.output import Output
from slotfit.writing.write import write

FORMS = {
    "xlsx": "Excel workbook",
    "html": "Page to print",
    "ics": "Calendar",
    "zip": "A calendar for each person",
    "csv": "CSV",
}


class Command(NamedTuple):
    line: str
    needs_plan: bool = False
    """Whether it reads the plan, downloaded as CSV."""
    only_checks: bool = False


def plan_file(state: State, form: str) -> bytes:
    output = _with_dates(state) if form in ("ics", "zip") else state.output(on_screen=False)
    write(output, form, file := io.BytesIO(), guard=True)
    return file.getvalue()


def work_file(state: State) -> bytes:
    inputs, plan = replace(state.inputs, kept=state.records()), state.editable
    caveat = state.output(on_screen=False).caveat if plan else ""
    return as_bytes(Saved(inputs, bool(plan), state.is_edited, visible(caveat)))


def command_for(state: State) -> Command | None:
    """The command that gives this plan, or only checks it. The files know nothing of changes."""
    inputs, editable, plan = state.inputs, state.editable, state.inputs.plan_name("csv")
    if inputs.changes:
        return None
    if not (editable and state.is_changed):
        old = inputs.files["old"].name if state.command == "replan" else None
        return Command(inputs.command(state.command, old))
    if not (inputs.way or editable.is_rota):
        return Command(inputs.command("replan", plan), needs_plan=True)
    lateness = int((editable.end - editable.model.deadline).max(where=editable.late, initial=0))
    allowed = editable.model.axis.say_span(lateness).replace(" ", "") if lateness else None
    inputs = inputs.with_settings({"lateness": allowed})
    return Command(inputs.command("verify", plan), needs_plan=True, only_checks=True)


def _with_dates(state: State) -> Output:
    """Read the jobs again with their date, which is normally left out if all share it."""
    assert state.editable
    assert state.answer
    options = state.inputs.options
    if state.editable.model.axis.kind != "times of day":
        return state.output(on_screen=False)
    jobs = read_given(options, reading_for(options), None, weighted=False, dated=True)
    untimed = [each for each in state.inputs.changes if not (each.since or each.until)]
    jobs, _ = changed(jobs, untimed, reading_for(options))
    editable = state.editable.laid_on(model_of(jobs.problem), jobs.groups)
    source = source_of(jobs, state.answer.source.name)
    return as_output(editable, replace(state.answer, model=editable.model, source=source), None)
