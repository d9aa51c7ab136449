"""Chosen people, limits, goals and unlimited machines as a caller meets them."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import slotfit
from slotfit import (
    AnyOf,
    Book,
    Goal,
    InputError,
    Limit,
    Problem,
    UnsupportedError,
    Window,
    by_group,
    rota,
    solve,
    verify,
)

EITHER = AnyOf(["Kim", "Lee"])
CLOCK = {"release": "Mon 9:00", "deadline": ["Tue 17:00"] * 2, "slot": "1h"}


def two_jobs(**changes):
    return Problem(**{"deadline": [9, 9], "people": [EITHER, EITHER]} | changes)


@pytest.mark.parametrize("count", [-1, 1.5, True, "2", None, 10**12])
def test_a_bad_count_is_refused_with_its_row(count):
    with pytest.raises(InputError, match=r"row 1: the count of an AnyOf .* whole number"):
        two_jobs(people=[EITHER, AnyOf(["Kim"], count)])


@pytest.mark.parametrize(
    "names", [None, 2, ["Kim", None], ["Kim", np.nan], [["Kim", "Lee"]], ["Ng", EITHER]]
)
def test_what_is_no_name_does_not_become_a_person(names):
    with pytest.raises(InputError, match=r"row 1: an AnyOf has .* flat list of names"):
        two_jobs(people=[EITHER, AnyOf(names)])


@pytest.mark.parametrize(
    "names", ["Kim", ("Kim",), {"Kim"}, iter(["Kim"]), np.array(["Kim"]), pd.Series(["Kim"] * 2)]
)
def test_names_come_in_any_collection(names):
    assert solve(two_jobs(people=[AnyOf(names)] * 2)).chosen == [["Kim"], ["Kim"]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"people": EITHER}, "one list of names a job"),
        ({"people": [EITHER]}, "one a job"),
        ({"available": {"Kim": [Window(0, 1, cost=-1)]}}, '"Kim".*not a cost'),
        ({"limits": [3]}, "list of slotfit.Limit, but has 3"),
        ({"limits": {"most": 1}}, "list of slotfit.Limit"),
        ({"limits": [Limit([], most=1)]}, "a limit names nobody"),
        ({"prefer": [Goal("even-load", [])]}, "even-load names nobody"),
        ({"people": [["Kim", Limit(most=1)], []]}, "row 0: a Limit is no name; put it in `limits`"),
        ({"people": [[], Goal("even-load")]}, "row 1: a Goal is no name; put it in `prefer`"),
        ({"people": [[], AnyOf([Limit(most=1)])]}, "row 1: an AnyOf has .* in place of names"),
        ({"limits": [Limit()]}, "give it `most`, `least` or `rest`"),
        ({"limits": [Limit(["Kym"], most=1)]}, 'names "Kym".*did you mean "Kim"'),
        ({"limits": [Limit(most=-1)]}, "`most` is -1; give a whole number"),
        ({"limits": [Limit(most=1.5)]}, "`most` is 1.5"),
        ({"limits": [Limit(most=True)]}, "`most` is True"),
        ({"limits": [Limit(most=[1])]}, r"`most` is \[1\]"),
        ({"limits": [Limit(least=-1)]}, "`least` is -1"),
        ({"limits": [Limit(rest=-1)]}, "`rest` is -1"),
        ({"limits": [Limit(rest="1h")]}, "give a number from 0 up"),
        ({"limits": [Limit(most="4h")]}, "clock duration, but the times are plain numbers"),
        ({"limits": [Limit(most=1, per="day")]}, "per day needs clock times"),
        ({"limits": [Limit(most=1)], "people": None}, "needs `people`, or names as `machines`"),
        (CLOCK | {"limits": [Limit(most=1, per="month")]}, 'give "day" or "week"'),
        (CLOCK | {"limits": [Limit(least=1, per="day")]}, "`per` goes with `most` alone"),
        (CLOCK | {"limits": [Limit(rest=30)]}, "a duration such as 30min"),
        (CLOCK | {"limits": [Limit(most="-1h")]}, '`most` is "-1h"'),
        ({"prefer": ["even_load"]}, 'did you mean "even-load"'),
        ({"prefer": ["shortfall"]}, "is no goal"),
        ({"prefer": [3]}, "has 3, which is no goal"),
        ({"prefer": {"even-load": ["Kim"]}}, "is no goal"),
        ({"prefer": {"even-load", "least-cost"}}, "has no order"),
        ({"prefer": [Goal("even-load", ["Kym"])]}, 'even-load names "Kym".*did you mean "Kim"'),
        ({"prefer": [Goal("least-cost", ["Kim"])]}, "give it no names"),
        ({"prefer": ["even-load"], "people": None}, "needs `people`"),
        ({"machines": "Unlimited"}, 'or "unlimited"'),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        two_jobs(**arguments)


def test_one_limit_or_goal_needs_no_list():
    result = solve(two_jobs(limits=Limit("Kim", most=0), prefer="even-load"))
    assert result.chosen == [["Lee"], ["Lee"]]
    assert [(goal.name, goal.value, goal.bound) for goal in result.goals] == [("even-load", 4, 4)]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"people": [EITHER] * 2}, "people to choose; use `replan` or `rota`"),
        ({"limits": [Limit(most=2)]}, "`limits`; use `replan`"),
        ({"limits": [Limit(rest=2)]}, "`limits`; use `replan`"),
        ({"limits": [Limit(least=2)]}, "a `least`; use `replan`"),
        ({"prefer": ["even-load"]}, "goals, from `prefer`"),
        ({"machines": "unlimited"}, "unlimited machines; give their number"),
    ],
)
def test_the_book_refuses_what_it_cannot_keep(arguments, words):
    with pytest.raises(UnsupportedError, match=words):
        Book(two_jobs(**{"slot": 1, "people": ["Kim", "Lee"]} | arguments))


def test_each_group_has_its_own_people_and_limits():
    problem = Problem(deadline=[9] * 4, people=[EITHER, AnyOf(["Ng"])] * 2, limits=[Limit(most=1)])
    groups = ["north", "south"] * 2
    plans = by_group(rota, problem, groups)
    assert (plans["north"].loads, plans["north"].unfilled) == ({"Kim": 1, "Lee": 1}, 0)
    assert (plans["south"].loads, plans["south"].unfilled) == ({"Ng": 1}, 1)
    solved = by_group(solve, problem, groups)
    assert (solved["north"].feasible, solved["south"].feasible) == (True, False)


def test_a_group_answers_only_for_its_own_people():
    wishes = {"limits": [Limit(least=2)], "prefer": ["even-load"]}
    plans = by_group(solve, two_jobs(people=[AnyOf(["Kim"]), AnyOf(["Lee"])], **wishes), [1, 2])
    assert [plan.short for plan in plans.values()] == [{"Kim": 1}, {"Lee": 1}]
    assert [plan.goals[0].value for plan in plans.values()] == [1, 1]


@pytest.mark.parametrize("other", [EITHER, AnyOf(["Lee", "Ng"]), "Lee"])
@pytest.mark.parametrize("question", [solve, rota])
def test_groups_may_not_share_people(question, other):
    with pytest.raises(InputError, match="another group"):
        by_group(question, two_jobs(people=[EITHER, other]), ["north", "south"])


def test_unlimited_machines_are_as_many_as_the_jobs():
    problem = Problem(deadline=[1, 1, 2], machines="unlimited")
    verify(problem, result := solve(problem))
    assert problem.machines == 3
    assert result.machine[0] != result.machine[1]
    assert slotfit.fewest_machines(problem).machines == 2


def test_unlimited_machines_leave_people_and_capacity_binding():
    unlimited = {"deadline": [1, 1], "machines": "unlimited"}
    assert not solve(Problem(**unlimited, people=["Kim", "Kim"]))
    assert not solve(Problem(**unlimited, capacity=[(0, 1, 1)]))


@pytest.mark.parametrize("most", [1, 3], ids=["too few", "enough"])
@pytest.mark.parametrize(
    "question", ["solve", "rota", "fit_most", "least_cost", "least_late", "fewest_machines"]
)
def test_problems_and_results_survive_pickling(question, most):
    problem = Problem(
        release=["Mon 9:00", "Mon 11:00", "Mon 13:00"],
        deadline=["Mon 10:00", "Mon 12:00", "Mon 14:00"],
        slot="1h",
        machines="unlimited",
        people=[["Ng", AnyOf(["Kim", "Lee"], role="chair")]] * 3,
        available={"Lee": [Window("Mon 9:00", "Mon 17:00", cost=2)]},
        limits=[Limit(most=most, per="day", rest="30min"), Limit(["Lee"], least="4h")],
        prefer=["even-hours", "even-load", "least-cost"],
    )
    ask = getattr(slotfit, question)
    result = ask(problem)
    same_problem, same = pickle.loads(pickle.dumps((problem, result)))
    verify(same_problem, same)
    assert str(same) == str(result) == str(ask(same_problem))
    assert same.to_frame().equals(result.to_frame())
    for name in ("chosen", "goals", "short", "optimal", "open", "loads", "unfilled", "bound"):
        assert getattr(same, name, None) == getattr(result, name, None)
        if result and question != "solve":
            assert getattr(same.schedule, name, None) == getattr(result.schedule, name, None)


def test_other_problems_load_none_of_this():
    script = """
import sys, slotfit
for given in ({"deadline": [2, 1]}, {"windows": [[(0, 1), (4, 5)]] * 2, "people": ["A", "B"]}):
    problem = slotfit.Problem(**given)
    for ask in (slotfit.solve, slotfit.fit_most, slotfit.least_cost):
        slotfit.verify(problem, ask(problem))
print(*sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    loaded = run.stdout.split()
    parts = {"ortools", "search", "flow", "shortages", "staffing_network", "reading", "writing"}
    assert "slotfit.solvers.matching.method" in loaded
    assert not [name for name in loaded if parts & {*name.split(".")}]
