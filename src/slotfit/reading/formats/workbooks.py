"""A workbook of any format: which sheet to read, and the table on it."""

import io
import zipfile
import zlib
from collections.abc import Sequence
from xml.etree.ElementTree import ParseError

import polars as pl

from slotfit.model.errors import InputError
from slotfit.model.wording import counted, listed, quoted
from slotfit.reading.cells.headings import FOOTER_LABEL
from slotfit.reading.cells.table import (
    HEADER_WITHIN,
    Table,
    find_header,
    header_score,
    tidied,
    unique_names,
)
from slotfit.reading.formats.ods import ods_sheets
from slotfit.reading.formats.sheet_cells import SheetLayout, Worksheet
from slotfit.reading.formats.source import require_size
from slotfit.reading.formats.xls import xls_sheets, xlsb_sheets
from slotfit.reading.formats.xlsx import Workbook
from slotfit.reading.options import Reading
from slotfit.writing.output import VIEW_ONLY

# A RuntimeError is an encrypted part, an unknown compression, or XML nested too deeply.
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    EOFError,
    OSError,
    LookupError,
    RuntimeError,
    ValueError,
)


def shown_cells(data: bytes, asked: Sequence[str], reading: Reading) -> tuple[str, pl.DataFrame]:
    """Return the chosen sheet's name, and its cells as text from A1 on. Empty cells are null.

    Dates are like 2026-05-04, times and lengths like 09:30:00, and instants have both.
    """
    try:
        sheets, unpacked = _sheets(data, reading)
        sheet = _choose(sheets, asked, reading)
        layout = SheetLayout()
        frame = sheet.frame(len(data), unpacked, layout)
    except InputError:
        raise
    except DAMAGE:
        raise InputError(
            "is damaged, protected by a password, or no workbook; save it again as XLSX or CSV"
        ) from None
    filled = frame.select(pl.any_horizontal(False, pl.all().is_not_null())).to_series().arg_true()
    hidden = [row + 1 for row in filled if row in layout.hidden] if layout.hidden else []
    if hidden:
        reading.note(
            f"read {counted(len(hidden), 'hidden row')} of the sheet {quoted(sheet.name)} too"
            f" ({listed(hidden, str)}); delete any that should not count"
        )
    return sheet.name, frame


def _sheets(data: bytes, reading: Reading) -> tuple[list[Worksheet], int]:
    if not data.startswith(b"PK"):
        return xls_sheets(data), len(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(part.file_size for part in archive.infolist())
    require_size(size, len(data))
    if "content.xml" in archive.namelist():
        return ods_sheets(archive.open("content.xml"), size), size
    if "xl/workbook.bin" in archive.namelist():
        return xlsb_sheets(data, reading), size
    return Workbook(archive).sheets(), size


def _choose(sheets: list[Worksheet], asked: Sequence[str], reading: Reading) -> Worksheet:
    """Return the sheet asked for, or else the first visible one with the best header."""
    if reading.sheet is not None:
        return _named(sheets, reading.sheet)
    heads = {sheet.name: sheet.head(HEADER_WITHIN) for sheet in sheets}
    sheets = [s for s in sheets if not any(VIEW_ONLY in row for row in heads[s.name][:1])] or sheets

    def likeness(sheet: Worksheet) -> tuple[bool, int]:
        scores = (header_score(row, asked) for row in heads[sheet.name])
        return sheet.visible, min(max(scores, default=-1), 2)

    best = max(sheets, key=likeness)
    others = [sheet.name for sheet in sheets if sheet is not best and heads[sheet.name]]
    if others:
        reading.warn(f"read the sheet {quoted(best.name)} only; for {listed(others)}, give `sheet`")
    return best


def _named(sheets: list[Worksheet], wanted: str | int) -> Worksheet:
    for sheet in sorted(sheets, key=lambda sheet: sheet.name != wanted):
        if sheet.name.strip().casefold() == str(wanted).strip().casefold():
            return sheet
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(sheets):
        return sheets[int(wanted) - 1]
    names = [sheet.name for sheet in sheets]
    raise InputError(f"has no `sheet` {quoted(wanted)}; its sheets are {listed(names)}")


def read_sheet(data: bytes, asked: Sequence[str], reading: Reading) -> Table:
    name, frame = shown_cells(data, asked, reading)
    top = frame.head(HEADER_WITHIN).rows()
    header = find_header([_unmerged(row) for row in top], asked)
    above = sum(any(row) for row in top[:header])
    if above:
        reading.note(f"skipped {counted(above, 'row')} of text above the header")
    body = frame.slice(header + 1)
    label = next(filter(None, body.row(-1)), "") if body.height else ""
    if FOOTER_LABEL.fullmatch(label):
        footer = pl.DataFrame([_unmerged(body.row(-1), label)], body.schema, orient="row")
        body = pl.concat([body.head(-1), footer])
    body.columns = unique_names(top[header])
    table = tidied(body, lambda row: f"sheet {quoted(name)}, row {header + 2 + row}")
    table.all_rows = lambda: tidied(frame, lambda row: f"sheet {quoted(name)}, row {row + 1}")
    return table


def _unmerged(row: Sequence[str | None], only: str | None = None) -> list[str | None]:
    """Blank out repeats of the cell to the left, so that a merged title counts as one cell."""
    return [
        None if cell == before and only in (None, cell) else cell
        for before, cell in zip([None, *row], row, strict=False)
    ]
