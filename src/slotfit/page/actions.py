"""What each button does to the session. Values come from the browser, so none is trusted."""

from collections.abc import Callable, Mapping, Sequence, Sized
from dataclasses import replace
from functools import partial

from slotfit.changes.changes import Change, machine_names
from slotfit.model.wording import quoted, visible
from slotfit.page import edits, saving, steps
from slotfit.page.examples import EXAMPLES
from slotfit.page.fields import settings_in
from slotfit.page.finding import matching
from slotfit.page.inputs import FILES, Inputs, as_label
from slotfit.page.kinds import KINDS
from slotfit.page.session import Session
from slotfit.reading.formats.source import InMemory

Form = Mapping[str, Sequence[str]]
WORK = "work"  # Like a role in FILES, for a file of saved work.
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
    """Plan with an uploaded file, or open it if it is saved work."""
    name = as_label(name)
    with session.lock:
        if role == WORK or saving.is_saved_work(name, data):
            session.focus = "outcome"
            session.start("Opening", steps.reopen(name, data))
            return
        inputs = session.state.carried()
        if inputs.is_example and role == "jobs":
            inputs = session.blank.with_kind(inputs.kind)
        if role == "old":  # It counts for more than the plan on the screen, except for the pins.
            inputs = replace(
                inputs, kept=tuple(each for each in inputs.kept if each.pinned), told=()
            )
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
            session,
            session.blank if role == "jobs" else session.state.carried().with_file(role, None),
        )


def _choose_kind(session: Session, kind: str, _: Form) -> None:
    if kind in KINDS:
        session.blank = session.blank.with_kind(kind)
        plan(session, session.state.carried().with_kind(kind))
        session.focus = f"kind-{kind}"


def _apply(session: Session, _: str, form: Form) -> None:
    plan(session, session.state.carried().with_settings(settings_in(form)))


def _answer(session: Session, value: str | None, _: Form) -> None:
    if (doubt := session.state.doubt) and (value is None or value in doubt.answers):
        plan(session, session.state.carried().with_answer(doubt, value))


def _enough(session: Session, _: str, __: Form) -> None:
    if session.work:
        session.work.is_enough = True


def _again(session: Session, _: str, __: Form) -> None:
    plan(session, session.state.carried(), undoable=False)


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
    elif state.editable and (job := _index(row, state.editable.start)) is not None:
        session.focus = "chosen"
        step = edits.select(state, state.editable, job)
        session.start("Looking for places", step, undoable=False)


def _index(text: str, items: Sized) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 10 and int(text) < len(items) else None


def _find(session: Session, text: str, form: Form) -> None:
    if (state := session.state).editable:
        found = matching(state.output(on_screen=True), text)
        session.show(replace(state.deselected(), found=found[1:] and found))
        session.notice = "" if found else f"Nothing on the timetable has {quoted(text)} in it."
        session.focus = "found" if found else "find"
        if len(found) == 1:
            _select(session, str(found[0][0]), form)


def _close(session: Session, _: str, __: Form) -> None:
    session.focus, session.notice = f"job-{session.state.selected}", ""
    session.show(session.state.deselected())


def _move(session: Session, value: str, _: Form) -> None:
    state = session.state
    for place in state.places:
        if (
            value == f"{place.start}:{place.machine}"
            and state.editable
            and state.selected is not None
        ):
            session.focus = f"job-{state.selected}"
            session.start("Moving", edits.move(state, state.editable, state.selected, place))


def _agree(session: Session, _: str, __: Form) -> None:
    if session.state.proposal:
        session.show(edits.agreed(session.state), undoable=True)


def _refuse(session: Session, _: str, __: Form) -> None:
    session.focus = "chosen"
    session.show(replace(session.state, proposal=None))


def _unpin(session: Session, _: str, __: Form) -> None:
    if (state := session.state).editable and state.selected is not None:
        session.focus, editable = (
            f"job-{state.selected}",
            state.editable.with_pin(state.selected, False),
        )
        session.show(replace(state.deselected(), editable=editable), undoable=True)


def _add_change(session: Session, change: Change) -> None:
    session.focus = "changed"
    session.start("Planning", edits.add_change(session.state, change))


def _drop(session: Session, row: str, _: Form) -> None:
    if (shown := session.state.editable) and (job := _index(row, shown.start)) is not None:
        _add_change(session, Change("cancel", job=shown.model.label(job)))


def _absent(kind: str, session: Session, value: str, form: Form) -> None:
    if shown := session.state.editable:
        people = shown.model.people.names if shown.model.people else ()
        names = people if kind == "away" else machine_names(shown.model)
        since, until = (visible(form.get(name, [""])[0].strip()) for name in ("since", "until"))
        if (k := _index(value, names)) is not None:
            _add_change(session, Change(kind, names[k], since=since, until=until))


def _offer_swaps(session: Session, value: str, _: Form) -> None:
    row, giver = value.partition(":")[::2]
    if (shown := session.state.editable) and (job := _index(row, shown.start)) is not None:
        for person in () if shown.chosen is None else shown.chosen[job].tolist():
            if person >= 0 and giver == str(person):
                session.focus, step = "swap", edits.offer_swaps(session.state, shown, job, person)
                session.start("Looking for who can", step, undoable=False)


def _swap(session: Session, value: str, _: Form) -> None:
    if (k := _index(value, session.state.swaps)) is not None:
        _add_change(session, session.state.swaps[k])


def _withdraw(session: Session, value: str, _: Form) -> None:
    if (k := _index(value, changes := session.state.inputs.changes)) is not None:
        session.focus = "changed"
        session.start("Planning", edits.remove_change(session.state, changes[k]))


def _told(session: Session, _: str, __: Form) -> None:
    if session.state.editable:
        session.focus = "changed"
        session.show(edits.all_told(session.state), undoable=True)


def _afresh(session: Session, _: str, __: Form) -> None:
    plan(session, replace(session.state.inputs, kept=()))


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
    "agree": _agree,
    "refuse": _refuse,
    "drop": _drop,
    "away": partial(_absent, "away"),
    "shut": partial(_absent, "close"),
    "giver": _offer_swaps,
    "swap": _swap,
    "withdraw": _withdraw,
    "told": _told,
    "afresh": _afresh,
    "undo": _undo,
    "cancel": lambda session, *_: session.cancel(),
}
# These refer to a row or a place, so they are refused if the plan has changed since it was shown.
BY_POSITION = {
    "job",
    "place",
    "unpin",
    "agree",
    "drop",
    "away",
    "shut",
    "giver",
    "swap",
    "withdraw",
    "told",
}
