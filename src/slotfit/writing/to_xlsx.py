"""An answer as a workbook: times as real date cells, and text that stays text."""

import io
import re
import traceback
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from tempfile import TemporaryDirectory, gettempdir
from typing import IO, Any

import numpy as np
import polars as pl
import xlsxwriter

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.time import NEVER
from slotfit.model.time.axis import ClockAxis
from slotfit.model.time.zones import Offsets, to_wall
from slotfit.model.wording import printable, shortened, visible
from slotfit.writing.columns import instants
from slotfit.writing.output import Output
from slotfit.writing.timetable.to_sheet import WIDEST, add_views, set_up_pages, write_text

MOST_ROWS, MOST_COLUMNS = 1_048_575, 16_384
# A spreadsheet keeps 15 digits, so anything longer stays text; so do 007 and 1.50.
PLAIN_NUMBER = r"^(0|-?[1-9]\d{0,14}|-?(0|[1-9]\d{0,6})\.\d{0,7}[1-9])$"
ISO_MOMENT = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.0+)?)?)?")
FIRST_DAY, LAST_DAY = datetime(1900, 3, 1), datetime(9999, 12, 31, 23, 59, 59)
# The format of a cell, by the type of its value and by whether that has seconds.
FORMATS = {
    (date, False): "yyyy-mm-dd",
    (datetime, False): "yyyy-mm-dd hh:mm",
    (datetime, True): "yyyy-mm-dd hh:mm:ss",
    (timedelta, False): "[hh]:mm",
    (timedelta, True): "[hh]:mm:ss",
}
WIDEST_COLUMN = 50
ROWS_IN_MEMORY = 20_000  # Smaller plans leave no names in temporary files.


def write_xlsx(output: Output, file: IO[bytes]) -> None:
    frame = output.frame(as_text=True)
    if frame.height > MOST_ROWS or frame.width > MOST_COLUMNS:
        raise InputError(
            f"a sheet holds {MOST_ROWS:,} rows, not {frame.height:,}; write CSV or Parquet"
        )
    axis, inputs = output.model.axis, output.inputs()
    ticks = {name: each.values for name, each in output.rows.columns.items() if each.kind == "time"}
    sources = [None] * (frame.width - len(inputs)) + inputs
    on_clock, columns = isinstance(axis, ClockAxis), []
    for name, source, cells in zip(frame.columns, sources, frame, strict=True):
        cells = cells.alias("")  # Polars takes a name like ^a$ for a pattern.
        is_own_time = source is None and name in ticks
        if name == "id":
            columns.append(cells.to_list())
        elif isinstance(axis, ClockAxis) and is_own_time and cells.dtype == pl.String:
            columns.append(_clock_cells(axis, ticks[name], cells))
        elif cells.dtype.is_temporal() or (on_clock and source in output.source.time_columns):
            columns.append(_times(cells))
        else:
            columns.append(_numbers(cells))
    file.write(_workbook(frame.columns, columns, output))


def _workbook(names: list[str], columns: list[list[Any]], output: Output) -> bytes:
    """Make the workbook in a temporary folder, as XlsxWriter leaves files if it is stopped."""
    with TemporaryDirectory(prefix="slotfit-", ignore_cleanup_errors=True) as folder:
        keeping = "in_memory" if len(columns[0]) <= ROWS_IN_MEMORY else "constant_memory"
        data = io.BytesIO()
        book = xlsxwriter.Workbook(data, {keeping: True, "tmpdir": folder})
        try:
            book.set_properties({"title": visible(shortened(output.title, 200))})
            _fill(book, names, columns, output)
            add_views(book, output)
            book.close()
        except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
            cause = error if isinstance(error, OSError) else error.args[0]
            # Let go of the half-made archive now: later it would complain of a closed file.
            traceback.clear_frames(cause.__traceback__)
            place = printable(gettempdir(), 200)
            raise OSError(cause.errno, f"{cause.strerror} (in {place})") from None
    return data.getvalue()


def _clock_cells(axis: ClockAxis, ticks: Ints, texts: pl.Series) -> list[Any]:
    """Return cells of local time. A time that the clocks show twice stays text, with its offset."""
    if axis.zone is None:
        return _times(texts)
    wall = to_wall(instants(axis, np.where(ticks == NEVER, 0, ticks)), axis.zone)
    repeated = Offsets(axis.zone, wall).to_utc(wall)[2]
    local = _times(texts.str.replace(r"[-+]\d\d:\d\d(:\d\d)?$", ""))
    for row in np.flatnonzero(repeated).tolist():
        local[row] = texts[row]
    return local


def _numbers(cells: pl.Series) -> list[Any]:
    """Return the cells as numbers if a spreadsheet would then show the same, and else as text."""
    if cells.dtype.is_float():
        return [None if x is None else x if abs(x) < 1e15 else str(x) for x in cells]
    texts = cells.cast(pl.String)
    return (texts.cast(pl.Float64) if texts.str.contains(PLAIN_NUMBER).all() else texts).to_list()


def _times(cells: pl.Series) -> list[Any]:
    """Return each cell as a date or a time, if a spreadsheet would then show the same."""
    return [_moment(cell) if isinstance(cell, str) else cell for cell in _numbers(cells)]


def _moment(text: str) -> Any:
    if text == "24:00:00":
        return timedelta(days=1)
    with suppress(ValueError, TypeError):
        if text[2:3] == ":" and len(text) in (5, 8):
            return datetime.combine(date.min, time.fromisoformat(text)) - datetime.min
        if ISO_MOMENT.fullmatch(text):
            moment = datetime.fromisoformat(text)
            if FIRST_DAY <= moment <= LAST_DAY:
                return moment.date() if len(text) == 10 else moment
    return text


def _fill(book: Any, names: list[str], columns: list[list[Any]], output: Output) -> None:
    sheet = book.add_worksheet("Plan")
    bold = book.add_format({"bold": True, "text_wrap": True})
    warning = book.add_format({"font_color": "#B34700"})
    formats = {key: book.add_format({"num_format": code}) for key, code in FORMATS.items()}
    wrapping, widths = book.add_format({"text_wrap": True}), []
    for k, (name, cells) in enumerate(zip(names, columns, strict=True)):
        widths.append(min(WIDEST_COLUMN, 2 + max(len(str(cell)) for cell in [name, *cells[:200]])))
        sheet.set_column(k, k, widths[k], wrapping if widths[k] == WIDEST_COLUMN else None)
        write_text(sheet, 0, k, name, bold)
    for row, values in enumerate(zip(*columns, strict=True), 1):
        for k, cell in enumerate(values):
            if isinstance(cell, str):
                styles = [warning] if (names[k], cell) == ("status", "dropped") else []
                write_text(sheet, row, k, cell, *styles)
            elif isinstance(cell, date | timedelta):
                seconds = getattr(cell, "second", getattr(cell, "seconds", 0) % 60)
                sheet.write_datetime(row, k, cell, formats[type(cell), bool(seconds)])
            elif cell is not None:
                sheet.write_number(row, k, cell)
    fitting = int((np.cumsum(widths) <= WIDEST).sum())
    sheet.print_area(0, 0, len(columns[0]), max(fitting, len(names) - len(output.inputs())) - 1)
    set_up_pages(sheet, output.title)
    sheet.repeat_rows(0)
    sheet.hide_gridlines(0)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(columns[0]), len(names) - 1)
