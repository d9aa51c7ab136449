"""Ways out of a no and of open places, where people are chosen and have limits."""

import re
from dataclasses import replace
from itertools import count

import pytest
from brute_force import FEATURES
from brute_force.people import random_staffed

import slotfit
from slotfit import AnyOf, Limit, Problem
from slotfit.changes.ways_out import Way, ways_out, ways_to_fill
from slotfit.model.problem import model_of
from slotfit.model.results.schedule import report_of


def shifts(hours, *limits, people=("Ida", "Ole")):
    """One shift of two hours at each of these hours after Monday's midnight."""

    def at(hour):
        return f"2027-03-{1 + hour // 24:02} {hour % 24:02}:00"

    return Problem(
        ids=[f"S{k}" for k in range(len(hours))],
        release=list(map(at, hours)),
        deadline=[at(hour + 2) for hour in hours],
        length="2h",
        people=[AnyOf(people)] * len(hours),
        limits=limits,
        machines="unlimited",
    )


def after_a_no(problem):
    return [way.price for way in ways_out([model_of(problem)])]


def to_fill(problem):
    return [way.price for way in ways_to_fill([report_of(slotfit.rota(problem))])]


@pytest.mark.parametrize(
    ("limits", "way"),
    [
        ([Limit(most=1)], "allow 3 jobs each"),
        ([Limit(most=2, per="day")], "allow 3 jobs a day each"),
        ([Limit(most="4h")], "allow 6 h each"),
        ([Limit(["Ida"], most=1), Limit(["Ole"], most=2)], "allow 1 more job each"),
        ([Limit(rest="11h")], "allow a rest of only 4 h"),
        ([Limit(most=2), Limit(most="4h")], "lift all limits"),
    ],
)
def test_a_no_says_how_far_the_limit_must_give(limits, way):
    assert after_a_no(shifts([6, 9, 12, 15, 18], *limits))[0] == way


def test_one_person_is_named_and_so_are_the_jobs_that_need_others():
    ways = after_a_no(shifts([6, 9], Limit(most=1), people=["Kim"]))
    assert ways[:2] == ["allow Kim 2 jobs", "drop 1 job"]
    assert re.fullmatch("find other people for 1 place: S[01]", ways[2])


def test_a_rota_gets_the_smallest_step_and_the_one_that_fills_most():
    assert to_fill(shifts(range(0, 21, 3), Limit(most=1))) == [
        "allow 2 shifts each, which fills 2 of 5 open places",
        "allow 4 shifts each, which fills 5 of 5 open places",
    ]


def test_a_limit_that_is_not_to_blame_is_no_way_out():
    assert to_fill(shifts([6, 6, 6], Limit(most=1))) == []
    assert not any("allow 2" in way for way in after_a_no(shifts([6, 6, 6], Limit(most=1))))


def test_the_cap_is_that_of_brute_force(rng):
    helped = 0
    for trial in range(70):
        staffed = random_staffed(rng, FEATURES, shifts=trial % 2)
        if not staffed.names():
            continue
        others = [each for each in staffed.limits if each[1] != "most" or each[3] or each[4]]

        def capped(most, staffed=staffed, others=others):
            return replace(staffed, limits=[*others, (None, "most", most, False, None)])

        problem = capped(0 if trial % 3 else 1).problem()
        if slotfit.solve(problem):
            continue
        said = re.findall(r"(?m)^allow \D*(\d+) jobs?(?: each)?$", "\n".join(after_a_no(problem)))
        is_to_blame = capped(9).feasible()
        assert (
            said == [str(next(k for k in count() if capped(k).feasible()))]
            if is_to_blame
            else not said
        )
        helped += is_to_blame
        if plan := slotfit.rota(problem):
            for way in to_fill(problem):
                if found := re.match(r"allow \D*(\d+) shifts?(?: each)?, which fills (\d+)", way):
                    looser = slotfit.rota(capped(int(found[1])).problem())
                    assert plan.unfilled - looser.unfilled == int(found[2])
    assert helped >= 5


def test_after_a_no_the_number_of_named_machines_to_have_is_advice():
    ways = ways_out([model_of(Problem(deadline=[1, 1], machines=["Oak"]))])
    assert Way("use 2 machines", command=None) in ways
