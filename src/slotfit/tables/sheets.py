"""XLSX, XLS and ODS workbooks, as text cells that say what the spreadsheet shows."""

import io
import zipfile
import zlib
from collections.abc import Sequence
from functools import cache
from xml.etree.ElementTree import ParseError

import fastexcel
import polars as pl

from slotfit.errors import InputError
from slotfit.tables.options import Reading
from slotfit.tables.source import require_size
from slotfit.tables.table import (
    HEADER_WITHIN,
    Table,
    find_header,
    header_score,
    tidied,
    unique_names,
)
from slotfit.tables.xlsx_details import SheetDetails
from slotfit.wording import counted, listed, quoted

MOMENT = r"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d"
MIDNIGHT = r"^\d{4}-\d\d-\d\d 00:00:00$"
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
        name, frame = _choose(data, asked, reading)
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
    return tidied(body, lambda row: f"sheet {quoted(name)}, row {header + 2 + row}")


def _choose(data: bytes, asked: Sequence[str], reading: Reading) -> tuple[str, pl.DataFrame]:
    """The sheet asked for, or else the first visible one whose header is most like a table's."""
    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    if archive:
        require_size(sum(part.file_size for part in archive.infolist()), len(data))
    xlsx = archive if archive and "xl/workbook.xml" in archive.namelist() else None
    book = fastexcel.read_excel(data)
    names = book.sheet_names if reading.sheet is None else [_named(book.sheet_names, reading.sheet)]
    options = []
    for name in names:
        details = SheetDetails(xlsx, name) if xlsx else None
        if details:
            details.require_sane_extent()
        sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        frame = sheet.to_polars()
        score = max(
            (header_score(row, asked) for row in frame.head(HEADER_WITHIN).rows()), default=-1
        )
        options.append(((sheet.visible == "visible", min(score, 2)), sheet, frame, details))
    _, sheet, frame, details = max(options, key=lambda option: option[0])
    if others := [each.name for rank, each, *_ in options if each is not sheet and rank[1] >= 0]:
        reading.warnings.append(
            f"read the sheet {quoted(sheet.name)} only; for {listed(others)}, give `sheet`"
        )
    return sheet.name, _as_shown(book, sheet, frame, details, reading)


def _named(names: list[str], wanted: str | int) -> str:
    for name in sorted(names, key=lambda name: name != wanted):
        if name.strip().casefold() == str(wanted).strip().casefold():
            return name
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise InputError(f"has no `sheet` {quoted(wanted)}; its sheets are {listed(names)}")


def _as_shown(
    book: fastexcel.ExcelReader,
    sheet: fastexcel.ExcelSheet,
    frame: pl.DataFrame,
    details: SheetDetails | None,
    reading: Reading,
) -> pl.DataFrame:
    @cache
    def floats() -> pl.DataFrame:
        return book.load_sheet(sheet.name, header_row=None, skip_rows=0, dtypes="float").to_polars()

    dates = cache(details.rows_shown_as_dates) if details else None
    columns = {}
    for info, cells in zip(sheet.selected_columns, frame.iter_columns(), strict=True):
        # The reader's text keeps nine decimals; a spreadsheet keeps fifteen digits.
        rounded = cells.str.contains(r"^-?\d+\.\d{7,9}$").arg_true()
        if len(rounded):
            pairs = zip(floats()[cells.name][rounded], cells[rounded], strict=True)
            cells.scatter(rounded, [text if x is None else f"{x:.15g}" for x, text in pairs])
        if cells.str.contains(MOMENT).any():
            cells = _clock_cells(cells)
        if (midnight := cells.str.contains(MIDNIGHT).fill_null(False)).any():
            if dates:
                midnight &= pl.int_range(len(cells), eager=True).is_in(dates()[info.absolute_index])
            elif midnight.sum() < cells.str.contains(MOMENT).sum():
                reading.warnings.append(
                    "some date cells are at midnight and others are not; this format does not say"
                    " which are whole days, so all are read as instants. Save as XLSX to be exact"
                )
                midnight &= False
            cells = cells.str.slice(0, 10).zip_with(midnight, cells)
        columns[info.absolute_index] = cells
    return _with_unreadable(columns, details.unreadable() if details else {})


def _clock_cells(cells: pl.Series) -> pl.Series:
    """Undo how spreadsheets store times: as rounded fractions of days since 1899."""
    moment = cells.str.to_datetime("%Y-%m-%d %H:%M:%S%.f", time_unit="ms", strict=False)
    nearest = moment.dt.round("1s")
    is_noise = ((moment - nearest).dt.total_milliseconds().abs() <= 2).fill_null(False)
    cells = nearest.dt.to_string("%Y-%m-%d %H:%M:%S").zip_with(is_noise, cells)
    return cells.str.replace(r"^1899-12-3[01] ", "").str.replace(r"^1900-01-01 00:", "24:")


def _with_unreadable(
    columns: dict[int, pl.Series], texts: dict[int, dict[int, str]]
) -> pl.DataFrame:
    height = max(
        [*map(len, columns.values()), *(max(rows) + 1 for rows in texts.values())], default=0
    )
    whole = []
    for index in range(max([*columns, *texts], default=-1) + 1):
        cells = columns.get(index, pl.Series(dtype=pl.String))
        cells = cells.extend_constant(None, height - len(cells))
        if rows := texts.get(index):
            cells.scatter(list(rows), list(rows.values()))
        whole.append(cells.alias(str(index)))
    return pl.DataFrame(whole)
