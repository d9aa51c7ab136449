"""Windows, names, people, availability, lengths, gaps and targets as arguments of Problem."""

from datetime import timedelta
from fractions import Fraction

import numpy as np
import pytest
from asking import ask

from slotfit import InputError, Problem, Window, least_cost, least_late, solve


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "`deadline`.*or `windows`"),
        ({"windows": [(0, 2)]}, "one list a job.*row 0 has 0"),
        ({"windows": [[(0, "soon")]]}, 'row 0, end "soon"'),
        ({"windows": [[Window(0, 1, cost=-1)]]}, "not a cost"),
        ({"windows": [[Window(0, 1, "Lab")]], "machines": 2}, '"Lab" is none of the machines'),
        ({"windows": [[Window(0, 1, "Lob")]], "machines": ["Lab"]}, 'which are "Lab"'),
        ({"windows": {"job": [2], "start": [0], "end": [1]}, "ids": ["A"]}, "does not exist"),
        ({"windows": {"job": [0], "start": [0], "end": [1], "costs": [1]}}, '"costs"'),
        ({"windows": {"job": [0, 0], "start": [0], "end": [1]}}, "differ in length"),
        ({"deadline": [1], "machines": ["A"], "capacity": [(0, 1, 0)]}, "`available`"),
        ({"deadline": [1], "people": [[], []]}, "one a job"),
        ({"deadline": [1], "people": ["K"], "available": {"K": [(3, 1)]}}, "before the start"),
        ({"deadline": [1], "people": ["K"], "available": {"K": (1, 3)}}, "pairs"),
        ({"deadline": [1], "people": ["K"], "available": {"K": "Mo 9-12"}}, "for K.*clock times"),
        ({"deadline": [9, 9], "length": [1]}, "one a job"),
        ({"deadline": [9, 9], "length": [1, None]}, "row 1.*missing"),
        ({"deadline": [9, 9], "length": [1, 0]}, "row 1.*not a positive"),
        ({"deadline": [9], "gap": -1}, "`gap`"),
        ({"deadline": [9], "target": ["09:00"]}, "mix"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        Problem(**arguments)


def test_a_name_that_matches_nothing_is_warned_of():
    with pytest.warns(UserWarning, match='"Kin"'):
        Problem(deadline=[9], people=["Kim"], available={"Kin": [(0, 1)]})


def test_a_given_release_cuts_windows_and_the_default_does_not():
    windows = [[(-5, -3), (2, 9)]]
    assert ask(solve, Problem(windows=windows)).start[0] == -5
    cut = Problem(windows=windows, release=3, deadline=[7])
    assert (cut.release[0], cut.deadline[0]) == (3, 7)


def test_lateness_extends_the_last_window_and_never_availability():
    problem = Problem(
        windows=[[(0, 1), (4, 5)]] * 3, people=["Kim"] * 3, available={"Kim": [(0, 5), (8, 9)]}
    )
    assert ask(least_late, problem).lateness == 4


def test_costs_are_exact_and_in_minutes():
    options = {"release": "09:00", "deadline": ["10:00"], "slot": "30min"}
    assert ask(least_cost, Problem(target=["09:10"], weight=[0.1], **options)).cost == 1
    assert ask(least_cost, Problem(target=["09:00:20"], **options)).cost == Fraction(1, 3)
    windows = [[Window(0, 1, cost=0.1)], [Window(1, 2, cost=0.2)]]
    assert ask(least_cost, Problem(windows=windows)).cost == 0.3


def test_lengths_on_a_clock_in_any_form():
    for length in (["20min", timedelta(minutes=25)], np.array([20, 25], "m8[m]")):
        problem = Problem(release="09:00", deadline=["09:30", "10:00"], slot="30min", length=length)
        assert [str(end) for end in ask(solve, problem).end] == ["09:20:00", "09:55:00"]
