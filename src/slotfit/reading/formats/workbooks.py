"""A workbook of any format: which sheet to read, and its cells as they are shown."""

import io
import zipfile
import zlib
from collections.abc import Sequence
from xml.etree.ElementTree import ParseError

import polars as pl

from slotfit.model.errors import InputError
from slotfit.model.wording import counted, listed, quoted
from slotfit.reading.cells.table import HEADER_WITHIN, header_score
from slotfit.reading.formats.ods import ods_sheets
from slotfit.reading.formats.sheet_cells import Layout, Sheet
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
    """The chosen sheet's name, and its cells as text from A1 on; an empty cell is null.

    Dates are like 2026-05-04, times and lengths like 09:30:00, and instants have both.
    """
    try:
        sheets, unpacked = _sheets(data, reading)
        sheet, layout = _choose(sheets, asked, reading), Layout()
        frame = sheet.frame(len(data), unpacked, layout)
    except InputError:
        raise
    except DAMAGE:
        raise InputError(
            "is damaged, protected by a password, or no workbook; save it again as XLSX or CSV"
        ) from None
    filled = frame.select(pl.any_horizontal(False, pl.all().is_not_null())).to_series().arg_true()
    if layout.hidden and (hidden := [row + 1 for row in filled if row in layout.hidden]):
        reading.notes.append(
            f"read {counted(len(hidden), 'hidden row')} of the sheet {quoted(sheet.name)} too"
            f" ({listed(hidden, str)}); delete any that should not count"
        )
    return sheet.name, frame


def _sheets(data: bytes, reading: Reading) -> tuple[list[Sheet], int]:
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


def _choose(sheets: list[Sheet], asked: Sequence[str], reading: Reading) -> Sheet:
    """The sheet asked for, or else the first visible one whose header is most like a table's."""
    if reading.sheet is not None:
        return _named(sheets, reading.sheet)
    heads = {sheet.name: sheet.head(HEADER_WITHIN) for sheet in sheets}
    sheets = [s for s in sheets if not any(VIEW_ONLY in row for row in heads[s.name][:1])] or sheets

    def likeness(sheet: Sheet) -> tuple[bool, int]:
        scores = (header_score(row, asked) for row in heads[sheet.name])
        return sheet.visible, min(max(scores, default=-1), 2)

    best = max(sheets, key=likeness)
    if others := [sheet.name for sheet in sheets if sheet is not best and heads[sheet.name]]:
        reading.warnings.append(
            f"read the sheet {quoted(best.name)} only; for {listed(others)}, give `sheet`"
        )
    return best


def _named(sheets: list[Sheet], wanted: str | int) -> Sheet:
    for sheet in sorted(sheets, key=lambda sheet: sheet.name != wanted):
        if sheet.name.strip().casefold() == str(wanted).strip().casefold():
            return sheet
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(sheets):
        return sheets[int(wanted) - 1]
    names = [sheet.name for sheet in sheets]
    raise InputError(f"has no `sheet` {quoted(wanted)}; its sheets are {listed(names)}")
