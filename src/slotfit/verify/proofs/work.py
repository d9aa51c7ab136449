"""Check energetic reasoning: jobs need more time of the machines, or of a person, than there is."""

from collections.abc import Iterator

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.model.reductions.demands import Starts, demands
from slotfit.model.reductions.domains import domains
from slotfit.model.results.schedule import Conflict
from slotfit.model.time.intervals import joined
from slotfit.model.wording import counted, listed
from slotfit.verify.claims import checked_rows, rests_on_search, span_in_ticks


def search_violations(model: Model, conflict: Conflict) -> Iterator[str]:
    rows = checked_rows(model, conflict.jobs, "jobs")
    names, say = listed(rows, model.name), model.axis.say_span
    if conflict.slots != len(rows) - 1:
        yield f"{counted(len(rows), 'job')} that clash have {counted(len(rows) - 1, 'slot')}"
    if conflict.work is None or not len(rows):
        rests_on_search(f"that {names} cannot all be placed")
        return
    work, room = (span_in_ticks(model, getattr(conflict, name), name) for name in ("work", "room"))
    # A conflict found with the deadlines lifted may claim more room than there is.
    if not any(w >= work and r <= room for w, r in _work_and_room(model.subset(rows))):
        yield f"nothing is needed by {names} for {say(work)} and there for {say(room)}"
    if work <= room:
        yield f"there is room enough for {names}"


def _work_and_room(model: Model) -> Iterator[tuple[int, int]]:
    """For the machines, and for a person whom all the jobs need."""
    starts, pools, levels, on_machine, on_people = demands(model, domains(model))
    always = np.zeros(0, np.int64)
    rooms = (
        _capacity(starts.take(starts.pool == k), on_machine, *(levels or (always, [len(machines)])))
        for k, machines in enumerate(pools)
    )
    yield sum(on_machine.tolist()), sum(rooms)
    if model.people and np.bincount(model.people.person).max(initial=0) == len(model):
        yield sum(on_people.tolist()), _capacity(starts, on_people, always, [1])


def _capacity(starts: Starts, size: Ints, changes: Ints, level: Ints | list[int]) -> int:
    """Sum over time the lesser of the jobs that could be running and the capacity."""
    _, begin, end = joined(starts.job, starts.first, starts.last + size[starts.job])
    times = np.unique(np.concatenate([begin, end, changes]))
    begun, ended = (np.sort(each).searchsorted(times, "right") for each in (begin, end))
    places = np.minimum(begun - ended, np.asarray(level)[changes.searchsorted(times, "right") - 1])
    moments = times.tolist()
    return sum(
        count * (until - since)
        for count, since, until in zip(places.tolist(), moments, moments[1:], strict=False)
    )
