"""What is printed: a page a person, a rota's grid, the title, and the planner's own words."""

import io
import re
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from outputs import as_output

import slotfit
from slotfit.model.wording import telling_words_apart
from slotfit.writing.write import write

DAY = "2027-03-04"
POLL = "Name,Role,{},{}\nIda,lead,x,x\nOle,helper,x,\nPia,helper,,\n"
ROTA = "rota jobs.csv --teams Role --need lead=1 --need helper=1"


def body(page=None):
    page = page or Path("plan.html").read_text("utf-8")
    page = page[page.index("<body>") : page.index("</html>")]
    return ElementTree.fromstring(re.sub(r"<(col|br)\b([^>]*)>", r"<\1\2/>", page))


def rows(element):
    return [[" ".join(cell.itertext()) for cell in row] for row in element.iter("tr")]


def test_everyone_has_a_page_with_the_others_and_the_room(cli):
    jobs = "Family,Teacher,Room,From,To\n" + "".join(
        f"{who},{DAY} {start},{DAY} {end}\n"
        for who, start, end in [
            ("Ward,Holm,Aula", "16:10", "16:20"),
            ("Adams,Holm,Lab", "16:00", "16:10"),
            ("Ward,Berg,Lab", "16:00", "16:05"),
        ]
    )
    options = "--slot 10min --people Family --people Teacher --on Room --title '<Spring>'"
    cli(f"fit-most jobs.csv {options} -o plan.html", jobs)
    pages = {each.findtext("h3"): each for each in body().iter("section")}
    assert list(pages) == ["Adams", "Berg", "Holm", "Ward"]
    assert {each.findtext("p") for each in pages.values()} == {body().findtext("h1"), "<Spring>"}
    day = ["Thu 4 Mar 2027"]
    assert rows(pages["Holm"]) == [
        day,
        ["16:00–16:10", "Adams", "Lab"],
        ["16:10–16:20", "Ward", "Aula"],
    ]
    assert rows(pages["Ward"]) == [
        *(day, ["16:10–16:20", "Holm", "Aula"], ["No time was found"], ["× dropped", "Berg", ""])
    ]


def test_a_wide_evening_is_split_and_has_a_column_a_teacher(cli):
    teachers = [f"Teacher number {k}" for k in range(1, 21)]
    jobs = "Family,Teachers,From,To\n" + "".join(
        f"{name},{';'.join(teachers)},{DAY} 16:00,{DAY} 20:00\n"
        for name in [f"F{k}" for k in range(21)]
    )
    plan = cli("solve jobs.csv --each Teachers --slot 10min -o plan.html --format csv", jobs).stdout
    grids = body().findall(".//div[@class='day']/table")
    assert [th.text for grid in grids for th in grid.findall("thead/tr/th")] == teachers
    assert len(grids) >= 3
    (first,) = re.findall(rf"(F\d+) / {teachers[0]},{DAY}T16:00", plan)
    assert rows(grids[0])[2][:2] == ["16:00", first]
    assert {b.text for b in grids[0].iter("b")} == {f"F{k}" for k in range(21)}
    cli("solve jobs.csv --each Teachers --slot 10min -o plan.xlsx")
    sheet = openpyxl.load_workbook("plan.xlsx")["Timetable"]
    assert sheet.max_column <= 8
    for turn in sheet.row_breaks.brk:
        assert sheet.cell(turn.id + 2, 2).value == "Thu 4 Mar 2027"
    assert len(sheet.row_breaks.brk) >= 2


@pytest.mark.parametrize(
    ("shifts", "headings"),
    [
        (("Mon 9-12", "Tue 9-12"), ["Mon 09:00–12:00", "Tue 09:00–12:00"]),
        (("Lab B", "Lab A"), ["Lab B", "Lab A"]),
    ],
)
def test_a_rota_is_a_grid_with_loads_and_open_places(cli, shifts, headings):
    wanted = [
        ["", "Shifts", *headings],
        ["Open places", "1", "", "1"],
        ["Ida", "2", "lead", "lead"],
        ["Ole", "1", "helper", ""],
        ["Pia", "0", "", ""],
    ]
    cli(f"{ROTA} -o plan.html", POLL.format(*shifts))
    assert rows(body().find(".//table[@class='rota']")) == wanted
    assert [each.findtext("h3") for each in body().iter("section")] == ["Ida", "Ole"]
    cli(f"{ROTA} -o plan.xlsx")
    _, *cells = openpyxl.load_workbook("plan.xlsx")["Rota"].values
    assert [["" if c is None else str(c).replace("\n", " ") for c in r] for r in cells] == wanted
    cli(f"{ROTA} --old plan.xlsx")


def test_a_long_rota_is_split_and_loses_no_shift(cli):
    days = [f"2027-03-{k:02} 09:00-12:00" for k in range(1, 21)]
    cli("rota jobs.csv -o plan.html", f"Name,{','.join(days)}\nIda{',x' * 20}\nOle{',' * 20}")
    grids = [rows(grid) for grid in body().iterfind(".//table[@class='rota']")]
    assert [int(cell.split()[1]) for grid in grids for cell in grid[0][2:]] == list(range(1, 21))
    assert [[row[0] for row in grid[2:]] for grid in grids] == [["Ida"], ["Ida"], ["Ida", "Ole"]]


def test_a_workbook_prints_one_page_wide_under_its_title_and_headings(cli):
    notes = [f"a long question, number {k}" for k in range(20)]
    jobs = "id\tdeadline\t" + "\t".join(notes) + "\nA\t1" + "\tyes" * 20
    cli("solve jobs.csv --title R&G -o plan.xlsx --plot plan.svg", jobs)
    plan, timetable = openpyxl.load_workbook("plan.xlsx")
    for sheet in (plan, timetable):
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert (sheet.page_setup.fitToWidth or 1, sheet.page_setup.fitToHeight) == (1, 0)
        assert "R&&\u200bG" in sheet.oddHeader.left.text
    assert (plan.print_title_rows, plan.print_area) == ("$1:$1", "'Plan'!$A$1:$I$2")
    assert timetable["A2"].value == "R&G"
    assert "R&G" in ElementTree.parse("plan.svg").getroot().itertext()
    cli("solve jobs.csv --title R&G --view timetable --plot plan.svg")
    assert "R&G" in ElementTree.parse("plan.svg").getroot().itertext()


@pytest.mark.parametrize("form", ["html", "xlsx", "ics"])
def test_printouts_use_the_planners_words_and_leave_the_users_alone(form):
    def problem(machines):
        times = {"release": f"{DAY} 09:00", "deadline": [f"{DAY} 10:00"] * 2, "slot": "1h"}
        return slotfit.Problem(**times, ids=["My job", "B"], machines=machines)

    with telling_words_apart({"job": "meeting", "machine": "room"}):
        plan = slotfit.replan(problem(2), slotfit.solve(problem(["Aula", "Lab"])))
        write(as_output(plan), form, file := io.BytesIO(), guard=True)
    if form == "xlsx":
        said = str(list(openpyxl.load_workbook(file)["Timetable"].values))
    elif form == "html":
        page = body(file.getvalue().decode())
        said = " ".join([*page.itertext(), *(each.get("title", "") for each in page.iter())])
    else:
        said = file.getvalue().decode().replace("\r\n ", "").replace("X-SLOTFIT-MACHINE", "")
    assert "other room" in said
    assert "My job" in said
    assert not re.search("(?i)job|machine", said.replace("My job", ""))


def test_a_rota_speaks_of_shifts(cli):
    done = cli("rota jobs.csv --at-most 1 --format table", "Name,Odd job,Lab\nJob,x,x")
    said = done.stdout + done.stderr
    assert "with at most 1 shift" in done.stdout
    assert "only Job can" in said
    assert "job" not in said.replace("Odd job", "")
    Path("shifts.csv").write_text("id,start,end\nA,0,1\nA,1,2")
    error = cli("rota jobs.csv --shifts shifts.csv", exit=2).stderr
    assert "give every shift its own" in error
