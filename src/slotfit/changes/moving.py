"""Where else could a job go, and who must make way if it does?

Pinned jobs stay, dropped jobs stay out, and no job becomes late or later than it is. Open places
stay open, and the fewest chosen people are taken off their jobs.
"""

from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from slotfit.changes.editable import EditableSchedule, Place
from slotfit.kernels import Ints, Mask
from slotfit.model.errors import InputError, TimeLimitError
from slotfit.model.evidence import RawConflict
from slotfit.model.fields import NO_ROWS
from slotfit.model.model import Model, WindowList
from slotfit.model.reductions.domains import machine_availability
from slotfit.model.reductions.probe import on_finest_grid, with_every_slot
from slotfit.model.reductions.unit_jobs import spacing_of
from slotfit.model.results.sentences import caveat
from slotfit.model.time import NEVER
from slotfit.questions.common import replanning
from slotfit.solvers import choose
from slotfit.solvers.time_budget import TimeBudget

MOST_PLACES = 2000
SECONDS_A_MOVE = 4  # Somebody is waiting, and the proof takes far longer than a good plan.
NOT_PROVED = "not proved best: time ran out, and fewer moves may be possible"


def places(editable: EditableSchedule, job: int, budget: TimeBudget) -> list[Place]:
    """Everywhere the job could be while all others still fit: the nearest, if there are too many.

    Without a grid they are a job's length apart. Without a deadline they end just after the plan.
    """
    if editable.start[job] == NEVER:
        return []
    rows, part = _as_staffed(editable, job)
    job = int(rows.searchsorted(job))
    part = part.with_pin(job, False)
    model = with_an_end(replace(part, model=_with_pins(part)), job)
    length = int(part.end[job] - part.start[job])
    if model.unlimited:
        start = _starts(model, job, part, budget)
        machine = np.full_like(start, part.machine[job])
    elif (machines := machine_availability(model)) is None:
        start, machine = _on_any_machine(part, _starts(model, job, part, budget), length)
    else:
        each = [_starts(_only_on(model, job, k), job, part, budget) for k in range(len(machines))]
        start, machine = np.concatenate(each), np.repeat(range(len(each)), list(map(len, each)))
    return nearest_places(part, job, start, machine)


def with_an_end(part: EditableSchedule, job: int) -> Model:
    """If the job has no deadline, it gets one that leaves it room just after the plan."""
    model, length = part.model, part.end[job] - part.start[job]
    if model.deadline[job] != NEVER:
        return model
    last = np.append(part.end, model.deadline[model.deadline != NEVER]).max() + length
    return model.with_deadlines(np.where(np.arange(len(model)) == job, last, model.deadline))


def spaced(first: Ints, last: Ints, now: int, step: int) -> Ints:
    """The starts of each run, a step apart, and not too many on either side of `now`."""
    starts = [NO_ROWS]
    for low, high in zip(first.tolist(), last.tolist(), strict=True):
        near = low + (min(max(now, low), high) - low) // step * step
        low, high = max(low, near - MOST_PLACES * step), min(high, near + MOST_PLACES * step)
        starts.append(np.append(np.arange(low, high, step), high))
    return np.concatenate(starts)


def nearest_places(
    part: EditableSchedule, job: int, start: Ints, machine: Ints, others: int | None = None
) -> list[Place]:
    nearest = np.argsort(np.abs(start - part.start[job]), kind="stable")[:MOST_PLACES]
    pairs = sorted(zip(start[nearest].tolist(), machine[nearest].tolist(), strict=True))
    length = int(part.end[job] - part.start[job])
    return [Place(at, at + length, on, others) for at, on in pairs]


def move(
    editable: EditableSchedule, job: int, place: Place, budget: TimeBudget
) -> EditableSchedule:
    """Pin the job to one of its `places`, and change the start of the fewest others."""
    rows, part = _as_staffed(editable, job)
    own = int(rows.searchsorted(job))
    part.start[own], part.machine[own] = place.start, place.machine
    part = part.with_pin(own, True)
    if place.others == 0:
        if part.model.unlimited and _in_the_way(part, own).sum() > 1:
            part.machine[own] = np.setdiff1d(np.arange(len(rows)), part.machine)[0]
        return _merged(replace(editable, caveat=""), rows, replace(part, caveat="")).with_pin(
            job, True
        )
    found = _rearranged(part, _in_the_way(part, own), budget)
    if machine_availability(part.model) is None:
        for pin in [own, *np.flatnonzero(part.pinned).tolist()]:
            _change_machine(found, pin, int(part.machine[pin]), own)
    return _merged(replace(editable, caveat=""), rows, found).with_pin(job, True)


def _as_staffed(editable: EditableSchedule, job: int) -> tuple[Ints, EditableSchedule]:
    """The jobs that may move along with this one. They need only the places that are filled."""
    rows, part = editable.movable(job)
    if (rule := part.model.chosen) and part.chosen is not None:
        before = np.pad(np.cumsum(part.chosen >= 0, axis=1), ((0, 0), (1, 0)))
        count = before[rule.job, rule.column + rule.size] - before[rule.job, rule.column]
        part = replace(part, model=replace(part.model, chosen=replace(rule, count=count)))
    return rows, part


def _merged(editable: EditableSchedule, rows: Ints, part: EditableSchedule) -> EditableSchedule:
    start, machine = editable.start.copy(), editable.machine.copy()
    start[rows], machine[rows] = part.start, part.machine
    if editable.chosen is not None and part.chosen is not None:
        chosen, own = editable.chosen.copy(), editable.chosen[rows]
        own[own >= 0] = part.chosen[part.chosen >= 0]
        chosen[rows] = own
        editable = replace(editable, chosen=chosen)
    return replace(editable, start=start, machine=machine, caveat=editable.caveat or part.caveat)


def _with_pins(part: EditableSchedule) -> Model:
    """Each pinned job's only window is its place. Machines that are alike are handed out later."""
    model, pins = part.model, np.flatnonzero(part.pinned)
    given = model.window_list()
    free = given.take(~part.pinned[given.job])
    machine = None
    if machine_availability(model) is not None:
        anywhere = np.full(len(free.job), -1)
        machine = np.append(anywhere if free.machine is None else free.machine, part.machine[pins])
    job = np.append(free.job, pins)
    start, end = np.append(free.start, part.start[pins]), np.append(free.end, part.end[pins])
    windows = WindowList(job, start, end, machine, joined=given.joined)
    return model.with_windows(windows.take(np.argsort(job, kind="stable")))


def _only_on(model: Model, job: int, machine: int) -> Model:
    windows = model.window_list()
    assert windows.machine is not None
    is_own = windows.job == job
    allowed = ~is_own | np.isin(windows.machine, (-1, machine))
    windows = windows._replace(machine=np.where(is_own, machine, windows.machine))
    return model.with_windows(windows.take(allowed))


def _starts(model: Model, job: int, part: EditableSchedule, budget: TimeBudget) -> Ints:
    now, calendar = int(part.start[job]), model.calendar
    if job not in model.window_list().job:
        return NO_ROWS
    if not calendar.gridded and with_every_slot(model) is None:
        runs = choose.for_places(on_finest_grid(model), budget).places(job)
    else:
        runs = choose.for_places(model, budget).places(job)
    assert not isinstance(runs, RawConflict), "the others fit, as the schedule shows"
    apart = spacing_of(model) or int(part.end[job]) - now + model.gap
    return spaced(*runs, now, calendar.length if calendar.gridded else apart)


def _on_any_machine(part: EditableSchedule, start: Ints, length: int) -> tuple[Ints, Ints]:
    """Each start on each machine that is there and holds no pinned job."""
    is_free = np.arange(part.machines_to_offer) < part.model.machines_at(start)[:, None]
    for pin in np.flatnonzero(part.pinned).tolist():
        is_free[_overlap(part, pin, start, start + length), part.machine[pin]] = False
    row, machine = np.nonzero(is_free)
    return start[row], machine


def _overlap(part: EditableSchedule, job: int, start: Ints, end: Ints) -> Mask:
    gap, length = part.model.gap, part.model.length_of(np.array([job]))
    return np.asarray((start < part.start[job] + length + gap) & (part.start[job] < end + gap))


def _in_the_way(part: EditableSchedule, job: int) -> Mask:
    return _overlap(part, job, part.start, part.end) & np.isin(part.machine, part.machine[job])


def _rearranged(part: EditableSchedule, first: Mask, budget: TimeBudget) -> EditableSchedule:
    """Of the plans with the fewest moves, one that rather moves those marked `first`."""
    old, model = part.as_old_plan().plan, _with_pins(part).with_goals()
    search = partial(replanning.replanned, model, old, count="moves", first=first)
    short = TimeBudget(SECONDS_A_MOVE) if SECONDS_A_MOVE < budget.limit < inf else budget
    try:
        found = search(short)
    except TimeLimitError:
        found = search(budget)
    if isinstance(found, RawConflict):
        raise InputError("the other jobs would not fit then; choose another place")
    start, machine, chosen = found.best.plan.copy()
    assert machine is not None
    said = caveat(found.best.outcome) if found.best.bound is None else NOT_PROVED
    return replace(part, start=start, machine=machine, chosen=chosen, caveat=said)


def _change_machine(part: EditableSchedule, job: int, machine: int, newest: int) -> None:
    """Put the job on `machine` by swapping the chain of overlapping jobs between the two."""
    pair = int(part.machine[job]) + machine
    on_either, end = np.isin(part.machine, (part.machine[job], machine)), part.end
    chain, waiting = np.arange(len(end)) == job, [job]
    while waiting and part.machine[job] != machine:
        more = on_either & ~chain & _overlap(part, waiting.pop(), part.start, end)
        chain |= more
        waiting += np.flatnonzero(more).tolist()
    swapped = pair - part.machine[chain]
    is_there = swapped < part.model.machines_at(part.start[chain])
    if is_there.all() and (job == newest or not chain[newest]):
        part.machine[chain] = swapped
