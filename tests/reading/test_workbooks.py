"""A cell is what the sheet shows, or an error that names it."""

import io
import zipfile
from datetime import date, datetime, time
from pathlib import Path

import pytest
import xlsxwriter

from slotfit import InputError, read, solve
from slotfit.reading.formats.plain_xml import plain_cells
from slotfit.reading.formats.sheet_cells import SheetLayout
from slotfit.reading.formats.workbooks import shown_cells
from slotfit.reading.formats.xls import xlsb_sheets
from slotfit.reading.options import Reading

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FILES = Path(__file__).parent.parent / "files"
HEADER = ["id", "release", "deadline"]


def xlsx(*rows, merges=(), **options):
    """A cell is a value, or a value and its number format."""
    book = xlsxwriter.Workbook(file := io.BytesIO(), options)
    sheet = book.add_worksheet()
    for block in merges:
        sheet.merge_range(block, "", book.add_format())
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            value, code = cell if isinstance(cell, tuple) else (cell, 0)
            if value is not None:
                sheet.write(row, column, value, book.add_format({"num_format": code}))
    book.add_worksheet("Other")
    book.close()
    return file.getvalue()


def packed(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def edited(data, *changes, **more):
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes:
        assert any(old in text for text in parts.values())
        parts = {name: text.replace(old, new) for name, text in parts.items()}
    return packed(parts | more)


def with_xml(rows):
    return edited(xlsx(), ("<sheetData/>", f"<sheetData>{rows}</sheetData>"))


def plain_rows(*numbers, inner="><v>{}</v>"):
    return "".join(f'<row r="{k}"><c r="A{k}"{inner.format(k)}</c></row>' for k in numbers)


def ods(*rows, repeat=1):
    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in (("o", "office"), ("t", "table"), ("x", "text"))
    )
    body = "".join(
        f'<t:table-row t:number-rows-repeated="{repeat}">{row}</t:table-row>' for row in rows
    )
    table = f'<t:table t:name="S">{body}</t:table>'
    return packed({"content.xml": f"<o:document-content {spaces}>{table}</o:document-content>"})


def cell(text, holds="string", stored=None, more=""):
    name = "value" if holds == "float" else f"{holds}-value"
    value = f'o:{name}="{stored}"' if stored else ""
    return f'<t:table-cell o:value-type="{holds}" {value} {more}><x:p>{text}</x:p></t:table-cell>'


def cells(data):
    return shown_cells(data, [], Reading())[1].rows()


@pytest.fixture
def load(tmp_path):
    def load(data, **options):
        (tmp_path / "jobs").write_bytes(data)
        return read(tmp_path / "jobs", **options)

    return load


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (46146, 14, "2026-05-04"),
        (46146, 31, "2026-05-04"),
        (46146, 57, "2026-05-04"),
        (46146, '[$-411]ggge"年"m"月"d"日"', "2026-05-04"),
        (46146, "[$-x-sysdate]dddd, mmmm dd, yyyy", "2026-05-04"),
        (46146, '[=0]"";dd.mm.yyyy', "2026-05-04"),
        (0.375, "[=0]-;[<0];hh:mm", "09:00:00"),
        (46146, "[<1]hh:mm;d.m.yy", "2026-05-04"),
        (3, "General;d", "3"),
        (46146, 22, "2026-05-04 00:00:00"),
        (46146.3888888888, "d.m.yy h:mm", "2026-05-04 09:20:00"),
        (0.375, 32, "09:00:00"),
        (0.41666666, "h:mm AM/PM", "10:00:00"),
        (1, "hh:mm", "24:00:00"),
        (26 / 24, "hh:mm", "02:00:00"),
        (25 / 24, "[h]:mm", "25:00:00"),
        (100, 46, "2400:00:00"),
        (1.5 / 86400, "mm:ss.0", "00:00:01.500"),
        (1e10, 14, "#####"),
        (3, '0 "days"', "3"),
        (3, "[Red]0.0E+00", "3"),
        (7, "000", "007"),
        (0.1 + 0.2, "General", "0.3"),
        (1e-7, 0, "0.0000001"),
        ("a\rb _x0041_", 0, "a\rb _x0041_"),
    ],
)
def test_xlsx_formats(value, code, text):
    assert cells(xlsx([(value, code)])) == [(text,)]


@pytest.mark.parametrize(
    ("stored", "text"),
    [
        ("_xD83D__xDE00_ _xd83d__xde00_", "😀 😀"),
        ("_x0416_ _x00e9_ _x2028_", "Ж é \u2028"),
        ("a_xD83D_b_xDE00_", "a\ufffdb\ufffd"),
        ("_x005F_xD83D_ _xD83_ _xD83G_", "_xD83D_ _xD83_ _xD83G_"),
    ],
)
def test_escapes_in_text(stored, text):
    shared = edited(xlsx(list("abcd")), ("<t>b</t>", f"<t>{stored}</t>"))
    assert cells(shared) == [("a", text, "c", "d")]
    for inner in (f' t="str"><v>{stored}</v>', f' t="inlineStr"><is><t>{stored}</t></is>'):
        assert cells(with_xml(plain_rows(1, 2, 3, 4, inner=inner))) == [(text,)] * 4


def test_escapes_across_fonts_and_in_the_name_of_a_sheet():
    runs = "".join(f"<r><t>{each}</t></r>" for each in ("_xD83D_", "_xDE00_", "_x00", "41_"))
    data = edited(xlsx(["a"]), ("<t>a</t>", runs), ('name="Sheet1"', 'name="_xD83D__xDCC5_"'))
    name, frame = shown_cells(data, [], Reading())
    assert (name, frame.rows()) == ("📅", [("😀_x0041_",)])


def test_the_1904_epoch():
    row = [(date(2026, 5, 4), 14), (0.375, "hh:mm"), (1.5, "[h]:mm")]
    assert cells(xlsx(row, date_1904=True)) == [("2026-05-04", "09:00:00", "36:00:00")]


def test_a_length_of_more_than_a_day(load):
    row = [(46146.375, 22), (46156.5, 22), (25 / 24, "[h]:mm")]
    problem = load(xlsx(["release", "deadline", "duration"], row))
    assert solve(problem).end[0] == datetime(2026, 5, 5, 10)


def test_xml_in_any_spelling():
    rows = (
        "<row><c><v>1</v></c><c/><c t='e'><f>NA()</f><v>#SPILL!</v></c></row>"
        '<row r="3"><c t="e" r="B3">\n<v>#N/A</v></c><c t="inlineStr"><is><r><t>a</t></r>'
        "<r><t>b</t></r><rPh><t>c</t></rPh></is></c></row>"
        '<row><c t="str"><f>""</f><v/></c><c t="d"><v>2026-05-04T09:00:00</v></c></row>'
    )
    assert cells(with_xml(rows)) == [
        ("1", None, "#SPILL!"),
        (None, None, None),
        (None, "#N/A", "ab"),
        (None, "2026-05-04 09:00:00", None),
    ]


@pytest.mark.parametrize(
    ("stored", "code", "text"),
    [
        ("09:29:59.99999999999680200", 20, "09:30:00"),
        ("T11:00:00.000Z", 0, "11:00:00"),
        ("1899-12-30T09:30:00", 20, "09:30:00"),
        ("PT25H30M", 46, "25:30:00"),
        ("2026-05-04", 14, "2026-05-04"),
        ("2026-05-04T09:29:59.99999999", 22, "2026-05-04 09:30:00"),
        ("soon", 14, "soon"),
    ],
)
def test_iso_cells(stored, code, text):
    assert cells(edited(xlsx([(7, code)]), ("><v>7<", f' t="d"><v>{stored}<'))) == [(text,)]


def test_parts_are_found_by_their_links(load):
    data = edited(xlsx(HEADER, ["A", 0, 1]), ('"xl/workbook.xml"', '"/my%20book/Main.xml"'))
    old = zipfile.ZipFile(io.BytesIO(data))
    parts = {
        name.replace("xl/", "my book/").replace("workbook", "main"): old.read(name)
        for name in old.namelist()
    }
    assert load(packed(parts)).ids == ("A",)


@pytest.mark.parametrize(
    "data",
    [
        with_xml(f'<row hidden="1"/><row {how}><c><v>1</v></c></row><row><c><v>2</v></c></row>')
        for how in ('hidden="1"', 'hidden="true"', 'ht="0"')
    ]
    + [
        edited(ods("", cell("1"), cell("2")), ("><" + cell("1")[1:], f" {how}>{cell('1')}"))
        for how in ('t:visibility="collapse"', 't:visibility="filter"')
    ],
    ids=range(5),
)
def test_hidden_rows_are_read_with_a_note(data):
    reading = Reading()
    assert shown_cells(data, [], reading)[1].rows() == [(None,), ("1",), ("2",)]
    (note,) = reading.notes
    assert "1 hidden row " in note
    assert "(2)" in note


def test_hidden_rows_in_xls():
    data = bytearray((FILES / "merged-1904.xls").read_bytes())
    second_row = data.index(b"\x08\x02\x10\x00\x01\x00")
    data[second_row + 16] |= 0x20  # The flag that hides it.
    shown_cells(bytes(data), [], reading := Reading())
    assert "(2)" in reading.notes[0]


def test_an_error_on_another_sheet_does_no_harm(load):
    spill = '<sheetData><row><c t="e"><v>#SPILL!</v></c></row></sheetData>'
    assert load(edited(xlsx(HEADER, ["A", 0, 1]), ("<sheetData/>", spill))).ids == ("A",)


@pytest.mark.parametrize("row", [["A", "=2+3", 9], ["=2+3", 0, 9], ["A", 0, "{=2+3}"]])
def test_a_formula_that_was_never_calculated_is_refused(load, row):
    with pytest.raises(InputError, match=r"(?s)row 2.*formula =2\+3.*recalculate"):
        load(xlsx(HEADER, row))


def test_calculated_and_unused_formulas_are_no_obstacle(load):
    data = xlsx(HEADER, ["A", "=2-2", 9])
    assert load(edited(data, (' fullCalcOnLoad="1"', ""))).release[0] == 0
    assert load(edited(data, **{"xl/calcChain.xml": "<calcChain/>"})).release[0] == 0
    with pytest.warns(UserWarning, match='"note".*uncalculated'):
        assert load(xlsx([*HEADER, "note"], ["A", 0, 9, "=1+1"])).ids == ("A",)


@pytest.mark.parametrize(
    ("rows", "merges"),
    [
        ([HEADER, ["A", 0, 1], ["B", 0]], ["C2:C3"]),
        ([["Due"], ["who", "what", "deadline"], [0, "A", 1], [0, "B", 1]], ["A1:C1"]),
        ([HEADER, ["A", 0, 1], [], ["B", 0, 1]], ["A2:A3", "B2:B3", "C2:C3"]),
        ([["deadline", None, "id"], [1, None, "A"], [1, None, "B"]], ["A1:B1", "A2:B2"]),
        ([HEADER, ["A", 0, 1], ["B", 0, 1], ["Total"]], ["A4:C4"]),
    ],
)
def test_merged_cells(load, rows, merges):
    assert load(xlsx(*rows, merges=merges)).deadline.tolist() == [1, 1]


def test_headings_on_several_rows_keep_their_places():
    data = xlsx([], [None, "May"], [None, (0.375, 20), (0.5, 20)], merges=["B2:C2"])
    assert cells(data) == [(None,) * 3, (None, "May", "May"), (None, "09:00:00", "12:00:00")]


@pytest.mark.parametrize(
    ("xml", "text"),
    [
        (cell("09:00", "time", "PT9H"), "09:00:00"),
        (cell("36:00", "time", "PT36H00M00S"), "36:00:00"),
        (cell("36:00", "time", "P1DT12H"), "36:00:00"),
        (cell("02:00", "time", "PT26H"), "02:00:00"),
        (cell("10:00", "time", "PT09H59M59.9999997S"), "10:00:00"),
        (cell("4.5.26", "date", "2026-05-04T00:00:00"), "2026-05-04"),
        (cell("4.5.26 00:00", "date", "2026-05-04"), "2026-05-04 00:00:00"),
        (cell("10:00", "date", "2026-05-04T09:59:59.9999"), "2026-05-04 10:00:00"),
        (cell("1,50", "float", "1.5"), "1.5"),
        (cell('a<x:s x:c="2"/><x:span>b</x:span>c'), "a  bc"),
        (cell("<x:ruby><x:ruby-base>a</x:ruby-base><x:ruby-text>b</x:ruby-text></x:ruby>"), "a"),
        (cell("a<x:note><x:note-citation>1</x:note-citation></x:note>"), "a"),
        ("<t:table-cell><x:h>a</x:h></t:table-cell>", "a"),
        (cell("-01:00", "time", "-PT1H"), "-01:00:00"),
        ('<t:table-cell t:formula="of:=2+3"/>', "uncalculated formula =2+3"),
    ],
)
def test_ods_cells(xml, text):
    assert cells(ods(xml)) == [(text,)]


def test_ods_merges_and_repeats():
    first = cell("a", more='t:number-columns-repeated="2"')
    first += cell("b", more='t:number-rows-spanned="2"')
    second = "<t:table-cell/>" + cell("c") + "<t:covered-table-cell/>"
    assert cells(ods(first, second)) == [("a", "a", "b"), (None, "c", "b")]
    with pytest.raises(InputError, match="spans"):
        cells(ods(first, repeat=10**9))


def test_xls_formats_and_merges():
    assert cells((FILES / "merged-1904.xls").read_bytes()) == [
        ("2026-05-04", "2026-05-04 00:00:00", "25:00:00", "x"),
        ("09:00:00", "1.5", None, "x"),
    ]


def test_the_reader_of_xlsb_gives_dates_and_times():
    """It takes any format, and nothing at hand writes XLSB."""
    sheet = xlsb_sheets(xlsx([None, "a", "b"], [None, (46146, 14), (0.375, 20)]), Reading())[0]
    rows = sheet.frame(1, 1, SheetLayout()).rows()
    assert rows == [(None, "a", "b"), (None, "2026-05-04", str(time(9)))]


@pytest.mark.parametrize(
    "data",
    [
        with_xml("<row>"),
        with_xml('<row><c t="s"><v>7</v></c></row>'),
        with_xml('<row><c r="?1"><v>7</v></c></row>'),
        packed({"word/document.xml": ""}),
        (FILES / "times-and-an-error.xls").read_bytes()[:900],
        with_xml(plain_rows(1) + plain_rows(2, inner=' t="s"><v>7</v>') + plain_rows(3, 4)),
        with_xml(plain_rows(1) + plain_rows(2, inner=' t="str"><v>&</v>') + plain_rows(3, 4)),
        with_xml(plain_rows(1) + plain_rows(2, inner="><v>7") + plain_rows(3, 4)),
    ],
    ids=range(8),
)
def test_damage(load, data):
    with pytest.raises(InputError, match="damaged"):
        load(data)


def _random_cell(rng, address):
    number = rng.choice(
        [
            rng.randint(-9, 70),
            rng.randint(0, 10 ** rng.randint(1, 19)),
            round(rng.uniform(-2, 2), rng.randint(1, 17)),
            rng.randint(59, 50_000) + rng.randint(0, 96) / 96 + rng.randint(-6, 6) / 1728e5,
            rng.choice(["-0", "007", "1.50", "1E-7", "1e999", "0.0000001", "2958466"]),
        ]
    )
    text = rng.choice(["a", " b\n", "é", "1", "true", "2026-05-04", "a&amp;b", "_x0041_", "a\rb"])
    formula = rng.choice(["", "", "<f>A1&lt;2</f>", '<f t="shared" si="0"/>'])
    usual = f">{formula}<v>{number}</v></c>"
    rest = rng.choice(
        [
            *[usual, f' t="n"{usual}'] * 3,
            f' t="s"><v>{rng.randrange(8)}</v></c>',
            f' t="{rng.choice(["str", "b", "e", "d"])}">{formula}<v>{text}</v></c>',
            f' t="inlineStr"><is><t>{text}</t></is></c>',
            rng.choice(["/>", "></c>", f">{formula}</c>", f">{formula}<v>0</v></c>"]),
        ]
    )
    return f'<c r="{address}" s="{rng.randrange(7)}"{rest}'


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("asks", ["0", "1"])
def test_plain_rows_are_read_as_the_parser_reads_them(rng, from_1904, asks):
    texts = ["a", "b", " c ", "<d>", "é", "f\r", "_x0041_", "h"]
    data = xlsx(texts, [(1, code) for code in (14, 22, 20, 46, "000", "0.0")], date_1904=from_1904)
    rows = []
    for row in range(3, 5000):
        how = rng.choice([f' r="{row}"'] * 9 + ["", f' r="{row}" hidden="1"', f' r="{row}" ht="0"'])
        own = [_random_cell(rng, f"{letter}{row}") for letter in "ABD" if rng.random() < 0.8]
        rows.append(f"<row{how}>{''.join(own)}</row>")
    data = edited(
        data, ("</sheetData>", "".join(rows) + "</sheetData>"), ('Load="1', f'Load="{asks}')
    )
    # A comment sends the whole part to the parser.
    parsed = edited(data, ("</sheetData>", "<!----></sheetData>"), ("</sst>", "<!----></sst>"))
    for each, least, most in ((data, 300, 15_000), (parsed, 0, 0)):
        sheet = zipfile.ZipFile(io.BytesIO(each)).read("xl/worksheets/sheet1.xml")
        assert least <= plain_cells(sheet, formulas=asks == "0")[0].height <= most
    fast, slow = Reading(), Reading()
    assert shown_cells(data, [], fast)[1].rows() == shown_cells(parsed, [], slow)[1].rows()
    assert fast.notes == slow.notes


@pytest.mark.parametrize(
    ("rows", "texts"),
    [
        (f"{plain_rows(1)}<!--{plain_rows(2, 3, 4, 5)}-->", "1"),
        (f"{plain_rows(1)}<?skip {plain_rows(2, 3, 4, 5)}?>", "1"),
        (plain_rows(1, 3, 2, 4, 5), "12345"),
        (plain_rows(1, 2, inner="><v> 7</v>") + plain_rows(2, 3, 4), "7234"),
    ],
    ids=range(4),
)
def test_plain_rows_in_odd_places(rows, texts):
    assert cells(with_xml(rows)) == [(text,) for text in texts]


def test_an_empty_shared_string_keeps_its_number():
    data = edited(xlsx(list("abcd")), ("<si><t>b</t></si>", "<si/>"))
    assert cells(data) == [("a", None, "c", "d")]


def test_a_sheet_in_another_encoding():
    rows = plain_rows(1, 2, 3, 4, inner=' t="str"><v>é</v>')
    assert cells(edited(with_xml(rows), ("UTF-8", "ISO-8859-1"))) == [("Ã©",)] * 4


@pytest.mark.parametrize("inner", [' t="s"><v>0</v>', ' t="s" ><v>0</v>'])
def test_one_long_text_in_many_cells_is_refused(inner):
    rows = plain_rows(*range(2, 3000), inner=inner)
    with pytest.raises(InputError, match="swells"):
        cells(edited(xlsx(["a" * 30_000]), ("</sheetData>", f"{rows}</sheetData>")))
