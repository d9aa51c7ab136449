"""Free places, swaps, changes and pins, against a listing of every schedule."""

from collections import Counter
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from brute_force import FEATURES, ROOMS, random_case
from brute_force.people import random_staffed
from editing import CLOCK, as_plan, draft_from, staffed_plan, verified

import slotfit
from slotfit.changes import records
from slotfit.changes.changes import Change, changed
from slotfit.changes.editable import unplanned
from slotfit.changes.free import free_places, swaps
from slotfit.changes.moving import move
from slotfit.changes.replanning import nearest_in_groups, restored
from slotfit.model.old_plan import OldPlan
from slotfit.model.plan import Plan
from slotfit.model.problem import model_of
from slotfit.model.time import NEVER
from slotfit.questions import QUESTIONS
from slotfit.reading.cells.table import Table
from slotfit.reading.jobs.problem import Jobs
from slotfit.reading.options import Reading


def staffed_draws(rng, times, *, shifts=False):
    for _ in range(times):
        staffed, command = (
            random_staffed(rng, FEATURES, shifts=shifts),
            rng.choice(["solve", "rota"]),
        )
        staffed.prefer.clear()
        if answer := QUESTIONS[command].ask(problem := staffed.problem()):
            editable = replace(draft_from(problem, answer), is_rota=command == "rota")
            yield staffed, editable, staffed_plan(staffed, editable)


def test_free_places_are_those_of_brute_force(rng):
    seen = Counter()
    for staffed, editable, plan in staffed_draws(rng, 350):
        case = staffed.case
        for job, (_, _, crews) in plan.items():
            others = {k: at[:2] for k, at in plan.items() if k != job}
            possible = {
                place
                for place in case.options(job)
                if case.fits(others, job, *place) and staffed.holds(plan | {job: (*place, crews)})
                if None not in [staffed.price(name, job, place[0]) for name in sum(crews, ())]
            }
            found = set()
            for place in free_places(editable, job):
                after = staffed_plan(staffed, verified(move(editable, job, place, CLOCK)))
                assert after | {job: plan[job]} == plan
                found.add(after[job][:2])
            assert found <= possible, staffed
            if case.slot:  # Of machines that are alike and unused, only one is offered.
                used = 3 if case.named else editable.plan.machine.max() + 2
                assert found >= {at for at in possible if at[1] < used}, staffed
                seen.update(complete=1, ruled_out=len(possible) < len(case.options(job)))
    assert seen["ruled_out"] > 15


def test_swaps_are_those_of_brute_force(rng):
    def handed(plan, job, giver, taker):
        crews = tuple(tuple(taker if n == giver else n for n in crew) for crew in plan[job][2])
        return plan | {job: (*plan[job][:2], crews)}

    def is_allowed(staffed, plan):
        return staffed.holds(plan) and all(
            name in need[0] and staffed.price(name, job, start) is not None
            for job, (start, _, crews) in plan.items()
            for need, crew in zip(staffed.needs[job], crews, strict=True)
            for name in crew
        )

    seen = Counter()
    for staffed, editable, plan in staffed_draws(rng, 200, shifts=True):
        on = {job: sum(at[2], ()) for job, at in plan.items()}
        for job, giver in [(k, name) for k in plan for name in on[k]]:
            names, possible = editable.model.people.names, set()
            for taker in {*names} - {*on[job]}:
                given = handed(plan, job, giver, taker)
                options = {k: handed(given, k, taker, giver) for k in plan if taker in on[k]}
                options[None] = given
                possible |= {(taker, k) for k in options if is_allowed(staffed, options[k])}
            found = {(names[to], back) for to, back in swaps(editable, job, names.index(giver))}
            assert found == possible, staffed
            seen.update("gift" if back is None else "trade" for _, back in found)
    assert min(seen["gift"], seen["trade"]) > 10


def test_a_plan_comes_back_from_its_records(rng):
    plans = [editable for _, editable, _ in staffed_draws(rng, 100)]
    for each in plans:
        own = OldPlan(each.plan)
        old = records.as_plan(each.model, records.records_of(each.model, own, each.pinned))
        back = restored(replace(unplanned(each.model, None), is_rota=each.is_rota), old.plan)
        for name in ("start", "machine", "chosen"):
            assert np.array_equal(getattr(back.plan, name), getattr(each.plan, name))
    assert len(plans) > 20


@pytest.mark.parametrize("unit", [True, False])
def test_after_a_change_pins_hold_and_the_fewest_jobs_change(rng, unit):
    seen = Counter()
    for _ in range(300):
        case = random_case(rng, unit=unit)
        if case.capacity or not (answer := slotfit.solve(problem := case.problem())):
            continue
        first, job = draft_from(problem, answer), rng.choice(case.jobs)
        before, since = as_plan(first), int(first.plan.start[job])
        until, times = since + rng.randint(1, 2), {}
        if case.people[job] and rng.random() < 0.5:
            kind, name, known_as = "away", case.people[job][0], case.people[job][0]
        else:
            machine = int(first.plan.machine[job])
            kind, name, known_as = "close", first.model.machine_name(machine), ROOMS[machine]
        there = case.available.get(known_as, [(0, 999)])
        times[known_as] = [(a, min(b, since)) for a, b in there] + [
            (max(a, until), b) for a, b in there
        ]
        case = replace(case, named=True, available=case.available | times)
        table = Table(pl.DataFrame({"id": list(problem.ids)}), str)
        jobs = Jobs(problem, table.frame["id"], table, {}, None)
        left, faults = changed(jobs, [Change(kind, name, "", str(since), str(until))], Reading())
        pin = rng.choice(case.jobs)
        base = unplanned(model_of(left.problem), None).with_pin(pin, True)
        found = nearest_in_groups(base, first.as_old_plan(), CLOCK, "any", all_on_time=True)
        every = list(case.schedules())
        assert not faults
        assert bool(found) == bool(every), case
        if found:
            heeded = slice(2 if base.model.machines_differ else 1)
            pinned = [plan for plan in every if plan[pin][heeded] == before[pin][heeded]]
            after, allowed = as_plan(verified(found)), pinned or every
            assert found.pinned[pin] == bool(pinned), case
            assert after in allowed, case
            counts = [sum(plan[k] != before[k] for k in plan) for plan in [after, *allowed]]
            assert counts[0] == min(counts), case
            seen.update([kind, "held" if pinned else "lost"])
    assert min(seen[name] for name in ("close", "held", "lost")) > 5


def test_a_numbered_machine_closes_beside_a_changing_capacity():
    problem = slotfit.Problem(
        deadline=[2] * 3, ids=[*"abc"], slot=1, machines=2, capacity=[(1, 2, 3)]
    )
    table = Table(pl.DataFrame({"id": [*"abc"]}), str)
    jobs = Jobs(problem, table.frame["id"], table, {}, None)
    left, _ = changed(jobs, [Change("close", "1")], Reading())
    old = OldPlan(Plan(np.full(3, NEVER), np.full(3, -1)))
    found = nearest_in_groups(
        unplanned(model_of(left.problem), None), old, CLOCK, "any", all_on_time=True
    )
    assert sorted(as_plan(verified(found)).values()) == [(0, 1), (1, 1), (1, 2)]
