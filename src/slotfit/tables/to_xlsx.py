"""An answer as a workbook: times as real date cells, and text that stays text."""

from datetime import date, datetime, time, timedelta
from typing import IO, Any

import numpy as np
import polars as pl
import xlsxwriter

from slotfit.errors import InputError
from slotfit.kernels import Ints
from slotfit.tables.formats import instants
from slotfit.tables.report import Report
from slotfit.timeline import NEVER
from slotfit.timeline.axis import ClockAxis
from slotfit.timeline.zones import Offsets, to_wall

MOST_ROWS, MOST_COLUMNS, LONGEST_TEXT = 1_048_575, 16_384, 32_767
# A spreadsheet keeps 15 digits, so anything longer stays text; so do 007 and 1.50.
PLAIN_NUMBER = r"^(0|-?[1-9]\d{0,14}|-?(0|[1-9]\d{0,6})\.\d{0,7}[1-9])$"
FIRST_DAY, LAST_DAY = datetime(1900, 3, 1), datetime(9999, 12, 31, 23, 59, 59)


def write_xlsx(report: Report, file: IO[bytes]) -> None:
    frame = report.frame(as_text=True)
    if frame.height > MOST_ROWS or frame.width > MOST_COLUMNS:
        raise InputError(
            f"a sheet holds {MOST_ROWS:,} rows, not {frame.height:,}; write CSV or Parquet"
        )
    axis, ticks = report.jobs.problem._axis, dict(report.rows.ticks)
    if "start" in ticks:
        ticks["end"] = report.rows.end
    columns = []
    for cells in frame.iter_columns():
        if (
            isinstance(axis, ClockAxis)
            and cells.dtype == pl.String
            and cells.name in ticks.keys() - {"row"}
        ):
            columns.append(_clock_cells(axis, ticks[cells.name], cells))
        else:
            columns.append(cells.to_list() if cells.name == "id" else _typed(cells))
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        _fill(book, frame.columns, columns)


def _clock_cells(axis: ClockAxis, ticks: Ints, texts: pl.Series) -> list[Any]:
    """Local time. A cell has no zone, so a time that the clocks show twice keeps its offset."""
    if axis.zone is None:
        return _typed(texts)
    wall = to_wall(instants(axis, np.where(ticks == NEVER, 0, ticks)), axis.zone)
    repeated = Offsets(axis.zone, wall).to_utc(wall)[2]
    local = _typed(texts.str.replace(r"[-+]\d\d:\d\d(:\d\d)?$", ""))
    return [
        text if twice else cell for cell, text, twice in zip(local, texts, repeated, strict=True)
    ]


def _typed(cells: pl.Series) -> list[Any]:
    """Each cell as a number or a date, if the spreadsheet would then show just the same."""
    texts = cells.cast(pl.String)
    if cells.dtype.is_float():
        return [None if x is None else x if abs(x) < 1e15 else str(x) for x in cells]
    if texts.str.contains(PLAIN_NUMBER).all():
        return texts.cast(pl.Float64).to_list()
    return [text and _moment(text) for text in texts]


def _moment(text: str) -> Any:
    try:
        if text[2:3] == ":" and len(text) in (5, 8):
            clock = time.fromisoformat(text.replace("24:00:00", "00:00"))
            span = datetime.combine(date.min, clock) - datetime.min
            return timedelta(days=1) if text == "24:00:00" else span
        if text[4:5] == text[7:8] == "-":
            moment = datetime.fromisoformat(text)
            if moment.tzinfo is None and not moment.microsecond and FIRST_DAY <= moment <= LAST_DAY:
                return moment.date() if len(text) == 10 else moment
    except (ValueError, TypeError):
        pass
    return text


def _fill(book: Any, names: list[str], columns: list[list[Any]]) -> None:
    sheet = book.add_worksheet("Plan")
    bold, warning = book.add_format({"bold": True}), book.add_format({"font_color": "#B34700"})
    formats = {
        (kind, exact): book.add_format({"num_format": code + ":ss" * (exact and kind is not date)})
        for kind, code in {
            date: "yyyy-mm-dd",
            datetime: "yyyy-mm-dd hh:mm",
            timedelta: "[hh]:mm",
        }.items()
        for exact in (False, True)
    }
    for k, (name, cells) in enumerate(zip(names, columns, strict=True)):
        sheet.write_string(0, k, name, bold)
        sheet.set_column(k, k, min(50, 2 + max(len(str(cell)) for cell in [name, *cells[:200]])))
    for row, values in enumerate(zip(*columns, strict=True), 1):
        for k, cell in enumerate(values):
            if isinstance(cell, str):
                if len(cell) > LONGEST_TEXT:
                    raise InputError(f"a cell of {names[k]} is too long for a sheet; write CSV")
                sheet.write_string(
                    row, k, cell, warning if (names[k], cell) == ("status", "dropped") else None
                )
            elif isinstance(cell, date | timedelta):
                seconds = getattr(cell, "second", getattr(cell, "seconds", 0) % 60)
                sheet.write_datetime(row, k, cell, formats[type(cell), bool(seconds)])
            elif cell is not None:
                sheet.write_number(row, k, cell)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(columns[0]), len(names) - 1)
