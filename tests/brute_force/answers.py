"""Hold each question's answer to what trying everything gives."""

from collections import Counter
from dataclasses import replace

import polars as pl

import slotfit
from brute_force.draws import HORIZON
from brute_force.rules import ROOMS

VERY_LATE = 40  # No lateness helps a case if this one does not.


def compare(case, question, rng, *, near=True):
    """Ask slotfit, verify the answer and hold it to brute force. Returns what kind it was."""
    problem, arguments, known = case.problem(), [], []
    if question is slotfit.replan:
        known = [_old_plan(case, rng)]
        arguments = [_as_table(case, *known)]
    if question is slotfit.offers:
        if not case.slot:
            return Counter()
        arguments = [case.scale.time(0), case.scale.time(HORIZON + 3)]
    result = question(problem, *arguments)
    slotfit.verify(problem, result)
    assert 0 < len(str(result)) < 2000
    result.to_frame()
    assert getattr(result, "optimal", True)
    if result:
        COMPARISONS[question](case, result, *known, *[near] * len(known))
    else:
        _compare_conflict(case, question, result)
    return Counter([(result.method, result.feasible)])


def _old_plan(case, rng):
    """Most jobs have a place in it, and most of those one that they could have alone."""
    old = {}
    for job in case.jobs:
        places = list(case.options(job)) if rng.random() < 0.7 else []
        if rng.random() < 0.8:
            old[job] = rng.choice(places or [(rng.randrange(HORIZON), rng.randrange(3))])
    return old


def _as_table(case, plan):
    rows = [
        (f"j{job}", case.scale.time(start), ROOMS[on] if case.named else str(on + 1))
        for job, (start, on) in plan.items()
    ]
    times = pl.Series([case.scale.time(0)]).dtype
    return pl.DataFrame(rows[::-1], {"id": str, "start": times, "machine": str}, orient="row")


def _compare_conflict(case, question, conflict):
    jobs = conflict.jobs.tolist()
    assert not case.feasible(jobs)
    if question is slotfit.least_late:
        case = case.allowing(VERY_LATE)
        assert not case.feasible(jobs)
    elif question is slotfit.fewest_machines and not case.named:
        assert not replace(case, machines=len(case.jobs)).feasible()
    if conflict.method != "edf":
        assert conflict.slots == len(jobs) - 1
    is_irreducible = conflict.irreducible or conflict.method == "matching"
    if is_irreducible and question is not slotfit.fewest_machines:
        assert all(case.feasible(set(jobs) - {job}) for job in jobs)


def _units(case, times):
    return list(map(case.scale.units_at, times))


def _plan(case, schedule):
    """A result's schedule, held to the oracle's rules."""
    plan = {}
    columns = schedule.jobs.tolist(), _units(case, schedule.start), schedule.machine.tolist()
    for job, *place in zip(*columns, strict=True):
        assert tuple(place) in case.options(job)
        assert case.fits(plan, job, *place)
        plan[job] = tuple(place)
    return plan


def _most(case, result):
    assert (result.weight, len(_plan(case, result.schedule)), result.cost) == case.most()


def _late(case, result):
    lateness = case.scale.units_in(result.lateness)
    _plan(case.allowing(lateness), result.schedule)
    assert not case.allowing(lateness - 1).feasible()


def _fewest(case, result):
    if case.named:
        used = {ROOMS[on] for _, on in _plan(case, result.schedule).values()}
        assert used == set(result.used)
        assert result.machines == min(
            len({on for _, on in plan.values()}) for plan in case.schedules()
        )
    else:
        _plan(replace(case, machines=result.machines), result.schedule)
        assert not result.machines or not replace(case, machines=result.machines - 1).feasible()


def _bounds(case, result):
    starts = list(
        zip(*([plan[job][0] for job in case.jobs] for plan in case.schedules()), strict=True)
    )
    assert _units(case, result.earliest) == list(map(min, starts))
    assert _units(case, result.latest) == list(map(max, starts))


def _cost(case, result):
    plan = _plan(case, result.schedule)
    assert (
        result.cost == case.least_cost() == sum(case.options(job)[at] for job, at in plan.items())
    )


def _moves(case, result, old, near):
    plan = _plan(case, result.schedule)
    assert result.moved.tolist() == [job for job in sorted(old) if plan[job][0] != old[job][0]]
    assert len(result.moved) == min(
        sum(each[job][0] != old[job][0] for job in old) for each in case.schedules()
    )
    for job, (wished, home) in old.items() if near else ():
        others, (start, machine) = {j: at for j, at in plan.items() if j != job}, plan[job]
        free = [at for at in case.options(job) if case.fits(others, job, *at)]
        assert abs(start - wished) == min(abs(time - wished) for time, _ in free)
        assert machine == home or (start, home) not in free


def _offers(case, result):
    stretches = (_units(case, stretch) for stretch in result.stretches)
    offered = [time for start, end in stretches for time in range(start, end, case.slot)]
    starts = range(HORIZON + 4 - case.slot)
    assert offered == [time for time in starts if case.with_one_at(time).feasible()]


COMPARISONS = {
    slotfit.solve: _plan,
    slotfit.fit_most: _most,
    slotfit.least_late: _late,
    slotfit.fewest_machines: _fewest,
    slotfit.tighten: _bounds,
    slotfit.least_cost: _cost,
    slotfit.replan: _moves,
    slotfit.offers: _offers,
}
