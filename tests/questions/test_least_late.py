"""The lateness and the conflicts of `least_late`, in cases that are worked out by hand."""

import pytest
from asking import ask

from slotfit import Problem, VerificationError, least_late, solve, verify

MONDAY, FRIDAY = "2027-03-01 09:00", "2027-03-05 17:00"


def test_a_grid_wider_than_the_hours_has_a_start_in_each_period():
    sizes = {"slot": "2h", "length": "30min", "hours": "Mo-Fr 09:00-10:00"}
    schedule = ask(solve, Problem(release=MONDAY, deadline=[FRIDAY], **sizes))
    assert schedule.start[0].isoformat() == "2027-03-01T09:00:00"
    late = ask(least_late, Problem(release=MONDAY, deadline=["2027-03-01 09:30"] * 2, **sizes))
    assert late.lateness == late.schedule.start.max() - late.schedule.start.min()
    assert late.schedule.start.max().isoformat() == "2027-03-02T09:00:00"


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
