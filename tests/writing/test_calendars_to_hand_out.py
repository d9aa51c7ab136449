"""Jobs are called by their people, and everyone's calendar has their own jobs and nothing else."""

import io
import pickle
from pathlib import Path
from zipfile import ZipFile

import icalendar
import pytest
from outputs import as_output

import slotfit
from slotfit.model.wording import telling_words_apart
from slotfit.writing.names import without
from slotfit.writing.to_zip import file_names
from slotfit.writing.write import write

HOUR = "2026-05-04 09:00,2026-05-04 10:00"
EVENING = f"""Email,Family,Teacher,From,To,Remarks
w@x.org,Ward,Müller,{HOUR},in confidence
w@x.org,Ward,Berg,{HOUR},
a@x.org,Adams,Müller,{HOUR},
"""
MEETINGS = "jobs.csv --slot 20min --people Family --people Teacher"


def events(data):
    return icalendar.Calendar.from_ical(data).walk("VEVENT")


def unpacked():
    with ZipFile("plan.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize(
    ("table", "options", "names"),
    [
        ("a,b\nWard,Holm\nWard,Berg", "--people a --people b", "Ward / Holm, Ward / Berg"),
        ("a,b\nWard,Holm\nLee,Holm", "--people b", "Ward / Holm, Lee / Holm"),
        ("a,b\nWard,Holm\nLee,Berg", "--people b", "Holm, Berg"),
        ("a,b\nHolm,private\nHolm,secret", "--people a", "Holm (1), Holm (2)"),
        ("a,b\nHolm,x1\n,Lunch", "--people a", "Holm, Lunch"),
        ("a,b,c,d\nw@x.org,7,yes,Ward\nl@x.org,8,no,", "", "Ward, 2"),
        ("a\n7\n8", "", "1, 2"),
        ("id,b\n7,Holm\n8,Berg", "--people b", "7, 8"),
    ],
)
def test_a_job_without_an_id_is_called_by_its_people_or_its_text(cli, table, options, names):
    head, *rows = table.split("\n")
    jobs = "\n".join([f"{head},deadline", *(f"{row},0" for row in rows)])
    done = cli(f"fit-most jobs.csv {options}", jobs)
    assert f"2 dropped: {names}\n" in done.stderr
    assert [line[0] for line in done.stdout.split()[1:3]] == list("78" if "id" in head else "12")


def test_names_outlast_groups_and_pickles(cli):
    said = cli("fit-most jobs.csv --by g", "g,a,deadline\nx,Ward,1\ny,Lee,0\n").stderr
    assert "1 dropped: Lee" in said
    problem = slotfit.read("jobs.csv")
    assert str(slotfit.fit_most(pickle.loads(pickle.dumps(problem)))).endswith("dropped: Lee")
    assert problem.ids == ("1", "2")


def test_a_label_loses_only_a_whole_name():
    assert without("Adams / Ms Holm", "Ms Holm") == without("Adams / Holm (2)", "Holm") == "Adams"
    assert without("Ana (2) / Holm", "Holm") == "Ana (2)"
    assert without("Adams / Holm (2)", "Ada") == "Adams / Holm (2)"
    assert without("A / B", "A / B") == ""


def test_an_event_has_its_room_and_none_of_the_other_columns(cli):
    cli(f"solve {MEETINGS} --machines Aula,Lab --title 'Spring, 2026' -o plan.ics", EVENING)
    data = Path("plan.ics").read_bytes()
    names = [event["summary"] for event in events(data)]
    assert names == ["Ward / Müller", "Ward / Berg", "Adams / Müller"]
    rooms = [
        row.split(",")[3]
        for row in cli(f"solve {MEETINGS} --machines Aula,Lab").stdout.splitlines()
    ]
    assert [event["location"] for event in events(data)] == rooms[1:]
    assert b"X-WR-CALNAME:Spring\\, 2026\r\n" in data
    assert not any(private in data for private in (b"@", b"confidence"))
    cli(f"verify {MEETINGS} plan.ics --machines Aula,Lab")
    assert "no job moved" in cli(f"replan {MEETINGS} plan.ics --machines Aula,Lab").stderr


@pytest.mark.parametrize("machines", [2, ["a;b, c\\d", "job room"]])
def test_a_calendar_in_the_planners_words_is_read_back(tmp_path, machines):
    times = {"release": "2026-05-04 09:00", "deadline": ["2026-05-04 10:00"] * 2}
    problem = slotfit.Problem(**times, slot="1h", machines=machines, ids=["A", "B"])
    plan = slotfit.solve(problem)
    with telling_words_apart({"job": "meeting", "machine": "room"}):
        write(as_output(plan), "ics", file := io.BytesIO(), guard=True)
    first = 1 if machines == 2 else machines[0]
    assert f"room: {first}" in [event["description"] for event in events(file.getvalue())]
    (path := tmp_path / "plan.ics").write_bytes(file.getvalue())
    frame = slotfit.replan(problem, path).to_frame()
    assert frame["old_machine"].to_list() == list(map(str, plan.to_frame()["machine"]))


def test_everyone_has_a_calendar_of_their_own_jobs(cli):
    cli(f"solve {MEETINGS} --title Spring -o plan.zip", EVENING)
    files = unpacked()
    assert {name: [e["summary"] for e in events(data)] for name, data in files.items()} == {
        "Ward.ics": ["Ward / Müller", "Ward / Berg"],
        "Müller.ics": ["Ward / Müller", "Adams / Müller"],
        "Berg.ics": ["Ward / Berg"],
        "Adams.ics": ["Adams / Müller"],
    }
    assert b"X-WR-CALNAME:Spring: Berg\r\n" in files["Berg.ics"]
    cli(f"solve {MEETINGS} -o plan.ics")
    whole, (own,) = events(Path("plan.ics").read_bytes())[1], events(files["Berg.ics"])
    assert (own["uid"], own.start) == (whole["uid"], whole.start)


def test_chosen_people_have_calendars_and_without_people_jobs_do(cli):
    poll = "Name,2027-03-01 09:00-12:00,2027-03-02 09:00-12:00\nIda,x,\nOle,,x\nPia,,"
    cli("rota jobs.csv -o plan.zip", poll)
    days = {name: [e.start.day for e in events(data)] for name, data in unpacked().items()}
    assert days == {"Ida.ics": [1], "Ole.ics": [2]}
    jobs = "id,Date,From,To\nA,2026-05-04,9:00,10:00\na,2026-05-04,9:00,10:00"
    cli("solve jobs.csv --slot 30min -o plan.zip", jobs)
    assert list(unpacked()) == ["A.ics", "a (2).ics"]


def test_no_dates_no_archive(cli):
    done = cli("solve jobs.csv --slot 1h -o plan.zip", "id,from,to\nA,9:00,10:00", exit=2)
    assert "a calendar needs dates" in done.stderr
    assert not Path("plan.zip").exists()


def test_file_names_are_safe_and_keep_their_letters():
    wanted = {
        "../../etc/passwd": "_.._etc_passwd",
        "C:\\a\uff0fb": "C__a_b",
        "con": "_con",
        "NUL .txt": "_NUL .txt",
        "Conny": "Conny",
        "a\n\x1b\u202eb": "a___b",
        "..": "_",
        "Zoë": "Zoë",
        "ZOE\u0308 (2)": "ZOË (2)",
        "zoe\u0308. ": "zoë (3)",
        "山田 / Holm": "山田 - Holm",
        "я" * 200: "я" * 75,
        "я" * 201: "я" * 75 + " (2)",
    }
    assert list(file_names(wanted)) == list(wanted.values())


def test_candidates_get_a_calendar_as_their_panels_do(cli, tmp_path):
    times = "Name,2027-03-01 9:00-10:00,2027-03-01 10:00-11:00\n"
    (tmp_path / "staff.csv").write_text(f"{times}Kim,x,x\n")
    cli("solve jobs.csv --available staff.csv --need 1 -o plan.zip", f"{times}Ada,x,x\nBen,x,x\n")
    counts = {name: len(events(data)) for name, data in unpacked().items()}
    assert counts == {"Ada.ics": 1, "Ben.ics": 1, "Kim.ics": 2}
