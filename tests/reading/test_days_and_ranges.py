"""Days, ranges and headings as people write them."""

import json
import subprocess
import sys
from datetime import date, datetime, time

import openpyxl
import polars as pl
import pytest
from babel import Locale

from slotfit import read, solve
from slotfit.reading.cells.dates import read_date, read_weekday
from slotfit.reading.cells.phrases import read_phrase

MINUTE = 60_000_000


def said(phrase):
    def day(part):
        return part and (f"w{part.weekday}" if part.weekday is not None else "date")

    def clock(part):
        return part and "{}:{:02}".format(*divmod(part.ticks // MINUTE, 60))

    parts = [day(phrase.day), clock(phrase.start), day(phrase.end_day), clock(phrase.end)]
    return " ".join(filter(None, parts))


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("Wed 3:30pm-4:30pm", "w2 15:30 16:30"),
        ("November 2026 Mon 30 11:00 AM – 11:30 AM", "date 11:00 11:30"),
        ("November 2026 Mon 30", "date"),
        ("Thu 5pm-6pm", "w3 17:00 18:00"),
        ("9-10am", "9:00 10:00"),
        ("11-1pm", "11:00 13:00"),
        ("1:30-2:30 p.m.", "13:30 14:30"),
        ("9am-5", "9:00 17:00"),
        ("10am to noon", "10:00 12:00"),
        ("Montag 9 bis 10 Uhr", "w0 9:00 10:00"),
        ("mardi de 9h à 10h30", "w1 9:00 10:30"),
        ("Fridays (9.30-10.15)", "w4 9:30 10:15"),
        ("2026-11-02 09:00-09:30", "date 9:00 9:30"),
        ("2 de noviembre de 2026 9:00-10:00", "date 9:00 10:00"),
        ("2026-11-02T22:00 - 2026-11-03T02:00", "date 22:00 date 2:00"),
        ("2026-11-02 - 2026-11-04", "date date"),
        ("Mon-Wed", "w0 w2"),
        ("1:20P", "13:20"),
    ],
)
def test_phrases(text, meaning):
    assert said(read_phrase(text)) == meaning


@pytest.mark.parametrize(
    "text", ["", "Mon 30", "Mon 9", "Nov 9-10", "9-25", "9-10, 11-12", "ask me"]
)
def test_what_is_no_phrase(text):
    assert read_phrase(text) is None


@pytest.mark.parametrize(
    "language", ["en", "de", "de_AT", "fr", "es", "it", "nl", "pt", "sv", "ru", "tr", "fi"]
)
def test_names_of_months_and_weekdays(language):
    locale = Locale.parse(language)
    for number, name in locale.months["format"]["wide"].items():
        assert read_date(f"4 {name} 2026") == read_date(f"2026-{number}-4"), name
    for number, name in locale.days["format"]["wide"].items():
        assert read_weekday(name) == number, name


@pytest.mark.parametrize(
    "text",
    ["3 Mrz 2026", "Di, 3. März 2026", "mar. 3 mars 2026", "Tue, Mar 3rd 26", "2026년 3월 3일"],
)
def test_spellings_of_one_date(text):
    assert read_date(text) == read_date("2026-03-03")


def test_english_tables_load_no_other_language(tmp_path):
    (tmp_path / "a.csv").write_text("Name,Note,Date,Start,End\nAna,room 5,4 May 2026,9:00,9:30\n")
    code = "import slotfit, sys; slotfit.read('a.csv', slot='30min'); print('babel' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).strip() == b"False"


def starts(cli, jobs, options):
    done = cli(f"solve jobs.csv --format json {options}", jobs.replace("|", "\n") + "\n")
    found = [str(row["start"]) for row in json.loads(done.stdout)["schedule"]]
    return ", ".join(text.removeprefix("2026-11-") for text in found)


TWO_DAYS = "02T09:00:00, 03T09:00:00"
HOUR = "--slot 1h"
MONDAY = "--slot 1h --origin 2026-11-02"


@pytest.mark.parametrize(
    ("jobs", "options", "expected"),
    [
        ("Date,Start,End|2026-11-02,9:00,10:00|2026-11-03,9:00,10:00", HOUR, TWO_DAYS),
        ("Day,Date,From,To|Mo,2.11.2026,9:00,10:00|Di,3.11.2026,9:00,10:00", HOUR, TWO_DAYS),
        ("Date,Start,End|2026-11-02 00:00:00,9am,10am|2026-11-03 00:00:00,9am,", HOUR, TWO_DAYS),
        ("Day,Start,End|Monday,9:00,10:00|Tuesday,9:00,10:00", MONDAY, TWO_DAYS),
        ("Wochentag,Start,End|Montag,9:00,10:00|Dienstag,9:00,10:00", MONDAY, TWO_DAYS),
        ("Start,End|Mon 9am,Mon 10am|Tue 9:00,Tue", MONDAY, TWO_DAYS),
        ("Day,Start,End|Mon,9:00,10:00|Tue,9:00,10:00", HOUR, "Mon 09:00, Tue 09:00"),
        ("Date,Time|2026-11-02,9-10am|2026-11-03,9:00-10:00", HOUR, TWO_DAYS),
        ("Day,Slot|Mon,9-10|Tue,9-10", MONDAY, TWO_DAYS),
        ("Window|2026-11-02 09:00-10:00|2026-11-03 09:00-10:00", HOUR, TWO_DAYS),
        ("Window|Mon 9-10|Tue 9am - Wed 9am", f"{MONDAY} --deadline Window", TWO_DAYS),
        (
            "Order Date,Delivery Date,Delivery Window|2026-10-01,2026-11-02,9am-10am"
            "|2026-10-02,2026-11-03,9am-10am",
            HOUR,
            TWO_DAYS,
        ),
        (
            "Start Date,Start Time,End Date,End Time|2026-11-02,23:00,2026-11-03,01:00",
            "--length 2h",
            "02T23:00:00",
        ),
        ("Window|480-500|480-520", "--length 20", "480, 500"),
        # One day is left out, unless another input has a date.
        ("Date,Start,End|2026-11-02,9:00,10:00", HOUR, "09:00:00"),
        ("Date,Start,End|2026-11-02,9:00,10:00", MONDAY, "02T09:00:00"),
        ("Date,Start,End|2026-11-02,8:00,10:00", f"{HOUR} --hours 'Mo 9-17'", "02T09:00:00"),
        ("Date,Start,End|2026-11-02,8:00,10:00", f"{HOUR} --hours 9-17", "09:00:00"),
        (
            "Birth Date,Start,End|1990-01-01,9:00,11:00|1991-01-01,9:00,10:00",
            HOUR,
            "10:00:00, 09:00:00",
        ),
        ("Window|2026-11-02 - 2026-11-02|2026-11-02 - 2026-11-03", "--slot 1d", "02, 03"),
        # Backward ranges.
        ("start,end|22:00,02:00|22:00,23:00", HOUR, "23:00:00, 22:00:00"),
        ("start,end|10pm,2am|10pm,11pm", HOUR, "23:00:00, 22:00:00"),
        ("start,end|12:30,1:30|1:30,2:30|7:00,8:00", "--length 1h", "12:30:00, 13:30:00, 07:00:00"),
        ("Window|12:30-1:30|1:30-2:30", "--length 1h", "12:30:00, 13:30:00"),
        ("start,end|1:30,2:30", "--length 1h", "01:30:00"),
        ("start,end|1:20P,2:30P|8:00A,9:10A", "--length 70min", "13:20:00, 08:00:00"),
        (
            "Date,Start,End|2026-11-02,23:00,01:00|2026-11-02,23:00,00:00|2026-11-04,09:00,00:00",
            HOUR,
            "03T00:00:00, 02T23:00:00, 04T09:00:00",
        ),
        ("Window|2026-11-02 23:00-01:00", "--length 2h", "02T23:00:00"),
        ("start,end|Sun 23:00,Mon 1:00", "--length 2h", "Sun 23:00"),
        ("due,ready|2026-11-02 04:00-05:00,2026-11-02 03:00-05:00", HOUR, "02T03:00:00-05:00"),
        (
            "Slot start,Slot end|2026-11-02 03:00-05:00,2026-11-02 04:00-05:00",
            f"{HOUR} --release 'Slot start' --deadline 'Slot end'",
            "02T03:00:00-05:00",
        ),
        # Headings.
        ("Tasks,Releases,Deadlines|a,3,9", "", "3"),
        ("DELIVERY_TIME_WINDOW_FROM_MIN,DELIVERY_TIME_WINDOW_TO_MIN|480,500", "", "480"),
        ("Orders for May|Shop,tw_early,tw_late,Distance to depot|Task,4,9,1", "", "4"),
        ("Available From,Available To,Assigned To|09:00,10:00,Kim", HOUR, "09:00:00"),
        ("Earliest arrival,Latest arrival|5,5", "", "5"),
        ("deadline,Time window from|9,4", "", "0"),
        ("Start,End,Available|9,10,1|14,15,1", "", "9, 14"),
        ("Start,End,Available|9,10,3|14,15,1", "", "3, 1"),
        ("id,release,deadline|,(min),(min)|A,1,2", "", "1"),
        (
            "start,end,duration|hh:mm,hh:mm,min|9:00,10:00,20|9:00,10:00,20",
            "",
            "09:00:00, 09:20:00",
        ),
        ("^id$,^due$,^note$|A,1,x y|,,", "", "0"),
    ],
)
def test_tables_are_read_as_meant(cli, jobs, options, expected):
    assert starts(cli, jobs, options) == expected


@pytest.mark.parametrize(
    "jobs",
    [
        "release,deadline\n22:00,02:00\n",
        "start,due\n12:30,1:30\n",
        "start,end\n10:00,09:00\n",
        "start,end\n12:30,01:30\n",
        "start,end\n12:30,1:30\n14:00,15:00\n",
    ],
)
def test_other_backward_windows_stay_empty(cli, jobs):
    assert "taken to" not in cli("solve jobs.csv --slot 30min", jobs, exit=1).stderr


@pytest.mark.parametrize(
    ("jobs", "exit", "words"),
    [
        ("start,end\n22:00,02:00\n", 0, "past midnight"),
        ("start,end\n12:00,1:00\n", 0, "12-hour clock"),
        ("Day,Start,End\n1,9:00,11:00\n2,9:00,11:00\n", 0, "share one day"),
        ("Start,End,Break\n9:00,11:00,9:30-9:45\n", 0, '"Break" may hold days or times'),
        ("Start,End,Available\n9:00,11:00,yes\n9:00,11:00,no\n", 0, "rows that say no"),
        ("Day,Start,End\nMon,9:00,10:00\nTue,9:00,10:00\n,9:00,10:00\n", 2, "line 4"),
        ("Day,Start,End\nMon,9:00,10:00\nsoon,9:00,10:00\n", 2, '"soon"'),
        ("Date,Start,End\n3/4/2026,9:00,10:00\n4/4/2026,9:00,10:00\n", 2, "--date-order"),
        ("start,end\nMon 9:00,Mon 10:00\n2026-11-02 9:00,Mon 10:00\n", 2, "weekday among dates"),
        ('Window\n9:00-10:00\n"9-10, soon"\n', 2, "not understood"),
        ("Day,Start,End\nMon-Fri,9:00,11:00\nsoon,9:00,10:00\n", 2, '"soon"'),
        ("id,Amount due\nA,5\n", 2, "no deadline column"),
        ("a title, too\n" * 120 + "id,release,deadline\nA,0,1\n", 2, "line 121"),
    ],
)
def test_guesses_are_told_and_doubts_refused(cli, jobs, exit, words):
    assert words in cli("solve jobs.csv --slot 1h", jobs, exit=exit).stderr


def test_each_group_may_have_a_day_of_its_own(cli):
    jobs = "Date,Start,End\n2026-11-02,9:00,10:00\n2026-11-03,9:00,10:00\n"
    assert (
        cli("solve jobs.csv --slot 1h --by Date --format csv", jobs).stdout.count(",09:00:00") == 2
    )


@pytest.mark.parametrize(
    "rows",
    ["date,start,end,machines\n2026-11-02,8:00,9:00,0", "date,time,rooms\n2026-11-02,8-9am,0"],
)
def test_capacity_may_have_a_column_of_days(cli, tmp_path, rows):
    (tmp_path / "rooms.csv").write_text(rows)
    jobs = "Date,Start,End|2026-11-02,8:00,10:00"
    options = f"{HOUR} --capacity rooms.csv"
    assert starts(cli, jobs, options) == "02T09:00:00"
    assert starts(cli, f"{jobs}|2026-11-03,8:00,10:00", options) == "02T09:00:00, 03T08:00:00"


@pytest.mark.parametrize("day", [date, datetime])
def test_typed_days_and_times_are_joined(day, tmp_path):
    rows = [(day(2026, 11, k), time(23), time(1)) for k in (2, 3)]
    book = openpyxl.Workbook()
    for row in [("Date", "Start", "End"), *rows]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    for source in (pl.DataFrame(rows, ["Date", "Start", "End"], orient="row"), tmp_path / "a.xlsx"):
        ends = solve(read(source, length="2h")).to_frame()["end"]
        assert ends.to_list() == [datetime(2026, 11, k, 1) for k in (3, 4)]


@pytest.mark.parametrize("form", ["csv", "xlsx", "json", "parquet"])
@pytest.mark.parametrize(
    "jobs",
    [
        "id,Day,Window,note\nA,Sun,23:00-01:00,=x y\nB,Sun,23:00-24:00,\nC,Mon,9-10am,\n",
        "id,Date,Start,End\nA,2026-11-02,9:00,10:00\nB,2026-11-03,9:00,10:00\n",
        "id,start,end\nA,23:00,01:00\nB,23:00,24:00\n",
    ],
)
def test_plans_are_read_back(cli, jobs, form):
    cli(f"solve jobs.csv --slot 1h -o plan.{form}", jobs)
    cli(f"verify jobs.csv plan.{form} --slot 1h")


def test_a_heading_like_a_pattern_is_written_as_it_came(cli, tmp_path):
    cli("solve jobs.csv -o plan.csv", "id,deadline,^note$\nA,1,=x y\n")
    assert (tmp_path / "plan.csv").read_text().splitlines()[0].endswith(",^note$")
    cli("verify jobs.csv plan.csv")
