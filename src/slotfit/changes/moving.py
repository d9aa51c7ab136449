"""Find where else a job could go, and who must make way if it does.

Pinned jobs stay, dropped jobs stay out, and no job becomes late or later than it is. Open places
stay open, and the fewest chosen people are taken off their jobs.
"""

from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from slotfit.changes.editable import EditableSchedule, Place
from slotfit.changes.replanning import nearest, with_pins
from slotfit.kernels import Ints, Mask
from slotfit.model.errors import InputError, TimeLimitError
from slotfit.model.evidence import RawConflict
from slotfit.model.fields import NO_ROWS
from slotfit.model.model import Model
from slotfit.model.reductions.domains import machine_availability
from slotfit.model.reductions.probe import on_finest_grid, with_every_slot
from slotfit.model.reductions.unit_jobs import spacing_of
from slotfit.model.time import NEVER
from slotfit.model.wording import nouns
from slotfit.solvers import choose
from slotfit.solvers.time_budget import TimeBudget

MOST_PLACES = 2000
SECONDS_A_MOVE = 4  # Somebody is waiting, and the proof takes far longer than a good plan.


def possible_places(editable: EditableSchedule, job: int, budget: TimeBudget) -> list[Place]:
    """Return the places where the job could be while all others still fit, or the nearest ones.

    Without a grid they are a job's length apart. Without a deadline they end just after the plan.
    """
    if not editable.plan.is_placed[job]:
        return []
    rows, part = _as_staffed(editable, job)
    job = int(rows.searchsorted(job))
    part = part.with_pin(job, False)
    model = with_pins(part.model, part.plan, part.pinned)
    model = with_an_end(replace(part, model=model), job)
    machines = machine_availability(model)
    if model.unlimited:
        starts = {part.place_of(job).machine: _starts(model, job, part, budget)}
    elif machines is None:
        start = _starts(model, job, part, budget)
        starts = {k: _clear_of_pins(part, job, start, k) for k in range(part.machines_to_offer)}
    else:
        starts = {
            k: _starts(_only_on(model, job, k), job, part, budget) for k in range(len(machines))
        }
    return nearest_places(part, job, starts)


def with_an_end(part: EditableSchedule, job: int) -> Model:
    """Give the job, if it has no deadline, one that leaves it room just after the plan."""
    model = part.model
    if model.deadline[job] != NEVER:
        return model
    last = np.append(part.end, model.deadline[model.deadline != NEVER]).max() + part.length_of(job)
    return model.with_deadlines(np.where(np.arange(len(model)) == job, last, model.deadline))


def spaced(first: Ints, last: Ints, now: int, step: int) -> Ints:
    """Return starts a step apart from each `first` to its `last`, but not too far from `now`."""
    starts = [NO_ROWS]
    for low, high in zip(first.tolist(), last.tolist(), strict=True):
        near = low + (min(max(now, low), high) - low) // step * step
        low, high = max(low, near - MOST_PLACES * step), min(high, near + MOST_PLACES * step)
        starts.append(np.append(np.arange(low, high, step), high))
    return np.concatenate(starts)


def nearest_places(
    part: EditableSchedule, job: int, starts: dict[int, Ints], *, is_free: bool = False
) -> list[Place]:
    """Return those of each machine's `starts` that are nearest to the job's, in order of time."""
    start = np.concatenate([NO_ROWS, *starts.values()])
    machine = np.repeat(list(starts), np.array(list(map(len, starts.values())), np.int64))
    kept = np.lexsort((start, np.abs(start - part.plan.start[job])))[:MOST_PLACES]
    pairs = sorted(zip(start[kept].tolist(), machine[kept].tolist(), strict=True))
    length = part.length_of(job)
    return [Place(at, at + length, on, is_free) for at, on in pairs]


def move(
    editable: EditableSchedule, job: int, place: Place, budget: TimeBudget
) -> EditableSchedule:
    """Pin the job to one of its `possible_places`, and change the start of the fewest others."""
    editable = replace(editable, caveat="").with_pin(job, True)
    rows, part = _as_staffed(editable, job)
    job, machine = int(rows.searchsorted(job)), part.plan.machines
    part.plan.start[job], machine[job] = place.start, place.machine
    in_the_way = _overlap(part, job, part.plan.start, part.end) & (machine == place.machine)
    if not place.is_free:
        part = _rearranged(part, job, in_the_way, budget)
    elif part.model.unlimited and in_the_way.sum() > 1:
        machine[job] = np.setdiff1d(np.arange(len(rows)), machine)[0]
    return editable.merged(rows, part)


def _as_staffed(editable: EditableSchedule, job: int) -> tuple[Ints, EditableSchedule]:
    """Return the jobs that may move along with this one, each needing only its filled places."""
    rows, part = editable.movable(job)
    needs, chosen = part.model.chosen, part.plan.chosen
    if needs and chosen is not None:
        needs = replace(needs, count=needs.count - needs.open_places(chosen))
        part = replace(part, model=replace(part.model, chosen=needs))
    return rows, part


def _only_on(model: Model, job: int, machine: int) -> Model:
    windows = model.window_list()
    allowed = np.full(len(windows.job), -1) if windows.machine is None else windows.machine
    is_own = windows.job == job
    windows = windows._replace(machine=np.where(is_own, machine, allowed))
    return model.with_windows(windows.take(~is_own | np.isin(allowed, (-1, machine))))


def _starts(model: Model, job: int, part: EditableSchedule, budget: TimeBudget) -> Ints:
    if job not in model.window_list().job:
        return NO_ROWS
    calendar, asked = model.calendar, model
    if not calendar.gridded and with_every_slot(model) is None:
        asked = on_finest_grid(model)
    runs = choose.for_places(asked, budget).places(job)
    assert not isinstance(runs, RawConflict), "the others fit, as the schedule shows"
    apart = spacing_of(model) or part.length_of(job) + model.gap
    return spaced(*runs, int(part.plan.start[job]), calendar.length if calendar.gridded else apart)


def _clear_of_pins(part: EditableSchedule, job: int, start: Ints, machine: int) -> Ints:
    """Return those of the job's starts at which the machine is there and holds no pinned job."""
    is_free = machine < part.model.machines_at(start)
    for pin in np.flatnonzero(part.pinned & (part.plan.machines == machine)).tolist():
        is_free &= ~_overlap(part, pin, start, start + part.length_of(job))
    return np.asarray(start[is_free])


def _overlap(part: EditableSchedule, job: int, start: Ints, end: Ints) -> Mask:
    """Return which stretches overlap the job, or come closer to it than the gap."""
    since, gap = part.plan.start[job], part.model.gap
    return np.asarray((start < since + part.length_of(job) + gap) & (since < end + gap))


def _rearranged(
    part: EditableSchedule, job: int, first: Mask, budget: TimeBudget
) -> EditableSchedule:
    """Make way for the job with the fewest moves, and rather move the jobs marked `first`."""
    plain = replace(part, model=part.model.with_goals())
    search = partial(nearest, plain, part.as_old_plan(), count="moves", first=first)
    try:
        found = search(
            TimeBudget(SECONDS_A_MOVE) if SECONDS_A_MOVE < budget.limit < inf else budget
        )
    except TimeLimitError:
        found = search(budget)
    if found is None or (found.pinned != part.pinned).any():
        raise InputError(f"the other {nouns.jobs} would not fit then; choose another place")
    if machine_availability(part.model) is None:
        for pin in [job, *np.flatnonzero(part.pinned).tolist()]:
            _change_machine(found, pin, int(part.plan.machines[pin]), job)
    before, after = part.plan.chosen, found.plan.chosen
    if before is not None and after is not None:  # The search knew only of the filled places.
        people = after[after >= 0]
        after[:] = before
        after[before >= 0] = people
    return found


def _change_machine(part: EditableSchedule, job: int, wanted: int, newest: int) -> None:
    """Put the job on the wanted machine by swapping a chain of overlapping jobs between the two."""
    start, end, machine = part.plan.start, part.end, part.plan.machines
    on_either = np.isin(machine, (machine[job], wanted))
    chain, waiting = np.arange(len(end)) == job, [job]
    while waiting and machine[job] != wanted:
        more = on_either & ~chain & _overlap(part, waiting.pop(), start, end)
        chain |= more
        waiting += np.flatnonzero(more).tolist()
    swapped = machine[job] + wanted - machine[chain]
    is_there = swapped < part.model.machines_at(start[chain])
    if is_there.all() and (job == newest or not chain[newest]):
        machine[chain] = swapped
