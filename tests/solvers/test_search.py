"""What the search promises beside right answers, which brute force holds it to."""

import signal
import subprocess
import sys
from copy import copy
from itertools import combinations
from pathlib import Path
from random import Random

import numpy as np
import polars as pl
import pytest

import slotfit
from slotfit import Problem, TimeLimitError, UnsupportedError, VerificationError, solve, verify
from slotfit.solvers.search import cp_sat, limits, partial_schedule, preemptive
from slotfit.solvers.time_budget import TimeBudget, watching

MORNING = {"deadline": [4, 4, 20], "length": [3, 2, 1], "ids": ["A", "B", "C"]}
KNOT = {"people": [["Kim", "Lee"], ["Lee", "Ng"], ["Ng", "Kim"], ["Kim"]], "machines": 4}


def packing(jobs=45, **more):
    """Even lengths into odd stretches: there is room by count, and no quick proof of the no."""
    rng = Random(1)
    length = [2 * rng.randrange(10**5, 10**6) for _ in range(jobs)]
    length[0] += 2 - sum(length) % 4
    half = sum(length) // 2
    return Problem(windows=[[(0, half), (half + 1, 2 * half + 1)]] * jobs, length=length, **more)


def wishes(seed=0, jobs=14):
    rng = Random(seed)
    length, target = ([rng.randint(1, top) for _ in range(jobs)] for top in (4, 20))
    return Problem(deadline=[40] * jobs, length=length, target=target, machines=2)


@pytest.fixture
def hurried(monkeypatch):
    """The time runs out as soon as CP-SAT would be asked."""

    def too_late(self, workers, effort, budget, *_):
        budget.end = 0
        raise TimeLimitError(budget.limit)

    monkeypatch.setattr(cp_sat.Team, "runs", too_late)


def test_too_much_work_is_counted():
    conflict = solve(Problem(**MORNING))
    assert (conflict.method, conflict.work, conflict.room, conflict.slots) == ("search", 5, 4, 1)
    assert (
        str(conflict) == "2 jobs need a machine for 5 in all, but [0, 4) has room for only 4: A, B"
    )


def test_a_person_with_too_much_work_is_named():
    people = [["Kim", "Lee"], ["Kim", "Ng"], ["Lee", "Ng"]]
    problem = Problem(**MORNING, people=people, machines=3)
    verify(problem, conflict := solve(problem))
    assert str(conflict).startswith("2 jobs need Kim for 5 in all")


@pytest.mark.parametrize(
    "change", [{"work": 6}, {"room": 3}, {"room": 5}, {"slots": 0}, {"jobs": np.array([0, 2])}]
)
def test_a_false_count_is_rejected(change):
    verify(Problem(**MORNING), conflict := solve(Problem(**MORNING)))
    vars(forged := copy(conflict)).update(change)
    with pytest.raises(VerificationError):
        verify(Problem(**MORNING), forged)


def test_a_count_does_not_hold_for_another_problem():
    with pytest.raises(VerificationError):
        verify(Problem(**MORNING, machines=2), solve(Problem(**MORNING)))


def test_a_no_that_only_the_search_finds():
    problem = Problem(deadline=[2, 2, 2, 9], **KNOT)
    conflict = solve(problem)
    assert (conflict.jobs.tolist(), conflict.irreducible, conflict.work) == ([0, 1, 2], True, None)
    assert "They share Kim, Lee and Ng" in str(conflict)
    with pytest.warns(UserWarning, match="cannot replay"):
        verify(problem, conflict)


def test_the_shrunk_set_is_irreducible(rng):
    shrunk = 0
    for _ in range(25):
        pairs = rng.sample(list(combinations("ABCDE", 2)), 7)

        def of(rows, pairs=pairs):
            return Problem(deadline=[3] * len(rows), people=[pairs[k] for k in rows], machines=9)

        if not (conflict := solve(of(range(7)))) and conflict.irreducible:
            jobs, shrunk = conflict.jobs.tolist(), shrunk + 1
            assert not solve(of(jobs))
            assert all(solve(of(rest)) for rest in combinations(jobs, len(jobs) - 1))
    assert shrunk


def test_a_time_out_is_no_no():
    with pytest.raises(TimeLimitError, match="time_limit"):
        solve(packing(), time_limit=0.3)


def test_out_of_time_on_the_command_line(cli, hurried):
    jobs = "id,deadline,who\nA,2,Kim;Lee\nB,2,Lee;Ng\nC,2,Ng;Kim"
    done = cli("solve jobs.csv --people who --machines 3 --time-limit 5", jobs, exit=4)
    assert "raise --time-limit" in done.stderr
    done = cli("fit-most jobs.csv --people who --machines 3 --format json", jobs)
    assert "not proved best" in done.stderr
    assert '"optimal": false' in done.stdout


@pytest.mark.parametrize(
    ("question", "value", "sign"),
    [("fit_most", "weight", -1), ("least_late", "lateness", 1), ("fewest_machines", "machines", 1)],
)
def test_an_answer_cut_short_has_a_true_bound(question, value, sign, request):
    problem = Problem(deadline=[7] * 4, length=[4, 4, 4, 1], machines=2)
    best = getattr(getattr(slotfit, question)(problem), value)
    request.getfixturevalue("hurried")
    verify(problem, short := getattr(slotfit, question)(problem))
    assert not short.optimal
    assert "not proved best" in str(short)
    assert sign * short.bound <= sign * best <= sign * getattr(short, value)


def test_a_cost_cut_short_has_a_true_bound(request):
    best = slotfit.least_cost(wishes())
    request.getfixturevalue("hurried")
    verify(wishes(), short := slotfit.least_cost(wishes()))
    assert (best.optimal, short.optimal) == (True, False)
    assert short.bound <= best.cost <= short.cost


def test_the_answer_does_not_depend_on_the_cores(monkeypatch):
    answers = set()
    for cores in (1, 2, 4):
        monkeypatch.setattr(cp_sat, "cores", lambda cores=cores: cores)
        schedule = slotfit.least_cost(wishes(2, 22), time_limit=None).schedule
        answers.add((*schedule.start, *schedule.machine))
    assert len(answers) == 1


def test_a_watcher_hears_the_news_and_can_stop_the_search():
    def watcher(news):
        if "best so far" in news and "bound" in news:
            raise InterruptedError

    with watching(watcher), pytest.raises(InterruptedError):
        slotfit.fit_most(packing(), time_limit=None)


def test_ctrl_c_stops_a_search_without_a_limit():
    code = (
        "from test_search import *\n"
        "with watching(lambda _: 'ortools.sat' in sys.modules and print(flush=True)):\n"
        "    solve(packing(), time_limit=None)"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "-c", code], cwd=Path(__file__).parent, **pipes
    ) as child:
        for _ in range(100):
            child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in child.communicate(timeout=60)[1]


def test_the_list_rule_does_not_wait_for_cp_sat():
    code = """
import sys, slotfit
slotfit.solve(slotfit.Problem(windows=[[(0, 1), (3, 4)]] * 2))
assert "ortools" not in sys.modules
trips = slotfit.Problem(deadline=[700] * 400, length=[20, 45, 70, 35] * 100, machines=30)
assert slotfit.solve(trips).method == "search" and "ortools.sat" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(UnsupportedError, match=r"pip install \"\.\[search\]\""):
        solve(Problem(**MORNING))


def test_past_a_limit_is_a_refusal(monkeypatch):
    with pytest.raises(UnsupportedError, match=r"limit of 10\^12"):
        solve(Problem(deadline=[2 * 10**13] * 4, length=[10**13 - 1] * 3 + [1], **KNOT))
    monkeypatch.setattr(limits, "MOST_TOGETHER", 5)
    with pytest.raises(UnsupportedError, match="limit of 5 windows"):
        solve(Problem(deadline=[2, 2, 2, 9], **KNOT))


def test_days_that_lie_apart_are_solved_apart(monkeypatch):
    monkeypatch.setattr(limits, "MOST_TOGETHER", 12)
    days = np.repeat(np.arange(20) * 10**14, 3)
    problem = Problem(release=days, deadline=days + 2, people=KNOT["people"][:3] * 20, machines=3)
    most = slotfit.fit_most(problem)
    assert (most.weight, most.optimal) == (40, True)


def test_a_bad_schedule_is_never_returned(monkeypatch):
    monkeypatch.setattr(partial_schedule.FreeCapacity, "change", lambda *_: None)
    monkeypatch.setattr(
        "slotfit.solvers.search.machines._lowest_free", lambda _, plan: plan.machine
    )
    with pytest.raises(RuntimeError, match="not valid"):
        solve(Problem(deadline=[9, 9], length=[1, 2]))


def test_jobs_that_stay_keep_their_van(rng):
    length = [rng.randint(10, 60) for _ in range(60)]
    jobs = {"length": length, "machines": 5, "ids": range(60)}
    old = solve(Problem(deadline=[600] * 60, **jobs))
    first = int(old.start.argmin())
    problem = Problem(release=[300 * (k == first) for k in range(60)], deadline=[600] * 60, **jobs)
    new = slotfit.replan(problem, old)
    assert new.moved.tolist() == [first]
    assert np.flatnonzero(new.schedule.machine != old.machine).tolist() in ([], [first])


def test_counting_on_fewer_times_still_proves_a_no(monkeypatch, rng):
    monkeypatch.setattr(preemptive, "MOST_ARCS", 200)
    release = [rng.randrange(100) for _ in range(60)]
    length = [rng.randint(5, 9) for _ in release]
    problem = Problem(release=release, deadline=[r + 200 for r in release], length=length)
    verify(problem, conflict := solve(problem))
    assert conflict.work > conflict.room


def test_a_lone_job_keeps_a_machine_with_a_high_number():
    problem = Problem(deadline=[2], ids=["A"], machines=3, gap=1, capacity=[(3, 4, 1)])
    old = pl.DataFrame({"id": ["A"], "start": [0], "machine": [3]})
    assert slotfit.replan(problem, old).schedule.machine.tolist() == [2]


def test_a_share_of_the_time_does_not_blank_the_news():
    heard, budget = [], TimeBudget(9)
    with watching(heard.append):
        share = budget.share(1 / 2)
        budget.tell("best so far: 3")
        share.goes_on()
    assert heard == ["best so far: 3"] * 2


def test_the_first_schedule_of_least_late_is_checked(monkeypatch):
    monkeypatch.setattr(
        "slotfit.solvers.search.machines._lowest_free", lambda sub, plan: plan.start * 0
    )
    with pytest.raises(RuntimeError, match="same machine"):
        slotfit.least_late(Problem(deadline=[None, None], length=[1, 2], machines=2))
