"""Jobs that start at any time, and precedence: against every order, and against CP-SAT."""

from collections import Counter
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from asking import ask
from inputs import awkward
from oracles import cp_sat_feasible, least_lateness_of_any_order, plain_rule_works

from slotfit import (
    InputError,
    Problem,
    fewest_machines,
    fit_most,
    least_late,
    solve,
)
from slotfit.solvers.edf import off_grid, shrink


def random_links(rng, start, count):
    pairs = (rng.sample(range(len(start)), 2) for _ in range(count))
    return [tuple(sorted(pair, key=lambda job: (start[job] + job % 3 * 6, job))) for pair in pairs]


def assert_irreducible(conflict, fits):
    jobs = conflict.jobs.tolist()
    assert conflict.slots == len(jobs) - 1
    assert not fits(jobs)
    assert all(fits([job for job in jobs if job != gone]) for gone in jobs)


@pytest.mark.parametrize(
    "features",
    [
        "one",
        "two",
        "three",
        "closures",
        "links",
        "links closures",
        "links slot",
        "links slot closures",
    ],
)
def test_small_inputs_agree_with_every_order(rng, features):
    seen = Counter()
    for _ in range(150):
        machines, length = {"two": 2, "three": 3}.get(features, 1), rng.randint(2, 6)
        release, deadline, start = awkward(rng, rng.randint(machines + 1, 6), length, machines)
        if "slot" in features or "closures" in features:
            deadline = [due + rng.randint(length, 2 * length) for due in deadline]
        links = random_links(rng, start, rng.randint(1, 4)) if "links" in features else []
        closed = [rng.randrange(max(deadline)) for _ in range(2 * ("closures" in features))]
        closed = [(since, since + rng.randint(1, 3), 0) for since in closed]

        def allowed(time, length=length, closed=closed):
            on_grid = "slot" not in features or time % length == 0
            return on_grid and all(time + length <= a or time >= b for a, b, _ in closed)

        def lateness(jobs, machines=machines, given=(release, deadline, length, links, allowed)):
            release, deadline, length, links, allowed = given
            among = [(jobs.index(i), jobs.index(j)) for i, j in links if {i, j} <= set(jobs)]
            windows = [release[j] for j in jobs], [deadline[j] for j in jobs]
            return least_lateness_of_any_order(*windows, length, machines, among, allowed)

        problem = Problem(
            release=release,
            deadline=deadline,
            machines=machines,
            precedence=links,
            capacity=closed,
            **{"slot" if "slot" in features else "length": length},
        )
        everyone = list(range(len(release)))
        result, best = ask(solve, problem), lateness(everyone)
        assert result.feasible == (best <= 0)
        assert ask(least_late, problem).lateness == best
        if not result and result.irreducible:
            assert_irreducible(result, lambda jobs: lateness(jobs) <= 0)
        if not links and not closed:
            fewest = ask(fewest_machines, problem).machines
            assert lateness(everyone, fewest) <= 0
            assert fewest == 1 or lateness(everyone, fewest - 1) > 0
        seen[result.feasible] += 1
        seen["rule fails"] += result.feasible and not plain_rule_works(
            release, deadline, length, machines
        )
    assert min(seen[True], seen[False]) >= 10, seen
    if features in ("one", "two", "three"):
        assert seen["rule fails"] >= 3, seen


@pytest.mark.parametrize(("machines", "links"), [(1, 0), (1, 15), (2, 0), (4, 0)])
def test_medium_inputs_agree_with_cp_sat(rng, machines, links):
    seen = Counter()
    for _ in range(40):
        length = rng.randint(3, 9)
        release, deadline, start = awkward(rng, rng.randint(20, 50), length, machines)
        pairs = random_links(rng, start, links)
        problem = Problem(
            release=release, deadline=deadline, length=length, machines=machines, precedence=pairs
        )
        result = ask(solve, problem)
        assert result.feasible == cp_sat_feasible(release, deadline, length, machines, pairs)
        seen[result.feasible] += 1
        seen["rule fails"] += result.feasible and not plain_rule_works(
            release, deadline, length, machines
        )
    assert min(seen[True], seen[False], seen["rule fails"]) >= 2, seen


def test_forbidden_regions_and_relaxation_find_the_same_times(rng):
    for _ in range(60):
        length = rng.randint(2, 30)
        release, deadline, _ = awkward(rng, rng.randint(100, 600), length)
        deadline = [due + rng.choice([0, 0, 0, 1, 40]) * length for due in deadline]
        problem = Problem(release=release, deadline=deadline, length=length)
        order = np.argsort(release)
        relaxed = off_grid.OffGrid(problem._model)._relax(
            problem.release[order], problem.deadline[order]
        )
        result = ask(solve, problem)
        assert result.feasible == isinstance(relaxed, np.ndarray)
        if result:
            assert sorted(result.start) == relaxed.tolist()


def test_length_with_hours_agrees_with_every_order(rng):
    day, minute, seen = datetime(2026, 5, 4), timedelta(minutes=1), Counter()
    for _ in range(40):
        length = rng.choice([35, 50])
        release = [540 + rng.randrange(150) for _ in range(4)]
        deadline = [r + rng.randint(100, 220) for r in release]
        links = [(0, 1)] * rng.randrange(2)

        def allowed(time, length=length):
            return any(a <= time % 1440 <= b - length for a, b in [(540, 660), (680, 840)])

        problem = Problem(
            release=[day + t * minute for t in release],
            deadline=[day + t * minute for t in deadline],
            length=length * minute,
            hours="09:00-11:00,11:20-14:00",
            precedence=links,
        )
        best = least_lateness_of_any_order(release, deadline, length, 1, links, allowed)
        assert ask(solve, problem).feasible == (best <= 0)
        assert ask(least_late, problem).lateness == best * minute
        seen[best <= 0] += 1
    assert min(seen[True], seen[False]) >= 3


@pytest.mark.parametrize("kind", ["slot", "length"])
def test_successors_wait_for_a_release_years_away(kind):
    problem = Problem(
        release=["2030-01-07"] + ["2026-01-01"] * 20,
        deadline=[None] * 21,
        precedence=[(0, job) for job in range(1, 21)],
        hours="Mo 09:00-10:30",
        **{kind: "1h"},
    )
    assert max(ask(solve, problem).start) == datetime(2030, 1, 7, 9) + timedelta(weeks=20)


@pytest.mark.parametrize("number", [float, Decimal, Fraction])
def test_decimals_are_exact_and_keep_their_type(number):
    problem = Problem(
        release=number("0.1"), deadline=[number("0.3"), number("0.5")], length=number("0.2")
    )
    result = ask(solve, problem)
    assert result.end.tolist() == [number("0.3"), number("0.5")]
    assert type(result.end.tolist()[0]) is number


def test_fractional_times_with_the_default_length():
    assert ask(solve, Problem(release=[0, 0.5], deadline=[2.5, 1.5])).start.tolist() == [1.5, 0.5]


def test_input_on_a_grid_takes_the_grid_path(rng):
    for _ in range(50):
        release = np.array([rng.randrange(4) for _ in range(6)])
        deadline = release + [rng.randint(1, 3) for _ in release]
        options = {"machines": 2, "weight": [rng.randrange(9) for _ in release]}
        unit = Problem(
            release=release, deadline=deadline, capacity=[(1, 2, 0), (3, 4, 1)], **options
        )
        scaled = Problem(
            release=release * 5 + 2,
            deadline=deadline * 5 + 2 + [rng.randrange(5) for _ in release],
            length=5,
            capacity=[(7, 12, 0), (17, 22, 1)],
            **options,
        )
        assert ask(solve, scaled).feasible == ask(solve, unit).feasible
        assert ask(fit_most, scaled).weight == ask(fit_most, unit).weight


@pytest.mark.parametrize("machines", [1, 2])
def test_times_at_the_limits(machines):
    big = 2**62
    release, deadline = [-big, 1 - big, big - 5, big - 4], [big, 3 - big, big, big - 2]
    problem = Problem(release=release, deadline=deadline, length=2, machines=machines)
    assert ask(solve, problem)
    assert ask(least_late, problem).lateness == 0


def test_a_long_chain_needs_no_recursion():
    n = 10**6
    links = np.column_stack([np.arange(1, n), np.arange(n - 1)])
    result = solve(Problem(deadline=np.full(n, n), precedence=links))
    assert np.array_equal(result.start, np.arange(n)[::-1])


def test_a_conflict_names_its_chain():
    problem = Problem(deadline=[9, 9, 2, 9], ids=list("ABCD"), precedence=[(0, 1), (1, 2), (0, 3)])
    conflict = ask(solve, problem)
    assert conflict.chain.tolist() == [[0, 1], [1, 2]]
    assert "A -> B -> C" in str(conflict)


def test_a_set_too_large_to_shrink_says_so():
    n = shrink.SHRINK_LIMIT + 1
    for options in (
        {"precedence": [(k, k + 1) for k in range(n - 1)]},
        {"release": [1] + [0] * (n - 1)},
    ):
        conflict = ask(solve, Problem(deadline=[2 * n - 1] * n, length=2, **options))
        assert (len(conflict.jobs), conflict.irreducible) == (n, False)
        assert "too large to shrink" in str(conflict)


def test_past_the_limit_the_search_takes_over(monkeypatch):
    for name in ("BLOCK_LIMIT", "BATCH", "LEAST_ROUNDS"):
        monkeypatch.setattr(off_grid, name, 1)
    release, deadline = [0, 0, 1] * 5, [3, 99, 99] * 2 + [99, 99, 4] + [99] * 6
    problem = Problem(release=release, deadline=deadline, length=3, machines=3)
    assert ask(solve, problem).method == "search"
    assert ask(least_late, problem).lateness == 0


def test_a_cycle_names_its_jobs_and_no_bystander():
    with pytest.raises(InputError, match=r"circle: (hen -> egg -> hen|egg -> hen -> egg);"):
        Problem(deadline=[9] * 3, ids=["chick", "hen", "egg"], precedence=[(2, 0), (1, 2), (2, 1)])


def test_a_step_over_one_forbidden_region_may_land_in_the_next():
    problem = Problem(
        release=[551, 586, 575, 587],
        deadline=[685, 720, 655, 647],
        length=35,
        capacity=[(660, 680, 0)],
    )
    assert not ask(solve, problem)
