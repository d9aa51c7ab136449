"""A file as people really save it must give what a clean one gives, or a clear refusal."""

import gzip
import json
import zipfile
from datetime import date, datetime, time
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from slotfit import InputError, read, solve

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CLEAN = "id,release,deadline\nZoë,0,2\n007,0,1\n"
EXAMPLES = Path(__file__).parent.parent.parent / "examples"


@pytest.fixture
def load(tmp_path):
    def load(content, name="jobs.csv", **options):
        path = tmp_path / name
        if isinstance(content, list):
            book = openpyxl.Workbook()
            for row in content:
                book.active.append(row)
            book.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, **options)

    return load


def summary(problem):
    return problem.ids, problem.release.tolist(), problem.deadline.tolist()


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", " , ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",\n", "\n,,\n", "\n \n")),
        gzip.compress(CLEAN.encode()),
        CLEAN.rstrip(),
        "sep=;\n" + CLEAN.replace(",", ";"),
        'Plan, week 19\n"two\nlines"\n\n' + CLEAN,
        "Due\n" + CLEAN,
        CLEAN + "Total,0,3\n",
        "```csv\n" + CLEAN + "```\n",
        ' Job ID ,Ready Time,"DUE\n(min)"\n Zoë\xa0,0.0,+2\n"007", "0",1e0\n',
        'id,note,release,deadline\nZoë,5" pipe,0,2\n007,6" pipe,0,1\n',
        'id,note,release,deadline\nZoë,"a, ""b""\nc",0,2\n007,,0,1\n',
        '[{"id": "Zoë", "release": 0, "deadline": "2"}, {"id": "007", "deadline": 1.0}]',
        '{"jobs": [{"id": "Zoë", "deadline": 2}, {"id": "007", "deadline": 1, "x": {"y": [1]}}]}',
        '{"id": ["Zoë", "007"], "deadline": [2, 1]}',
        '{"id": "Zoë", "deadline": 2}\n\n{"id": "007", "deadline": 1}\n',
        [
            ["Plan"],
            [],
            [None, "ID", "Release", "Due"],
            [None, "Zoë", 0, 2],
            [],
            [None, "007", 0, "1"],
        ],
    ],
)
def test_every_way_of_saving_gives_the_same_problem(load, content):
    assert summary(load(content)) == (("Zoë", "007"), [0, 0], [2, 1])


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Müller", "François", "Søren"]),
        ("cp1250", ["Wałęsa", "Dąbrowski"]),
        ("cp1251", ["Жанна", "Пётр"]),
        ("mac_roman", ["Müller", "Hélène"]),
        ("cp932", ["やまだたろう", "すずきはなこ", "田中さん"]),
    ],
)
def test_a_guessed_code_page_is_reported(load, encoding, names):
    content = "".join(["id,deadline\n", *(f"{name},9\n" for name in names)]).encode(encoding)
    with pytest.warns(UserWarning, match=encoding):
        assert load(content).ids == tuple(names)
    assert load(content, encoding=encoding).ids == tuple(names)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,5", "1.234,25"], [1.5, 1234.25]),
        (["1.234", "2,5"], [1234, 2.5]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1\xa0234", "1'234.5"], [1234, 1234.5]),
        (["−3", "1,00E+02"], [-3, 100]),
        (["0,125", "4,500"], [0.125, 4.5]),
        (["4611686018427387903", "1"], [2**62 - 1, 1]),
    ],
)
def test_numbers(load, cells, values):
    assert load("id;deadline\nA;{}\nB;{}\n".format(*cells)).deadline.tolist() == values


@pytest.mark.parametrize(
    "text",
    [
        "2026-05-14T15:30:00.000",
        "2026/5/14 15:30",
        "14.05.2026 15.30",
        "14/05/26 15:30",
        "5/14/2026 3:30 PM",
        "14-May-2026 3:30pm",
        "Thursday, May 14th, 2026 at 3:30 p.m.",
        "Do, 14. Mai 2026, 15:30 Uhr",
        "14 mai 2026 15h30",
        "2026年5月14日 15:30",
    ],
)
def test_spellings_of_one_moment(load, text):
    assert load(f"release;deadline\n{text};\n", slot="30min").release[0] == datetime(
        2026, 5, 14, 15, 30
    )


def test_offsets_twelve_hour_clocks_and_bare_dates(load):
    zoned = load("release,deadline\n2026-05-04T09:00+02:00,2026-05-04 09:00Z\n", slot="1h")
    assert zoned.deadline[0].isoformat() == "2026-05-04T11:00:00+02:00"
    assert load("release,deadline\n12 am,12:15 PM\n", slot="1h").deadline[0] == time(12, 15)
    mixed = load("release,deadline\n2026-05-04,2026-05-05\n,2026-05-05 00:00\n", slot="1h")
    assert mixed.deadline.tolist() == [datetime(2026, 5, 6), datetime(2026, 5, 5)]


def test_one_clear_date_settles_the_order_of_all(load):
    assert load("release,deadline\n03/04/2026,13/04/2026\n", slot="1d").release[0] == date(
        2026, 4, 3
    )
    unclear = "release,deadline\n03/04/2026,03/04/2026\n"
    assert load(unclear, slot="1d", date_order="mdy").release[0] == date(2026, 3, 4)


def test_date_cells_keep_what_the_sheet_shows(load):
    may = datetime(2026, 5, 4)
    rows = [["release", "deadline"], [may, may.date()], [may, may], [may, may.replace(minute=20)]]
    deadline = load(rows, "jobs.xlsx", slot="5min").deadline.tolist()
    assert deadline == [datetime(2026, 5, 5), may, may.replace(minute=20)]
    times = load(
        [["release", "due", "duration"], [time(9, 20), time(17), time(0, 20)]], "jobs.xlsx"
    )
    assert solve(times).end[0] == time(9, 40)
    assert load([["deadline"], [0.0000123456789]], "jobs.xlsx").deadline[0] == 0.0000123456789


def test_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for name, due in (("May", 1), ("June", 2)):
        sheet = book.create_sheet(name)
        sheet.append(["id", "deadline"])
        sheet.append(["A", due])
    book.save(path := tmp_path / "book.xlsx")
    with pytest.warns(UserWarning, match="June"):
        assert read(path).deadline[0] == 1
    assert read(path, sheet="june").deadline[0] == read(path, sheet=3).deadline[0] == 2
    with pytest.raises(InputError, match='"May", "June"'):
        read(path, sheet="July")


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table, "parquet"])
def test_dataframes(tmp_path, kind):
    nine = datetime(2026, 5, 4, 9)
    columns = {
        "ID": [7, 8],
        "Release": [nine, nine],
        "Due": [None, date(2026, 5, 4)],
        "after": [[8], []],
    }
    if kind == "parquet":
        pl.DataFrame(columns).write_parquet(source := tmp_path / "jobs.parquet")
    else:
        source = kind(columns)
    problem = read(source, slot="1h")
    assert problem.ids == ("7", "8")
    assert problem.deadline.tolist() == [None, datetime(2026, 5, 5)]
    assert solve(problem).start.tolist() == [nine.replace(hour=10), nine]


def test_the_example_week_is_the_same_in_both_formats():
    text, sheet = (read(EXAMPLES / f"clinic-week.{end}", slot="30min") for end in ("csv", "xlsx"))
    assert summary(text) == summary(sheet)
    assert np.array_equal(text.weight, sheet.weight)


def test_a_duration_column_is_the_length(load):
    assert solve(load("deadline,duration\n9,2\n9,2\n")).end.tolist() == [2, 4]
    assert solve(load("deadline,duration\n9,2\n9,3\n", slot=3)).end.tolist() == [3, 6]
    for heading, value in (("Duration (min)", "20"), ("duration_s", "1200"), ("length", "0:20")):
        assert solve(load(f"release,due,{heading}\n9:07,12:00,{value}\n")).end[0] == time(9, 27)
    assert solve(load("deadline,length\n9,2\n9,3\n", duration="")).end.tolist() == [1, 2]


def test_an_after_cell_is_split_only_as_far_as_needed(load):
    problem = load('id,deadline,after\nA,9,"Li, Bo; C D"\n"Li, Bo",9,C\nC,9,\nD,9,"Li, Bo"\n')
    assert solve(problem).start.tolist() == [3, 1, 0, 2]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("id,opens,deadline\nA,2026-05-04,2026-05-05\n", '"opens" may hold times'),
        ("on,release,deadline\n2026-05-04,9:00,10:00\n2026-05-05,9:00,10:00\n", "share one day"),
        ("id,release,deadline\nA,2026-05-04,2026-05-05\nSee you soon,,\n", "remark"),
    ],
)
def test_likely_mistakes_are_warned_of(load, content, words):
    with pytest.warns(UserWarning, match=words):
        load(content, slot="1h", origin="9:00" if "9:00" in content else "2026-05-04")


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("", {}, "empty"),
        ("A,0,3\nB,0,1\n", {}, "no header"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "not a text table"),
        (CLEAN.encode() + "é".encode() * 3 + b"\xff,0,3\n", {}, "mostly UTF-8.*line 4"),
        (CLEAN, {"encoding": "klingon"}, "klingon"),
        (gzip.compress(CLEAN.encode())[:-9], {}, "damaged"),
        (b"PK\x03\x04 not really", {}, "damaged"),
        (b"PAR1 not really", {}, "damaged"),
        ("id,when\nA,1\n", {}, 'no deadline column.*"when"'),
        (CLEAN, {"deadline": "dedline"}, 'did you mean "deadline"'),
        ("id,due,deadline\nA,1,2\n", {}, '"due", "deadline".*`deadline`'),
        ("id,deadline,deadline\nA,1,2\n", {}, "could each be"),
        ("id,deadline,latest start\nA,1,2\n", {}, "latest_start"),
        (
            'Title\n\nid,note,deadline\nA,"x\ny",1\n\nB,,soon\n',
            {},
            'line 7, column "deadline", "soon"',
        ),
        ("release,deadline\nx,1\n0,y\n0,z\n", {}, '(?s)line 2.*"x".*line 3.*"y".*line 4.*"z"'),
        ("id,deadline\ntwin,1\ntwin,2\n", {}, "line 3.*twin.*also line 2"),
        ("id,deadline\n,1\n", {}, "line 2.*missing id"),
        ("id,deadline\nA,1\nB,1,5\n", {}, "line 3 has 3 cells"),
        ('id,deadline\n"A,1\nB,2\n', {}, "line 2 opens a quote"),
        ("id;deadline\nA;1.234\n", {}, "1.234.*`decimal`"),
        ("id;deadline\nA;1.5\nB;1,5\n", {}, "marks decimals"),
        ("deadline\n99999999999999999999\n", {}, "line 2.*2\\^62"),
        ("release,deadline\n03/04/2026,03/04/2026\n", {"slot": "1d"}, "03/04/2026.*date_order"),
        ("release,deadline\n26-05-04,26-05-06\n", {"slot": "1d"}, "ymd"),
        ("release,deadline\n13/04/2026,04/14/2026\n", {"slot": "1d"}, "date_order"),
        ("release,deadline\n2026-02-28,2026-02-30\n", {"slot": "1d"}, "2026-02-30"),
        ("release,deadline\n9:00,10:00 EST\n", {"slot": "1h"}, "EST"),
        ("release,deadline\n2026-05-04 9:00,10:00\n", {"slot": "1h"}, "mix"),
        (
            "release,deadline\n2026-03-29 02:30,\n",
            {"slot": "1h", "timezone": "CET"},
            "line 2.*never",
        ),
        ("deadline,duration\n9,1\n9,\n9,4\n", {}, "line 3.*without a duration"),
        ("deadline,duration\n9,4\n", {"length": 2}, "agree"),
        ("release,deadline,duration\n9:00,12:00,20\n", {}, "without a unit"),
        ("deadline,weight\n9,-1\n", {}, "line 2.*weight"),
        ("id,deadline,after\nA,9,Jo Smith\n", {}, '"Jo Smith".*not the id'),
        ([["id", "deadline"], ["A", 1], ["B", "#N/A"]], {}, 'row 3, column "deadline", "#N/A"'),
        ([["id", "deadline"], ["A", "=1+1"]], {}, "row 2.*=1\\+1"),
        ('[\n{"deadline": 1},\n{"deadline": "soon"}]', {}, "line 3.*soon"),
        ('[{"deadline": 1, "deadline": 2}]', {}, "twice"),
        ('{"machines": 2, "jobs": [{"deadline": 1}]}', {}, '"machines" beside'),
        ("[[1, 2]]", {}, "not a table"),
    ],
)
def test_refusals_name_the_place_and_the_cure(load, content, options, words):
    with pytest.raises(InputError, match=words):
        load(content, **options)


def test_files_built_to_exhaust_memory_are_refused(load, tmp_path):
    with pytest.raises(InputError, match="swells"):
        load(gzip.compress(b"\n" * 70_000_000, 1))
    with pytest.raises(InputError, match="nested"):
        load("[" * 1_000_000)
    with pytest.raises(InputError, match="spans"):
        load("deadline" + "," * 1000 + "\n" * 100_000)
    with pytest.raises(InputError, match="spans"):
        load(json.dumps([{f"k{k}": 1} for k in range(10_000)]))
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "deadline", 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="spans"):
        read(tmp_path / "far.xlsx")
    with zipfile.ZipFile(
        tmp_path / "far.xlsx", "a", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("padding.xml", b" " * 70_000_000)
    with pytest.raises(InputError, match="swells"):
        read(tmp_path / "far.xlsx")


def test_workbooks_that_libreoffice_saved():
    files = Path(__file__).parent.parent / "files"
    problem = read(files / "dates-and-durations.ods")
    assert problem.ids == ("Ann", "Bo", "Cy")
    assert problem.deadline[0] == datetime(2026, 5, 5)
    assert solve(problem).end[1] == datetime(2026, 5, 4, 9, 40)
    for name in ("times-and-an-error.ods", "times-and-an-error.xls"):
        with pytest.raises(InputError, match='row 3, column "to", "#DIV/0!"'):
            read(files / name, slot="30min")


@pytest.mark.parametrize(
    ("document", "around"),
    [
        ('[{"deadline": 1, "x": %s}]', 2),
        ('{"jobs": [{"deadline": 1}], "about": {"x": %s}}', 2),
        ('{"deadline": 1}\n{"deadline": 1, "x": %s}', 1),
    ],
)
@pytest.mark.parametrize(("opening", "closing"), [("[", "]"), ('{"a":', "}")])
def test_json_nests_to_32_levels(tmp_path, document, around, opening, closing):
    def nested(depth):
        inner = opening * (depth - around) + '"[{"' + closing * (depth - around)
        (tmp_path / "jobs.json").write_text(document % inner)
        return read(tmp_path / "jobs.json")

    assert nested(32).deadline[0] == 1
    for depth in (33, 34, 41, 500):
        with pytest.raises(InputError, match="32 levels"):
            nested(depth)
