"""The timetable, read as a person would: by the headings above a block and the time beside it."""

import re
import subprocess
import sys
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import count
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import polars as pl
import pytest
from matplotlib.figure import Figure

from slotfit import (
    InputError,
    Problem,
    Window,
    fit_most,
    least_cost,
    least_late,
    replan,
    solve,
    tighten,
)
from slotfit.model.results.report import Part
from slotfit.model.results.schedule import report_of
from slotfit.writing.output import Output, Source
from slotfit.writing.timetable.document import html_text
from slotfit.writing.timetable.to_html import STYLE, fragment

EXAMPLES = Path(__file__).parents[2] / "examples"
CLINIC = f'{EXAMPLES.as_posix()}/clinic-week.csv --slot 30min --hours "Mon-Fri 9-12,13-17"'
HOSTILE = ["<script>alert(1)</script>", '"><img src=x>', "=1+1", "$\\frac$", "山田", "<r>a</r>"]


def output_of(result, **changes):
    report = replace(report_of(result), **changes)
    source = Source(pl.DataFrame(), None, (), str, "jobs")
    parts, failed = [Part(report, group=0)], [0] * (not report.feasible)
    return Output(report.model, parts, failed, lambda: parts, lambda _: report, source)


def parsed(html):
    return ElementTree.fromstring(re.sub(r"<(col|br)\b([^>]*)>", r"<\1\2/>", html))


def cells(html):
    """(day, lane, time beside the top, time beside the bottom, cell) for each cell of each day."""
    for table in parsed(html).iter("table"):
        heads = table.findall("thead/tr/th")
        lanes = [th.text for th in heads for _ in range(int(th.get("colspan", 1)))] or [""] * 2
        rows, taken = table.findall("tbody/tr"), set()
        times = [row.findtext("th/span") for row in rows] + [""]
        for y, row in enumerate(rows):
            for cell in row.findall("td"):
                x = next(x for x in count() if (y, x) not in taken)
                down, across = int(cell.get("rowspan", 1)), int(cell.get("colspan", 1))
                own = {(y + i, x + j) for i in range(down) for j in range(across)}
                assert not own & taken
                taken |= own
                yield table.findtext("caption", ""), lanes[x], times[y], times[y + down], cell
        assert len(taken) == len(rows) * (len(table.findall("colgroup/col")) - 1)


def blocks(result):
    return [
        (*where, *(part.text for part in cell[0]))
        for *where, cell in cells(fragment(output_of(result)))
        if len(cell)
    ]


def words(result, view=None, size=(10, 6)):
    ax = result.plot(Figure(size).subplots(), view)
    return [text.get_text() for text in ax.texts]


def test_every_job_stands_at_its_day_time_and_machine(rng):
    for _ in range(40):
        jobs, step = rng.randint(1, 60), rng.choice([1, 30])
        days, minutes = rng.choice([1, 20]), rng.choice([60, 480])
        release = [
            datetime(2026, 5, 4, 8) + timedelta(rng.randrange(days), minutes=minute)
            for minute in rng.choices(range(0, minutes, step), k=jobs)
        ]
        ends = [start + timedelta(hours=3) for start in release]
        if step == 1:
            plan = solve(Problem(release=release, deadline=ends, machines=30, length="25min"))
        else:
            plan = fit_most(Problem(release=release, deadline=ends, machines=2, slot="30min"))
        shown = {}
        for day, lane, top, bottom, name, *hours in blocks(plan):
            since, until = hours[0].split("–") if hours else (top, bottom)
            assert top in ("", since)
            assert bottom in ("", until)
            assert name not in shown
            shown[name] = datetime.strptime(f"{day} {since}", "%a %d %b %Y %H:%M"), lane
        rows = plan.to_frame().drop_nulls("start").select("id", "start", "machine").rows()
        alone = {machine for *_, machine in rows} == {1}
        assert shown == {id: (start, "" if alone else f"Machine {k}") for id, start, k in rows}


def test_a_night_stays_with_its_evening_and_a_repeated_hour_has_two_rows():
    night = {"release": "2026-10-24 23:00", "deadline": ["2026-10-25 04:00"] * 6}
    shown = blocks(solve(Problem(**night, slot="1h", timezone="Europe/Berlin")))
    assert {day for day, *_ in shown} == {"Sat 24 Oct 2026"}
    assert [top.removesuffix("⁺¹") for _, _, top, *_ in shown] == [
        *("23:00", "00:00", "01:00", "02:00+02:00", "02:00+01:00", "03:00")
    ]


def test_a_job_that_no_night_can_hold_goes_on_the_next_day():
    plan = solve(Problem(release="2026-05-04 20:00", deadline=["2026-05-06"], length="20h"))
    assert [(day, *said) for day, _, _, _, *said in blocks(plan)] == [
        ("Mon 4 May 2026", "1", "20:00–24:00"),
        ("Tue 5 May 2026", "… 1", "00:00–16:00"),
    ]


@pytest.mark.parametrize(
    ("arguments", "block"),
    [
        ({"release": "9:00", "deadline": ["10:00"], "slot": "1h"}, ("", "", "09:00", "10:00")),
        ({"windows": [[("Wed 9:00", "Wed 10:00")]], "slot": "1h"}, ("Wed", "", "09:00", "10:00")),
        (
            {"release": 0.5, "deadline": [9], "length": 2, "machines": ["Lab"]},
            ("", "Lab", "0.5", "2.5"),
        ),
        (
            {"release": "2026-05-04", "deadline": ["2026-05-04"], "slot": "1d"},
            ("", "", "2026-05-04", "2026-05-05"),
        ),
    ],
)
def test_each_kind_of_time(arguments, block):
    assert blocks(solve(Problem(**arguments))) == [(*block, "1")]


def test_waits_are_folded_and_what_is_closed_is_not_shown_as_free():
    problem = Problem(
        release=[0, 0, 1, 500], deadline=[1, 1, 2, 501], machines=2, capacity=[(1, 2, 1)]
    )
    html = fragment(output_of(solve(problem)))
    assert [row.findtext("th/span") for row in parsed(html).iterfind(".//tbody/tr")] == [
        *("0", "1", "2", "500", "501")
    ]
    closed = [(lane, top) for _, lane, top, _, cell in cells(html) if cell.get("class") == "closed"]
    assert closed == [("Machine 2", "1")]


def test_marks_are_spelled_out():
    rush = Problem(release="9:00", deadline=["10:00"] * 2, slot="1h", ids=["A", "B"], weight=[2, 1])
    second = Problem(windows=[[(0, 1)], [(0, 1), Window(1, 2, cost=1)]])
    moved = replan(Problem(release=[1], deadline=[2]), solve(Problem(deadline=[1])))
    for result, mark in [
        (least_late(rush), "▲ late"),
        (least_cost(second), "◇ if need be"),
        (moved, "→ moved"),
    ]:
        assert [block[5:] for block in blocks(result) if block[5:]] == [(mark,)]
        assert mark in words(result, "timetable")
    assert "→ moved from 0" in html_text(output_of(moved))
    assert {"Dropped: 1", "× B"} <= set(words(fit_most(rush)))
    assert parsed(fragment(output_of(fit_most(rush)))).findtext(".//li/div/b") == "B"


def test_an_answer_that_is_not_proved_best_says_so():
    output = output_of(solve(Problem(deadline=[1])), caveat="not proved best")
    assert "not proved best" in html_text(output)


def test_a_conflict_shows_who_can_come_when():
    early, late = ("Mon 9:00", "Mon 10:00"), ("Tue 9:00", "Tue 10:00")
    conflict = solve(Problem(windows=[[early], [early, late], [late]], slot="1h", ids=list("ABC")))
    assert [block[:2] for block in blocks(conflict)] == [
        *(("Mon", "A"), ("Mon", "B"), ("Tue", "B"), ("Tue", "C"))
    ]
    assert words(conflict).count("can come") == 4


def test_nobody_can_come_while_their_people_are_away():
    problem = Problem(deadline=[9, 9], people=[["Kim"]] * 2, available={"Kim": [(3, 4)]})
    assert [block[1:4] for block in blocks(solve(problem))] == [("1", "3", "4"), ("2", "3", "4")]


def test_jobs_and_places_are_buttons():
    result = fit_most(Problem(deadline=[2, 2, 2], length=2, machines=2, weight=[2, 2, 1]))
    places = [(0, 2, 1, True), (1, 3, 1, False), (40, 42, 0, True), (50, 52, 0, False)]
    html = fragment(output_of(result), interactive=True, selected=2, places=places)
    jobs = parsed(html).findall(".//button[@name='job']")
    assert {(job.get("id"), job.get("value"), job.get("aria-pressed")) for job in jobs} == {
        *(("job-0", "0", "false"), ("job-1", "1", "false"), ("job-2", "2", "true"))
    }
    unsure = "other jobs may have to move"
    assert [
        (lane, top, button.get("value"), button.text, button.get("aria-label"))
        for _, lane, top, _, cell in cells(html)
        for button in cell.findall("button[@name='place']")
    ] == [
        ("Machine 2", "0", "0:1", "←", "Move to 0 to 2, Machine 2"),
        ("Machine 2", "1", "1:1", "?", f"Move to 1 to 3, Machine 2; {unsure}"),
        ("Machine 1", "40", "40:0", "here", "Move to 40 to 42, Machine 1"),
        ("Machine 1", "50", "50:0", "may move others", f"Move to 50 to 52, Machine 1; {unsure}"),
    ]
    assert "style=" not in html
    sizes = set(re.findall(r"\b(?:h|lanes?|lines|margin)\d+\b", html))
    assert sizes <= set(re.findall(r"\.(\w+) ", STYLE))


def test_users_text_stays_text(cli):
    names = {"id": HOSTILE, "who": HOSTILE[::-1], "room": HOSTILE, "<i>": HOSTILE, "due": "10:00"}
    options = "jobs.csv --slot 1h --origin 9:00 --people who --on room --by <i>"
    cli(f"solve {options} -o plan.html --plot plan.svg", pl.DataFrame(names).write_csv())
    page = Path("plan.html").read_text("utf-8")
    body = parsed(page[page.index("<body>") : page.index("</html>")])
    assert not {"script", "img", "i", "r"} & {element.tag for element in body.iter()}
    assert {each.text for each in body.iter("b")} == set(HOSTILE)
    assert {each.text for each in body.iterfind(".//section/h3")} == set(HOSTILE)
    assert not re.search(r"url\(|@import|https?:", page)
    assert "$\\frac$" in [
        text.text for text in ElementTree.parse("plan.svg").iterfind(".//{*}text")
    ]
    cli(f"solve {options} -o plan.xlsx")
    sheet = openpyxl.load_workbook("plan.xlsx")["Timetable"]
    written = [cell for row in sheet for cell in row if cell.value]
    assert {cell.data_type for cell in written} == {"s"}
    assert set(HOSTILE) <= {cell.value.split("\n")[0] for cell in written}


def test_the_page_needs_no_extra(tmp_path):
    script = "import sys; sys.modules.update(matplotlib=None, jinja2=None); import slotfit.__main__"
    command = [
        sys.executable,
        "-c",
        script,
        "solve",
        EXAMPLES / "form.csv",
        "-o",
        tmp_path / "a.html",
    ]
    subprocess.run(command, check=True, capture_output=True)
    assert "Mon 09:00–09:30" in (tmp_path / "a.html").read_text("utf-8")


def test_an_answer_that_is_no_plan_is_a_plain_table(cli):
    cli("tighten jobs.csv -o times.html", "id,deadline\nA,7")
    assert "<td>0</td><td>6</td>" in Path("times.html").read_text("utf-8")
    cli("tighten jobs.csv -o times.xlsx")
    assert openpyxl.load_workbook("times.xlsx").sheetnames == ["Plan"]


def test_the_second_sheet_shows_the_first_and_is_not_read_back(cli):
    cli(f"solve {CLINIC} --machines start,end -o plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames == ["Plan", "Timetable"]
    _, _, days, lanes, *rows = book["Timetable"].values
    shown = {
        name: (datetime.strptime(f"{days[k - 1 + k % 2]} {row[0]}", "%a %d %b %Y %H:%M"), lanes[k])
        for row in rows
        for k, name in enumerate(row)
        if k and name
    }
    assert shown == {row[0]: (row[1], row[3]) for row in list(book["Plan"].values)[1:]}
    for command in ("verify", "replan"):
        assert "warning" not in cli(f"{command} {CLINIC} plan.xlsx --machines start,end").stderr


def test_a_huge_plan_has_no_timetable(cli):
    cli("solve jobs.csv -o plan.xlsx", "deadline\n" + "99999\n" * 5_001)
    assert openpyxl.load_workbook("plan.xlsx", read_only=True).sheetnames == ["Plan"]
    for view in ("timetable", "windows"):
        assert "--view" in cli(f"solve jobs.csv --plot plan.png --view {view}", exit=2).stderr
    done = cli("solve jobs.csv -o plan.html", "deadline\n" + "99999\n" * 20_001, exit=2)
    assert "20,000 rows" in done.stderr
    assert not {"plan.png", "plan.html"} & {path.name for path in Path().iterdir()}


def test_the_timetable_is_the_picture_for_clock_times_where_its_labels_fit():
    day = solve(Problem(release="8:00", deadline=["18:00"] * 20, slot="30min"))
    assert "20" in words(day)
    assert not words(day, size=(4, 2))
    assert not words(day, "windows")
    assert not words(day, "load")
    assert not words(solve(Problem(deadline=[1])))
    assert "1" in words(solve(Problem(deadline=[1])), "timetable")


def test_a_view_that_cannot_be_drawn_is_refused(cli):
    with pytest.raises(InputError, match="timetable"):
        solve(Problem(deadline=[1])).plot(view="gantt")
    with pytest.raises(InputError, match="no plan"):
        tighten(Problem(deadline=[1])).plot(view="timetable")
    assert "--plot" in cli("solve jobs.csv --view load", "deadline\n1", exit=2).stderr
