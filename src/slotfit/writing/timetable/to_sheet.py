"""The timetable as a sheet of a workbook, a cell for each band and lane."""

from collections.abc import Callable
from functools import cache
from typing import Any

from slotfit.writing.output import VIEW_ONLY, Output
from slotfit.writing.timetable.entries import has_timetable
from slotfit.writing.timetable.layout import FULL, Day, Sheet, Timetable, lay_out
from slotfit.writing.timetable.styles import (
    DROPPED,
    label_of,
    signed,
    small_print,
    style_of,
    text_size,
)

MOST_JOBS, MOST_CELLS = 5_000, 200_000
MOST_COLUMNS = 40
LINE = 14  # In points.
CLOSED, RULE = "#ECECEC", "#D5DCE2"


def add_timetable(book: Any, output: Output, write_text: Callable[..., None]) -> None:
    """Nothing is added for an answer that is no plan, or too large to look at."""
    if not output.feasible or not 0 < len(output.rows) <= MOST_JOBS:
        return
    if not all(has_timetable(part.report) for part in output.table):
        return
    table = lay_out(output.model, output.parts, output.groups)
    cells = sum(len(sheet.bands) * len(day.lanes) for sheet in table.sheets for day in sheet.days)
    if cells <= MOST_CELLS:
        _Writer(book, write_text).write(table, output.caveat)


class _Writer:
    """Rows are written in order and never merged, as a workbook in constant memory demands."""

    def __init__(self, book: Any, write_text: Callable[..., None]) -> None:
        self._sheet, self._row, self._write_text = book.add_worksheet("Timetable"), 0, write_text
        self._style = cache(lambda **style: book.add_format({"valign": "top", **style}))

    def write(self, table: Timetable, caveat: str) -> None:
        sheet, sizes = self._sheet, list(map(text_size, table.sheets))
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_column(0, 0, max((size.margin for size in sizes), default=0) + 2)
        sheet.set_column(1, MOST_COLUMNS, max((size.lane for size in sizes), default=12) + 4)
        self._line(VIEW_ONLY, italic=True)
        self._line(caveat, bold=True, font_color=DROPPED.edge)
        self._line("    ".join(f"{signed(mark)}: {n:,}" for mark, n in table.marks.items()))
        for note in table.notes:
            self._line(note)
        for each, size in zip(table.sheets, sizes, strict=True):
            unit = (LINE * (size.label_lines + size.small_lines) + 6) / FULL
            for days in each.rows_of_days(MOST_COLUMNS):
                self._row += 1
                self._line(each.title, bold=True)
                self._headings(days)
                self._bands(each, days, unit)
        if dropped := table.dropped:
            self._row += 1
            self._line(f"Dropped: {len(dropped):,}", bold=True)
            for entry in dropped:
                self._line(f"{DROPPED.sign} {entry.label}", font_color=DROPPED.edge)

    def _cell(self, column: int, text: str, **style: Any) -> None:
        if text:
            self._write_text(self._sheet, self._row, column, text, self._style(**style))
        else:
            self._sheet.write_blank(self._row, column, None, self._style(**style))

    def _line(self, text: str, **style: Any) -> None:
        if text:
            self._cell(0, text, **style)
            self._row += 1

    def _headings(self, days: list[Day]) -> None:
        titles = [day.title * (k == 0) for day in days for k in range(len(day.lanes))]
        if any(titles):
            for column, title in enumerate(titles, 1):
                self._cell(column, title, bold=True, bottom=2, left=int(bool(title)), shrink=True)
            self._row += 1
        if any(days[0].lanes):
            lanes = [(name, k == 0) for day in days for k, name in enumerate(day.lanes)]
            for column, (name, is_first) in enumerate(lanes, 1):
                self._cell(column, name, left=int(is_first), text_wrap=True)
            self._row += 1

    def _bands(self, sheet: Sheet, days: list[Day], unit: float) -> None:
        lanes = [(day, lane) for day in days for lane in range(len(day.lanes))]
        columns = {(id(day), lane): k for k, (day, lane) in enumerate(lanes, 1)}
        covering = {
            (band, columns[id(day), block.lane]): block
            for day in days
            for block in day.blocks
            for band in range(block.first, block.first + block.bands)
        }
        first_bands = {block.first for (band, _), block in covering.items() if band == block.first}
        for k, band in enumerate(sheet.bands):
            # Cells cannot share their text, so a row in which a block begins has room for it.
            height = max(band.height, FULL * (k in first_bands)) * unit
            self._sheet.set_row(self._row, max(height, LINE * bool(band.label)))
            self._cell(0, band.label, top=int(bool(band.label)), top_color=RULE)
            for column, (day, lane) in enumerate(lanes, 1):
                if block := covering.get((k, column)):
                    style, weight = style_of(block.entry.mark), 1 + bool(block.entry.mark)
                    is_first, is_last = k == block.first, k == block.first + block.bands - 1
                    text = "\n".join([label_of(block), *small_print(block)]) * is_first
                    edges = {"top": weight * is_first, "bottom": weight * is_last}
                    edges |= {"left": weight, "right": weight}
                    colours = {"bg_color": style.fill, "border_color": style.edge}
                    self._cell(column, text, text_wrap=True, **edges, **colours)
                elif k < len(sheet.bands) - 1:
                    shut = {"bg_color": CLOSED} if band.folded or (k, lane) in day.closed else {}
                    self._cell(column, "", left=int(lane == 0), **shut)
            self._row += 1
