"""Hours, capacity and zones, against a listing of every slot made minute by minute."""

from collections import Counter
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from asking import ask, compare_every_question

from slotfit import InputError, Problem, fit_most, least_late, solve, tighten
from slotfit.model.time.parsing.hours_syntax import standard_syntax

MINUTE = timedelta(minutes=1)
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
HOURS = {
    None: lambda day, hour: True,
    "Mon-Fri 9:00-12:00,13:15-17:00": lambda day, hour: (
        day < 5 and (9 <= hour < 12 or 13.25 <= hour < 17)
    ),
    "22:00-06:00": lambda day, hour: hour >= 22 or hour < 6,
    "Sa,Su": lambda day, hour: day >= 5,
}
CHANGES = [
    ("America/New_York", date(2026, 3, 7)),
    ("America/New_York", date(2026, 10, 31)),
    ("Europe/Berlin", date(2026, 10, 23)),
    ("Australia/Lord_Howe", date(2026, 4, 4)),
    ("Asia/Kathmandu", date(2026, 2, 5)),
    ("Africa/Cairo", date(2026, 4, 23)),
    ("Africa/Cairo", date(2026, 10, 29)),
]


def minutes(value):
    return (value if isinstance(value, timedelta) else value - EPOCH) // MINUTE


def moment(minute, zone):
    return (EPOCH + minute * MINUTE).astimezone(zone)


@cache
def listed_slots(zone, midnight, hours, slot):
    if hours is None:
        return [(t, t + slot) for t in range(midnight, midnight + 12 * 1440, slot)]
    spans, opened = [], None
    for minute in range(midnight - 3 * 1440, midnight + 16 * 1440, 15):
        local = moment(minute, zone)
        if HOURS[hours](local.weekday(), local.hour + local.minute / 60):
            opened = minute if opened is None else opened
        elif opened is not None:
            spans += [(t, t + slot) for t in range(opened, minute - slot + 1, slot)]
            opened = None
    return spans


@pytest.mark.parametrize("hours", HOURS)
def test_every_question_agrees_with_the_listing(rng, hours):
    seen = Counter()
    for _ in range(50):
        name, day = rng.choice(CHANGES)
        zone, slot = ZoneInfo(name), rng.choice([100, 120, 165])
        midnight = minutes(datetime.combine(day, time(), zone))
        spans = listed_slots(zone, midnight, hours, slot)
        spread, width = rng.choice(
            [
                (900, 1100),
                (1800, 1500),
                (4000, 4000),
                (200, 700),
                (60, 600),
                (900, 9000),
                (900, 9000),
            ]
        )
        release = [midnight + 600] + [midnight + 600 + rng.randrange(spread) for _ in range(6)]
        deadline = [r + rng.randint(width // 2, width) for r in release]
        capacity = []
        for _ in range(rng.randrange(3)):
            since = midnight + rng.randrange(3000)
            capacity.append((since, since + rng.randint(1, 700), rng.choice([0, 2])))
        problem = Problem(
            release=[moment(t, zone) for t in release],
            deadline=[moment(t, UTC) for t in deadline],
            weight=[rng.randrange(5) for _ in release],
            capacity=[(moment(a, zone), moment(b, zone), count) for a, b, count in capacity],
            slot=slot * MINUTE,
            hours=hours,
            timezone=name,
        )
        seen += compare_every_question(problem, release, deadline, spans, capacity, minutes)
    assert seen["feasible"] >= 3, seen
    assert seen["overloaded"] + seen["hopeless"] >= 2, seen


def test_a_backlog_runs_on_through_many_pages_of_the_calendar():
    mondays = [datetime(2026, 1, 5, 9) + timedelta(weeks=k) for k in range(300)]
    options = {"release": "2026-01-01", "slot": "1h", "hours": "Mo 09:00-10:30"}
    assert ask(solve, Problem(deadline=[None] * 300, **options)).start.tolist() == mondays
    late = ask(least_late, Problem(deadline=["2026-01-05 10:00"] * 300, **options))
    assert late.lateness == timedelta(weeks=299)


@pytest.mark.parametrize("kind", ["slot", "length"])
@pytest.mark.parametrize("zone", [None, "America/New_York", "Pacific/Auckland"])
def test_far_times_do_not_unroll_the_calendar(monkeypatch, kind, zone):
    from slotfit.model.time.calendars.hours import Hours

    listed, original = [], Hours._edges
    monkeypatch.setattr(Hours, "_edges", lambda *a: listed.append(a[2] - a[1]) or original(*a))
    problem = Problem(
        release=["2026-05-04", "2026-05-04", "7000-01-01"],
        deadline=["9999-12-31", None, "9999-12-31"],
        capacity=[("2026-05-04 10:00", "5000-01-01", 0)],
        hours="Mo-Fr 09:00-17:00",
        timezone=zone,
        **{kind: "1h"},
    )
    assert [start.year for start in ask(solve, problem).start] == [2026, 5000, 7000]
    if kind == "slot":
        latest = ask(tighten, problem).latest
        assert (latest[0].replace(tzinfo=None), latest[1]) == (datetime(9999, 12, 31, 16), None)
    assert sum(listed) < 20 * 365 * 86_400 * 10**6


@pytest.mark.parametrize("hours", ["09:00-09:30", "2025 Mo-Fr 09:00-17:00", "off"])
@pytest.mark.parametrize("kind", ["slot", "length"])
def test_hours_that_never_offer_a_slot_again(hours, kind):
    problem = Problem(release="2026-05-04", deadline=[None], hours=hours, **{kind: "1h"})
    assert ask(solve, problem).slots == ask(least_late, problem).slots == 0


def test_day_slots_are_calendar_days():
    days = [date(2026, 3, 7), date(2026, 3, 8), date(2026, 3, 9)]
    problem = Problem(
        release=days[0], deadline=[days[2]] * 3, slot="1d", timezone="America/New_York"
    )
    assert ask(solve, problem).start.tolist() == days
    weekdays = Problem(release=days[0], deadline=[days[2]] * 2, slot="1d", hours="Mo-Fr")
    assert len(ask(fit_most, weekdays).dropped) == 1
    assert "2 jobs need 2026-03-09, which has 1 slot" in str(solve(weekdays))


def test_origin_moves_the_grid_of_its_own_opening_period_only():
    options = {"deadline": ["2026-05-05"] * 3, "slot": "1h", "hours": "09:15-11:30"}
    moved = ask(solve, Problem(origin="2026-05-04 09:20", **options))
    assert [f"{start:%d %H:%M}" for start in moved.start] == ["04 09:20", "04 10:20", "05 09:15"]
    assert ask(solve, Problem(origin="2026-05-04", **options)).start[0].minute == 15


def test_times_of_day_plan_one_day():
    problem = Problem(release=time(22), deadline=[time(0), "24:00"], slot="1h")
    assert ask(solve, problem).end.tolist() == [time(23), time(0)]
    assert not ask(least_late, Problem(release="22:00", deadline=["23:00"] * 3, slot="1h"))


@pytest.mark.parametrize(
    ("release", "words"),
    [
        ("2026-03-08 02:30", "02:30.*never happened"),
        ("2026-11-01 01:30", "01:30.*twice.*-04:00.*-05:00"),
        (np.datetime64("2026-11-01T01:30"), "01:30.*twice"),
        (datetime(2026, 3, 8, 2, 30, tzinfo=ZoneInfo("America/New_York")), "never happened"),
    ],
)
def test_local_times_that_are_not_one_instant(release, words):
    with pytest.raises(InputError, match=words):
        Problem(release=[release], deadline=["2027-01-01"], slot="1h", timezone="America/New_York")


def test_a_midnight_that_never_happened_still_begins_its_day():
    day = date(2018, 11, 4)
    problem = Problem(release=day, deadline=[day] * 24, slot="1h", timezone="America/Sao_Paulo")
    assert ask(solve, problem).slots == 23
    days = Problem(
        release=datetime(2018, 11, 3, 9), deadline=[None], slot="1d", timezone="America/Sao_Paulo"
    )
    assert ask(solve, days).start[0].isoformat() == "2018-11-04T01:00:00-02:00"


def test_zoned_and_unzoned_times_need_a_timezone():
    times = {"release": ["2026-05-04 09:00+02:00"], "deadline": ["2026-05-04 10:00"], "slot": "1h"}
    with pytest.raises(InputError, match="timezone"):
        Problem(**times)
    start = ask(solve, Problem(**times, timezone="europe/london")).start[0]
    assert start.isoformat() == "2026-05-04T08:00:00+01:00"


@pytest.mark.parametrize(
    ("everyday", "standard"),
    [
        ("Mon-Fri 9:00-17:00", "Mo-Fr 9:00-17:00"),
        ("monday to friday 9am - 5:30pm", "Mo-Fr 09:00-17:30"),
        ("weekdays 9-12, 13-17", "Mo-Fr 09:00-12:00,13:00-17:00"),
        ("Tues, Thurs: 1-5pm; SAT 8.30–12.00", "Tu,Th 13:00-17:00; Sa 08:30-12:00"),
        ("Mon-Fri 9-17; December 24-26 off", "Mo-Fr 09:00-17:00; Dec 24-26 off"),
        ("daily 10pm-6am", "Mo-Su 22:00-06:00"),
        ("24/7", "24/7"),
    ],
)
def test_everyday_hours(everyday, standard):
    assert standard_syntax(everyday) == standard


@pytest.mark.parametrize(
    "hours",
    ["whenever", "", "Mo-Fr 9-5", "Mo-Fr 09:00-17:00; SH off", "Mo 9:00-12:00; 13:00-17:00", 9],
)
def test_hours_that_would_be_misread_are_refused(hours):
    with pytest.raises(InputError, match="hours"):
        standard_syntax(hours)
