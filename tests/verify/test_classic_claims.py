"""verify must reject each kind of tampering."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from asking import ask
from inputs import awkward

from slotfit import (
    Problem,
    VerificationError,
    fewest_machines,
    fit_most,
    least_late,
    solve,
    tighten,
    verify,
)


def rejects(problem, result, words, target=None, **changes):
    for name, value in changes.items():
        setattr(result if target is None else target, name, value)
    with pytest.raises(VerificationError, match=words):
        verify(problem, result)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"start": [0, 0, 0], "end": [1, 1, 1]}, "C starts at 0, before its release"),
        ({"start": [0, 0, 0], "end": [1, 1, 1]}, "A, B, C run together at 0"),
        ({"start": [0, 1, 2], "end": [1, 2, 3]}, "B ends at 2, after its deadline"),
        ({"start": [0.5, 0, 1], "end": [1.5, 1, 2], "machine": [0, 1, 0]}, "A and C.*same machine"),
        ({"end": [1, 1, 3]}, "C is said to end at 3"),
        ({"machine": [0, 0, 0]}, "A and B are on the same machine"),
        ({"machine": [0, 2, 0]}, "B is on none of the 2 machines"),
        ({"machine": [0, -1, 0]}, "B is on none"),
        ({"machine": [0.5, 1, 0]}, "whole"),
        ({"jobs": [0, 0, 2]}, "B is missing"),
        ({"jobs": [0, 0, 2]}, "A is scheduled more than once"),
        ({"jobs": [0, 1, 3]}, "lack"),
        ({"jobs": [2, 1, 0]}, "ascend"),
        ({"start": [0, 0]}, "length"),
        ({"start": [0, None, 1]}, "missing"),
        ({"start": [datetime(2026, 1, 1)] * 3}, "numbers"),
    ],
)
def test_schedules(changes, words):
    problem = Problem(release=[0, 0, 1], deadline=[3, 1, 3], ids=list("ABC"), machines=2)
    rejects(problem, ask(solve, problem), words, **changes)


@pytest.mark.parametrize(
    ("hour", "words"), [(12, "closed"), (11.5, "closed"), (15, "closed"), (13.5, "not on the grid")]
)
def test_calendars(hour, words):
    day = datetime(2026, 5, 4)
    closure = [("2026-05-04 15:30", "2026-05-04 16:00", 0)]
    problem = Problem(release=day, deadline=[None], slot="1h", hours="9-12,13-17", capacity=closure)
    start = day + timedelta(hours=hour)
    rejects(problem, ask(solve, problem), words, start=[start], end=[start + timedelta(hours=1)])


def test_capacity_that_falls_in_the_middle_of_a_slot():
    roomy, options = Problem(deadline=[9, 9], slot=4, machines=2), {"capacity": [(2, 3, 1)]}
    rejects(Problem(deadline=[9, 9], slot=4, machines=2, **options), solve(roomy), "together at 2")


def test_precedence():
    free = solve(Problem(deadline=[9, 9]))
    rejects(Problem(deadline=[9, 9], precedence=[(1, 0)]), free, "row 0 starts before row 1")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"slots": 1}, "has 2 slots, not 1"),
        ({"jobs": [1, 2]}, "has room"),
        ({"jobs": [1, 2, 3]}, "row 4 lies inside"),
        ({"jobs": [0, 1, 2, 3, 4]}, "row 0 can run outside"),
        ({"jobs": [1, 1, 2, 3, 4]}, "more than once"),
        ({"start": 2, "slots": 1}, "can run outside"),
        ({"end": 2, "slots": 1}, "can run outside"),
        ({"start": -(2**62), "end": 2**62, "slots": 0}, "has room"),
    ],
)
def test_conflicts(changes, words):
    problem = Problem(release=[0, 1, 1, 1, 1], deadline=[9, 3, 3, 3, 3])
    rejects(problem, ask(solve, problem), words, **changes)


def test_steps_and_chains():
    problem = Problem(release=[0, 1, 20], deadline=[4, 3, 30], length=2)
    steps = solve(problem).steps
    rejects(problem, solve(problem), "contradiction|follow", steps=steps[1:])
    rejects(problem, solve(problem), "has 2 slots", steps=[])
    rejects(problem, solve(problem), "contradiction", jobs=[0, 2])
    rejects(problem, solve(problem), "one less", slots=0)
    linked = Problem(deadline=[9, 9, 2], precedence=[(0, 1), (1, 2)])
    rejects(linked, solve(linked), "room to run", chain=[(0, 1)])
    rejects(linked, solve(linked), "no link", chain=[(0, 1), (1, 2), (2, 0)])


@pytest.mark.parametrize("features", ["one", "two", "links", "links slot"])
def test_no_proof_is_accepted_for_a_problem_that_has_a_schedule(rng, features):
    caught = 0
    for _ in range(200):
        machines = 1 + (features == "two")
        release, deadline, _ = awkward(rng, 6, 3, machines)
        options = {"slot" if "slot" in features else "length": 3, "machines": machines}
        options["precedence"] = [(0, 1), (1, 2)] * ("links" in features)
        conflict = solve(Problem(release=release, deadline=deadline, **options))
        for ease in range(1, 40 * (not conflict)):
            eased = Problem(release=release, deadline=np.add(deadline, ease), **options)
            if solve(eased):
                rejects(eased, conflict, ".")
                caught += 1
                break
    assert caught > 20


def test_fit_most():
    windows = {"release": [0, 0, 1, 5, 5], "deadline": [1, 2, 2, 6, 6]}
    problem = Problem(**windows, weight=[5, 9, 1, 1, 1])
    rejects(problem, fit_most(problem), "weigh 15, not 16", weight=16)
    rejects(
        problem,
        fit_most(problem),
        "force out 1 job, not 2",
        conflicts=fit_most(problem).conflicts[:1],
    )
    rejects(
        problem, fit_most(problem), "more than once", conflicts=fit_most(problem).conflicts[:1] * 2
    )
    rejects(problem, fit_most(problem), "row 4 is missing", dropped=[2])
    # Only by moving row 1 could row 0 take the place of the lighter row 2.
    worse = fit_most(Problem(**windows, weight=[1, 9, 5, 1, 1]))
    rejects(problem, worse, "row 0 is dropped, though the lighter row 2", weight=11)


def test_least_late_and_fewest_machines():
    problem = Problem(deadline=[1, 1, 1])
    rejects(problem, least_late(problem), "after its deadline", lateness=1)
    rejects(problem, least_late(problem), "can run outside", lateness=3)
    rejects(problem, least_late(problem), "no conflict", conflict=None)
    rejects(problem, fewest_machines(problem), "together", machines=2)
    rejects(problem, fewest_machines(problem), "has 3 slots", machines=4)
    rejects(problem, fewest_machines(problem), "no conflict", conflict=None)


@pytest.mark.parametrize(
    "changes", [{"earliest": [-2]}, {"earliest": [1]}, {"latest": [8]}, {"latest": [None]}]
)
def test_tighten(changes):
    problem = Problem(deadline=[9], slot=2)
    rejects(problem, ask(tighten, problem), "row 0 .* its (earliest|latest) start", **changes)
