"""Every question on integer grids, against SciPy and a listing of every slot."""

from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from asking import ask, compare_every_question
from oracles import Listing

from slotfit import Problem, fewest_machines, fit_most, least_late, solve, tighten
from slotfit.kernels.edf.heap_rule import heap_rule

BIG = 2**62


def random_windows(rng, jobs, horizon, width):
    release = [rng.randrange(horizon) for _ in range(jobs)]
    deadline = [r + rng.randint(1, width) for r in release]
    if rng.random() < 0.1:
        deadline[0] -= 3
    if rng.random() < 0.2:
        deadline[rng.randrange(jobs)] = None
    return release, deadline


def test_heap_rule_agrees_with_brute_force(rng):
    outcomes = Counter()
    for _ in range(300):
        release = [rng.randrange(4) for _ in range(rng.randint(1, 5))]
        windows = [range(r, r + rng.randint(0, 3)) for r in release]
        exists = any(
            all(map(range.__contains__, windows, times))
            for times in permutations(range(6), len(release))
        )
        start = heap_rule(release, [window.stop for window in windows])
        assert (start is not None) == exists
        if exists:
            assert len(set(start)) == len(start)
            assert all(map(range.__contains__, windows, start))
        outcomes[exists] += 1
    assert min(outcomes[True], outcomes[False]) > 50


@pytest.mark.parametrize("features", ["plain", "slot", "capacity", "slot capacity"])
def test_every_question_agrees_with_the_listing(rng, features):
    seen = Counter()
    for _ in range(150):
        jobs, slot = rng.randint(1, 9), rng.randint(2, 4) if "slot" in features else 1
        horizon = rng.choice([2, 5, 9]) * slot
        release, deadline = random_windows(rng, jobs, horizon, rng.choice([3, 6]) * slot)
        capacity = []
        for _ in range(rng.randint(1, 4) * ("capacity" in features)):
            since = rng.randrange(-2, horizon + 3)
            capacity.append((since, since + rng.randint(1, 3 * slot), rng.choice([0, 0, 1, 2, 50])))
        origin = rng.randrange(slot)
        problem = Problem(
            release=release,
            deadline=deadline,
            weight=[rng.randrange(5) for _ in release],
            machines=rng.choice([1, 1, 2, 3]),
            slot=slot if slot > 1 else None,
            origin=origin,
            capacity=capacity,
        )
        spans = [(t, t + slot) for t in range(origin - 3 * slot, horizon + 20 * slot, slot)]
        seen += compare_every_question(problem, release, deadline, spans, capacity)
    assert min(seen[kind] for kind in ("feasible", "hopeless", "overloaded")) >= 3, seen


@pytest.mark.parametrize("machines", [1, 2, 3])
def test_far_apart_copies_give_the_same_answers(rng, machines):
    """Covers the renumbering of sparse timelines, and seat numbers that would overflow."""
    for _ in range(100):
        jobs = rng.randint(1, 8)
        release = np.array([rng.randrange(4) for _ in range(jobs)])
        deadline = release + [rng.randint(1, 4) for _ in release]
        weight = [rng.randrange(9) for _ in release]
        shift = np.repeat([-BIG, rng.randrange(-(10**9), 10**9), BIG - 8], jobs)
        near = Problem(release=release, deadline=deadline, weight=weight, machines=machines)
        far = Problem(
            release=np.tile(release, 3) + shift,
            deadline=np.tile(deadline, 3) + shift,
            weight=weight * 3,
            machines=machines,
        )
        one, three = ask(solve, near), ask(solve, far)
        if one:
            assert (three.start - shift).tolist() == one.start.tolist() * 3
            narrow, wide = ask(tighten, near), ask(tighten, far)
            assert (wide.earliest - shift).tolist() == narrow.earliest.tolist() * 3
            assert (wide.latest - shift).tolist() == narrow.latest.tolist() * 3
        else:
            assert (three.start + BIG, three.end + BIG) == (one.start, one.end)
            assert three.jobs.tolist() == one.jobs.tolist()
        assert ask(fit_most, far).weight == 3 * ask(fit_most, near).weight
        assert ask(least_late, far).lateness == ask(least_late, near).lateness
        assert ask(fewest_machines, far).machines == ask(fewest_machines, near).machines


def test_weights_agree_with_scipy_at_medium_size(rng):
    for _ in range(25):
        jobs, horizon = rng.randint(50, 300), rng.randint(20, 200)
        release, deadline = random_windows(rng, jobs, horizon, rng.choice([3, 20, 100]))
        weight = [rng.choice([rng.randrange(4), rng.randrange(1000) / 8]) for _ in release]
        naive = Listing(release, deadline, [(t, t + 1, 1) for t in range(horizon + 101 + jobs)])
        most = ask(fit_most, Problem(release=release, deadline=deadline, weight=weight))
        assert (most.weight, len(most.schedule)) == (naive.most(weight), naive.most())


@pytest.mark.parametrize("options", [{}, {"machines": 2}, {"slot": 2}, {"length": 0.5}])
def test_times_kept_in_32_bits_give_the_same_answers(monkeypatch, rng, options):
    for _ in range(20):
        release = np.array(
            [rng.choice([-(2**30), 0, 2**30 - 9]) + rng.randrange(3) for _ in range(12)]
        )
        windows = {"release": release, "deadline": release + [rng.randint(2, 6) for _ in release]}
        wide = Problem(**windows, weight=range(12), **options)
        with monkeypatch.context() as patch:
            patch.setattr("slotfit.model.time.parsing.columns.LARGE", 0)
            narrow = Problem(**windows, weight=range(12), **options)
        for question in (solve, fit_most, least_late, fewest_machines, tighten):
            assert ask(question, narrow).to_frame().equals(question(wide).to_frame())


def test_cost_ignores_the_horizon_and_the_machines():
    problem = Problem(release=[0, 5, 10**12 - 1], deadline=[10**12] * 3, machines=10**9)
    assert ask(solve, problem).start.tolist() == [0, 5, 10**12 - 1]
    assert ask(tighten, problem).latest.tolist() == [10**12 - 1] * 3


def test_lateness_may_need_all_64_bits():
    assert ask(least_late, Problem(release=BIG, deadline=[-BIG, -BIG])).lateness == 2 * BIG + 2
    assert ask(least_late, Problem(release=-BIG, deadline=[BIG])).lateness == 1 - 2 * BIG


def test_integer_weights_add_up_exactly():
    most = ask(fit_most, Problem(deadline=[3] * 4, weight=[BIG, BIG - 1, BIG - 2, BIG - 3]))
    assert (most.weight, most.dropped.tolist()) == (3 * BIG - 3, [3])
    assert ask(fit_most, Problem(deadline=[2, 2], weight=[0.1, 0.2])).weight == 0.3


def test_capacity_that_runs_out_is_the_answer_of_least_late():
    for options in ({"machines": 0, "capacity": [(0, 2, 1)]}, {"capacity": [(2, None, 0)]}):
        problem = Problem(deadline=[1, None, 2], **options)
        for question in (solve, least_late):
            conflict = ask(question, problem)
            assert (conflict.start, conflict.end, conflict.slots) == (0, 2, 2)
        assert ask(tighten, Problem(deadline=[None], **options)).latest.tolist() == [1]
    late = ask(least_late, Problem(release=5, deadline=[9], capacity=[(2, BIG, 0)]))
    assert (late.feasible, late.slots) == (False, 0)


def test_no_jobs():
    problem = Problem(deadline=[])
    assert len(ask(solve, problem)) == len(ask(tighten, problem).earliest) == 0
    assert ask(fit_most, problem).weight == ask(fewest_machines, problem).machines == 0
    assert ask(least_late, problem).lateness is None


def test_a_conflict_that_no_number_of_machines_mends_holds_for_the_problem_as_given():
    conflict = ask(fewest_machines, Problem(deadline=[4] * 3, slot=4, capacity=[(1, 2, 2)]))
    assert (conflict.feasible, conflict.slots, len(conflict.jobs)) == (False, 1, 3)


def test_a_job_without_a_deadline_can_wait_until_the_day_ends():
    problem = Problem(release="09:00", deadline=[None, "10:00"], slot="1h")
    assert [start.hour for start in ask(tighten, problem).latest] == [23, 9]
