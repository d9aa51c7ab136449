"""Hold each question's answer with chosen people to what trying everything gives."""

import pickle
from collections import Counter
from dataclasses import replace
from itertools import combinations

import polars as pl

import slotfit
from brute_force import ROOMS
from brute_force.draws import HORIZON

MOST_PLANS = 3000


def plan_of(staffed, result, plans):
    """The one of the oracle's plans that the result is."""
    schedule, case = getattr(result, "schedule", result), staffed.case
    starts = map(case.scale.units_at, schedule.start)
    rows = zip(
        schedule.jobs.tolist(), starts, schedule.machine.tolist(), schedule.chosen, strict=True
    )
    wanted = {job: (start, machine, names) for job, start, machine, names in rows}

    def is_same(own, other):
        names = iter(other[2])
        crews = tuple(tuple(sorted(next(names, "") for _ in crew)) for crew in own[2])
        return own == (*other[:2], crews) and not list(names)

    same = [plan for plan in plans if plan.keys() == wanted.keys()]
    return next(plan for plan in same if all(is_same(plan[job], wanted[job]) for job in plan))


def is_best(staffed, result, plans, first=lambda plan: ()):
    plan = plan_of(staffed, result, plans := list(plans))
    assert (first(plan), staffed.score(plan)) == min((first(p), staffed.score(p)) for p in plans)
    assert [goal.value for goal in result.goals] == list(staffed.score(plan)[1:])
    assert result.short == staffed.short(plan)
    assert result.optimal
    return plan


def old_plan(staffed, rng):
    plans = list(replace(staffed, limits=[]).plans(may_stay_open=True))
    old = {job: rng.choice(plans)[job] for job in staffed.case.jobs if plans and rng.random() < 0.9}
    if plans and rng.random() < 0.3:
        old = max(plans, key=lambda plan: sum(len(sum(at[2], ())) for at in plan.values()))
    case = staffed.case
    rows = [
        (
            f"j{job}",
            case.scale.time(start),
            ROOMS[on] if case.named else str(on + 1),
            "; ".join(sum(crews, ())),
        )
        for job, (start, on, crews) in old.items()
    ]
    schema = {
        "id": str,
        "start": pl.Series([case.scale.time(0)]).dtype,
        "machine": str,
        "chosen": str,
    }
    return old, pl.DataFrame(rows, schema, orient="row")


def check_solve(staffed, result):
    is_best(staffed, result, staffed.plans())


def check_least_cost(staffed, result):
    assert result.cost == staffed.cost(is_best(staffed, result, staffed.plans(), staffed.cost))


def check_fit_most(staffed, result):
    case = staffed.case
    sets = (kept for size in range(len(case.jobs) + 1) for kept in combinations(case.jobs, size))
    closed = (kept for kept in sets if all(a in kept for a, b in case.links if b in kept))
    is_best(
        staffed,
        result,
        (plan for kept in closed for plan in staffed.plans(kept)),
        lambda plan: (-sum(case.weight[job] for job in plan), -len(plan), staffed.cost(plan)),
    )


def check_least_late(staffed, result):
    lateness = staffed.case.scale.units_in(result.lateness)
    assert not replace(staffed, case=staffed.case.allowing(lateness - 1)).feasible()
    check_solve(replace(staffed, case=staffed.case.allowing(lateness)), result)


def check_fewest_machines(staffed, result):
    if staffed.case.named:
        is_best(staffed, result, staffed.plans(), lambda plan: len({at[1] for at in plan.values()}))
    else:
        assert not result.machines or not staffed.having(machines=result.machines - 1).feasible()
        check_solve(staffed.having(machines=result.machines), result)


def check_tighten(staffed, result):
    starts = [{plan[job][0] for plan in staffed.plans()} for job in staffed.case.jobs]
    for side, bounds in ((min, result.earliest), (max, result.latest)):
        assert list(map(staffed.case.scale.units_at, bounds)) == list(map(side, starts))


def check_offers(staffed, result):
    case, more = staffed.case, replace(staffed, needs=[*staffed.needs, []])
    stretches = (map(case.scale.units_at, stretch) for stretch in result.stretches)
    assert [time for start, end in stretches for time in range(start, end, case.slot)] == [
        time
        for time in range(HORIZON + 4 - case.slot)
        if replace(more, case=case.with_one_at(time)).feasible()
    ]


def check_replan(staffed, result, old, count):
    def changed(plan):
        sides = (
            {job: (*at[:2], {*sum(at[2], ())}) for job, at in each.items()} for each in (old, plan)
        )
        before, now = sides
        return [job for job in sorted(old) if before[job] != now[job]]

    def first(plan):
        counts = sum(plan[job][0] != old[job][0] for job in old), len(changed(plan))
        taken_off = sum(len({*sum(old[job][2], ())} - {*sum(plan[job][2], ())}) for job in old)
        return *(counts if count == "moves" else counts[::-1]), taken_off

    assert result.changed.tolist() == changed(is_best(staffed, result, staffed.plans(), first))


def check_rota(staffed, result, old):
    def first(plan):
        there = {job: {*sum(at[2], ())} for job, at in plan.items()}
        open_ = [sum(need[1] for need in staffed.needs[job]) - len(there[job]) for job in plan]
        taken_off = sum(len({*sum(old[job][2], ())} - there[job]) for job in old)
        roles = sum(
            count - len(crew)
            for job, at in plan.items()
            for (_, count, role), crew in zip(staffed.needs[job], at[2], strict=True)
            if role
        )
        return sum(open_), roles, sum(count**2 for count in open_), taken_off

    if not staffed.prefer:
        has_people = any(staffed.needs) or any(staffed.case.people)
        staffed = replace(
            staffed, prefer=[("even-load", None)] * has_people + [("least-cost", None)]
        )
    plans = list(staffed.plans(may_stay_open=True))
    filled = Counter(dict.fromkeys(staffed.case.jobs, 0))
    filled.update({(each.job, each.role): each.count for each in result.open})

    def has_its_open_places(plan):
        open_ = Counter()
        for job, at in plan.items():
            for (_, count, role), crew in zip(staffed.needs[job], at[2], strict=True):
                open_[job, role] += count - len(crew)
        return +open_ == +filled

    plan = plan_of(staffed, result, filter(has_its_open_places, plans))
    assert (first(plan), staffed.score(plan)) == min((first(p), staffed.score(p)) for p in plans)
    assert (result.unfilled, result.cost, result.optimal) == (
        first(plan)[0],
        staffed.cost(plan),
        True,
    )
    assert bool(result.conflicts) == bool(result.unfilled)
    assert not any(staffed.feasible(conflict.jobs.tolist()) for conflict in result.conflicts)


def compare(staffed, question, rng):
    problem, case, given, known = staffed.problem(), staffed.case, {}, []
    if question in (slotfit.replan, slotfit.rota):
        old, table = old_plan(staffed, rng)
        given, known = {"old": table}, [old]
    if question is slotfit.rota and rng.random() < 0.5:
        given, known = {}, [{}]
    if question is slotfit.replan:
        known.append(count := rng.choice(["moves", "any"]))
        given["count"] = count
    if question is slotfit.offers:
        given = {"start": case.scale.time(0), "end": case.scale.time(HORIZON + 3)}
    result = question(problem, **given)
    for problem, answer in ((problem, result), pickle.loads(pickle.dumps((problem, result)))):  # noqa: B020
        slotfit.verify(problem, answer)
        assert 0 < len(str(answer)) < 2000
        answer.to_frame()
    if result:
        globals()[f"check_{question.__name__}"](staffed, result, *known)
    elif question is slotfit.rota:
        assert not list(staffed.plans(result.jobs.tolist(), may_stay_open=True))
    else:
        assert not staffed.feasible(result.jobs.tolist())
    return result.method, result.feasible


QUESTIONS = [getattr(slotfit, name[6:]) for name in list(globals()) if name.startswith("check_")]
