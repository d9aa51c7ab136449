"""What can be done without disturbing any other job. It takes no search, so it is known at once.

An *owner* is a person or a machine that has jobs: person k is k, and machine k is ~k.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from slotfit.changes.editable import EditableSchedule, Place
from slotfit.changes.moving import nearest_places, spaced, with_an_end
from slotfit.kernels import Ints, Mask
from slotfit.model.fields import Pairs
from slotfit.model.plan import Plan
from slotfit.model.reductions.domains import domains
from slotfit.model.rules.work import keeps_the_rules
from slotfit.model.time import NEVER
from slotfit.model.time.intervals import covers, union

RuleCheck = Callable[[Plan], bool]


def free_places(editable: EditableSchedule, job: int) -> list[Place]:
    """Return where the job can go with its people, while no other job changes in any way.

    On a grid these are all such places, or the nearest if there are too many.
    """
    if not editable.plan.is_placed[job]:
        return []
    rows, part = editable.movable(job)
    job, model, starts = int(rows.searchsorted(job)), part.model, {}
    people = _people_of(part, job)
    for machine, start in _worth_trying(part, job).items():
        part.plan.machines[job] = machine
        owners = people if model.unlimited else [*people, ~machine]
        start = start[can_go(part, job, start, owners, _rule_check(part, [job], owners))]
        if not model.calendar.gridded:
            start = _thinned(start, part.length_of(job) + model.gap, int(part.plan.start[job]))
        starts[machine] = start
    return nearest_places(part, job, starts, is_free=True)


def swaps(editable: EditableSchedule, job: int, giver: int) -> Iterator[tuple[int, int | None]]:
    """Yield each person who can take the giver's place, with the job given back for it, or None."""
    rows, part = editable.movable(job)
    job, needs, chosen = int(rows.searchsorted(job)), part.model.chosen, part.plan.chosen
    if needs is None or chosen is None:
        return

    def stand_ins(job: int, holder: int) -> Ints:
        own, place = needs.needs_of(job), chosen[job].tolist().index(holder)
        pool = needs.pools[needs.pool[own[needs.column[own].searchsorted(place, "right") - 1]]]
        return np.setdiff1d(pool, _people_of(part, job), assume_unique=True)

    def handed(before: EditableSchedule, job: int, holder: int, to: int) -> EditableSchedule:
        plan = before.plan.copy()
        assert plan.chosen is not None
        plan.chosen[job, chosen[job] == holder] = to
        return replace(before, plan=plan)

    for taker in stand_ins(job, giver).tolist():
        backs = np.nonzero(chosen == taker)[0].tolist()
        keeps_rules = _rule_check(part, [job, *backs], [giver, taker])
        given = handed(part, job, giver, taker)
        if can_go(given, job, part.plan.start[[job]], [taker], keeps_rules)[0]:
            yield taker, None
        for back in backs:
            traded = handed(given, back, taker, giver)
            if (
                giver in stand_ins(back, taker)
                and can_go(traded, back, part.plan.start[[back]], [giver], None)[0]
                and can_go(traded, job, part.plan.start[[job]], [taker], keeps_rules)[0]
            ):
                yield taker, int(rows[back])


def can_go(
    part: EditableSchedule, job: int, start: Ints, owners: list[int], keeps_rules: RuleCheck | None
) -> Mask:
    """Return at which of these starts the job disturbs no other job.

    The job has the machine and the people that the plan gives it. Only the `owners` among them,
    for whom something changes, are asked whether they have the time.
    """
    model, plan, end = part.model, part.plan.copy(), start + part.length_of(job)
    fits, others = np.ones(len(start), bool), np.arange(len(model)) != job
    if model.links:
        before, after = model.links
        fits &= (start[:, None] >= part.end[before[after == job]]).all(axis=1)
        fits &= (end[:, None] <= plan.start[after[before == job]]).all(axis=1)
    duty, holder = _duties(part)
    for owner in owners:
        own, gap = duty[(holder == owner) & (duty != job)], model.gap if owner < 0 else 0
        fits &= _clear_of(plan.start[own] - gap, part.end[own] + gap, start, end)
        if owner < 0:
            fits &= (~owner < model.machines_at(start)) & _has_room(part, others, start, end)
        elif model.people and owner in model.people.times and len(start):
            periods = model.people.times[owner].periods(int(start.min()), int(end.max()))
            fits &= covers(*periods, start, end)
    if keeps_rules:
        for k in np.flatnonzero(fits).tolist():
            plan.start[job] = start[k]
            fits[k] = keeps_rules(plan)
    return fits


def _rule_check(part: EditableSchedule, jobs: list[int], owners: list[int]) -> RuleCheck | None:
    """Return a test of the rules for plans that differ from this one in these jobs and owners.

    The test measures only the rules that bind the owners, and only on the jobs that those rules
    tie to the changed ones. Return None if no rule binds them.
    """
    concerned = np.array(owners, np.int64)
    rules = [rule for rule in part.model.rules if rule.concerns(concerned)]
    if not rules:
        return None
    duty, holder = _duties(part)
    involved = np.append(duty, np.full(len(owners), jobs[0])), np.append(holder, concerned)
    rows = np.unique(jobs)
    for rule in rules:
        tied, key = rule.couples(len(part.model), involved)
        rows = np.union1d(rows, tied[np.isin(key, key[np.isin(tied, jobs)])])
    model = part.model.with_rules(rules).with_goals().subset(rows)
    return lambda plan: keeps_the_rules(model, plan.take(rows))


def _duties(part: EditableSchedule) -> Pairs:
    """Return a job and an owner for each job's machine, named person and chosen person."""
    people, chosen = part.model.people, part.plan.chosen
    jobs, owners = [np.arange(len(part.model))], [~part.plan.machines]
    if people:
        jobs.append(people.job)
        owners.append(people.person)
    if chosen is not None:
        jobs.append(np.flatnonzero(chosen >= 0) // chosen.shape[1])
        owners.append(chosen[chosen >= 0])
    return np.concatenate(jobs), np.concatenate(owners)


def _people_of(part: EditableSchedule, job: int) -> list[int]:
    people = part.model.people
    named = people.person[people.job == job].tolist() if people else []
    return [*named, *part.chosen_for(job)]


def _worth_trying(part: EditableSchedule, job: int) -> dict[int, Ints]:
    """Return, for each machine, the starts worth trying among those that the job has by itself."""
    model, now, length = part.model, int(part.plan.start[job]), part.length_of(job)
    spans = domains(with_an_end(part, job).subset(np.array([job])), whole=True)
    step = model.calendar.length if model.calendar.gridded else length + model.gap
    after = np.unique(np.append(part.end[:, None] + [0, model.gap, *model.rests.values()], now))

    def starts(own: Mask | slice) -> Ints:
        first, last = spans.start[own], spans.end[own] - length
        found = spaced(first, last, now, step)
        if not model.calendar.gridded:
            found = np.append(found, after[covers(*union(first, last + 1), after, after + 1)])
        return np.unique(found)

    if model.unlimited:
        return {part.place_of(job).machine: starts(slice(None))}
    if spans.machine is None:
        return dict.fromkeys(range(part.machines_to_offer), starts(slice(None)))
    return {k: starts(spans.machine == k) for k in np.unique(spans.machine).tolist()}


def _has_room(part: EditableSchedule, others: Mask, start: Ints, end: Ints) -> Mask | bool:
    """Return in which stretches the capacity, which may drop midway, leaves room for one more."""
    changes, level = part.model.calendar.levels
    if len(changes) == 1:
        return True
    since, until = np.sort(part.plan.start[others]), np.sort(part.end[others])
    times = np.unique(np.concatenate([changes, since, until]))
    running = since.searchsorted(times, "right") - until.searchsorted(times, "right")
    is_full = running >= level[changes.searchsorted(times, "right") - 1]
    return _clear_of(times[is_full], np.append(times[1:], NEVER)[is_full], start, end)


def _clear_of(since: Ints, until: Ints, start: Ints, end: Ints) -> Mask:
    """Return which stretches from `start` to `end` overlap none from `since` to `until`."""
    return np.asarray(
        np.sort(until).searchsorted(start, "right") == np.sort(since).searchsorted(end)
    )


def _thinned(start: Ints, apart: int, now: int) -> Ints:
    """Leave out starts that lie close to an earlier one, as they would only crowd the timetable."""
    kept: list[int] = []
    for each in start.tolist():
        if not kept or each == now or each >= kept[-1] + apart:
            kept.append(each)
    return np.array(kept, np.int64)
