"""XLSX, XLS and ODS workbooks: finding the sheet, and the table on it."""

import io
import zipfile
import zlib
from collections.abc import Sequence
from xml.etree.ElementTree import ParseError

import fastexcel

from slotfit.errors import InputError
from slotfit.tables.options import Reading
from slotfit.tables.sheet_cells import Sheet
from slotfit.tables.source import require_size
from slotfit.tables.table import (
    HEADER_WITHIN,
    Table,
    find_header,
    header_score,
    tidied,
    unique_names,
)
from slotfit.wording import counted, listed, quoted

DAMAGE = (
    fastexcel.FastExcelError,
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    KeyError,
    StopIteration,
)


def read_sheet(data: bytes, asked: Sequence[str], reading: Reading) -> Table:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        if archive:
            require_size(sum(part.file_size for part in archive.infolist()), len(data))
        sheet = _choose(fastexcel.read_excel(data), archive, asked, reading)
        frame = sheet.as_shown(reading)
    except DAMAGE:
        raise InputError(
            "is damaged, protected by a password, or no workbook; save it again as XLSX or CSV"
        ) from None
    top = frame.head(HEADER_WITHIN).rows()
    header = find_header(top, asked)
    if above := sum(any(row) for row in top[:header]):
        reading.notes.append(f"skipped {counted(above, 'row')} of text above the header")
    body = frame.slice(header + 1)
    body.columns = unique_names(top[header])
    table = tidied(body, lambda row: f"sheet {quoted(sheet.name)}, row {header + 2 + row}")
    if archive is None and any(cells.has_nulls() for cells in table.frame.iter_columns()):
        reading.warnings.append(
            "in an XLS file, errors such as #N/A look like empty cells; save as XLSX to be sure"
        )
    return table


def _choose(
    book: fastexcel.ExcelReader,
    archive: zipfile.ZipFile | None,
    asked: Sequence[str],
    reading: Reading,
) -> Sheet:
    """The sheet asked for, or else the first visible one whose header is most like a table's."""
    names = book.sheet_names if reading.sheet is None else [_named(book.sheet_names, reading.sheet)]
    sheets = [Sheet(book, archive, name) for name in names]

    def likeness(sheet: Sheet) -> tuple[bool, int]:
        scores = (header_score(row, asked) for row in sheet.text.head(HEADER_WITHIN).rows())
        return sheet.visible, min(max(scores, default=-1), 2)

    best = max(sheets, key=likeness)
    if others := [sheet.name for sheet in sheets if sheet is not best and sheet.text.height]:
        reading.warnings.append(
            f"read the sheet {quoted(best.name)} only; for {listed(others)}, give `sheet`"
        )
    return best


def _named(names: list[str], wanted: str | int) -> str:
    for name in sorted(names, key=lambda name: name != wanted):
        if name.strip().casefold() == str(wanted).strip().casefold():
            return name
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise InputError(f"has no `sheet` {quoted(wanted)}; its sheets are {listed(names)}")
