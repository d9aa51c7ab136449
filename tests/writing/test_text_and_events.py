"""Users' text stays their text in every output, and a calendar's events keep their identity."""

import json
import uuid
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import icalendar
import openpyxl
import polars as pl
import pytest

import slotfit
from slotfit.model.wording import quoted, respelled, telling_words_apart

DAY = "2026-05-04 09:00,2026-05-04 17:00"
HEAD = "id,release,deadline"


def sheet():
    return list(openpyxl.load_workbook("plan.xlsx").active.values)


def events(cli, jobs, options="--slot 1h", name="jobs.csv"):
    Path(name).write_text(jobs)
    cli(f"solve {name} {options} -o plan.ics")
    return icalendar.Calendar.from_ical(Path("plan.ics").read_bytes()).walk("VEVENT")


def uids(*arguments, **options):
    return [str(event["uid"]) for event in events(*arguments, **options)]


@pytest.mark.parametrize("text", ["2026-05-04-0017", "2026-05-04", "12:30", "<r>a & b</r>"])
def test_only_what_was_read_as_a_time_is_one_in_a_workbook(cli, text):
    cli("solve jobs.csv --slot 1h -o plan.xlsx", f"{HEAD},<r>&</r>\n{text},{DAY},{text}")
    headings, row = sheet()
    assert headings[-1] == "<r>&</r>"
    assert (row[0], *row[-2:]) == (text, datetime(2026, 5, 4, 17), text)


@pytest.mark.parametrize("heading", ["^note$", "^.*$", "*"])
@pytest.mark.parametrize("form", ["csv", "tsv", "xlsx", "parquet", "ics", "json"])
def test_a_heading_is_no_pattern(cli, heading, form):
    jobs = f"{HEAD},{heading}\nA,{DAY},=x\nB,{DAY},y\nC,{DAY},=x"
    cli(f"fit-most jobs.csv --slot 1h --by '{heading}' -o plan.{form}", jobs)
    if form == "xlsx":
        assert [row[-1] for row in sheet()] == [heading, "=x", "y", "=x"]
    elif form == "parquet":
        assert pl.read_parquet("plan.parquet").to_dict(as_series=False)[heading][0] == "=x"
    else:
        wanted = {"ics": f"{heading}: =x", "json": '"=x"'}.get(form, "'=x")
        assert wanted in Path(f"plan.{form}").read_text().replace("\n ", "")


def test_a_heading_is_no_pattern_in_a_conflict(cli):
    done = cli("solve jobs.csv", "id,deadline,^note$\nA,1,x\nB,9,y\nC,1,z", exit=1)
    assert [line.split(",")[-1] for line in done.stdout.splitlines()] == ["^note$", "x", "z"]


@pytest.mark.parametrize(("in_memory", "part"), [(9, "sharedStrings"), (0, "worksheets/sheet1")])
def test_xml_is_well_formed_whatever_the_text(cli, monkeypatch, in_memory, part):
    monkeypatch.setattr("slotfit.writing.to_xlsx.ROWS_IN_MEMORY", in_memory)
    jobs = "id,deadline,g\ufffe\nA\ufffe\uffff,1,<r>\ufffe</r>"
    cli("solve jobs.csv --by g\ufffe -o plan.xlsx --plot plan.svg", jobs)
    assert "A\\ufffe\\uffff" in ElementTree.parse("plan.svg").getroot().itertext()
    cells = ElementTree.fromstring(ZipFile("plan.xlsx").read(f"xl/{part}.xml"))
    assert "A_xFFFE__xFFFF_" in cells.itertext()
    assert all(tag in "".join(cells.itertext()) for tag in ("<r>", "</r>"))  # As text.


@pytest.mark.parametrize(
    ("window", "options", "label"),
    [
        ("9999-12-31 09:00,9999-12-31", "--slot 1h", "9999-12-31"),
        ("9999-12-31 09:00,9999-12-31 12:00", "--slot 1h --timezone Asia/Tokyo", "9999-12-31"),
        ("9999-12-01,9999-12-30", "--slot 1d", "9999-12-30"),
        ("2026-01-01,9999-12-31", "--slot 1d", "2026-01-01"),
        ("0001-01-01 00:00,0001-01-01 09:00", "--slot 1h", "0001-01-01"),
    ],
)
def test_pictures_reach_the_ends_of_the_calendar(cli, window, options, label):
    cli(f"tighten jobs.csv {options} --plot plan.svg", f"{HEAD}\nA,{window}")
    assert label in "".join(ElementTree.parse("plan.svg").getroot().itertext())


def test_a_job_with_an_id_keeps_its_uid(cli):
    wanted = [str(uuid.uuid5(uuid.NAMESPACE_URL, "slotfit:jobs.csv:A"))]
    jobs = f"{HEAD}\nA,{DAY}"
    assert uids(cli, jobs) == wanted != uids(cli, jobs, name="copy.csv")
    assert uids(cli, jobs, "--slot 2h --calendar jobs.csv", name="copy.csv") == wanted


def test_a_job_without_an_id_is_known_by_its_row(cli):
    first = uids(cli, f"release,deadline,note\n{DAY},x\n{DAY},x")
    other = uids(cli, f"release,deadline,note\n{DAY},y\n{DAY},z")
    assert len({*first, *other}) == 4
    assert uids(cli, f"release,deadline,note\n{DAY},y\n{DAY},x\n{DAY},x") == [other[0], *first]


def test_the_sequence_is_the_time_of_writing(cli):
    (event,) = events(cli, f"{HEAD}\nA,{DAY}")
    age = event.decoded("dtstamp") - datetime(2020, 1, 1, tzinfo=UTC)
    assert event["sequence"] == age.total_seconds()


def test_a_calendar_escapes_and_folds_text(cli, monkeypatch):
    monkeypatch.setattr("slotfit.writing.to_ical.BATCH", 2)
    ids = ["C:\\New", "a;b,c", "Ж😀" * 70, "x" * 66]
    jobs = HEAD + "".join(f'\n"{name}",2026-05-04,2026-05-09' for name in ids)
    found = events(cli, jobs, "--slot 1d")
    assert [event["summary"] for event in found][1:] == ids[1:]
    assert found[3].decoded("dtend") == date(2026, 5, 8)
    lines = Path("plan.ics").read_bytes().split(b"\r\n")
    assert b"SUMMARY:C:\\\\New" in lines
    assert all(len(line.decode().encode()) <= 75 for line in lines)


def test_an_empty_calendar_has_a_component(cli):
    assert events(cli, HEAD) == []
    assert icalendar.Calendar.from_ical(Path("plan.ics").read_bytes()).subcomponents


def test_only_our_own_words_become_options(cli):
    said = cli("solve jobs.csv", "id,deadline\n`id`,1\n`id`,1", exit=2).stderr
    assert '"`id`"' in said
    assert "another column with --id" in said
    assert "`slot`.csv: there is no" in cli("solve `slot`.csv", exit=2).stderr
    jobs = "id,deadline\n`id`,1\n`slot`,1"
    assert "slot: `id`, `slot`" in cli("solve jobs.csv", jobs, exit=1).stderr
    done = cli("fit-most jobs.csv -o `by`.csv --format table --plot plan.svg")
    assert "wrote `by`.csv" in done.stderr
    assert "`slot`" in done.stdout
    assert "`slot`" in Path("plan.svg").read_text()
    checked = cli("verify jobs.csv - --format json", stdin="id,start\n`id`,0", exit=1)
    assert json.loads(checked.stdout)["violations"] == ["`slot` is missing from the schedule"]


def test_each_front_has_its_own_spelling_and_the_library_none():
    with telling_words_apart():
        message = f"`slot` is {quoted('`slot`')}"
    assert respelled(message, {"slot": "Slot size"}) == 'Slot size is "`slot`"'
    assert quoted("`slot`") == '"`slot`"'


@pytest.mark.parametrize(
    ("question", "code"),
    [("solve", 1), ("fit-most", 0), ("least-late", 0), ("fewest-machines", 1), ("tighten", 1)],
)
def test_every_question_warns_of_backward_windows(cli, question, code):
    said = cli(f"{question} jobs.csv", f"{HEAD}\nA,5,2\nB,0,9\nC,4,3", exit=code).stderr
    assert "warning: each of 2 windows ends before it begins: A, C" in said


@pytest.mark.parametrize("question", [slotfit.fit_most, slotfit.least_late])
def test_an_answer_mentions_a_backward_window(question):
    def sentence(release, deadline, **size):
        return str(
            question(slotfit.Problem(release=release, deadline=[deadline], ids=["A"], **size))
        )

    assert sentence(5, 2).endswith("; the window of A ends before it begins")
    assert "before it begins" in sentence(date(2026, 5, 5), date(2026, 5, 4), slot="1d")
    assert "before it begins" not in sentence(5, 5)


@pytest.mark.parametrize(
    ("window", "cells", "mark"),
    [
        ("Wed 15:00,Wed 19:00", ("Wed 15:00", "Wed 17:00"), "Wed"),
        ("23:00,02:00", (timedelta(hours=23), timedelta(hours=1)), "00:00"),
    ],
)
def test_plans_without_dates(cli, window, cells, mark):
    jobs = f"id,start,end\nA,{window}"
    cli("solve jobs.csv --length 2h -o plan.xlsx --plot plan.svg --view windows", jobs)
    assert sheet()[1][1:3] == cells
    cli("verify jobs.csv plan.xlsx --length 2h")
    texts = [text.text for text in ElementTree.parse("plan.svg").iterfind(".//{*}text")]
    assert mark in texts
    assert not any(words in text for text in texts for words in ("1970", "Jan"))
    assert "--origin" in cli("solve jobs.csv --length 2h -o plan.ics", exit=2).stderr


def test_a_column_of_days_is_a_column_of_times(cli):
    jobs = "id,date,start,end\nA,2026-05-04,09:00,10:00\nB,2026-05-05,09:00,10:00"
    cli("solve jobs.csv --slot 1h -o plan.xlsx", jobs)
    assert sheet()[1][-3:] == (datetime(2026, 5, 4), timedelta(hours=9), timedelta(hours=10))
