"""What each button does to the session. Values come from the browser, so none is trusted."""

from collections.abc import Callable, Mapping, Sequence, Sized
from dataclasses import replace
from functools import partial

from slotfit.changes.changes import Change, machine_names
from slotfit.changes.draft import Edits
from slotfit.changes.editable import EditableSchedule
from slotfit.model.wording import quoted, visible
from slotfit.page import saving, steps
from slotfit.page.examples import EXAMPLES
from slotfit.page.fields import settings_in
from slotfit.page.finding import matching
from slotfit.page.inputs import FILES, Inputs, as_label
from slotfit.page.kinds import KINDS
from slotfit.page.session import Session
from slotfit.reading.formats.source import InMemory

Form = Mapping[str, Sequence[str]]
WORK = "work"  # The role of a file of saved work, beside the roles in FILES.
OUT_OF_DATE = "The plan had changed in another tab. This is how it stands now."


def act(session: Session, form: Form) -> None:
    """Run the action whose name is one of the form's fields."""
    with session.lock:
        name = next((name for name in (*ACTIONS, *ON_THE_PLAN) if name in form), "")
        is_current = form.get("version", [""])[0] == str(session.version)
        if name in BY_POSITION and not is_current:
            session.notice = OUT_OF_DATE
        elif name in ACTIONS:
            ACTIONS[name](session, form[name][0], form)
        elif name and session.state.editable:
            ON_THE_PLAN[name](session, session.state.editable, form[name][0], form)


def take_file(session: Session, role: str, name: str, data: bytes) -> None:
    """Plan with an uploaded file, or open it if it is saved work."""
    name = as_label(name)
    with session.lock:
        if role == WORK or saving.is_saved_work(name, data):
            session.focus = "outcome"
            session.start("Opening", steps.reopen(name, data))
            return
        inputs, edits = session.state.inputs, session.state.draft.carried()
        if inputs.is_example and role == "jobs":
            inputs, edits = session.blank.with_kind(inputs.kind), Edits()
        if role == "old":
            edits = edits.for_old_plan()
        plan(session, inputs.with_file(role, InMemory(name, data)), edits)


def plan(
    session: Session, inputs: Inputs, edits: Edits | None = None, *, undoable: bool = True
) -> None:
    """Start planning. Unless other edits are given, the user's work so far is carried over."""
    step = steps.read_and_plan(inputs, edits or session.state.draft.carried())
    session.focus = "outcome"
    session.start("Planning", step, undoable=undoable)


def _paste(session: Session, cells: str, _: Form) -> None:
    take_file(session, "jobs", "pasted.tsv" if "\t" in cells else "pasted.csv", cells.encode())


def _example(session: Session, name: str, _: Form) -> None:
    if name in EXAMPLES:
        plan(session, EXAMPLES[name].inputs(), Edits())


def _remove(session: Session, role: str, _: Form) -> None:
    if role == "jobs":
        plan(session, session.blank, Edits())
    elif role in FILES:
        plan(session, session.state.inputs.with_file(role, None))


def _choose_kind(session: Session, kind: str, _: Form) -> None:
    if kind in KINDS:
        session.blank = session.blank.with_kind(kind)
        plan(session, session.state.inputs.with_kind(kind))
        session.focus = f"kind-{kind}"


def _apply(session: Session, _: str, form: Form) -> None:
    plan(session, session.state.inputs.with_settings(settings_in(form)))


def _answer(session: Session, value: str | None, _: Form) -> None:
    doubt = session.state.doubt
    if doubt and (value is None or value in doubt.answers):
        plan(session, session.state.inputs.with_answer(doubt, value))


def _enough(session: Session, *_: object) -> None:
    if session.work:
        session.work.is_enough = True


def _take_way(session: Session, command: str, _: Form) -> None:
    inputs, edits = session.state.inputs, session.state.draft.edits
    for way in session.state.ways or ():
        if way.command == command and way.machines:
            plan(session, inputs.with_settings({"machines": way.machines}), edits)
        elif way.command == command:
            plan(session, replace(inputs, way=command), edits)


def _select(session: Session, shown: EditableSchedule, row: str, *_: object) -> None:
    job = _index(row, shown.model)
    if row == str(session.state.selected):
        _close(session)
    elif job is not None:
        session.focus = "chosen"
        session.start("Looking for places", steps.select(session.state, shown, job), undoable=False)


def _index(text: str, items: Sized) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 10 and int(text) < len(items) else None


def _find(session: Session, shown: EditableSchedule, text: str, _: Form) -> None:
    found = matching(session.state.draft.output(on_screen=True), text)
    session.show(replace(session.state.deselected(), found=found if len(found) > 1 else ()))
    session.notice = "" if found else f"Nothing on the timetable has {quoted(text)} in it."
    session.focus = "found" if found else "find"
    if len(found) == 1:
        _select(session, shown, str(found[0][0]))


def _close(session: Session, *_: object) -> None:
    session.focus, session.notice = f"job-{session.state.selected}", ""
    session.show(session.state.deselected())


def _move(session: Session, shown: EditableSchedule, value: str, _: Form) -> None:
    state = session.state
    for place in state.places:
        if value == f"{place.start}:{place.machine}" and state.selected is not None:
            session.focus = f"job-{state.selected}"
            session.start("Moving", steps.propose(state, shown, state.selected, place))


def _agree(session: Session, *_: object) -> None:
    if session.state.proposal:
        session.show(session.state.agreed(), undoable=True)


def _refuse(session: Session, *_: object) -> None:
    session.focus = "chosen"
    session.show(replace(session.state, proposal=None))


def _unpin(session: Session, shown: EditableSchedule, *_: object) -> None:
    state = session.state
    if state.selected is not None:
        draft = replace(state.draft, editable=shown.with_pin(state.selected, False))
        session.focus = f"job-{state.selected}"
        session.show(replace(state.deselected(), draft=draft), undoable=True)


def _add_change(session: Session, change: Change) -> None:
    session.focus = "changed"
    session.start("Planning", steps.add_change(session.state, change))


def _drop(session: Session, shown: EditableSchedule, row: str, _: Form) -> None:
    job = _index(row, shown.model)
    if job is not None:
        _add_change(session, Change("cancel", job=shown.model.label(job)))


def _absent(kind: str, session: Session, shown: EditableSchedule, value: str, form: Form) -> None:
    people = shown.model.people.names if shown.model.people else ()
    names = people if kind == "away" else machine_names(shown.model)
    since, until = (visible(form.get(name, [""])[0].strip()) for name in ("since", "until"))
    k = _index(value, names)
    if k is not None:
        _add_change(session, Change(kind, names[k], since=since, until=until))


def _offer_swaps(session: Session, shown: EditableSchedule, value: str, _: Form) -> None:
    row, giver = value.partition(":")[::2]
    job = _index(row, shown.model)
    if job is not None and giver in map(str, shown.chosen_for(job)):
        step = steps.offer_swaps(session.state, shown, job, int(giver))
        session.focus = "swap"
        session.start("Looking for who can", step, undoable=False)


def _swap(session: Session, value: str, _: Form) -> None:
    k = _index(value, session.state.swaps)
    if k is not None:
        _add_change(session, session.state.swaps[k])


def _withdraw(session: Session, value: str, _: Form) -> None:
    changes = session.state.draft.edits.changes
    k = _index(value, changes)
    if k is not None:
        session.focus = "changed"
        session.start("Planning", steps.remove_change(session.state, changes[k]))


def _told(session: Session, *_: object) -> None:
    state = replace(session.state.deselected(), draft=session.state.draft.all_told(), moved=None)
    session.focus = "changed"
    session.show(state, undoable=True)


def _afresh(session: Session, *_: object) -> None:
    plan(session, session.state.inputs, session.state.draft.edits._replace(kept=()))


def _undo(session: Session, *_: object) -> None:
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
    "again": lambda session, *_: plan(session, session.state.inputs, undoable=False),
    "way": _take_way,
    "close": _close,
    "agree": _agree,
    "refuse": _refuse,
    "swap": _swap,
    "withdraw": _withdraw,
    "afresh": _afresh,
    "undo": _undo,
    "cancel": lambda session, *_: session.cancel(),
}
# These actions are given the plan on the screen, and are not run if there is none.
ON_THE_PLAN: dict[str, Callable[[Session, EditableSchedule, str, Form], None]] = {
    "job": _select,
    "find": _find,
    "unpin": _unpin,
    "place": _move,
    "drop": _drop,
    "away": partial(_absent, "away"),
    "shut": partial(_absent, "close"),
    "giver": _offer_swaps,
    "told": _told,
}
# These actions name a row or a place, so they are refused if the plan has changed meanwhile.
BY_POSITION = {*ON_THE_PLAN, "agree", "swap", "withdraw"} - {"find"}
