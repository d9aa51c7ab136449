"""Places and moves by hand, against a listing of every schedule."""

from collections import Counter
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest
from brute_force import FEATURES, random_case
from brute_force.people import random_staffed
from editing import CLOCK, as_plan, draft_from, staffed_plan

import slotfit
from slotfit.changes.editable import as_output
from slotfit.changes.moving import MOST_PLACES, move, possible_places
from slotfit.changes.replanning import nearest_in_groups
from slotfit.model.old_plan import OldPlan
from slotfit.model.plan import Plan
from slotfit.model.reductions.domains import machine_availability
from slotfit.model.time import NEVER
from slotfit.questions import QUESTIONS
from slotfit.reading.asking import ask


@pytest.mark.parametrize("unit", [True, False])
def test_places_and_moves_are_those_of_brute_force(rng, unit):
    seen = Counter()
    for _ in range(120):
        case = random_case(rng, unit=unit)
        problem = case.problem()
        editable = draft_from(problem, slotfit.fit_most(problem).schedule)
        every = list(case.schedules(kept := list(as_plan(editable))))
        # Of machines that are alike, a pin holds the time alone.
        heeded = slice(1 if machine_availability(editable.model) is None else 2)
        for job in rng.sample(kept, min(len(kept), 3)):
            before, pins = as_plan(editable), np.flatnonzero(editable.pinned).tolist()
            allowed = [
                plan for plan in every if all(plan[k][heeded] == before[k][heeded] for k in pins)
            ]
            offered = possible_places(editable, job, CLOCK)
            found = {(place.start, place.machine)[heeded] for place in offered}
            possible = {plan[job][heeded] for plan in allowed}
            assert found <= possible, case
            if case.slot or (set(case.length) == {1} and not case.gap):
                assert found == possible, case
                seen["complete"] += 1
            if not offered:
                continue
            place = rng.choice(offered)
            editable, wanted = move(editable, job, place, CLOCK), (place.start, place.machine)
            after = as_plan(editable)
            assert after in allowed, case
            assert after[job][heeded] == wanted[heeded]
            assert after[job] == wanted or case.capacity, case
            moves = [
                sum(plan[k][0] != before[k][0] for k in kept if k != job)
                for plan in [after, *allowed]
                if plan[job][heeded] == wanted[heeded]
            ]
            assert moves[0] == min(moves), case
            seen["others moved"] += moves[0] > 0
    assert seen["complete"] > 40
    assert seen["others moved"] > 3


def test_whoever_has_the_place_makes_way():
    problem = slotfit.Problem(deadline=[2, 2, 2, 2], machines=2)
    editable = draft_from(problem, slotfit.solve(problem))
    for place in possible_places(editable, 3, CLOCK)[:2]:
        plan = as_plan(move(editable, 3, place, CLOCK))
        assert plan == as_plan(editable) | {3: (0, place.machine), place.machine: (1, 1)}


def test_no_move_makes_anybody_later():
    problem = slotfit.Problem(release=[0, 0, 0], deadline=[1, 1, 4])
    editable = draft_from(problem, slotfit.least_late(problem).schedule)
    assert [
        [place.start for place in possible_places(editable, job, CLOCK)] for job in range(3)
    ] == [
        [0],
        [1],
        [2, 3],
    ]


def test_endless_and_very_long_windows_are_cut():
    problem = slotfit.Problem(deadline=[None, 3], slot=1)
    editable = draft_from(problem, slotfit.solve(problem))
    assert [place.start for place in possible_places(editable, 0, CLOCK)] == [0, 1, 2, 3]
    problem = slotfit.Problem(deadline=[10**15])
    found = possible_places(draft_from(problem, slotfit.solve(problem)), 0, CLOCK)
    assert [place.start for place in found] == list(range(MOST_PLACES))


def test_a_plan_with_a_dropped_job_keeps_to_the_old_plan():
    problem = slotfit.Problem(deadline=[1, 1, 9, 9], weight=[2, 1, 1, 1])
    editable = draft_from(problem, slotfit.fit_most(problem).schedule)
    old = OldPlan(Plan(np.array([NEVER, 0, 7, 4]), np.array([-1, 0, 0, 0])))
    assert as_plan(nearest_in_groups(editable, old, CLOCK, "moves", all_on_time=False)) == {
        0: (0, 0),
        2: (7, 0),
        3: (4, 0),
    }


@pytest.mark.parametrize("command", ["fit-most", "rota"])
def test_a_move_keeps_the_limits_and_the_most_people(rng, command):
    def taken_off(plan):
        return sum(len({*sum(before[k][2], ())} - {*sum(plan[k][2], ())}) for k in plan)

    def sizes(plan):
        return {job: list(map(len, at[2])) for job, at in plan.items()}

    seen = Counter()
    while seen["moves"] < (60 if seen["others"] else 2000):
        staffed = random_staffed(rng, FEATURES, shifts=False)
        table = SimpleNamespace(frame=pl.DataFrame())
        jobs = SimpleNamespace(problem=staffed.problem(), groups=None, columns={}, table=table)
        if not (answer := ask(QUESTIONS[command], jobs, "")).feasible:
            continue
        editable = draft_from(jobs.problem, QUESTIONS[command].ask(jobs.problem))
        if not (before := staffed_plan(staffed, editable)):
            continue
        job = rng.choice(list(before))
        for place in possible_places(editable, job, CLOCK)[-3:]:
            moved = move(editable, job, place, CLOCK)
            after = staffed_plan(staffed, moved)
            rivals = [
                plan
                for plan in staffed.plans(list(before), may_stay_open=True)
                if all(plan[k][:2] == after[k][:2] for k in plan) and sizes(plan) == sizes(before)
            ]
            assert moved.plan.start[job] == place.start
            assert after in rivals, staffed
            assert taken_off(after) == min(map(taken_off, rivals)), staffed
            status = as_output(moved, answer, editable.as_old_plan()).rows["status"]
            assert (set(status) <= {"kept", "dropped"}) == (after == before)
            seen.update(moves=1, others=taken_off(after) > 0)
    assert seen["others"]
