"""Rotas that the flow alone cannot answer, with more people than brute force can try."""

import random
import tracemalloc
from datetime import datetime, timedelta

import numpy as np
import pytest

from slotfit import AnyOf, Limit, Problem, Window, replan, rota, solve, verify
from slotfit.model.problem import model_of
from slotfit.solvers.search import cp_sat, improving, restaffing


def hour(number):
    return datetime(2027, 3, 1, 6) + timedelta(hours=number)


def ward(people, away=(), slack=0, need=2, **others):
    """Two shifts a person, round the clock. Everyone is free on six days in ten."""
    names, rng = [f"P{k}" for k in range(people)], random.Random(1)
    start = [8 * (k // (people // 50)) for k in range(2 * people)]
    free = {
        name: [(hour(24 * day), hour(24 * day + 27)) for day in range(34) if rng.random() < 0.6]
        for name in names
    }
    given = {
        "ids": [f"s{k}" for k in range(len(start))],
        "release": [hour(each) for each in start],
        "deadline": [hour(each + 8 + slack) for each in start],
        "length": "8h",
        "machines": "unlimited",
        "people": [AnyOf(names, need)] * len(start),
        "available": free | {name: [] for name in away},
        "limits": [Limit(rest="11h")],
    }
    return Problem(**given | others)


def taken_off(old, new):
    pairs = zip(old.chosen, new.schedule.chosen, strict=True)
    return sum(len({*before} - {*after}) for before, after in pairs)


@pytest.fixture
def no_cp_sat(monkeypatch):
    monkeypatch.setattr(cp_sat, "rounds", lambda *_: ())


@pytest.mark.usefixtures("no_cp_sat")
def test_the_flow_proves_a_rota_with_a_rest():
    verify(problem := ward(200), plan := rota(problem))
    assert (plan.unfilled, set(plan.loads.values()), plan.optimal) == (0, {4}, True)


@pytest.mark.usefixtures("no_cp_sat")
@pytest.mark.parametrize("question", [rota, replan])
@pytest.mark.parametrize("leavers", [0, 1, 3])
def test_only_those_who_leave_are_taken_off(question, leavers):
    old = solve(ward(100))
    gone = [names[0] for names in old.chosen[: 7 * leavers : 7]]
    verify(problem := ward(100, gone), plan := question(problem, old))
    assert taken_off(old, plan) == sum(name in gone for names in old.chosen for name in names)
    assert all(len(names) == 2 for names in plan.schedule.chosen)
    assert plan.optimal


def test_a_rota_with_no_time_at_all_is_staffed_and_keeps_the_old_one():
    problem = ward(100)
    verify(problem, plan := rota(problem, time_limit=1e-6))
    assert plan.unfilled == 0
    assert not plan.optimal
    assert str(plan).count("not proved best: the jobs might be shared more evenly") == 1
    assert rota(problem, plan, time_limit=1e-6).schedule.chosen == plan.schedule.chosen


@pytest.mark.usefixtures("no_cp_sat")
def test_shifts_that_may_move_are_staffed():
    verify(problem := ward(50, slack=1, slot="1h", prefer=["least-cost"]), plan := rota(problem))
    assert plan.unfilled == 0


def test_a_replan_whose_changes_of_people_are_not_proved_says_so(monkeypatch):
    old, limits = solve(ward(50)), [Limit(rest="11h"), Limit(most=5)]
    monkeypatch.setattr(restaffing.Restaffing, "improved", lambda *_: None)
    monkeypatch.setattr(cp_sat, "rounds", lambda *_: ())
    plan = replan(ward(50, limits=limits, available=None), old)
    assert (len(plan.moved), plan.bound, plan.optimal) == (0, 0, False)
    assert "not proved best: fewer jobs might have to change" in str(plan)


def test_places_with_a_role_are_filled_first():
    """Ida alone can lead. Spreading the open places alone would not care where she goes."""
    needs = [[AnyOf(["Ida"])], [AnyOf(["Ida"], role="lead"), AnyOf(["Ole"])]]
    for limits in ([Limit(most=1)], [Limit(most=1), Limit(rest=2)]):
        plan = rota(Problem(release=[0, 1], deadline=[1, 2], people=needs, limits=limits))
        assert plan.schedule.chosen == [[], ["Ida", "Ole"]]


@pytest.mark.parametrize("rest", [None, 2])
def test_a_need_far_beyond_its_people_takes_no_memory(rest):
    people = [AnyOf(["Ida", "Ole", "Pia", "Raj"], 1_000_000)] * 4
    limits = [Limit(most=9, rest=rest)]
    rota(Problem(deadline=[1], people=[AnyOf(["Ida"])], limits=limits))  # It loads the modules.
    tracemalloc.start()
    problem = Problem(release=range(4), deadline=range(1, 5), people=people, limits=limits)
    verify(problem, plan := rota(problem))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert plan.unfilled == 4_000_000 - (8 if rest else 16)
    assert plan.optimal
    assert peak < 20_000_000
    assert not solve(problem)


@pytest.mark.usefixtures("no_cp_sat")
@pytest.mark.parametrize("most", [1, "3h"])
def test_one_exam_a_day_takes_only_the_local_search(rng, most):
    """Each student's exams are drawn from a hidden plan, which has them on different days."""
    exams, days = 60, 10
    people = [[] for _ in range(exams)]
    for student in range(150):
        for day in rng.sample(range(days), 5):
            people[day + days * rng.randrange(exams // days)].append(f"S{student}")
    problem = Problem(
        release="2027-05-10",
        deadline=["2027-05-28"] * exams,
        hours="Mo-Fr 09:00-12:00,14:00-17:00",
        slot="3h",
        machines=8,
        people=people,
        limits=[Limit(most=most, per="day")],
    )
    verify(problem, plan := solve(problem))
    assert len(plan) == exams


def random_ward(rng):
    names = [f"P{k}" for k in range(rng.randint(3, 9))]
    start = [rng.randrange(24 * 9) for _ in range(rng.randint(5, 30))]
    length = [rng.choice([4, 8, 12]) for _ in start]
    limits = [
        Limit(rest=f"{rng.randrange(14)}h"),
        Limit(names[:2], rest="20h"),
        Limit(most="30h", per="week"),
        Limit(names[1:], most=1, per="day"),
        Limit(least=rng.choice([3, "20h"])),
    ]
    return Problem(
        release=list(map(hour, start)),
        deadline=[hour(at + size) for at, size in zip(start, length, strict=True)],
        length=[f"{size}h" for size in length],
        machines="unlimited",
        people=[
            [AnyOf(names, rng.randint(1, 2)), AnyOf(names[:3], role="lead"), *names[-1:] * (k == 0)]
            for k in range(len(start))
        ],
        available={names[0]: [Window(hour(0), hour(70), cost=2), (hour(90), hour(300))]},
        limits=rng.sample(limits, rng.randint(2, 5)),
        prefer=rng.sample(["even-load", "even-hours", "least-cost"], 3),
    )


@pytest.mark.usefixtures("no_cp_sat")
def test_the_annealer_keeps_the_rules_and_the_true_score(rng, monkeypatch):
    best_of, compared = restaffing.Restaffing._best_of, []

    def checking(self, annealers):
        plan = best_of(self, annealers)
        assert plan is not None
        score = min(each.result()[0] for each in annealers)
        assert score[1:] == self._sub.score(plan)
        compared.append(score)
        return plan

    monkeypatch.setattr(restaffing.Restaffing, "_best_of", checking)
    monkeypatch.setattr(improving, "relaxed_plan", lambda *_: None)
    for _ in range(4):
        problem = random_ward(rng)
        old = rota(problem).to_frame()
        old = old.with_columns(chosen=old["chosen"].shuffle(seed=1)).select("id", "start", "chosen")
        verify(problem, plan := rota(problem, old))
        assert np.array_equal(plan.schedule.jobs, np.arange(len(model_of(problem))))
    assert len(compared) > 50
