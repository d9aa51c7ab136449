"""What each button does to the session. Values come from the browser, so none is trusted."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from slotfit.page import steps
from slotfit.page.examples import EXAMPLES
from slotfit.page.fields import settings_in
from slotfit.page.finding import matching
from slotfit.page.inputs import FILES, Inputs
from slotfit.page.kinds import KINDS
from slotfit.page.session import Session
from slotfit.reading.formats.source import InMemory
from slotfit.wording import quoted, visible

Form = Mapping[str, Sequence[str]]
OUT_OF_DATE = "The plan had changed in another tab. This is how it stands now."


def act(session: Session, form: Form) -> None:
    """Run the action whose name is one of the form's fields."""
    with session.lock:
        name = next((name for name in ACTIONS if name in form), None)
        is_current = form.get("version", [""])[0] == str(session.version)
        if name in BY_POSITION and not is_current:
            session.notice = OUT_OF_DATE
        elif name:
            ACTIONS[name](session, form[name][0], form)


def take_file(session: Session, role: str, name: str, data: bytes) -> None:
    """Plan with an uploaded file. Its name is only a label, and is never opened."""
    name = visible(name.replace("\\", "/").rpartition("/")[2])[-200:] or "table"
    with session.lock:
        inputs = session.state.inputs
        if inputs.is_example and role == "jobs":
            inputs = session.blank.with_kind(inputs.kind)
        plan(session, inputs.with_file(role, InMemory(name, data)))


def plan(session: Session, inputs: Inputs, *, undoable: bool = True) -> None:
    session.focus = "outcome"
    session.start("Planning", steps.plan(inputs), undoable=undoable)


def _paste(session: Session, cells: str, _: Form) -> None:
    take_file(session, "jobs", "pasted.tsv" if "\t" in cells else "pasted.csv", cells.encode())


def _example(session: Session, name: str, _: Form) -> None:
    if name in EXAMPLES:
        plan(session, EXAMPLES[name].inputs())


def _remove(session: Session, role: str, _: Form) -> None:
    if role in FILES:
        plan(
            session, session.blank if role == "jobs" else session.state.inputs.with_file(role, None)
        )


def _choose_kind(session: Session, kind: str, _: Form) -> None:
    if kind in KINDS:
        session.blank = session.blank.with_kind(kind)
        plan(session, session.state.inputs.with_kind(kind))
        session.focus = f"kind-{kind}"


def _apply(session: Session, _: str, form: Form) -> None:
    plan(session, session.state.inputs.with_settings(settings_in(form)))


def _answer(session: Session, value: str | None, _: Form) -> None:
    if (doubt := session.state.doubt) and (value is None or value in doubt.answers):
        plan(session, session.state.inputs.with_answer(doubt, value))


def _enough(session: Session, _: str, __: Form) -> None:
    if session.work:
        session.work.is_enough = True


def _again(session: Session, _: str, __: Form) -> None:
    plan(session, session.state.inputs, undoable=False)


def _take_way(session: Session, command: str, _: Form) -> None:
    inputs = session.state.inputs
    for way in session.state.ways or ():
        if way.command == command and way.machines:
            plan(session, inputs.with_settings({"machines": way.machines}))
        elif way.command == command:
            plan(session, replace(inputs, way=command))


def _select(session: Session, row: str, form: Form) -> None:
    state = session.state
    if row == str(state.selected):
        _close(session, row, form)
    elif (
        state.editable
        and row.isdecimal()
        and len(row) < 10
        and int(row) < len(state.editable.start)
    ):
        session.focus = "chosen"
        session.start("Looking for places", steps.select(state, int(row)), undoable=False)


def _find(session: Session, text: str, form: Form) -> None:
    if (state := session.state).editable:
        found = matching(state.output(on_screen=True), text)
        session.show(replace(steps.deselected(state), found=found[1:] and found))
        session.notice = "" if found else f"Nothing on the timetable has {quoted(text)} in it."
        session.focus = "found" if found else "find"
        if len(found) == 1:
            _select(session, str(found[0][0]), form)


def _close(session: Session, _: str, __: Form) -> None:
    session.focus, session.notice = f"job-{session.state.selected}", ""
    session.show(steps.deselected(session.state))


def _move(session: Session, value: str, _: Form) -> None:
    for place in session.state.places:
        if value == f"{place.start}:{place.machine}":
            session.focus = f"job-{session.state.selected}"
            session.start("Moving", steps.move(session.state, place))


def _unpin(session: Session, _: str, __: Form) -> None:
    if session.state.selected is not None:
        session.focus = f"job-{session.state.selected}"
        session.start("Unpinning", steps.unpin(session.state))


def _undo(session: Session, _: str, __: Form) -> None:
    session.undo()
    session.focus = "undo"


ACTIONS: dict[str, Callable[[Session, str, Form], None]] = {
    "cells": _paste,
    "example": _example,
    "remove": _remove,
    "apply": _apply,
    "answer": _answer,
    "decline": lambda session, _, form: _answer(session, None, form),
    "kind": _choose_kind,
    "enough": _enough,
    "again": _again,
    "way": _take_way,
    "job": _select,
    "find": _find,
    "close": _close,
    "unpin": _unpin,
    "place": _move,
    "undo": _undo,
    "cancel": lambda session, *_: session.cancel(),
}
# These refer to a row or a place, so they are refused if the plan has changed since it was shown.
BY_POSITION = ("job", "place", "unpin")
