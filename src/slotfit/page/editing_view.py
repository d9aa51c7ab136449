"""Put the selected job and its places, a proposed move, and the changes into words."""

from typing import Any

import numpy as np

from slotfit.changes.changes import machine_names
from slotfit.changes.editable import EditableSchedule, Place
from slotfit.changes.records import keys_of, news, place_in_words
from slotfit.model.time import NEVER
from slotfit.model.wording import counted, listed, printable
from slotfit.page.state import State
from slotfit.writing.timetable.days import when

MOST_CHOICES = 1000  # In a longer plan, a job is found in the timetable instead of a list.
NAMED_AFTER_PEOPLE = ("appointments", "interviews")


def other_places(state: State) -> list[Place]:
    if not state.editable or state.selected is None:
        return []
    now = state.editable.place_of(state.selected)
    return [place for place in state.places if place._replace(is_free=False) != now]


def context(state: State) -> dict[str, Any]:
    shown = state.editable
    if not shown:
        return {"chosen": None, "news": []}
    told, job = state.draft.edits.told, state.selected
    to_jobs = state.inputs.kind in NAMED_AFTER_PEOPLE
    by_name = news(shown.model, told, state.draft.records(), to_jobs=to_jobs) if told else {}
    return {
        "chosen": None if job is None else _chosen(shown, job, other_places(state)),
        "proposal": _proposal(state, shown),
        "last_move": _last_move(state, shown),
        "lost": _lost(state, shown),
        "news": [(printable(name), lines) for name, lines in by_name.items()],
        "offers": _offers(shown),
    }


def _chosen(shown: EditableSchedule, job: int, places: list[Place]) -> dict[str, Any]:
    def in_words(*, free: bool) -> dict[str, str]:
        some = (place for place in places if place.is_free == free)
        return {f"{place.start}:{place.machine}": _say(shown, place) for place in some}

    return {
        "name": shown.model.name(job),
        "now": _say(shown, shown.place_of(job)) if shown.plan.is_placed[job] else "dropped",
        "pinned": bool(shown.pinned[job]),
        "free": in_words(free=True),
        "taken": in_words(free=False),
        "givers": _givers(shown, job),
    }


def _proposal(state: State, shown: EditableSchedule) -> list[str]:
    """Describe the move that was asked for, and then the other moves that it takes."""
    after, lines = state.proposal, []
    if not after or state.selected is None:
        return []
    for job in [state.selected, *state.displaced()]:
        was, now = (_say(each, each.place_of(job)) for each in (shown, after))
        had, has = ([name for _, name in _givers(each, job)] for each in (shown, after))
        moves = f" to {now} (was {was})" if was != now else ""
        people = f", with {listed(has, str)} in place of {listed(had, str)}"
        lines.append(shown.model.name(job) + moves + (people if {*had} != {*has} else ""))
    return lines


def _last_move(state: State, shown: EditableSchedule) -> list[str]:
    before, job, name = state.draft.before, state.moved, shown.model.name
    if not before or job is None:
        return []
    others = np.setdiff1d(np.flatnonzero(shown.plan.start != before.plan.start), [job])
    who = f"{counted(len(others), 'other')} moved: {listed(others, name)}"
    where = _say(shown, shown.place_of(job))
    return [f"{name(job)} is now at {where}", who if len(others) else "Nobody else's time changed"]


def _lost(state: State, shown: EditableSchedule) -> list[str]:
    keys = keys_of(shown.model) if state.draft.lost else []
    row_of, lines = {key: job for job, key in enumerate(keys)}, []
    for pin in state.draft.lost:
        job, place = row_of.get(pin.job), place_in_words(shown.model, pin.when, pin.machine)
        now = "not in the plan any more"
        if job is not None and shown.plan.is_placed[job]:
            now = f"now at {_say(shown, shown.place_of(job))}"
        lines.append(f"{printable(pin.job)} was pinned to {place}, and is {now}.")
    return lines


def _offers(shown: EditableSchedule) -> dict[str, Any]:
    """Return what the forms for a new change offer: pairs of a value and a text, and times."""
    model = shown.model
    jobs = range(len(model) if len(model) <= MOST_CHOICES else 0)
    people = enumerate(map(printable, model.people.names if model.people else ()))
    givers = [(k, f"{name}: {model.name(job)}") for job in jobs for k, name in _givers(shown, job)]
    times = np.unique(np.append(shown.plan.start, shown.end))[:MOST_CHOICES].tolist()
    return {
        "jobs": [(job, model.name(job)) for job in jobs],
        "people": sorted(people, key=lambda pair: pair[1].casefold()),
        "machines": [] if shown.groups else [*enumerate(map(printable, machine_names(model)))],
        "givers": sorted(givers, key=lambda pair: pair[1].casefold()),
        "times": [model.axis.say(tick) for tick in times if tick != NEVER and not model.untimed],
    }


def _givers(shown: EditableSchedule, job: int) -> list[tuple[str, str]]:
    return [(f"{job}:{k}", printable(shown.model.owner_name(k))) for k in shown.chosen_for(job)]


def _say(shown: EditableSchedule, place: Place) -> str:
    model = shown.model
    time = "" if model.untimed else when(model.axis, place.start, place.end)
    return place_in_words(model, time, model.machine_name(place.machine)) or "any time"
