"""Tampered evidence for several windows, people, bounds, prices and offers is rejected."""

import copy

import numpy as np
import polars as pl
import pytest
from brute_force import random_case

import slotfit
from slotfit import Problem, VerificationError, Window, solve, tighten, verify


def rejects(problem, result, words, **changes):
    result = copy.copy(result)
    vars(result).update(changes)
    with pytest.raises(VerificationError, match=words):
        verify(problem, result)


def schedule(problem, start, machine=None):
    found = solve(problem)
    length = found.end - found.start
    found.start, found.end = np.array(start), np.array(start) + length
    found.machine = found.machine if machine is None else np.array(machine)
    return found


@pytest.mark.parametrize(
    ("arguments", "start", "machine", "words"),
    [
        ({"windows": [[(0, 2), (3, 5)]], "length": 2}, [1], None, "in none of its windows"),
        (
            {"windows": [[Window(0, 2, "A")]], "machines": ["A", "B"]},
            [0],
            [1],
            "on B, which is in none",
        ),
        (
            {"deadline": [9, 9], "people": ["Kim", "Kim"], "machines": 2},
            [0, 0],
            [0, 1],
            "both need Kim",
        ),
        (
            {"deadline": [9], "people": ["Kim"], "available": {"Kim": [(2, 4)]}},
            [4],
            None,
            "Kim is not there",
        ),
        (
            {"deadline": [9], "machines": ["A", "B"], "available": {"B": []}},
            [0],
            [1],
            "B is not there",
        ),
        ({"deadline": [9, 9], "gap": 2}, [0, 2], None, "less than 2 apart"),
        ({"deadline": [9], "slot": 2, "length": 3}, [1], None, "not on the grid"),
    ],
)
def test_schedules(arguments, start, machine, words):
    problem = Problem(**arguments)
    rejects(problem, schedule(problem, start, machine), words)


def test_conflicts():
    both = [(0, 1), (7, 8)]
    problem = Problem(windows=[both, both, both, [(0, 8)]])
    conflict = solve(problem)
    rejects(problem, conflict, "slots enough", jobs=np.array([0, 1]))
    rejects(problem, conflict, "reach 8 slots", jobs=np.array([0, 1, 3]))
    rejects(problem, conflict, "not 1", slots=1)
    rejects(problem, conflict, "outside the conflict's stretches", stretches=[(0, 1)])
    rejects(problem, conflict, "has a slot", jobs=np.array([0]), slots=0)
    rejects(problem, conflict, "does not apply", method="edf")
    rejects(Problem(windows=[both] * 4, machines=2), conflict, "slots enough")


def test_bounds_of_a_problem_without_a_schedule():
    with pytest.raises(VerificationError):
        verify(Problem(deadline=[2, 2, 2]), tighten(Problem(deadline=[2, 2, 2], machines=2)))


def test_any_bound_that_is_off_by_one(rng):
    tried = 0
    for _ in range(150):
        case = random_case(rng, unit=True)
        case.length, case.slot, case.gap = [1] * len(case.jobs), 1, 0
        if (result := tighten(problem := case.problem())) and result.method != "search":
            name = rng.choice(["earliest", "latest"])
            times = getattr(result, name).copy()
            times[rng.randrange(len(times))] += rng.choice([-1, 1])
            rejects(problem, result, f"its {name} start", **{name: times})
            tried += 1
    assert tried >= 50


def test_prices():
    problem = Problem(deadline=[3, 3], target=[2, 2], weight=[1, 5])
    best = slotfit.least_cost(problem)
    rejects(problem, best, "costs 1, not 0", cost=0)
    rejects(problem, best, "cheaper start", prices=[])
    rejects(problem, best, "not used in full", prices=[*best.prices, (0, None, 1)])
    rejects(problem, best, "negative", prices=[(2, None, -1)])
    rejects(problem, best, "not rows", prices=[1, 2])
    rejects(problem, best, "cheaper start", schedule=schedule(problem, [2, 1]), cost=5)


def test_a_lighter_or_dearer_choice_of_jobs():
    windows = [[(0, 1), (5, 6)], [(0, 1)], [Window(5, 6, cost=1)]]
    problem = Problem(windows=windows, weight=[2, 2, 2])
    most = slotfit.fit_most(problem)
    assert (most.dropped.tolist(), most.cost) == ([2], 0)
    other = slotfit.fit_most(Problem(windows=windows, weight=[1, 2, 2]))
    other.cost, other.weight = 2, 4
    rejects(problem, other, "cheaper start")
    rejects(Problem(windows=windows, weight=[3, 2, 2]), other, "could make way")


def test_moves():
    problem, old = (
        Problem(deadline=[1, 9, 9]),
        pl.DataFrame({"id": [1, 2, 3], "start": [None, 0, 1]}),
    )
    result = slotfit.replan(problem, old)
    rejects(problem, result, "not the jobs that are moved", moved=np.array([], int))
    more = {"schedule": schedule(problem, [0, 1, 2]), "moved": np.array([1, 2])}
    rejects(problem, result, "cheaper start", **more)


def test_offers():
    problem = Problem(release=[0, 2, 2], deadline=[6, 4, 4])
    result = slotfit.offers(problem)
    rejects(problem, result, r"not all of \[0, 3\)", stretches=[(0, 3), (4, 6)])
    rejects(problem, result, "could be offered too", stretches=[(0, 2), (5, 6)])


def test_the_command_accepts_a_lateness(cli):
    cli("least-late jobs.csv --slot 30min -o plan.csv", "id,release,due\nA,9:00,9:30\nB,9:00,9:30")
    assert "give --lateness 30min" in cli("verify jobs.csv plan.csv --slot 30min", exit=1).stderr
    cli("verify jobs.csv plan.csv --slot 30min --lateness 30min")
    cli("verify jobs.csv plan.csv --slot 30min --lateness 29min", exit=1)
