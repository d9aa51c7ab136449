"""Several windows on calendars, with zones, hours and open ends: all answers verify and agree."""

from collections import Counter
from datetime import datetime, timedelta

import pytest
from asking import ask

import slotfit
from slotfit import InputError, Problem, Window

HOURS = ["Mo-Fr 09:00-12:00,13:15-17:00", "Mo,Su 00:00-05:00", "22:00-03:30", "2026 Mar 27-30"]


def random_problem(rng, unit):
    plan = rng.choice(["dates", "dates", "week", "day"])
    named, size = rng.random() < 0.4, rng.choice([30, 60])

    def time(minutes):
        moment = datetime(2026, 3, 27, 9) + timedelta(minutes=minutes)
        return moment if plan == "dates" else f"{moment:%a %H:%M}"[4 * (plan == "day") :]

    def stretch():
        start = 30 * rng.randrange(6) + 1440 * rng.choice([0, 0, 2]) * (plan != "day")
        return time(start), rng.choice([None, *(time(start + m) for m in (30, 60, 60, 100, 200))])

    def hours():
        return rng.choice(
            {"dates": HOURS, "week": HOURS[:3], "day": ["09:30-12:00,13:15-17:00"]}[plan]
        )

    jobs = range(rng.randint(1, 6))
    rooms = [None, "A", "B"] if named else [None]
    windows = [
        [Window(*stretch(), rng.choice(rooms), rng.randrange(2)) for _ in range(rng.randint(1, 2))]
        for _ in jobs
    ]
    who = ["A"] if named else ["Kim"]
    more = (
        {}
        if unit
        else {
            "length": [f"{rng.choice([20, 30, 45, 60])}min" for _ in jobs],
            "gap": rng.choice([None, "10min"]),
            "precedence": [(0, job) for job in jobs[1:] if rng.random() < 0.2],
        }
    )
    return Problem(
        **more,
        windows=windows,
        machines=["A", "B"] if named else rng.randint(1, 2),
        people=None if named else [who if job == 0 or rng.random() < 0.5 else [] for job in jobs],
        available=rng.choice([None, {who[0]: hours()}, {who[0]: [stretch(), stretch()]}]),
        hours=rng.choice([None, hours()]),
        timezone=rng.choice([None, "Europe/Berlin"]) if plan == "dates" else None,
        target=[rng.choice([None, stretch()[0]]) for _ in jobs],
        weight=[rng.randrange(3) for _ in jobs],
        slot=f"{size}min",
    )


@pytest.mark.parametrize(
    "unit", [pytest.param(True, marks=pytest.mark.filterwarnings("error")), False]
)
def test_every_answer_holds_and_agrees_with_solve(rng, unit):
    seen = Counter()
    for _ in range(100):
        problem = random_problem(rng, unit)
        plan = ask(slotfit.solve, problem)
        seen[plan.feasible] += 1
        assert plan.feasible == (not len(ask(slotfit.fit_most, problem).dropped))
        for question in (slotfit.tighten, slotfit.least_cost):
            assert plan.feasible == ask(question, problem).feasible
        late = ask(slotfit.least_late, problem)
        assert plan.feasible == (late.feasible and (late.lateness or timedelta()) <= timedelta())
        if any(due is not None for due in problem.deadline):
            assert plan.feasible == ask(slotfit.offers, problem).feasible
        else:
            with pytest.raises(InputError, match="give `end`"):
                slotfit.offers(problem)
        if plan:
            again = ask(lambda problem, old=plan: slotfit.replan(problem, old), problem)
            assert again.to_frame()["status"].to_list() == ["kept"] * len(problem)
    assert min(seen[True], seen[False]) >= 15, seen
