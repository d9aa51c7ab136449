"""In words: the selected job and its places, a proposed move, and the changes."""

from typing import Any

import numpy as np

from slotfit.changes.changes import machine_names
from slotfit.changes.editable import EditableSchedule, Place
from slotfit.changes.records import keys_of, news, place_in_words
from slotfit.model.time import NEVER
from slotfit.model.wording import counted, listed, printable
from slotfit.page.edits import displaced
from slotfit.page.state import State
from slotfit.writing.timetable.days import when

MOST_CHOICES = 1000  # In a longer plan, a job is found in the timetable instead of a list.
NAMED_AFTER_PEOPLE = ("appointments", "interviews")


def other_places(state: State) -> list[Place]:
    if not state.editable or state.selected is None:
        return []
    now = _place_of(state.editable, state.selected)
    return [place for place in state.places if place[:3] != now[:3]]


def context(state: State) -> dict[str, Any]:
    if not (plan := state.editable):
        return {"chosen": None, "news": []}
    model, told, job = plan.model, state.inputs.told, state.selected
    to_jobs = state.inputs.kind in NAMED_AFTER_PEOPLE
    by_name = news(model, told, state.records(), to_jobs=to_jobs) if told else {}
    return {
        "chosen": None if job is None else _chosen(plan, job, other_places(state)),
        "proposal": _proposal(state, plan),
        "last_move": _last_move(state, plan),
        "lost": _lost(state, plan),
        "news": [(printable(name), lines) for name, lines in by_name.items()],
        "offers": _offers(plan),
    }


def _chosen(plan: EditableSchedule, job: int, places: list[Place]) -> dict[str, Any]:
    def in_words(*, free: bool) -> dict[str, str]:
        some = (place for place in places if (place.others == 0) == free)
        return {f"{place.start}:{place.machine}": _say(plan, place) for place in some}

    return {
        "name": plan.model.name(job),
        "now": "dropped" if plan.start[job] == NEVER else _say(plan, _place_of(plan, job)),
        "pinned": bool(plan.pinned[job]),
        "free": in_words(free=True),
        "taken": in_words(free=False),
        "givers": _givers(plan, job),
    }


def _proposal(state: State, plan: EditableSchedule) -> list[str]:
    """The move that was asked for, and then those that it takes."""
    if not (after := state.proposal) or state.selected is None:
        return []

    def line(job: int) -> str:
        was, now = (_say(each, _place_of(each, job)) for each in (plan, after))
        text = plan.model.name(job) + f" to {now} (was {was})" * (was != now)
        had, has = ([name for _, name in _givers(each, job)] for each in (plan, after))
        if {*had} != {*has}:
            text += f", with {listed(has, str)} in place of {listed(had, str)}"
        return text

    return list(map(line, [state.selected, *displaced(state)]))


def _last_move(state: State, plan: EditableSchedule) -> list[str]:
    if not state.before or (job := state.moved) is None:
        return []
    name = plan.model.name
    others = np.setdiff1d(np.flatnonzero(plan.start != state.before.plan.start), [job])
    who = f"{counted(len(others), 'other')} moved: {listed(others, name)}"
    where = _say(plan, _place_of(plan, job))
    return [f"{name(job)} is now at {where}", who if len(others) else "Nobody else's time changed"]


def _lost(state: State, plan: EditableSchedule) -> list[str]:
    row_of, lines = {key: k for k, key in enumerate(keys_of(plan.model) if state.lost else ())}, []
    for pin in state.lost:
        place = place_in_words(plan.model, pin.when, pin.machine)
        was = f"{printable(pin.job)} was pinned to {place}"
        if (job := row_of.get(pin.job)) is None or plan.start[job] == NEVER:
            lines.append(f"{was}, and is not in the plan any more.")
        else:
            lines.append(f"{was}, and is now at {_say(plan, _place_of(plan, job))}.")
    return lines


def _offers(plan: EditableSchedule) -> dict[str, Any]:
    """What the forms for a new change offer: pairs of a value and a text, and times."""
    model, jobs = plan.model, range(len(plan.model) * (len(plan.model) <= MOST_CHOICES))
    people = enumerate(map(printable, model.people.names if model.people else ()))
    givers = [(k, f"{name}: {model.name(job)}") for job in jobs for k, name in _givers(plan, job)]
    times = np.unique(np.append(plan.start, plan.end))[:MOST_CHOICES].tolist()
    return {
        "jobs": [(job, model.name(job)) for job in jobs],
        "people": _by_text(people),
        "machines": [] if plan.groups else [*enumerate(map(printable, machine_names(model)))],
        "givers": _by_text(givers),
        "times": [model.axis.say(tick) for tick in times if tick != NEVER and not model.untimed],
    }


def _by_text(pairs: Any) -> list[Any]:
    return sorted(pairs, key=lambda pair: pair[1].casefold())


def _givers(plan: EditableSchedule, job: int) -> list[tuple[str, str]]:
    chosen = () if plan.chosen is None else plan.chosen[job].tolist()
    return [(f"{job}:{k}", printable(plan.model.owner_name(k))) for k in chosen if k >= 0]


def _place_of(plan: EditableSchedule, job: int) -> Place:
    return Place(int(plan.start[job]), int(plan.end[job]), int(plan.machine[job]))


def _say(plan: EditableSchedule, place: Place) -> str:
    model = plan.model
    time = "" if model.untimed else when(model.axis, place.start, place.end)
    return place_in_words(model, time, model.machine_name(place.machine)) or "any time"
