"""What can be done without disturbing any other job. It takes no search, so it is known at once."""

from collections.abc import Iterator

import numpy as np

from slotfit.changes.editable import EditableSchedule, Place
from slotfit.changes.moving import nearest_places, spaced, with_an_end
from slotfit.kernels import Ints, Mask
from slotfit.model.fields import NO_ROWS
from slotfit.model.model import Model
from slotfit.model.reductions.domains import domains
from slotfit.model.rules.work import keeps_the_rules
from slotfit.model.time import NEVER
from slotfit.model.time.intervals import covers, union


def free_places(editable: EditableSchedule, job: int) -> list[Place]:
    """Where the job can go with its people, while all others keep their times, machines and people.

    On a grid these are all such places, or the nearest if there are too many.
    """
    if editable.start[job] == NEVER:
        return []
    rows, part = editable.movable(job)
    model = with_an_end(part, job := int(rows.searchsorted(job)))
    others, length = np.arange(len(model)) != job, int(part.end[job] - part.start[job])
    starts, machines = [NO_ROWS], [NO_ROWS]
    for machine, start in _alone(part, model.subset(np.array([job])), job):
        fits = _in_order(part, job, start)
        for person in part.people_of(job):
            fits &= _can_take(part, person, others & part.jobs_of(person), start, length)
        if not model.unlimited:
            fits &= _can_take(part, ~machine, others & (part.machine == machine), start, length)
            fits &= (machine < model.machines_at(start)) & _has_room(part, others, start, length)
        start = start[fits]
        start = start[_keeps_rules(part, job, start, machine)]
        if not model.calendar.gridded:
            start = _thinned(start, length + model.gap, int(part.start[job]))
        starts.append(start)
        machines.append(np.full_like(start, machine))
    return nearest_places(part, job, np.concatenate(starts), np.concatenate(machines), others=0)


def swaps(editable: EditableSchedule, job: int, giver: int) -> Iterator[tuple[int, int | None]]:
    """Who may take a chosen person's place: outright, or for the job that they give in return."""
    rows, part = editable.movable(job)
    job, rule, chosen = int(rows.searchsorted(job)), part.model.chosen, part.chosen
    if rule is None or chosen is None:
        return

    def pool(job: int, holder: int) -> list[int]:
        needs, place = rule.needs_of(job), chosen[job].tolist().index(holder)
        need = needs[int(rule.column[needs].searchsorted(place, "right")) - 1]
        return [k for k in rule.pools[rule.pool[need]].tolist() if k not in part.people_of(job)]

    def can(person: int, job: int, instead_of: int) -> bool:
        has = part.jobs_of(person) & (np.arange(len(rows)) != instead_of)
        length = int(part.end[job] - part.start[job])
        return bool(_can_take(part, person, has, part.start[job : job + 1], length)[0])

    def keeps_rules(taker: int, *jobs: int) -> bool:
        own, after = chosen[list(jobs)], chosen.copy()
        after[list(jobs)] = np.select([own == giver, own == taker], [taker, giver], own)
        return keeps_the_rules(part.model, part.plan._replace(chosen=after))

    for taker in pool(job, giver):
        if can(taker, job, -1) and keeps_rules(taker, job):
            yield taker, None
        for back in np.flatnonzero((chosen == taker).any(axis=1)).tolist():
            if (
                can(taker, job, back)
                and giver in pool(back, taker)
                and can(giver, back, job)
                and keeps_rules(taker, job, back)
            ):
                yield taker, int(rows[back])


def _can_take(part: EditableSchedule, owner: int, has: Mask, start: Ints, length: int) -> Mask:
    """At which starts a person or a machine that `has` some jobs can take one more."""
    model, since, until = part.model, part.start[has], part.end[has]
    apart = model.gap if owner < 0 else 0
    fits = _clear_of(since - apart, until + apart, start, length)
    if model.people and (there := model.people.times.get(owner)) and len(start):
        periods = there.periods(int(start.min()), int(start.max()) + length)
        fits &= covers(*periods, start, start + length)
    return fits


def _keeps_rules(part: EditableSchedule, job: int, start: Ints, machine: int) -> Mask:
    """Return at which starts the job keeps every rule that concerns its people or its machine."""
    owners, plan = np.array([*part.people_of(job), ~machine]), part.plan.copy()
    rules = [rule for rule in part.model.rules if rule.concerns(owners)]
    model, keeps = part.model.with_rules(rules), np.ones(len(start), bool)
    for k in range(len(start) if rules else 0):
        plan.start[job], plan.machines[job] = start[k], machine
        keeps[k] = keeps_the_rules(model, plan)
    return keeps


def _alone(part: EditableSchedule, alone: Model, job: int) -> Iterator[tuple[int, Ints]]:
    """Each machine, with the starts worth trying among those that the job could have by itself."""
    model, now = part.model, int(part.start[job])
    spans, length = domains(alone, whole=True), int(part.end[job]) - now
    step = model.calendar.length if model.calendar.gridded else length + model.gap
    after = np.unique(np.append(part.end[:, None] + [0, model.gap, *model.rests.values()], now))

    def starts(own: Mask | slice) -> Ints:
        first, last = spans.start[own], spans.end[own] - length
        found = spaced(first, last, now, step)
        if not model.calendar.gridded:
            found = np.append(found, after[covers(*union(first, last + 1), after, after + 1)])
        return np.unique(found)

    if model.unlimited:
        yield int(part.machine[job]), starts(slice(None))
    elif spans.machine is None:
        same = starts(slice(None))
        yield from ((machine, same) for machine in range(part.machines_to_offer))
    else:
        yield from ((k, starts(spans.machine == k)) for k in np.unique(spans.machine).tolist())


def _in_order(part: EditableSchedule, job: int, start: Ints) -> Mask:
    before, after = part.model.links or (NO_ROWS, NO_ROWS)
    end = start + part.end[job] - part.start[job]
    is_after = (start[:, None] >= part.end[before[after == job]]).all(axis=1)
    return np.asarray(is_after & (end[:, None] <= part.start[after[before == job]]).all(axis=1))


def _has_room(part: EditableSchedule, others: Mask, start: Ints, length: int) -> Mask | bool:
    """A job may outlast its machine's capacity, so a free machine does not show that it fits."""
    changes, level = part.model.calendar.levels
    if len(changes) == 1:
        return True
    since, until = np.sort(part.start[others]), np.sort(part.end[others])
    times = np.unique(np.concatenate([changes, since, until]))
    running = since.searchsorted(times, "right") - until.searchsorted(times, "right")
    is_full = running >= level[changes.searchsorted(times, "right") - 1]
    return _clear_of(times[is_full], np.append(times[1:], NEVER)[is_full], start, length)


def _clear_of(since: Ints, until: Ints, start: Ints, length: int) -> Mask:
    since, until = union(since, until)
    return np.asarray(until.searchsorted(start, "right") == since.searchsorted(start + length))


def _thinned(start: Ints, apart: int, now: int) -> Ints:
    """Without a grid, starts that lie close together would only crowd the timetable."""
    kept: list[int] = []
    for each in start.tolist():
        if not kept or each == now or each >= kept[-1] + apart:
            kept.append(each)
    return np.array(kept, np.int64)
