import pickle
import warnings
import zoneinfo
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

import polars as pl
import pytest
import tzdata
from opening_hours import OpeningHours

from slotfit import (
    InputError,
    Problem,
    VerificationError,
    fit_most,
    least_late,
    offers,
    read,
    solve,
    verify,
)
from slotfit.model.links import Links
from slotfit.model.time.calendars.calendar import Calendar
from slotfit.model.time.calendars.hours import Hours
from slotfit.model.time.parsing import zone_names
from slotfit.model.time.zones import EPOCH, MICROSECOND, as_datetime


def open_hours(hours, day="2026-05-09", **settings):
    """The hours of a day, by default a Saturday, at which a job can start."""
    problem = Problem(release=day, deadline=[day] * 24, slot="1h", hours=hours, **settings)
    return sorted(start.hour for start in fit_most(problem).schedule.start)


@pytest.mark.parametrize(
    ("hours", "expected"),
    [
        ('Mo-Fr 09:00-17:00; Sa "by appointment"', []),
        ('Mo-Fr 09:00-17:00 || "call; or write, PH too"', []),
        ('Sat 9-11 "ring first"', []),
        ('Sa 09:00-11:00 open "ring first"', [9, 10]),
        ('Sa 09:00-11:00, Sa 14:00-16:00 "by appointment"', [9, 10]),
        ('Fr 09:00-11:00 "ask", Sa 14:00-16:00', [14, 15]),
        ('09:00-11:00; Su off "rest"', [9, 10]),
        ("Sa 17:00+", []),
        ("Sa 17:00+ open", []),
        ("09:00-11:00; Sa 17:00+; Su off", []),
        ("Sa 09:00-11:00,17:00+", [9, 10]),
        ("Sat 9:00-11:00, 17:00+", [9, 10]),
        ("Sa 09:00-11:00, Sa 17:00+", [9, 10]),
        ("Sa 09:00-11:00+", [9, 10]),
        ("Sa 11:00-14:00; 12:00-13:00 off", [11, 13]),
        ("Sat 11am-2pm; 12pm-1pm closed; Sun off", [11, 13]),
        ("Sa 11:00-14:00; 13:00+ off", [11, 12]),
        ("Fr 22:00-03:00; 01:00-02:00 off", [0, 2]),
    ],
)
def test_only_what_is_known_to_be_open_is_open(hours, expected):
    assert open_hours(hours) == expected


def test_public_holidays_are_those_of_the_country():
    hours = "Mon-Fri 9-11; ph off"
    assert open_hours(hours, "2026-05-01", country="de") == []
    assert open_hours(hours, "2026-05-01", country="US") == [9, 10]
    with pytest.raises(InputError, match="say whose with `country`"):
        open_hours(hours)
    with pytest.raises(InputError, match='`country` "Germany" has no list'):
        open_hours(hours, country="Germany")
    with pytest.raises(InputError, match="DE in 2150 are not known"):
        open_hours(hours, "2150-05-01", country="DE")


@pytest.mark.parametrize(
    ("country", "day"),
    [
        ("GB", "2027-01-01"),
        ("TR", "2027-03-10"),
        ("CN", "2027-10-05"),
        ("JP", "2027-03-22"),
        ("SE", "2027-12-24"),
        ("CA", "2027-10-11"),
        ("AU", "2027-12-28"),
    ],
)
def test_holidays_that_lists_tend_to_lack(country, day):
    assert open_hours("Mo-Fr 09:00-11:00; PH off", day, country=country) == []


@pytest.mark.parametrize(
    ("country", "day", "is_holiday"),
    [
        ("GB-ENG", "2027-03-29", True),
        ("gb-sct", "2027-03-29", False),
        ("DE-BY", "2027-01-06", True),
        ("DE-BE", "2027-01-06", False),
        ("de-augsburg", "2028-08-08", True),
        ("CA-ON", "2027-11-11", False),
    ],
)
def test_a_region_has_its_own_holidays(country, day, is_holiday):
    with warnings.catch_warnings(action="error"):
        hours = open_hours("Mo-Fr 09:00-11:00; PH off", day, country=country)
    assert hours == ([] if is_holiday else [9, 10])


def test_an_unknown_region_is_refused_with_the_known():
    with pytest.raises(InputError, match="GB has GB-ENG, GB-NIR"):
        open_hours("24/7; PH off", country="GB-XY")


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        ({"country": "GB", "hours": "24/7; PH off"}, "2027-03-29 in GB-ENG, GB-NIR, GB-WLS"),
        ({"country": "CH", "machines": ["A"], "available": {"A": "24/7; PH off"}}, "regions of CH"),
        ({"country": "GB-ENG", "hours": "24/7"}, "closes no day by itself"),
        ({"country": "US", "hours": "24/7; PH off"}, "2027-03-26 in US-"),
        ({"country": "NL", "hours": "24/7; PH off"}, None),
        ({"country": "DK", "hours": "24/7; PH off"}, None),
    ],
)
def test_holidays_that_would_be_booked_get_one_warning(settings, warning):
    jobs = {"release": ["2027-03-22"], "deadline": ["2027-04-02"]}
    for make in (lambda **given: Problem(**jobs, **given), partial(read, pl.DataFrame(jobs))):
        with warnings.catch_warnings(record=True, action="always") as caught:
            make(slot="1h", **settings)
        assert [warning in str(each.message) for each in caught] == ([True] if warning else [])


@pytest.mark.parametrize("zone", [None, "America/New_York", "Asia/Tokyo"])
@pytest.mark.parametrize(
    "hours", [{"hours": "24/7; PH off"}, {"machines": ["A"], "available": {"A": "24/7; PH off"}}]
)
def test_a_window_may_not_reach_a_year_without_a_list(zone, hours):
    settings = {"release": "2100-12-20", "slot": "1h", "country": "DK", "timezone": zone} | hours
    assert solve(Problem(deadline=["2100-12-31", "9999-12-30", None], **settings))
    with pytest.raises(InputError, match="DK in 2101 are not known"):
        Problem(deadline=["2100-12-31", "2101-01-01 01:00"], **settings)


@pytest.mark.parametrize(
    "rules",
    [
        "Mo-Fr 09:00-17:00; PH off",
        "24/7; PH off",
        "Mo-Su 22:00-06:00; PH off",
        "PH 22:00-06:00",
        "Mo-Fr 09:00-17:00; Sa,PH 10:00-12:00",
        "PH,Su 10:00-12:00",
        "09:00-17:00; PH -1 day 09:00-12:00; PH off",
        "PH +2 days 20:00-02:00",
        "09:00-17:00; Dec PH off",
        "09:00-17:00; PH Mo-Fr off",
        "09:00-17:00; Sa PH off",
    ],
)
def test_holidays_act_as_in_the_parser_where_both_lists_agree(rules):
    span = datetime(2024, 1, 1), datetime(2030, 1, 1)
    periods = OpeningHours(rules, country="DE").intervals(*span)
    expected = [time for *times, state, _ in periods if str(state) == "open" for time in times]
    edges = Hours(rules, None, "DE")._edges(*((time - EPOCH) // MICROSECOND for time in span))
    assert list(map(as_datetime, edges)) == expected


@pytest.fixture
def old_system(tmp_path):
    """A system's database of 2020, in which Phoenix has the rules of Los Angeles."""
    (tmp_path / "zones/America").mkdir(parents=True)
    (tmp_path / "zones/tzdata.zi").write_text("# version 2020a\n")
    rules = Path(tzdata.__file__).with_name("zoneinfo") / "America/Los_Angeles"
    (tmp_path / "zones/America/Phoenix").write_bytes(rules.read_bytes())

    def look_in(folders):
        zoneinfo.reset_tzpath(folders)
        zoneinfo.ZoneInfo.clear_cache(only_keys=["America/Phoenix"])
        zone_names._newest.cache_clear()

    look_in([tmp_path / "zones"])
    yield tmp_path / "zones"
    look_in(None)


def test_the_newer_zone_database_is_used_throughout(old_system, cli):
    problem = Problem(
        release="2027-01-15 09:00", deadline=[None], slot="1h", timezone="America/Phoenix"
    )
    plan = pickle.loads(pickle.dumps(solve(problem)))
    start = plan.to_frame()["start"]
    assert plan.start[0].isoformat() == start[0].isoformat() == "2027-01-15T09:00:00-07:00"
    assert start.dt.hour()[0] == 9
    jobs = "id,release,deadline\nA,2027-01-15 09:00,2027-01-15 10:00\n"
    cli("solve jobs.csv --slot 1h --timezone America/Phoenix -o plan.ics", jobs)
    assert "DTSTART:20270115T160000Z" in Path("plan.ics").read_text()
    assert zone_names.as_zone("europe/berlin") is zoneinfo.ZoneInfo("Europe/Berlin")


def test_a_newer_system_wins(old_system):
    (old_system / "tzdata.zi").write_text("# version 2999a\n")
    zone = zone_names.as_zone("America/Phoenix")
    assert datetime(2027, 1, 15, tzinfo=zone).utcoffset() == timedelta(hours=-8)


def test_a_zone_that_polars_lacks_is_written(old_system, cli):
    (old_system / "Office").write_bytes((old_system / "America/Phoenix").read_bytes())
    jobs = "id,release,deadline\nA,2027-01-15 09:00,\nB,2027-07-15 09:00,\n"
    cli("solve jobs.csv --slot 1h --timezone Office -o plan.parquet", jobs)
    assert pl.read_parquet("plan.parquet")["start"].to_list() == [
        datetime(2027, 1, 15, 17, tzinfo=UTC),
        datetime(2027, 7, 15, 16, tzinfo=UTC),
    ]


def test_verify_lists_hours_only_until_it_finds_a_slot(monkeypatch):
    settings = {"release": "2026-05-04 09:00", "slot": "1h", "hours": "May 04 09:00-10:00"}
    conflict = solve(Problem(deadline=["2026-05-04"] * 2, **settings))
    periods, spans = Calendar.stretches, []

    def watched(calendar, low, high):
        spans.append(timedelta(microseconds=high - low))
        return periods(calendar, low, high)

    monkeypatch.setattr(Calendar, "stretches", watched)
    with pytest.raises(VerificationError, match="row 1 can run outside"):
        verify(Problem(deadline=["2026-05-04", None], **settings), conflict)
    assert max(spans) < timedelta(days=1000)


def test_a_group_looks_at_its_own_links_only(cli, monkeypatch):
    among, sizes = Links.among, []
    monkeypatch.setattr(
        Links, "among", lambda links, rows: sizes.append(len(links.before)) or among(links, rows)
    )
    rows = "".join(f"c{k},{k},9,b{k}\nb{k},{k},9,a{k}\na{k},{k},9,\n" for k in range(5))
    cli("solve jobs.csv --by g -o plan.csv", "id,g,deadline,after\n" + rows)
    assert pl.read_csv("plan.csv")["start"].to_list() == [2, 1, 0] * 5
    assert set(sizes) == {2}


def test_a_plan_may_not_run_on_into_a_year_without_a_list():
    settings = {
        "release": "2100-12-31 23:00",
        "slot": "1h",
        "hours": "24/7; PH off",
        "country": "DK",
    }
    one = Problem(deadline=[None], **settings)
    assert solve(one)
    for ask in (
        lambda: solve(Problem(deadline=[None, None], **settings)),
        lambda: least_late(Problem(deadline=["2100-12-31"] * 2, **settings)),
        lambda: offers(one, end="2101-01-02"),
    ):
        with pytest.raises(InputError, match="DK in 2101 are not known"):
            ask()
