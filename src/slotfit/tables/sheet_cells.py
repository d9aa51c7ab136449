"""One sheet's cells, as text that says what the spreadsheet shows."""

import zipfile
from functools import cached_property
from typing import Literal

import fastexcel
import polars as pl

from slotfit.tables.options import Reading
from slotfit.tables.xlsx_details import SheetDetails

MOMENT = r"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d"
MIDNIGHT = r"^\d{4}-\d\d-\d\d 00:00:00$"


class Sheet:
    def __init__(
        self, book: fastexcel.ExcelReader, archive: zipfile.ZipFile | None, name: str
    ) -> None:
        """`archive` is the same file, unless it is XLS."""
        self._book, self.name = book, name
        parts = archive.namelist() if archive else []
        self._ods = archive if "content.xml" in parts else None
        self._xlsx = SheetDetails(archive, name) if archive and "xl/workbook.xml" in parts else None
        if self._xlsx:
            self._xlsx.require_sane_extent()
        loaded = self._load("string")
        self.text, self.visible = loaded.to_polars(), loaded.visible == "visible"
        self._indices = [column.absolute_index for column in loaded.selected_columns]

    def _load(self, dtype: Literal["string", "float", "duration"]) -> fastexcel.ExcelSheet:
        return self._book.load_sheet(self.name, header_row=None, skip_rows=0, dtypes=dtype)

    def as_shown(self, reading: Reading) -> pl.DataFrame:
        """The cells from A1 on."""
        columns = {}
        for index, cells in zip(
            self._indices, self._ods_cells() if self._ods else self.text, strict=True
        ):
            cells = self._with_all_digits(cells)
            if cells.str.contains(MOMENT).any():
                cells = self._with_bare_dates(_clock_cells(cells), index, reading)
            columns[index] = cells
        return _with_unreadable(columns, self._xlsx.unreadable() if self._xlsx else {})

    def _ods_cells(self) -> list[pl.Series]:
        """As text, the reader gives times of day as nothing, and errors as the empty text."""
        has_errors = self._ods and b'value-type="error"' in self._ods.read("content.xml")
        columns = []
        for cells, spans in zip(self.text, self._load("duration").to_polars(), strict=True):
            seconds = spans.dt.total_seconds()
            parts = [
                (x).cast(pl.String).str.zfill(2)
                for x in (seconds // 3600, seconds // 60 % 60, seconds % 60)
            ]
            cells = cells.zip_with(cells.is_not_null(), parts[0] + ":" + parts[1] + ":" + parts[2])
            columns.append(cells.replace("", "#ERROR") if has_errors else cells)
        return columns

    @cached_property
    def _floats(self) -> pl.DataFrame:
        return self._load("float").to_polars()

    def _with_all_digits(self, cells: pl.Series) -> pl.Series:
        """The reader's text keeps nine decimals; a spreadsheet keeps fifteen digits."""
        rounded = cells.str.contains(r"^-?\d+\.\d{7,9}$").arg_true()
        if not len(rounded):
            return cells
        pairs = zip(self._floats[cells.name][rounded], cells[rounded], strict=True)
        return cells.scatter(rounded, [text if x is None else f"{x:.15g}" for x, text in pairs])

    @cached_property
    def _dates(self) -> dict[int, list[int]]:
        return self._xlsx.rows_shown_as_dates() if self._xlsx else {}

    def _with_bare_dates(self, cells: pl.Series, index: int, reading: Reading) -> pl.Series:
        midnight = cells.str.contains(MIDNIGHT).fill_null(False)
        if not midnight.any():
            return cells
        if self._xlsx:
            midnight &= pl.int_range(len(cells), eager=True).is_in(self._dates.get(index, []))
        elif midnight.sum() < cells.str.contains(MOMENT).sum():
            reading.warnings.append(
                "some date cells are at midnight and others are not; this format does not say"
                " which are whole days, so all are read as instants. Save as XLSX to be exact"
            )
            return cells
        return cells.str.slice(0, 10).zip_with(midnight, cells)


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
