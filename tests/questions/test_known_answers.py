"""Answers worked out by hand, where features meet."""

import json

import pytest
from asking import ask

from slotfit import (
    Problem,
    VerificationError,
    Window,
    fewest_machines,
    fit_most,
    least_late,
    offers,
    solve,
    tighten,
    verify,
)
from slotfit.changes.ways_out import Way, ways_out
from slotfit.model.problem import model_of

MONDAY, FRIDAY = "2027-03-01 09:00", "2027-03-05 17:00"


def test_a_job_too_long_for_the_hours_is_dropped_alone(cli):
    minutes = {"long": 240, "A": 30, "B": 30}
    rows = "".join(f"{name},{MONDAY},{FRIDAY},{size}\n" for name, size in minutes.items())
    command = 'fit-most jobs.csv --hours "Mo-Fr 09:00-12:00,13:00-16:00" --format json'
    answer = json.loads(cli(command, "id,release,deadline,minutes\n" + rows).stdout)
    assert (answer["dropped"], answer["optimal"]) == (["long"], True)


def test_a_grid_wider_than_the_hours_has_a_start_in_each_period():
    sizes = {"slot": "2h", "length": "30min", "hours": "Mo-Fr 09:00-10:00"}
    schedule = ask(solve, Problem(release=MONDAY, deadline=[FRIDAY], **sizes))
    assert schedule.start[0].isoformat() == "2027-03-01T09:00:00"
    late = ask(least_late, Problem(release=MONDAY, deadline=["2027-03-01 09:30"] * 2, **sizes))
    assert late.lateness == late.schedule.start.max() - late.schedule.start.min()
    assert late.schedule.start.max().isoformat() == "2027-03-02T09:00:00"


@pytest.mark.parametrize("whose", ["hours", "available"])
def test_a_long_job_cannot_be_put_off_past_the_last_long_period(whose):
    hours = "Mo-Fr 09:00-10:00; 2027 Jun 01 09:00-13:00"
    problem = Problem(
        release=MONDAY,
        deadline=[None, None],
        length=["3h", "1h"],
        people=["Kim", "Kim"],
        **{whose: hours if whose == "hours" else {"Kim": hours}},
    )
    long, short = ask(tighten, problem).latest
    assert (long.isoformat(), short) == ("2027-06-01T10:00:00", None)


def test_a_cheaper_window_begins_between_the_slots():
    windows = [[Window(7, 8)], [Window(3, 7, cost=1), Window(1, 7, cost=2)]]
    most = ask(fit_most, Problem(windows=windows, length=2, gap=1))
    assert (most.dropped.tolist(), most.cost) == ([0], 1)


def test_no_number_of_machines_mends_a_chain_without_the_longest_job():
    problem = Problem(
        release=[1, 3, 5], deadline=[7, 6, 10], slot=3, length=[1, 3, 2], precedence=[(2, 0)]
    )
    conflict = ask(fewest_machines, problem)
    assert (conflict.feasible, conflict.jobs.tolist()) == (False, [0, 2])


def test_a_conflict_that_no_lateness_mends_leaves_out_a_job_that_could_be_late():
    problem = Problem(
        release=[3, 1, 3],
        deadline=[5, 5, 5],
        gap=1,
        people=[["x"], ["x", "z"], ["y"]],
        available={"x": [(1, 5)], "z": [(3, 5)]},
    )
    conflict = ask(least_late, problem)
    assert (conflict.feasible, conflict.jobs.tolist()) == (False, [0, 1])
    conflict.jobs = conflict.jobs[:1]
    with pytest.raises(VerificationError):
        verify(problem, conflict)


def test_a_conflict_that_no_lateness_mends_may_have_a_job_that_is_due_too_early():
    problem = Problem(
        release=[0, 3],
        deadline=[2, 5],
        slot=2,
        origin=1,
        machines=["Aula"],
        available={"Aula": [(2, 5)]},
        precedence=[(0, 1)],
    )
    conflict = ask(least_late, problem)
    assert (conflict.feasible, conflict.jobs.tolist()) == (False, [0, 1])


def test_offers_until_the_end_of_all_dates():
    free = ask(offers, Problem(release=MONDAY, deadline=["9999-12-31"], slot="1h"))
    assert [(start.hour, end.year) for start, end in free.stretches] == [(9, 9999)]


def test_a_window_at_the_earliest_time_that_there_is_keeps_its_slot():
    first = -(2**62)
    problem = Problem(release=[first, 1, 0], deadline=[first + 3, 5, 2], length=3, machines=2)
    assert ask(fit_most, problem).dropped.tolist() == [2]


def test_offers_over_all_the_numbers_that_there_are():
    free = ask(offers, Problem(release=-(2**62), deadline=[2**62]))
    assert free.stretches == [(-(2**62), 2**62)]


def test_costs_beyond_32_bits():
    unit = 3_600_000_000
    windows = [(4, 6, 1), (3, 4, 2), (3, 5, 2)]
    problem = Problem(
        windows=[[Window(a * unit, b * unit, cost=c * unit // 60)] for a, b, c in windows],
        target=[4 * unit, None, 0],
        people=["Lee", "Kim", "Kim"],
        available={"Lee": [(0, 99 * unit + 1)]},
        machines=2,
        slot=unit,
        gap=2 * unit,
    )
    assert ask(fit_most, problem).dropped.tolist() == [2]


def test_the_first_schedule_of_least_late_is_checked(monkeypatch):
    monkeypatch.setattr(
        "slotfit.solvers.search.machines._lowest_free", lambda sub, plan: plan.start * 0
    )
    with pytest.raises(RuntimeError, match="same machine"):
        least_late(Problem(deadline=[None, None], length=[1, 2], machines=2))


@pytest.mark.parametrize("length", [1, [1, 2, 1]])
def test_named_machines_are_never_added_to(length):
    def problem(machines):
        return Problem(deadline=[1, 2, 1], length=length, machines=machines)

    assert not ask(fewest_machines, problem(["A"]))
    enough = ask(fewest_machines, problem(["A", "B", "C", "D"]))
    assert enough.used == (("A", "B") if length == 1 else ("A", "B", "C"))
    with pytest.raises(VerificationError, match="only 1 named machine"):
        verify(problem(["A"]), enough)


def test_after_a_no_the_number_of_named_machines_to_have_is_advice():
    ways = ways_out([model_of(Problem(deadline=[1, 1], machines=["Oak"]))])
    assert Way("use 2 machines", command=None) in ways
