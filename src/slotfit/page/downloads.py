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
from slotfit.reading.asking import unanswered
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
    """Whether the command reads the plan, which the user downloads as CSV."""
    only_checks: bool = False


def plan_file(state: State, form: str) -> bytes:
    assert state.editable
    lacks_date = form in ("ics", "zip") and state.editable.model.axis.kind == "times of day"
    output = _with_dates(state) if lacks_date else state.draft.output(on_screen=False)
    file = io.BytesIO()
    write(output, form, file, guard=True)
    return file.getvalue()


def work_file(state: State) -> bytes:
    draft = state.draft
    edits = draft.edits._replace(kept=draft.records())
    caveat = visible(draft.output(on_screen=False).caveat) if draft.editable else ""
    return as_bytes(Saved(state.inputs, edits, bool(draft.editable), draft.is_edited, caveat))


def command_for(state: State) -> Command | None:
    """Return the command that gives or checks this plan, or None if the files lack its changes."""
    inputs, editable, plan = state.inputs, state.editable, state.inputs.plan_name("csv")
    if state.draft.edits.changes:
        return None
    if not (editable and state.draft.is_changed):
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
    draft, options = state.draft, state.inputs.options
    assert draft.editable
    assert draft.answer
    jobs = read_given(options, reading_for(options), None, weighted=False, dated=True)
    untimed = [each for each in draft.edits.changes if not (each.since or each.until)]
    jobs, _ = changed(jobs, untimed, reading_for(options))
    editable = draft.editable.on_days_of(model_of(jobs.problem), jobs.groups)
    source = unanswered(jobs, draft.answer.source.name).source
    return as_output(editable, replace(draft.answer, source=source), None)
