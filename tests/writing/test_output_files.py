"""Output files: read back by verify, safe in a spreadsheet, and never half written."""

import csv
import io
import json
import os
from datetime import UTC, datetime
from pathlib import Path

import icalendar
import openpyxl
import polars as pl
import pytest

IDS = [
    "=SUM(A1)",
    "'=SUM(A1)",
    "007",
    "NA",
    "[bold]",
    "\x1b[2J",
    'a "b", c\nd',
    "-5",
    "@x",
    "Жанна",
]
WINDOWS = {
    "numbers": ("0", "9", "--machines 2"),
    "huge": (2**62 - 9, 2**62, ""),
    "decimals": ("0.1", "1.0", "--length 0.1"),
    "long decimals": ("0.12345678901234567", "9.2", ""),
    "clock": ("2026-05-04 09:00", "2026-05-04", "--slot 20min --hours 9-12"),
    "seconds": ("2026-05-04 09:00:07", "2026-05-04 09:15", "--length 90.5s"),
    "repeated hour": (
        "2026-11-01 00:00",
        "2026-11-01 02:00",
        "--slot 20min --timezone America/Chicago",
    ),
    "offset": ("2026-05-04T09:00+05:30", "2026-05-04T12:00+05:30", "--slot 20min"),
    "days": ("2026-03-05", "2026-03-13", "--slot 1d --timezone America/Chicago"),
    "time of day": ("21:00", "24:00", "--slot 20min"),
}


def jobs_between(release, deadline):
    text = io.StringIO()
    rows = [[name, release, deadline, "=1+1", "open"] for name in IDS]
    csv.writer(text).writerows([["Task", "Start", "End", "=note", "Status"], *rows])
    return text.getvalue()


@pytest.mark.parametrize("extension", ["csv", "tsv", "csv.gz", "json", "xlsx", "parquet"])
@pytest.mark.parametrize("kind", WINDOWS)
def test_verify_reads_back_what_was_written(cli, kind, extension):
    release, deadline, options = WINDOWS[kind]
    cli(f"fit-most jobs.csv {options} -o plan.{extension}", jobs_between(release, deadline))
    done = cli(f"verify jobs.csv plan.{extension} {options}")
    assert ("leaves out 1 dropped job" in done.stderr) == (kind not in ("numbers",))


def test_groups_are_read_back_too(cli):
    for extension in ("csv", "json"):
        cli(f"solve jobs.csv --by g -o plan.{extension}", "id,g,deadline\nP,x,1\nQ,y,1")
        cli(f"verify jobs.csv plan.{extension} --by g")
        cli(f"verify jobs.csv plan.{extension}", exit=1)


def test_a_workbook_has_date_cells_and_no_formulas(cli):
    cli(
        "fit-most jobs.csv --slot 20min -o plan.xlsx",
        jobs_between("2026-05-04 09:00", "2026-05-04 12:00"),
    )
    rows = list(openpyxl.load_workbook("plan.xlsx").active)
    assert [cell.value for cell in rows[0]][:6] == [
        "id",
        "start",
        "end",
        "machine",
        "status",
        "input Start",
    ]
    assert [cell.value for cell in rows[1]][:4] == [
        IDS[0],
        datetime(2026, 5, 4, 9),
        datetime(2026, 5, 4, 9, 20),
        1,
    ]
    assert [cell.value for cell in rows[-1]][:5] == [IDS[-1], None, None, None, "dropped"]
    assert all(cell.data_type != "f" for row in rows for cell in row)


def test_a_csv_file_guards_formulas_and_a_pipe_does_not(cli):
    piped = cli("solve jobs.csv", jobs_between(-5, 99)).stdout
    assert [row["id"] for row in csv.DictReader(io.StringIO(piped))] == IDS
    cli("solve jobs.csv -o plan.csv")
    frame = pl.read_csv("plan.csv", infer_schema=False)
    assert frame.row(0) == ("'=SUM(A1)", "-5", "-4", "1", "-5", "99", "'=1+1", "open")
    assert "'=note" in frame.columns


def test_a_calendar_marks_dropped_jobs(cli):
    jobs = jobs_between("2026-05-04 09:00", "2026-05-04 12:00")
    cli("fit-most jobs.csv --slot 20min --timezone Europe/Berlin -o plan.ics", jobs)
    events = icalendar.Calendar.from_ical(Path("plan.ics").read_bytes()).walk("VEVENT")
    assert events[0].decoded("dtstart") == datetime(2026, 5, 4, 7, tzinfo=UTC)
    assert (events[-1]["summary"], events[-1]["status"]) == ("Dropped: Жанна", "CANCELLED")
    assert len({event["uid"] for event in events}) == len(IDS)


def test_json_keeps_every_digit(cli):
    text = cli("solve jobs.csv --format json", "release,deadline\n0.12345678901234567,9").stdout
    assert json.loads(text, parse_float=str)["schedule"][0]["end"] == "1.12345678901234567"


def test_a_failure_leaves_the_old_file_and_no_other(cli):
    for name in ("plan.csv", "plan.ics"):
        Path(name).write_text("old")
    cli("solve jobs.csv -o plan.csv", "deadline\n1\n1", exit=1)
    cli("solve jobs.csv -o plan.csv", "deadline\nsoon", exit=2)
    cli("solve jobs.csv -o plan.ics", "deadline\n1", exit=2)
    assert Path("plan.csv").read_text() == Path("plan.ics").read_text() == "old"
    assert sorted(os.listdir()) == ["jobs.csv", "plan.csv", "plan.ics"]


def test_an_interruption_leaves_no_file(cli, monkeypatch):
    def interrupted(report, form, file, guard):
        file.write(b"id,sta")
        raise KeyboardInterrupt

    monkeypatch.setattr("slotfit.cli.commands.write", interrupted)
    cli("solve jobs.csv -o plan.csv", "deadline\n1", exit=130)
    assert os.listdir() == ["jobs.csv"]


def test_the_input_is_never_replaced(cli):
    cli("solve jobs.csv -o ./jobs.csv", "deadline\n1", exit=2)
    os.symlink("jobs.csv", "link.csv")
    assert "is an input" in cli("solve jobs.csv -o link.csv", exit=2).stderr
    assert Path("jobs.csv").read_text() == "deadline\n1"


def test_a_replaced_file_keeps_its_permissions(cli):
    Path("plan.csv").touch(0o600)
    cli("solve jobs.csv -o plan.csv", "deadline\n1")
    assert Path("plan.csv").stat().st_mode & 0o777 == 0o600
