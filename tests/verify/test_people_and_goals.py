"""False claims about chosen people, limits, goals, open places and shortages are rejected."""

import copy

import numpy as np
import pytest

from slotfit import AnyOf, Limit, Problem, VerificationError, Window, rota, solve, verify

EITHER = AnyOf(["Kim", "Lee"])


def shifts(*people, **more):
    """An hour each, from 9:00 on Monday, with an hour between them."""
    starts = range(9, 9 + 2 * len(people), 2)
    given = {
        "ids": list("ABCD")[: len(people)],
        "release": [f"Mon {hour}:00" for hour in starts],
        "deadline": [f"Mon {hour + 1}:00" for hour in starts],
    }
    return Problem(**given | more, slot="1h", machines="unlimited", people=people)


def altered(result, **changes):
    result = copy.copy(result)
    vars(result).update(changes)
    return result


def rejects(problem, result, words, **changes):
    with pytest.raises(VerificationError, match=words):
        verify(problem, altered(result, **changes))


@pytest.mark.parametrize(
    ("chosen", "words"),
    [
        (["Nobody", "Oz"], "Nobody may not be chosen for A"),
        (["Ng", "Oz"], "Ng may not be chosen for A as chair"),
        (["Oz", "Kim"], "Oz may not be chosen for A as chair"),
        (["Kim", "Kim"], "Kim"),
        (["Lee", "Oz"], "Lee is not there"),
        (["Oz"], "A has 1 open place as chair"),
        (["Kim", "Oz", "Lee"], "3 chosen for 2 places"),
    ],
)
def test_wrongly_chosen_people(chosen, words):
    panel = ["Ng", AnyOf(["Kim", "Lee"], role="chair"), AnyOf(["Kim", "Oz"])]
    problem = shifts(panel, available={"Lee": "Tue 9:00-17:00"})
    verify(problem, result := solve(problem))
    rejects(problem, result, words, chosen=[chosen])


def test_chosen_people_need_a_list_for_each_job():
    problem = shifts(EITHER, EITHER)
    rejects(problem, solve(problem), "one list a job", chosen=[["Kim"]])


def test_nobody_is_chosen_where_there_is_no_choice():
    problem = shifts("Kim")
    rejects(problem, solve(problem), "has none to choose", chosen=[["Lee"]])


@pytest.mark.parametrize("other", [EITHER, "Kim"])
def test_a_chosen_person_in_two_jobs_at_once(other):
    problem = shifts(EITHER, other, release="Mon 9:00", deadline=["Mon 10:00"] * 2)
    rejects(problem, solve(problem), "both need Kim", chosen=[["Kim"], ["Kim"] * (other != "Kim")])


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        (Limit(most=1), "Kim has 2 jobs, but at most 1 job"),
        (Limit(most="90min"), "Kim has 2 h, but at most 1 h 30 min"),
        (Limit(most=1, per="day"), "Kim has 2 jobs from Mon 09:00"),
        (Limit(["Kim"], most="1h", per="week"), "Kim has 2 h from Mon 09:00"),
        (Limit(rest="61min"), "Kim has less than 1 h 1 min of rest between A and B"),
    ],
)
def test_broken_limits(limit, words):
    problem = shifts(EITHER, EITHER, limits=[limit])
    verify(problem, result := solve(problem))
    rejects(problem, result, words, chosen=[["Kim"], ["Kim"]])


def test_a_limit_that_is_just_met_holds():
    problem = shifts(EITHER, EITHER, limits=[Limit(most="2h", rest="1h"), Limit(most=2)])
    assert verify(problem, altered(solve(problem), chosen=[["Kim"], ["Kim"]])) is None


def test_a_broken_limit_on_a_machine():
    problem = Problem(deadline=[1, 2], machines=["Oak", "Ash"], limits=[Limit(most=1)])
    moved = {"start": np.array([0, 1]), "end": np.array([1, 2]), "machine": np.array([0, 0])}
    rejects(problem, solve(problem), "Oak has 2 jobs", **moved)


@pytest.mark.parametrize(
    ("name", "value"), [("even-load", 2), ("even-hours", 2 * 60**2), ("least-cost", 0)]
)
def test_false_goal_values(name, value):
    dear = {"Kim": [Window("Mon 9:00", "Mon 17:00", cost=3)]}
    problem = shifts(EITHER, EITHER, prefer=[name], available=dear)
    verify(problem, result := solve(problem))
    (goal,) = result.goals
    assert goal.value == value
    rejects(problem, result, f"comes to {value}, not", goals=[goal._replace(value=value + 1)])
    rejects(problem, result, f"{name} comes to", chosen=[["Kim"], ["Kim"]])
    for bound in (value - 1, value + 1):
        rejects(problem, result, "does not go with a bound", goals=[goal._replace(bound=bound)])
    rejects(problem, result, "`goals` are not those of the problem", goals=[])


@pytest.mark.parametrize("short", [{}, {"Kim": 2}, {"Lee": 1}, {"Kim": 1, "Lee": 1}])
def test_a_false_shortfall(short):
    problem = shifts(EITHER, EITHER, limits=[Limit(["Kim"], least=3)])
    verify(problem, result := solve(problem))
    assert result.short == {"Kim": 1}
    rejects(problem, result, "`short` is not who falls short", short=short)


@pytest.fixture
def short_handed():
    """Two people with two jobs each, for six places."""
    problem = shifts(*[AnyOf(["Kim", "Lee"], 2, "guard")] * 3, limits=[Limit(most=2)])
    verify(problem, plan := rota(problem))
    assert (plan.unfilled, plan.loads) == (2, {"Kim": 2, "Lee": 2})
    return problem, plan


def test_false_open_places(short_handed):
    problem, plan = short_handed
    first, second = plan.open
    (full,) = {0, 1, 2} - {first.job, second.job}
    for rows in ([], [first], [first._replace(count=2)], [first, second._replace(job=full)]):
        rejects(problem, plan, "are not the 2 open places", open=rows)
    rejects(problem, plan, "are not the 2 open places", unfilled=1)


def test_an_open_place_in_the_wrong_role():
    problem = shifts([AnyOf(["Kim"], role="lead"), AnyOf([], role="helper")])
    verify(problem, plan := rota(problem))
    for role in ("lead", "cook", None):
        rejects(problem, plan, "are not the 1 open", open=[plan.open[0]._replace(role=role)])


@pytest.mark.parametrize("bound", [-1, 1, 3])
def test_a_false_bound_on_open_places(short_handed, bound):
    rejects(*short_handed, "does not go with 2 open places", bound=bound)


def test_a_rota_is_impossible_only_for_want_of_those_needed_by_name():
    problem = shifts(AnyOf([]), ["Ng", EITHER], "Ng", limits=[Limit(["Ng"], most=1)])
    verify(problem, conflict := rota(problem))
    assert conflict.jobs.tolist() == [1, 2]


@pytest.mark.parametrize("loads", [{"Kim": 2}, {"Kim": 3, "Lee": 1}, {"Kim": 2, "Lee": 2, "Ng": 0}])
def test_false_loads(short_handed, loads):
    rejects(*short_handed, "`loads` are not", loads=loads)


def test_a_rota_with_a_false_cost_or_a_broken_limit(short_handed):
    problem, plan = short_handed
    rejects(problem, plan, "cost", cost=1)
    overworked = altered(plan.schedule, chosen=[["Kim", "Lee"], ["Kim"], ["Kim"]])
    rejects(problem, plan, "Kim has 3 jobs", schedule=overworked)


def test_a_shortage_counts_once(short_handed):
    problem, plan = short_handed
    rejects(problem, plan, "counted more than once", conflicts=plan.conflicts * 2)


def test_open_places_without_a_reason_are_not_taken_as_proved(short_handed):
    problem, plan = short_handed
    with pytest.warns(UserWarning, match="that no more places can be filled"):
        verify(problem, altered(plan, conflicts=[]))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"needed": 7}, "do not need 7 places"),
        ({"possible": 6}, "do not need 6 places"),
        ({"possible": 3}, "4 places of .* might be filled, not only 3"),
        ({"needs": np.array([[0, 0], [1, 0]])}, "does not list needs"),
        ({"needs": np.array([[0, 0], [1, 0], [2, 1]])}, "does not list needs"),
        ({"needs": np.array([[0, 0], [1, 0], [2, -1]])}, "does not list needs"),
        ({"needs": np.array([[0, 0], [0, 0], [1, 0], [2, 0]]), "needed": 8}, "do not need 8"),
    ],
)
def test_false_shortages(short_handed, changes, words):
    problem, plan = short_handed
    (conflict,) = plan.conflicts
    verify(problem, conflict)
    false = altered(conflict, shortage=conflict.shortage._replace(**changes))
    rejects(problem, false, words)
    rejects(problem, plan, words, conflicts=[false])


@pytest.mark.parametrize(
    ("names", "limit"),
    [
        (["Kim", "Lee"], Limit(most=3)),
        (["Kim", "Lee"], Limit(["Kim"], most=2)),
        (["Kim", "Lee", "Ng"], Limit(most=2)),
    ],
)
def test_a_shortage_does_not_hold_for_an_easier_problem(short_handed, names, limit):
    easier = shifts(*[AnyOf(names, 2)] * 3, limits=[limit])
    rejects(easier, short_handed[1].conflicts[0], "might be filled")


def test_a_daily_limit_is_no_proof_for_jobs_that_may_take_another_day():
    given = {"release": "Mon 9:00", "limits": [Limit(most=1, per="day")]}
    one_day = shifts(*[EITHER] * 3, deadline=["Mon 17:00"] * 3, **given)
    verify(one_day, conflict := solve(one_day))
    assert conflict.shortage[1:] == (3, 2)
    rejects(shifts(*[EITHER] * 3, deadline=["Tue 17:00"] * 3, **given), conflict, "might be filled")
