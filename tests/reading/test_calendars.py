"""iCalendar files as jobs, as times taken, and as plans."""

import json

import pytest

from slotfit import InputError
from slotfit.reading.formats.calendars import read_calendar
from slotfit.reading.options import Reading

BERLIN = "TZID=Europe/Berlin"
JOBS = "id,who,release,due\nA,Kim,2026-11-02 09:00,2026-11-02 12:00\n"


def calendar(*events):
    lines = [f"BEGIN:VEVENT UID:{k} {event} END:VEVENT" for k, event in enumerate(events)]
    return "\r\n".join(f"BEGIN:VCALENDAR VERSION:2.0 {' '.join(lines)} END:VCALENDAR".split())


def starts(cli, command, jobs=None):
    schedule = json.loads(cli(f"{command} --format json", jobs).stdout)["schedule"]
    return [row["start"] for row in schedule]


def test_each_occurrence_is_a_window(cli):
    weekly = (
        f"SUMMARY:Ana DTSTART;{BERLIN}:20261019T090000 DURATION:PT1H RRULE:FREQ=WEEKLY;COUNT=3"
        f" EXDATE;{BERLIN}:20261026T090000"
    )
    jobs = calendar("SUMMARY:Bo DTSTART:20261019T070000Z DTEND:20261019T080000Z", weekly)
    assert starts(cli, "solve jobs.csv --one-per name", jobs) == [
        "2026-10-19T09:00:00+02:00",
        "2026-11-02T09:00:00+01:00",
    ]


@pytest.mark.parametrize(
    ("more", "hour"),
    [
        ("RRULE:FREQ=WEEKLY", "11"),
        ("RRULE:FREQ=WEEKLY;COUNT=2", "09"),
        ("RRULE:FREQ=WEEKLY STATUS:CANCELLED", "09"),
        ("RRULE:FREQ=WEEKLY TRANSP:TRANSPARENT", "09"),
    ],
)
def test_a_calendar_named_after_somebody_takes_their_time(cli, tmp_path, more, hour):
    event = f"SUMMARY:Round DTSTART:20200106T090000 DTEND:20200106T103000 {more}"
    (tmp_path / "kim.ics").write_text(calendar(event))
    found = starts(cli, "solve jobs.csv --slot 1h --people who --busy kim.ics", JOBS)
    assert found == [f"2026-11-02T{hour}:00:00"]


def test_an_event_marked_as_free_is_a_time_available(cli, tmp_path):
    event = "SUMMARY:Open DTSTART:20261102T110000 DTEND:20261102T120000 TRANSP:TRANSPARENT"
    (tmp_path / "kim.ics").write_text(calendar(event))
    found = starts(cli, "solve jobs.csv --slot 1h --people who --available kim.ics", JOBS)
    assert found == ["2026-11-02T11:00:00"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (calendar("SUMMARY:A DTSTART:20261102T090000 DURATION:PT1H RRULE:FREQ=DAILY"), "--until"),
        (calendar("SUMMARY:A DTSTART;TZID=Nowhere:20261102T090000"), "Nowhere"),
        (calendar("SUMMARY:A DTSTART:soon"), "DTSTART"),
        (calendar("SUMMARY:A DTSTART:20261102T090000")[:-20], "cut short"),
    ],
)
def test_faults_are_named(cli, text, words):
    assert words in cli("solve jobs.csv --slot 1h", text, exit=2).stderr


def test_a_written_calendar_is_a_plan_even_for_a_single_date(cli, tmp_path):
    jobs = "id,Date,Start,End,room\nA,2026-11-02,9:00,11:00,Lab\nB,2026-11-02,9:00,10:00,\n"
    options = "--slot 1h --machines Aula,Lab --on room"
    cli(f"solve jobs.csv {options} -o plan.ics", jobs)
    assert "DTSTART:20261102T090000" in (tmp_path / "plan.ics").read_text()
    cli(f"verify jobs.csv plan.ics {options}")
    changed = jobs.replace("9:00,10:00", "12:00,13:00")
    cli(f"verify jobs.csv plan.ics {options}", changed, exit=1)
    again = json.loads(cli(f"replan jobs.csv plan.ics {options} --format json").stdout)
    assert again["moved"] == ["B"]


def times(*events, head=""):
    text = calendar(*events).replace("VERSION:2.0", f"VERSION:2.0{head}")
    return read_calendar(text.encode(), Reading()).frame.select("start", "end").rows()


@pytest.mark.parametrize("until", ["20270303", "20270303T200000"])
@pytest.mark.parametrize("head", ["", "\r\nX-WR-TIMEZONE:America/Denver"])
@pytest.mark.parametrize("zone", ["", f";{BERLIN}", ";TZID=America/Denver", ";TZID=Asia/Tokyo"])
@pytest.mark.parametrize("hour", ["00", "20"])
def test_a_series_includes_its_last_day(until, head, zone, hour):
    event = f"SUMMARY:A DTSTART{zone}:20270301T{hour}0000 RRULE:FREQ=DAILY;UNTIL={until}"
    assert len(times(f"{event} DURATION:PT1H", head=head)) == 3


@pytest.mark.parametrize(
    ("event", "end"),
    [
        ("20270327T220000 DURATION:PT8H", "2027-03-28T07:00:00+02:00"),
        ("20270327T220000 DURATION:PT24H", "2027-03-28T23:00:00+02:00"),
        ("20270327T220000 DURATION:P1D", "2027-03-28T22:00:00+02:00"),
        ("20270327T220000 DURATION:P1W", "2027-04-03T22:00:00+02:00"),
        ("20270326T220000 DURATION:P1DT8H", "2027-03-28T07:00:00+02:00"),
        ("20271030T220000 DURATION:PT8H", "2027-10-31T05:00:00+01:00"),
        ("20270326T220000 DURATION:PT8H RRULE:FREQ=DAILY;COUNT=2", "2027-03-28T07:00:00+02:00"),
        (
            f"20270326T220000 DTEND;{BERLIN}:20270327T060000 RRULE:FREQ=DAILY;COUNT=2",
            "2027-03-28T07:00:00+02:00",
        ),
        (
            f"20270326T220000 DURATION:PT8H RDATE;VALUE=PERIOD;{BERLIN}:20270401T090000/PT1H",
            "2027-04-01T10:00:00+02:00",
        ),
    ],
)
def test_hours_elapse_and_days_follow_the_clock(event, end):
    assert times(f"SUMMARY:A DTSTART;{BERLIN}:{event}")[-1][1] == end


def test_an_hourly_series_of_many_years(cli, tmp_path):
    event = "SUMMARY:A DTSTART:20200303T090000 DURATION:PT1H RRULE:FREQ=HOURLY;INTERVAL=2"
    (tmp_path / "kim.ics").write_text(calendar(event))
    found = starts(cli, "solve jobs.csv --slot 1h --people who --busy kim.ics", JOBS)
    assert found == ["2026-11-02T10:00:00"]


@pytest.mark.parametrize("rule", ["DAILY;COUNT=200000", "HOURLY;UNTIL=99991231"])
def test_too_many_repeats_are_refused_before_any_is_made(monkeypatch, rule):
    monkeypatch.delattr("recurring_ical_events.of")
    with pytest.raises(InputError, match='"A" repeats past the limit of 100,000'):
        times(f"SUMMARY:A DTSTART;{BERLIN}:20270301T090000 RRULE:FREQ={rule}")


def test_what_is_not_used_is_no_fault():
    event = "SUMMARY:A DTSTART:20270301T090000 DURATION:PT1H"
    found = times(f"{event} CREATED:00001231T000000Z", f"{event} RRULE:FREQ=DAILY STATUS:CANCELLED")
    assert found == [("2027-03-01T09:00:00", "2027-03-01T10:00:00")]


def test_an_excluded_time_leaves_the_hours_beside_it():
    event = f"SUMMARY:A DTSTART;{BERLIN}:20270301T090000 DURATION:PT30M RRULE:FREQ=HOURLY;COUNT=3"
    found = times(f"{event} EXDATE;{BERLIN}:20270301T100000")
    assert [start[11:16] for start, _ in found] == ["09:00", "11:00"]
