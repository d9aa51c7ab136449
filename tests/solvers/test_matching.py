"""The matching method on problems too large for brute force, against SciPy."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pytest
from asking import ask
from scipy.optimize import Bounds, LinearConstraint, linear_sum_assignment, milp
from scipy.sparse import coo_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

import slotfit
from slotfit import Problem, Window, fit_most, least_cost, offers, solve, tighten
from slotfit.kernels.sorting import cores
from slotfit.model.problem import model_of
from slotfit.model.time.parsing import columns
from slotfit.solvers.matching import crowds

BARRED = 10**6


def random_windows(rng, jobs, horizon, widest):
    def window():
        start = rng.randrange(horizon)
        return Window(start, start + rng.randint(1, widest), cost=rng.randrange(4))

    return [[window() for _ in range(rng.randint(1, 3))] for _ in range(jobs)]


def cost_matrix(windows, target, weight, slots):
    cost = np.full((len(windows), slots), BARRED)
    for job, own in enumerate(windows):
        for start, end, _, price in own:
            paid = weight[job] * (price + abs(np.arange(start, end) - target[job]))
            cost[job, start:end] = np.minimum(cost[job, start:end], paid)
    return cost


def least(cost):
    return cost[linear_sum_assignment(cost)].sum()


@pytest.mark.parametrize("machines", [1, 3])
@pytest.mark.parametrize(("horizon", "widest"), [(30, 6), (4, 400), (900, 900)])
def test_costs_and_moves_agree_with_an_assignment(rng, machines, horizon, widest):
    """Wide windows leave most slots off the line that the kernels see."""
    answered = 0
    for _ in range(12):
        jobs = rng.randint(5, 22) * machines
        windows = random_windows(rng, jobs, horizon, widest)
        centre, weight = rng.randrange(horizon + widest), [rng.randrange(4) for _ in windows]
        target = [centre + rng.randrange(4) for _ in windows]
        problem = Problem(windows=windows, target=target, weight=weight, machines=machines)
        cost = np.repeat(cost_matrix(windows, target, weight, horizon + widest), machines, axis=1)
        best = ask(least_cost, problem)
        assert bool(best) == (least(cost) < BARRED)
        if best:
            answered += 1
            assert (best.cost, best.method) == (least(cost), "matching")
            old = pl.DataFrame({"start": target})
            moves = np.arange(cost.shape[1]) // machines != np.array(target)[:, None]
            again = ask(lambda problem, old=old: slotfit.replan(problem, old), problem)
            assert len(again.moved) == least(np.where(cost < BARRED, moves, BARRED))
            assert ask(tighten, problem)
            assert ask(offers, problem)
    assert answered >= 5


@pytest.mark.parametrize("machines", [1, 3])
@pytest.mark.parametrize("weights", [3, 10**4])
def test_the_heaviest_jobs_agree_with_an_assignment(rng, machines, weights):
    for jobs in (90, 120, 240):
        windows = [
            [each[:2] for each in own] for own in random_windows(rng, jobs, 80 // machines, 4)
        ]
        weight = [rng.randint(1, weights) for _ in windows]
        gain = np.zeros((jobs, 90), int)
        for job, own in enumerate(windows):
            for start, end in own:
                gain[job, start:end] = weight[job]
        best = ask(fit_most, Problem(windows=windows, weight=weight, machines=machines))
        assert best.weight == -least(-np.repeat(gain, machines, axis=1))


@pytest.mark.parametrize(("machines", "people"), [(1, False), (3, False), (3, True)])
def test_long_chains_of_moves_keep_the_most_weight(rng, machines, people):
    """Near full load, free slots lie far from the jobs that need them."""
    jobs, random = 2400, np.random.default_rng(rng.randrange(2**32))
    job, weight = np.repeat(np.arange(jobs), 3), random.permutation(jobs) + 1
    start = random.integers(0, jobs // machines * 0.9, jobs)[job] + random.integers(0, 25, len(job))
    options = {"people": random.integers(0, 9, jobs)} if people else {}
    windows = {"job": job, "start": start, "end": start + 1}
    best = ask(fit_most, Problem(windows=windows, weight=weight, machines=machines, **options))
    # Each job also has a column of its own, in which it pays its weight for being dropped.
    job, start = np.unique([job, start], axis=1)
    column = jobs + start[:, None] * machines + np.arange(machines)
    pairs = np.append(np.repeat(job, machines), range(jobs)), np.append(column, range(jobs))
    cost = coo_array((np.append(np.ones(column.size), 1 + weight), pairs)).tocsr()
    most = weight.sum() + jobs - cost[min_weight_full_bipartite_matching(cost)].sum()
    assert best.weight <= most if people else best.weight == most


@pytest.mark.parametrize("kind", ["one", "identical", "named", "people"])
@pytest.mark.parametrize("weights", [1, 3, 100])
def test_crowds_at_one_time_agree_with_an_integer_program(rng, monkeypatch, kind, weights):
    monkeypatch.setattr(crowds, "LEAST_JOBS", 2)
    machines = 1 if kind == "one" else 2
    for _ in range(12):
        aims, reach = [rng.randrange(30) for _ in range(rng.randint(1, 3))], rng.choice([1, 8, 30])
        target = [rng.choice(aims) for _ in range(rng.randint(4, 18))]
        windows = [
            [w._replace(cost=w.cost // 2) for w in own]
            for own in random_windows(rng, len(target), 30, 30)
        ]
        for own, aim in zip(windows, target, strict=True):
            own[0] = Window(aim - rng.randint(-1, reach), aim + 1 + rng.randint(1, reach))
        weight = [rng.randint(1, weights) for _ in target]
        person = [rng.choice("KLMN") if kind == "people" else job for job in range(len(target))]
        options = {"machines": machines, "people": person if kind == "people" else None}

        def gain(job, slot, cost, weight=weight, target=target):
            return weight[job] * (10**5 - cost - abs(slot - target[job]))

        if kind == "named":
            windows = [
                [w._replace(machine=rng.choice([None, None, "A", "B"])) for w in own]
                for own in windows
            ]
            options["machines"], gains = ["A", "B"], np.zeros((len(target), 100, 2), int)
            for job, own in enumerate(windows):
                for start, end, on, cost in own:
                    cells = job, np.arange(start, end)[:, None], ["AB".index(k) for k in on or "AB"]
                    gains[cells] = np.maximum(gains[cells], gain(job, cells[1], cost))
            wanted = -least(-gains.reshape(len(target), -1))
        else:
            wanted = best_by_integer_program(windows, person, machines, gain)
        problem = Problem(windows=windows, target=target, weight=weight, **options)
        most = ask(fit_most, problem)
        assert most.weight * 10**5 - most.cost == wanted
        assert len(most.dropped) or ask(least_cost, problem).cost == most.cost


@pytest.mark.parametrize("weighted", [False, True])
def test_a_large_crowd_stands_around_its_time_by_weight(weighted):
    jobs = 1000
    weight = np.arange(jobs, 0, -1) if weighted else np.ones(jobs, int)
    problem = Problem(deadline=[10**9] * jobs, target=5000, weight=weight)
    assert ask(least_cost, problem).cost == weight @ ((np.arange(jobs) + 1) // 2)


@pytest.mark.parametrize("times", [2, 40])
def test_a_window_given_for_every_machine_is_one_for_any(times):
    own = [Window(2 * k, 2 * k + 1, on) for on in "AB" for k in range(times)]
    listed = model_of(Problem(windows=[own, [Window(0, 1, "A"), Window(0, 2, "B")]])).windows
    assert listed.machine.tolist() == [-1] * times + [0, 1]


def test_a_table_with_named_machines_agrees_with_an_assignment(rng, monkeypatch):
    """With the limits lowered, a small table is copied in pieces and on the second core."""
    cells = [None, "A", "B", "C", ["A", "B"], ["C", "B"]]
    for _ in range(30):
        own = cells[: rng.choice([4, 6])]
        rows = [(rng.randrange(9), rng.randrange(-2, 2), rng.choice(own)) for _ in range(25)]
        job, start, machine = zip(*rows, strict=True)
        fits = np.zeros((max(job) + 1, 4, 3), int)
        for row, slot, names in rows:
            fits[row, slot, ["ABC".index(name) for name in names or "ABC"]] = 1
        table = {"job": job, "start": start, "end": np.add(start, 1), "machine": machine}
        with monkeypatch.context() as patch:
            patch.setattr(cores, "JOBS_A_THREAD", 1)
            patch.setattr(columns, "LARGE", 1)
            patch.setattr(columns, "PIECE", 4)
            best = fit_most(problem := Problem(windows=table, machines=list("ABC")))
        slotfit.verify(problem, best)
        assert fits[best.schedule.jobs, best.schedule.start, best.schedule.machine].all()
        assert best.weight == -least(-fits.reshape(len(fits), -1))


def best_by_integer_program(windows, person, machines, gain):
    """`gain(job, slot, cost)` is the worth of a job in a slot."""
    pairs = [(j, t, c) for j, own in enumerate(windows) for a, b, _, c in own for t in range(a, b)]
    limits, entries = {}, []
    for k, (job, slot, _) in enumerate(pairs):
        for key, most in ((("job", job), 1), (slot, machines), ((person[job], slot), 1)):
            entries.append((limits.setdefault(key, (len(limits), most))[0], k))
    matrix = coo_array((np.ones(len(entries)), tuple(zip(*entries, strict=True))))
    rules = LinearConstraint(matrix, ub=[most for _, most in limits.values()])
    values = [-gain(*pair) for pair in pairs]
    found = milp(
        values, constraints=rules, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0}
    )
    return round(-found.fun)


def test_weights_and_costs_with_people_agree_with_an_integer_program(rng):
    dropped = 0
    for _ in range(25):
        windows, machines = random_windows(rng, 40, 14, 4), rng.randint(2, 3)
        person, weight = (
            [rng.choice("KKLMN") for _ in windows],
            [rng.randint(1, 4) for _ in windows],
        )
        options = {"people": person, "machines": machines, "weight": weight}
        most = ask(fit_most, Problem(windows=windows, **options))
        wanted = best_by_integer_program(
            windows, person, machines, lambda job, _, cost, w=weight: w[job] * (1000 - cost)
        )
        assert most.weight * 1000 - most.cost == wanted
        free = Problem(windows=[[window[:2] for window in own] for own in windows], **options)
        assert ask(fit_most, free).weight == most.weight
        assert bool(ask(solve, free)) == (not len(most.dropped))
        dropped += len(most.dropped)
    assert dropped >= 25


def test_bounds_and_offers_with_people_agree_with_solving_again(rng):
    checked = 0
    for _ in range(12):
        windows = [[w[:2] for w in own] for own in random_windows(rng, 16, 10, 5)]
        person = [rng.choice("KKLM") for _ in windows]
        if not (
            bounds := ask(tighten, problem := Problem(windows=windows, people=person, machines=2))
        ):
            continue
        checked += 1
        job = rng.randrange(len(windows))
        own = sorted({t for a, b in windows[job] for t in range(a, b)})
        pinned = ([*windows[:job], [(t, t + 1)], *windows[job + 1 :]] for t in own)
        works = [
            bool(ask(solve, Problem(windows=each, people=person, machines=2))) for each in pinned
        ]
        assert (bounds.earliest[job], bounds.latest[job]) == tuple(np.array(own)[works][[0, -1]])
        ask(offers, problem)
    assert checked >= 5


def test_width_and_horizon_cost_nothing():
    far = 10**14
    windows = [[(0, 1), (far, far + 10**9)]] * 1000 + [[(-far, None)], [(0, 1)]]
    problem = Problem(windows=windows, people=[k % 3 for k in range(1002)], machines=2)
    assert ask(solve, problem).method == "matching"
    assert ask(tighten, problem).latest[[0, 1000]].tolist() == [far + 10**9 - 1, None]
    target = [far + 500] * 1000 + [None, None]
    assert ask(least_cost, Problem(windows=windows, target=target)).cost == 500**2


def test_hours_zones_and_availability():
    nine = datetime(2026, 3, 27, 9)
    problem = Problem(
        windows=[[(nine, None)]] * 3 + [[(nine, "2026-03-27"), ("2026-04-06", "9999-12-31")]],
        people=[["Kim"], ["Kim"], ["Kim"], []],
        available={"Kim": "Mo 09:00-10:00"},
        hours="Mo-Fr 09:00-17:00",
        timezone="Europe/Berlin",
        slot="1h",
        machines=2,
    )
    starts = sorted(start.replace(tzinfo=None) for start in ask(solve, problem).start)
    assert starts == [nine] + [nine + timedelta(days=3, weeks=k) for k in range(3)]


@pytest.mark.parametrize("kind", [dict, pl.DataFrame, pd.DataFrame])
def test_windows_as_a_table(kind):
    columns = {"job": [1, 0, 0], "start": [0, 0, 4], "end": [1, 1, 5], "cost": [0.0, 0.0, 0.25]}
    problem = Problem(
        windows=kind(columns | {"machine": ["Lab", "Lab", None]}), machines=["Aula", "Lab"]
    )
    best = ask(least_cost, problem)
    assert best.to_frame().rows() == [("1", 4, 5, "Aula"), ("2", 0, 1, "Lab")]
    assert best.cost == 0.25


@pytest.mark.parametrize(
    ("arguments", "method"),
    [
        ({"windows": [[(0, 2)], [(0, 1), (1, 2)]]}, "edf"),
        ({"deadline": [1, 1], "machines": ["Aula", "Lab"]}, "edf"),
        ({"windows": [[Window(0, 1, "A"), Window(0, 1, "B")]] * 2}, "edf"),
        ({"deadline": [2, 2], "people": [["Kim"], ["Lee"]], "available": {"Kim": [(1, 5)]}}, "edf"),
        ({"deadline": [9, 9], "length": [3, 3], "gap": 2}, "edf"),
        ({"deadline": [9, 9], "length": 3, "slot": 2}, "edf"),
        (
            {
                "release": "09:00",
                "deadline": ["17:00"] * 9,
                "length": "20min",
                "gap": "15min",
                "hours": "09:00-12:00,13:00-17:00",
            },
            "edf",
        ),
        ({"windows": [[(0, 2)], [(0, 1), (3, 4)]]}, "matching"),
        ({"windows": [[(0, 2), (5, 7)], [(0, 2)]], "length": 2}, "matching"),
        (
            {"windows": [[(0, 6), (9, 12)], [(0, 6)]], "slot": 3, "length": [1, 2], "gap": 1},
            "matching",
        ),
        ({"deadline": [2, 2], "people": [["Kim"], ["Kim"]], "machines": 2}, "matching"),
    ],
)
def test_the_method_follows_what_the_problem_is(arguments, method):
    result = ask(solve, Problem(**arguments))
    assert (result.feasible, result.method) == (True, method)


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        (
            {"windows": [[("Mon 9:00", "Mon 9:30"), ("Wed 15:30", "Wed 16:00")]] * 3},
            "Ana, Bo and Cy can only come Mon 09:00 or Wed 15:30, which is 2 slots",
        ),
        (
            {"windows": [[("Tue 9:00", "Tue 10:00")]] * 3, "people": [["Kim"]] * 3, "machines": 3},
            "Kim is needed 3 times and has 2 slots, Tue 09:00 to 10:00: for Ana, Bo and Cy",
        ),
        (
            {"windows": [[Window("9:00", "9:30", on)] for on in ("Lab", "Lab", "Aula")]},
            "Ana and Bo can only come 09:00 in Lab, which is 1 slot",
        ),
        (
            {"windows": [[("9:00", "11:00")], [], [("9:00", "11:00")]]},
            "Bo has no window, so no slot",
        ),
    ],
)
def test_a_planner_can_read_the_no(arguments, sentence):
    assert str(ask(solve, Problem(ids=["Ana", "Bo", "Cy"], slot="30min", **arguments))) == sentence


def test_the_way_out_says_whom_to_ask_and_which_times_are_free():
    from slotfit.changes.ways_out import ways_out

    both = [("9:00", "9:30"), ("11:00", "11:30")]
    windows = [both, both, both, [("10:00", "10:30")]]
    problem = Problem(windows=windows, ids=["Ana", "Bo", "Cy", "Di"], slot="30min")
    ways = [way.price for way in ways_out([model_of(problem)])]
    assert ways[-1] == "ask Ana, Bo or Cy for another time: 09:30 or 10:30"
