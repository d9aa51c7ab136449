"""Every layout of availability, as text and as a workbook. A bar stands for a line break."""

import csv
import io
import json

import openpyxl
import polars as pl
import pytest

from slotfit import least_cost, read
from slotfit.model.problem import model_of
from slotfit.reading.jobs.problem import read_jobs
from slotfit.reading.options import Reading

HOUR = {"slot": "1h"}
ONE_PER = {"slot": "1h", "one_per": "Name"}
WEEK = "Ana Mon 09:00 10:00; Ana Tue 14:00 15:00; Bo Mon 09:00 10:00"
DATED = WEEK.replace("Mon", "2026-11-02").replace("Tue", "2026-11-03")
DAY = "Ana 09:00 10:00; Ana 13:00 14:00; Bo 09:00 10:00"
STAMP = "2026-10-01 08:12"
LAYOUTS = {
    "one row a window": (
        "Name,Day,Start,End|Ana,Mon,9:00,10:00|Ana,Tue,14:00,15:00|Bo,Mon,9:00,10:00",
        ONE_PER,
        WEEK,
    ),
    "rows with a status": (
        "Name,Day,Time,Status|Ana,Mon,9:00,available|Ana,Tue,14:00,available"
        "|Bo,Mon,9:00,available|Bo,Tue,14:00,unavailable",
        ONE_PER,
        WEEK,
    ),
    "hours as numbers": ("Name,Day,From,To|Ana,Mon,9,10|Ana,Tue,14,15|Bo,Mon,9,10", ONE_PER, WEEK),
    "midnight among times": (
        "Name,Time|Ana,2026-11-02 23:00|Bo,2026-11-03 00:00",
        ONE_PER,
        "Ana 2026-11-02 23:00 00:00; Bo 2026-11-03 00:00 01:00",
    ),
    "a range that ends at midnight": ("Name,Monday|Ana,23:00 - 00:00", {}, "Ana Mon 23:00 00:00"),
    "a list, among other questions": (
        f"Timestamp,Your name,Vegan?,When?,Remarks|{STAMP},Ana,Yes,Mon 9-10am;Tue 2-3pm,none"
        f"|{STAMP},Bo,No,Mon 9-10am,see you",
        {},
        WEEK,
    ),
    "commas within and between, and no year": (
        f'Zeitstempel,Name,Wann?|{STAMP},Ana,"Mo, 2.11. 9-10 Uhr, Di, 3.11. 14-15 Uhr"'
        f'|{STAMP},Bo,"Mo, 2.11. 9-10 Uhr"',
        {},
        DATED,
    ),
    "a form that numbers its answers": (
        "ID,Start time,Completion time,Email,Name,Which slots?"
        f"|1,{STAMP},{STAMP},anonymous,Ana,2 November 09:00-10:00;3 November 14:00-15:00;"
        f"|2,{STAMP},{STAMP},anonymous,Bo,2 November 09:00-10:00;",
        {},
        DATED,
    ),
    "days as letters": (
        "First name,Last name,Availability|Ana,Li,MW 9-10am|Ana,Wu,Th 0900-1000",
        {},
        "Ana Li Mon 09:00 10:00; Ana Li Wed 09:00 10:00; Ana Wu Thu 09:00 10:00",
    ),
    "days in headings": ("Name,Monday,Tuesday|Ana,9-10am,Afternoon (2-3)|Bo,9-10am,no", {}, WEEK),
    "times in headings": ("Name,Free [9-10am],Free [2-3pm]|Ana,Mon,Tue|Bo,Mon,", {}, WEEK),
    "a list of hours": (
        'Name,Monday,Tuesday|Ana,"9, 10, 14",',
        HOUR,
        "Ana Mon 09:00 10:00; Ana Mon 10:00 11:00; Ana Mon 14:00 15:00",
    ),
    "pairs of columns": (
        "Name,Monday from,Monday to,Tuesday from,Tuesday to|Ana,9:00,10:00,14:00,15:00"
        "|Bo,9:00,10:00,off,off",
        {},
        WEEK,
    ),
    "numbered pairs": ("id,start1,end1,start2,end2|A,0,1,5,7|B,0,1,,", {}, "A 0 1; A 5 7; B 0 1"),
    "several days a row": (
        "Name,Days,Start,End|Ana,Mon-Tue,09:00,10:00",
        HOUR,
        "Ana Mon 09:00 10:00; Ana Tue 09:00 10:00",
    ),
    "three rows of headings": (
        "Sondage,,|,novembre 2026,|,lun. 2,mar. 3|,09:00 – 10:00,14:00 – 15:00|Ana,OK,(OK)|Bo,OK,"
        "|Décompte,2,0|Commentaires,,|Bo,merci,",
        {},
        DATED,
    ),
    "dates above starts": (",2026-11-02,2026-11-03|,9h,14h|Ana,Oui,Oui|Bo,Oui,Non", HOUR, DATED),
    "turned": ("Day,Time,Ana,Bo|Mon,09:00 AM,1,1|Tue,02:00 PM,1,0", HOUR, WEEK),
    "turned, with counts first": ("Time,Free,Ana,Bo|09:00,2,1,1|13:00,1,1,0", HOUR, DAY),
    "hours past noon": ("Name,9,12,1|Ana,x,,x|Bo,x,,|Yhteensä,2,0,1", HOUR, DAY),
    "ranges past noon": ("Name,9:00-10:00,1:00-2:00|Ana,x,x|Bo,x,", {}, DAY),
    "weekday and hour": ("Name,Mon_9,Mon_10,Tue_14|Ana,1,0,1|Bo,1,0,0", HOUR, WEEK),
    "ones under weekdays": (
        ",Monday,Tuesday,Days|Ana,0,1,4|Bo,1,0,3",
        {"slot": "1d"},
        "Ana Tue Wed; Bo Mon Tue",
    ),
    "headings with remarks": (
        "Poll,,|,Monday 9-10am (Lab),Tuesday 2-3pm (Aula)|Ana,OK,OK|Bo,OK,|Count,2,1",
        {},
        WEEK,
    ),
    "labels, and times before days": (
        "Name,Hours available?,Times|Ana,5-10,Option 1: Mon 9-10am;2-3pm Tue|Bo,5-10,Mon 9-10am",
        {},
        WEEK,
    ),
    "no usual heading": (
        f"Timestamp,Email,Vegan?,Pets?,When?|{STAMP},Ana,Yes,No,Mon 9-10am;Tue 2-3pm;;;;;"
        f"|{STAMP},Bo,No,No,Mon 9-10am",
        {},
        WEEK,
    ),
    "rows with a flag": (
        "Name,Day,Hour,Available|Ana,Monday,9,1|Ana,Tuesday,14,1|Bo,Monday,9,1|Bo,Monday,10,0",
        ONE_PER,
        WEEK,
    ),
    "a survey with codes above its questions": (
        "StartDate,EndDate,Duration (in seconds),ResponseId,Q1,Q2"
        "|Start Date,End Date,Duration (in seconds),Response ID,Your name,When?|{},{},{},{},{},{}"
        f"|{STAMP},{STAMP},40,R1,Ana,Mon 9-10am;Tue 2-3pm|{STAMP},{STAMP},50,R2,Bo,Mon 9-10am",
        {},
        WEEK,
    ),
    "a survey with options under its question": (
        "Respondent ID,Start Date,End Date,Name,When?,|,,,Response,Mon 9-10am,Tue 2-3pm"
        f"|1,{STAMP},{STAMP},Ana,Mon 9-10am,Tue 2-3pm|2,{STAMP},{STAMP},Bo,Mon 9-10am,",
        {},
        WEEK,
    ),
    "a stamp in any language": (
        f"Aikaleima,Kuka,Mon 9-10am,Tue 2-3pm|{STAMP},Ana,x,x|{STAMP},Bo,x,",
        {},
        WEEK,
    ),
    "choices": (
        "Name,First choice,Choice 2|Ana,Mon 9-10am,Tue 2-3pm|Bo,Mon 9-10am,",
        {},
        WEEK,
    ),
    "ticks in more words": (
        "Name,Mon 9-10am,Tue 2-3pm|Ana,Yes (online),Available if needed"
        "|Bo,Yes (if need be),I am not available that day",
        {},
        WEEK,
    ),
    "times with remarks": (
        "Name,When?|Ana,Mon 9-10am (Room 4);Tue 2-3pm (18:00 UTC)|Bo,Mon 9-10am (Room 4)",
        {},
        WEEK,
    ),
    "starts above ends, at midnight too": (
        "from,2026-11-02 00:00,2026-11-03 14:00|to,2026-11-02 08:00,2026-11-03 15:00|Ana,x,x",
        HOUR,
        "Ana 2026-11-02 00:00 08:00; Ana 2026-11-03 14:00 15:00",
    ),
    "evenings on a 12-hour clock": (
        "Name,Monday,Tuesday|Ana,12-8,5-9",
        HOUR,
        "Ana Mon 12:00 20:00; Ana Tue 17:00 21:00",
    ),
    "evenings in columns": (
        "Name,Start,End|Ana,9:00,5:00|Bo,5:00,9:00",
        HOUR,
        "Ana 09:00 17:00; Bo 17:00 21:00",
    ),
    "rows with a flag for no": (
        "Name,DayofWeek,From,To,Unavailable|Ana,Mon,900,1000,no|Ana,Tue,1400,1500,no"
        "|Bo,Mon,900,1000,no|Bo,Tue,900,1000,yes",
        ONE_PER,
        WEEK,
    ),
    "turned, with early times that suit nobody": (
        "Time,Person 1,Person 2|"
        + "".join(f"Mon {k // 4:02}:{k % 4 * 15:02},0,0|" for k in range(60))
        + "Mon 15:00,1,0|Mon 15:15,0,1",
        {"slot": "15min"},
        "Person 1 Mon 15:00 15:15; Person 2 Mon 15:15 15:30",
    ),
    "months that a spreadsheet took for dates": (
        ",Nov-26,2026-11-01|,Mon 2,Tue 3|,9-10am,2-3pm|Ana,OK,OK|Bo,OK,",
        {},
        DATED,
    ),
    "one weekday settles all dates": (
        "Name,Mon 11/02/2026,Sat 11/07/2026|Ana,,9-10am",
        {},
        "Ana 2026-11-07 09:00 10:00",
    ),
    "a margin on the left": (",,Mon,Tue|,,9-10am,2-3pm|,Ana,OK,OK|,Bo,OK,", {}, WEEK),
    "numbered slots": ("Name,Slot 1,Slot 2,Slot 3|A,1,0,1|B,1,0,0", {}, "A 1 2; A 3 4; B 1 2"),
    "namesakes": (
        "Name,09:00,10:00|Ana,x,|Ana,,x",
        HOUR,
        "Ana 09:00 10:00; Ana (2) 10:00 11:00",
    ),
}


def save(path, text):
    text = text.replace("|", "\n") + "\n"
    if path.suffix != ".xlsx":
        path.write_text(text)
        return path
    book = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(text)):
        book.active.append([int(cell) if cell.isdecimal() else cell or None for cell in row])
    book.save(path)
    return path


def windows_of(path, options):
    asked = {"one_per": options.get("one_per")}
    model = model_of(read_jobs(path, asked, Reading(), {"slot": options.get("slot")}).problem)
    rows = sorted(zip(*(column.tolist() for column in model.window_list()[:3]), strict=True))
    say = model.axis.say
    return "; ".join(f"{model.name(j)} {say(a)} {say(b).split()[-1]}" for j, a, b in rows)


def answer(cli, command, exit=0):
    return json.loads(cli(f"{command} --format json", exit=exit).stdout)


def places(cli, command):
    return {row["id"]: row["start"] for row in answer(cli, command)["schedule"]}


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_its_windows_and_its_plan_reads_back(cli, tmp_path, layout, suffix):
    text, options, expected = LAYOUTS[layout]
    assert windows_of(save(tmp_path / f"jobs.{suffix}", text), options) == expected
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in options.items())
    cli(f"solve jobs.{suffix} {flags} -o plan.{suffix}")
    cli(f"verify jobs.{suffix} plan.{suffix} {flags}")


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("layout", [name for name in LAYOUTS if LAYOUTS[name][2] == WEEK])
@pytest.mark.parametrize(
    ("option", "starts"),
    [("available", {"02T09", "03T14"}), ("busy", {"02T10", "03T15"})],
)
def test_each_layout_serves_for_people(cli, tmp_path, layout, suffix, option, starts):
    text = LAYOUTS[layout][0]
    if option == "busy":
        text = text.replace(",available", ",busy").replace(",unavailable", ",free")
        text = text.replace("Hour,Available", "Hour,Busy").replace("To,Unavailable", "To,Free")
    save(tmp_path / f"times.{suffix}", text)
    save(
        tmp_path / "jobs.csv",
        "id,who,release,due|A,Ana,2026-11-02 09:00,2026-11-02 11:00"
        "|B,Ana,2026-11-03 14:00,2026-11-03 16:00",
    )
    found = places(cli, f"solve jobs.csv --slot 1h --people who --{option} times.{suffix}")
    assert {start[8:13] for start in found.values()} == starts


def test_a_timetable_belongs_to_the_one_whose_name_it_bears(cli, tmp_path):
    save(tmp_path / "Kim.csv", ",Monday,Tuesday|9:00,,|10:00,,x")
    save(tmp_path / "jobs.csv", "id,who,release,due|A,Kim,2026-11-02,2026-11-06")
    found = places(cli, "solve jobs.csv --slot 1h --people who --available Kim.csv")
    assert found == {"A": "2026-11-03T10:00:00"}


def test_people_may_head_the_columns_beside_starts_and_ends(cli, tmp_path):
    save(tmp_path / "times.csv", "Day,Start,End,Kim,Lee|Mon,9:00,10:00,x,|Mon,10:00,11:00,,x")
    save(tmp_path / "jobs.csv", "id,who|A,Lee|B,Kim")
    options = "--slot 1h --people who --available times.csv --origin Mon --until Fri"
    found = places(cli, f"solve jobs.csv {options}")
    assert found == {"A": "Mon 10:00", "B": "Mon 09:00"}


@pytest.mark.parametrize(
    ("text", "exit", "words"),
    [
        ("Name,9:00,10:00|Ana,x,ask me|Bo,x,", 2, 'line 2, column "10:00", "ask me"'),
        ("Name,Monday,Tuesday|Ana,Morning,Evening", 2, '"Morning"'),
        ("Name,Monday morning,Friday evening|Ana,x,", 2, "do not say exactly when"),
        ("Name,Mon 20,Tue 21|Ana,x,", 2, "do not say exactly when"),
        ("Name,Mon 4 9:00,Mon 11 10:00|Ana,x,", 2, "do not say exactly when"),
        ("Name,9:00,10:00,9:00|Ana,x,,x", 2, "in the grid twice"),
        ("Name,When are you unavailable?|Ana,Mon 9-10am", 2, "--busy"),
        ("Name,First,Second|Ana,Mon 9-10am,Tue 9-10am", 2, "--windows"),
        ("Name,When?|Ana,Nov 2 9-10am", 2, "without a year"),
        ("Name,When?|Ana,Mon 9-10am|Bo,None of these work for me", 1, 'given for 1 job: "Bo"'),
        ("Name,When?|Ana,Mon 9-10am|```", 0, "as a footer"),
        ("Name,9:30-10:30,12:00-13:00|Ana,x,", 1, "leaves no slot"),
        ("Name,9:00,9:15|Ana,x,x", 0, "some are 15min apart"),
        ("Name,Monday|Ana,3:00-4:00", 0, "add pm"),
        ("Name,0900,1000|Ana,x,", 0, "numbers like 930"),
        ("Name,9:00,10:00,11:00|Ana,1,0,0|Bo,0,1,0|All,1,1,0", 1, '"All" is taken for a job'),
        ("Name,Mon,Tue,Dinner on Friday?|Ana,9-10am,,Yes", 0, "may hold availability"),
        ("Name,Mon 9-10am,Tue 9-10am|Ana,sure,nope|Bo,Yes,No", 2, '"sure"'),
        ("Name,Monday,Tuesday|Ana,Yes (after 3),No", 2, '"Yes (after 3)"'),
        ("Name,When?|Ana,Mon 9-10am|Bo,Mon 9-17 (not at lunch)", 2, "not understood"),
        ("Name,Monday,Tuesday|Ana,Yes (online),No", 0, "remarks in brackets are not heeded"),
        ("Name,11-23-0930,11-23-1400|Ana,x,", 2, "header"),
        ("Times I am NOT available,,|Name,9:00,10:00|Ana,x,", 0, "give this file as --busy"),
        ("Name,Busy [Mon 9-10am],Busy [Tue 9-10am]|Ana,x,", 2, "--busy"),
        ('Name,Day,Time|Ana,"Mon, Tue",Evening', 0, '"Time" may hold'),
        ("Name,Time zone,Monday|Ana,CET,9-10am|Bo,JST,2-3pm", 0, "those of one zone"),
        ("id,Window,Status|A,9-10am,unavailable", 0, "planned like the others"),
        ("id,ready,due,room|A,9:00,10:00,Lab", 0, "--on can name it"),
    ],
)
def test_guesses_are_told_and_doubts_refused(cli, tmp_path, text, exit, words):
    save(tmp_path / "jobs.csv", text)
    assert words in cli("solve jobs.csv --slot 1h", exit=exit).stderr


def test_a_yes_or_no_that_differs_between_the_rows_of_a_job_is_pointed_out(cli, tmp_path):
    save(tmp_path / "jobs.csv", "Name,Start,End,Suits|Ana,9:00,10:00,no|Ana,10:00,11:00,yes")
    assert '"Suits" are not heeded' in cli("solve jobs.csv --one-per Name").stderr


def test_starts_off_the_grid_are_slots_of_their_own(cli, tmp_path):
    save(tmp_path / "jobs.csv", "Name,9:30,10:30,14:00|Ana,x,x,|Bo,x,,")
    assert places(cli, "solve jobs.csv --slot 1h") == {"Ana": "10:30:00", "Bo": "09:30:00"}


@pytest.mark.parametrize(
    ("text", "options", "cost"),
    [
        ("Name,9:00,10:00|Ana,yes,if need be|Bo,yes,no", "", 1),
        ("Name,9:00,10:00|Ana,1,3|Bo,1,2", "", 3),
        ("Name,9:00,10:00|Ana,First choice,Third choice|Bo,1st choice,Second choice", "", 3),
        ("Name,2nd choice,1st choice|Ana,,Mon 9-10am|Bo,Tue 9-10am,Mon 9-10am", "", 3),
        ("id,from,to,fee|A,9:00,10:00,5|A,11:00,12:00,2", "--one-per id --cost fee", 2),
        ("id,release,due,wish|A,9:00,11:00,10:20", "--target wish", 20),
    ],
)
def test_costs(cli, tmp_path, text, options, cost):
    save(tmp_path / "jobs.csv", text)
    assert answer(cli, f"least-cost jobs.csv --slot 1h {options}")["cost"] == cost


def test_a_plan_keeps_the_columns_and_names_the_machines(cli, tmp_path):
    save(tmp_path / "jobs.csv", "id,due,room,note|A,1,Aula;Lab,a|B,1,Aula,b")
    cli("solve jobs.csv --on room -o plan.csv")
    plan = pl.read_csv(tmp_path / "plan.csv")
    assert plan.select("machine", "note").rows() == [("Lab", "a"), ("Aula", "b")]
    cli("verify jobs.csv plan.csv --on room")
    plan.with_columns(pl.col("machine").reverse()).write_csv(tmp_path / "plan.csv")
    cli("verify jobs.csv plan.csv --on room", exit=1)


def test_durations_that_differ_are_each_jobs_length(tmp_path):
    model = model_of(read(save(tmp_path / "jobs.csv", "due,duration|9,1|9,4")))
    assert [model.length_of(job) for job in (0, 1)] == [1, 4]


def test_read_takes_the_same_options_for_a_dataframe():
    jobs = pl.DataFrame({"id": ["A", "B"], "who": ["Kim", "Kim"], "times": ["0-2;5-6", "0-1"]})
    busy = pl.DataFrame({"name": ["Kim"], "start": [1], "end": [3]})
    problem = read(jobs, windows="times", people="who", busy=busy, machines=["a", "b"], slot=1)
    assert least_cost(problem).schedule.start.tolist() == [5, 0]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_heading_is_no_pattern(cli, tmp_path, suffix):
    save(tmp_path / f"jobs.{suffix}", "^n$,^p$,^r$,^note$,^t$|A,Kim,Lab,*,9-10am|A,Kim,Lab,*,2-3pm")
    options = "--one-per ^n$ --people ^p$ --on ^r$ --windows ^t$"
    cli(f"solve jobs.{suffix} {options} -o plan.{suffix}")
    cli(f"verify jobs.{suffix} plan.{suffix} {options}")
