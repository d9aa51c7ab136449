import pickle
import random
from datetime import date, datetime, time

import numpy as np
import pytest

import slotfit
from slotfit import InputError, Problem, VerificationError, solve, verify
from slotfit.model.problem import model_of
from slotfit.model.time import DAY
from slotfit.model.time.parsing.times import Times
from slotfit.verify.schedule import schedule_violations

HOUR = DAY // 24
QUESTIONS = (solve, slotfit.fit_most, slotfit.least_late, slotfit.fewest_machines, slotfit.tighten)


def column(hours, kind="times of day"):
    """What a table's reader hands over, where 26 is 02:00 of the next day."""
    missing = np.array([hour is None for hour in hours])
    ticks = np.array([int((hour or 0) * HOUR) for hour in hours])
    return Times(ticks, str, kind, "datetime", missing=missing if missing.any() else None)


def night(*windows, **settings):
    release, deadline = map(column, zip(*windows, strict=True))
    return Problem(release=release, deadline=deadline, slot="1h", **settings)


def test_a_week_is_written_in_weekdays():
    problem = Problem(
        release=["Wed 15:30", "monday 9:00", "Sun 23:30"],
        deadline=["Wed 16:00", "Mon", "Mon 00:00"],
        slot="30min",
    )
    plan = solve(problem)
    assert plan.start.tolist() == ["Wed 15:30", "Mon 09:00", "Sun 23:30"]
    assert plan.to_frame()["end"].to_list() == ["Wed 16:00", "Mon 09:30", "Sun 24:00"]
    assert str(plan) == "3 jobs scheduled on 1 machine, Mon 09:00 to Sun 24:00"
    verify(problem, pickle.loads(pickle.dumps(plan)))
    plan.start[0] = "Thu 15:30"
    with pytest.raises(VerificationError, match="Thu 16:00, after its deadline at Wed 16:00"):
        verify(problem, plan)


def test_whole_days_of_a_week():
    problem = Problem(release="Sat", deadline=["Sun", "Sun"], slot="1d")
    plan = solve(problem)
    assert (plan.start.tolist(), plan.end.tolist()) == (["Sat", "Sun"], ["Sun", "Mon"])
    verify(problem, plan)
    full = solve(Problem(release="Sat", deadline=[None, None, "Sun"], slot="1d"))
    assert "3 jobs need Sat through Sun, which has 2 slots" in str(full)


def test_hours_and_capacity_in_a_week():
    week = {"release": "Mon", "deadline": ["Fri"] * 3, "slot": "1h"}
    plan = solve(Problem(**week, hours="Tu-Fr 09:00-11:00", capacity=[("Wed", "Thu 10:00", 0)]))
    assert plan.start.tolist() == ["Tue 09:00", "Tue 10:00", "Thu 10:00"]
    for hours in ("Mo-Fr 09:00-17:00; Dec 25 off", "Mo[1] 09:00-17:00", "week 2 Mo 09:00-17:00"):
        with pytest.raises(InputError, match="names dates"):
            Problem(**week, hours=hours)
    with pytest.raises(InputError, match="give a date as `origin`"):
        Problem(**week, timezone="UTC")


def test_weekdays_are_laid_on_the_seven_days_from_the_origin():
    problem = Problem(
        release=["Wed 09:00", "Mon 09:00", "Tue 22:00", "Fri 09:00", None],
        deadline=["Wed", "Mon 10:00", "Wed 02:00", "Mon 09:00", "Tue 24:00"],
        slot="1h",
        origin="2026-11-04",
    )
    assert [moment.day for moment in problem.release] == [4, 9, 10, 6, 4]
    ends = [(moment.day, moment.hour) for moment in problem.deadline]
    assert ends == [(5, 0), (9, 10), (11, 2), (9, 9), (11, 0)]
    days = Problem(release="Thu", deadline=["Fri"], slot="1d", origin=date(2026, 11, 4))
    assert solve(days).start[0] == date(2026, 11, 5)


def test_laid_weekdays_take_the_zone_and_capacity_of_their_dates():
    problem = Problem(
        release="Wed 09:00",
        deadline=["Sun"],
        slot="1h",
        origin="2026-10-20T23:00Z",
        timezone="Europe/Berlin",
        capacity=[("Mon", "Sun 09:00", 0)],
    )
    assert solve(problem).start[0].isoformat() == "2026-10-25T09:00:00+01:00"
    day = datetime(2026, 5, 4)
    with pytest.raises(InputError, match="mix dates"):
        Problem(release=day, deadline=[None], slot="1h", origin=day, capacity=[("Mo", "Tu", 0)])


def test_a_night_runs_on_past_midnight():
    problem = night((22, 26), (22, 24), (23, 25), capacity=[("00:00", "01:00", 0)])
    plan = solve(problem)
    assert plan.start.tolist() == [time(1), time(22), time(23)]
    assert str(plan).endswith("22:00 to 02:00")
    starts, ends = column([1, 22, 23]), column([2, 23, 0])
    assert not list(schedule_violations(model_of(problem), plan.jobs, starts, ends, None))
    assert list(
        schedule_violations(model_of(problem), plan.jobs, column([2, 21, 23]), None, None)
    ) == [
        "row 1 starts at 21:00, before its release at 22:00",
        "row 0 ends at 03:00, after its deadline at 02:00",
    ]


@pytest.mark.parametrize(
    ("closed", "starts"),
    [
        (("01:00", None), [22, 23, 0]),
        ((None, "01:00"), [1]),
        (("23:00", "01:00"), [22, 1]),
        (("20:00", None), []),
    ],
)
def test_capacity_rows_in_a_night(closed, starts):
    most = slotfit.fit_most(night(*[(22, 26)] * 4, capacity=[(*closed, 0)]))
    assert [start.hour for start in most.schedule.start] == starts


def test_the_small_hours_belong_to_the_same_night():
    assert not solve(night((23, 25), (23, 24), (0, 1)))
    assert solve(night((22, 26), (3, 4), precedence=[(0, 1)]))
    assert solve(night((8, 10), (22, 26), precedence=[(0, 1)]))
    assert solve(night((6, 14), (14, 22), (22, 30), precedence=[(0, 1), (1, 2)]))


@pytest.mark.parametrize(("kind", "last"), [("times of day", 24), ("weekdays", 168)])
def test_every_answer_around_the_last_midnight_verifies(kind, last):
    rng = random.Random(last)
    for _ in range(60):
        release = [rng.choice([0, 1, last - 3, last - 2, last - 1.5]) for _ in range(5)]
        deadline = [rng.choice([None, r + 1, r + 1.5, r + 2, r + 4]) for r in release]
        size = {rng.choice(["slot", "length"]): rng.choice(["1h", "90min"])}
        hours = rng.choice([None, "21:00-03:00"])
        problem = Problem(
            release=column(release, kind), deadline=column(deadline, kind), hours=hours, **size
        )
        for question in QUESTIONS:
            verify(problem, question(problem))


def test_a_conflict_off_the_grid_reaches_the_end_of_the_day():
    problem = Problem(release="20:00", deadline=[None] * 3, length="90min")
    conflict = solve(problem)
    assert str(conflict).startswith("3 jobs need 20:00 to 24:00, which has 2 slots")
    verify(problem, conflict)
