"""The steps that change the plan on the screen: moves by hand, and changes such as a closure."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from slotfit.changes import free, moving
from slotfit.changes.changes import Change
from slotfit.changes.editable import EditableSchedule, Place
from slotfit.changes.looser_limits import NO_ANSWER
from slotfit.changes.records import overlaid
from slotfit.model.errors import InputError
from slotfit.page import steps
from slotfit.page.state import State


def select(state: State, plan: EditableSchedule, job: int) -> Iterator[State]:
    """The free places come first, as the others take a search."""
    known = free.free_places(plan, job)
    yield (state := replace(state.deselected(), selected=job, places=known, has_all_places=False))
    with suppress(*NO_ANSWER):
        every = {place[:3]: place for place in (*moving.places(plan, job, state.budget()), *known)}
        yield replace(state, places=[every[key] for key in sorted(every)], has_all_places=True)


def move(state: State, plan: EditableSchedule, job: int, place: Place) -> Iterator[State]:
    state = replace(state, proposal=moving.move(plan, job, place, state.budget()))
    yield state if displaced(state) else agreed(state)


def displaced(state: State) -> list[int]:
    """The other jobs that the proposed move changes."""
    assert state.editable
    assert state.proposal
    jobs = np.flatnonzero(state.proposal.differs(state.editable)).tolist()
    return [job for job in jobs if job != state.selected]


def agreed(state: State) -> State:
    assert state.editable
    assert state.proposal
    plan = replace(state.proposal, caveat="")  # The user has seen it, and has agreed.
    after = replace(state.deselected(), editable=plan, is_changed=True, is_edited=True)
    return replace(after, before=state.editable.as_old_plan(), moved=state.selected, lost=())


def offer_swaps(state: State, plan: EditableSchedule, job: int, giver: int) -> Iterator[State]:
    label, name = plan.model.label, plan.model.owner_name
    to_anyone = Change("swap", name(giver), label(job))
    found = sorted(free.swaps(plan, job, giver), key=lambda each: each[1] is not None)
    swaps = [to_anyone._replace(to=name(to), back="" if k is None else label(k)) for to, k in found]
    yield replace(state.deselected(), swaps=[*swaps, to_anyone])


def add_change(state: State, change: Change) -> Iterator[State]:
    inputs, now = state.inputs, state.records()
    changes = (*(each for each in inputs.changes if each != change), change)
    for after in steps.plan(replace(inputs, changes=changes, kept=now, told=inputs.told or now)):
        if change in after.idle:
            raise InputError(f"Nothing was changed: {after.idle[change]}.")
        yield after


def remove_change(state: State, change: Change) -> Iterator[State]:
    """The plan goes back towards what people were told, apart from what is pinned."""
    inputs, now = state.inputs, state.records()
    told = inputs.told or now
    kept = overlaid(now, (each._replace(pinned=False) for each in told))
    kept = overlaid(kept, (each for each in now if each.pinned))
    changes = tuple(each for each in inputs.changes if each != change)
    yield from steps.plan(replace(inputs, changes=changes, kept=kept, told=told))


def all_told(state: State) -> State:
    """From now on, what changes is counted from the plan on the screen."""
    assert state.editable
    inputs = replace(state.inputs, told=state.records())
    return replace(state.deselected(), inputs=inputs, old=state.editable.as_old_plan(), moved=None)
