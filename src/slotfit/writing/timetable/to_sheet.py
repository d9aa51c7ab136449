"""The sheets of a workbook that only show the plan: a rota's grid, and the timetable."""

import re
from functools import cache
from typing import Any

from slotfit.model.errors import InputError
from slotfit.model.wording import quoted, spoken
from slotfit.writing.output import VIEW_ONLY, Output
from slotfit.writing.timetable import styles
from slotfit.writing.timetable.entries import has_timetable, of_plan, text
from slotfit.writing.timetable.layout import FULL, Day, Sheet, Timetable, lay_out
from slotfit.writing.timetable.rota_grid import RotaGrid, rota_grid
from slotfit.writing.timetable.styles import DROPPED, label_of, signed, text_size, width_of, wrapped

MOST_JOBS, MOST_CELLS, LONGEST_TEXT = 5_000, 200_000, 32_767
OVERLAPPING_ESCAPES = re.compile(r"(_x[0-9A-Fa-f]{4}){2}_")
# A4 and Letter in landscape hold this many letters across, and this many points down.
PAGE_WIDTH, PAGE_HEIGHT = 145, 495
WIDEST = 155  # This many letters still print in 9 points.
SHIFT_WIDTH = 13
LINE, HEADINGS = 14, 60  # These heights are in points.
CLOSED, RULE = "#ECECEC", "#D5DCE2"


def add_views(book: Any, output: Output) -> None:
    """Add the sheets that show the plan, unless the answer is no plan or too large to look at."""
    if not output.feasible or not 0 < len(output.rows) <= MOST_JOBS:
        return
    if output.is_rota:
        grid = rota_grid(output, of_plan(output.model, output.parts))
        if len(grid.headings) * len(grid.people) <= MOST_CELLS:
            _View(book, "Rota", output).rota(grid)
    if not all(has_timetable(part.report) for part in output.table):
        return
    table = lay_out(output.model, output.parts, output.groups)
    cells = sum(len(sheet.bands) * len(day.lanes) for sheet in table.sheets for day in sheet.days)
    if cells <= MOST_CELLS:
        sizes = list(map(text_size, table.sheets))
        margin = max((size.margin for size in sizes), default=0) + 2
        lane = max((size.lane for size in sizes), default=12) + 4
        most = (WIDEST - margin) // lane
        table = lay_out(output.model, output.parts, output.groups, most_lanes=most)
        _View(book, "Timetable", output).timetable(table, margin, lane, most)


def write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
    if len(text.encode("utf-16-le")) > 2 * LONGEST_TEXT:
        raise InputError(f"{quoted(text)} is too long for a cell of a sheet; write CSV")
    # Some versions of XlsxWriter take such text for their own markup, but not if it is in pieces.
    # It also fails to protect the second of two look-alike escapes that share an underscore.
    if (text.startswith("<r>") and text.endswith("</r>")) or OVERLAPPING_ESCAPES.search(text):
        pieces = filter(None, re.split("(?<=_x)", text[2:]))
        sheet.write_rich_string(row, column, text[0], text[1], *pieces, *style)
    else:
        sheet.write_string(row, column, text, *style)


def set_up_pages(sheet: Any, title: str, across: int = 1) -> None:
    """Set the sheet up for printing, with the title and the number on each page."""
    sheet.set_landscape()
    sheet.set_margins(0.4, 0.4, 0.7, 0.6)
    sheet.fit_to_pages(across, 0)
    # & starts a code. XlsxWriter would take even &&G for one, so a space of no width follows.
    sheet.set_header("&L&14&B" + "".join(wrapped(text(title), 80, 1)).replace("&", "&&\u200b"))
    sheet.set_footer("&R&P / &N")


class _View:
    """A sheet whose rows are written in order and never merged, as constant memory demands."""

    def __init__(self, book: Any, name: str, output: Output) -> None:
        self._sheet, self._title = book.add_worksheet(name), output.title
        self._style = cache(lambda **style: book.add_format({"valign": "top", **style}))
        self._row, self._breaks = 0, list[int]()
        self._used, self._room = (
            0.0,
            1.0,
        )  # A printed page has `_room` points, and `_used` are full.
        self._sheet.hide_gridlines(2)
        self._line(VIEW_ONLY, italic=True)
        self._line(text(output.title), bold=True, font_size=14)
        self._top, self._used = self._row, 0  # The rows above `_top` are not printed.
        self._line(spoken(output.caveat), bold=True, font_color=DROPPED.edge)

    def rota(self, grid: RotaGrid) -> None:
        sheet, top, shifts = self._sheet, self._row, len(grid.headings)
        names = min(max([12, *(width_of(name) for name, _ in grid.people)]), 30) + 2
        sheet.set_column(0, 0, names)
        sheet.set_column(1, 1, 7)
        sheet.set_column(2, shifts + 1, SHIFT_WIDTH)
        lines = (
            sum(len(wrapped(line, SHIFT_WIDTH - 1, 9)) for line in heading.split("\n"))
            for heading in grid.headings
        )
        sheet.set_row(top, LINE * max(lines, default=1) + 6)
        for k, row in enumerate(grid.rows(range(shifts))):
            fill = {"bg_color": styles.style_of("late" if k == 1 else "").fill}
            for column, cell in enumerate(row):
                style = {"bold": k < 2, "align": "center" if column else "left", "border": 1}
                filled = fill if k and column > 1 and cell else {}
                self._cell(column, cell, text_wrap=True, **style, **filled)
            self._row += 1
        shifts_a_page = (WIDEST - names - 7) // SHIFT_WIDTH
        set_up_pages(sheet, self._title, max(-(-shifts // shifts_a_page), 1))
        sheet.print_area(self._top, 0, self._row - 1, shifts + 1)
        sheet.repeat_rows(top)
        sheet.repeat_columns(0, 1)
        sheet.freeze_panes(top + 1, 2)

    def timetable(self, table: Timetable, margin: int, lane: int, most: int) -> None:
        """Write a timetable with `most` lanes across. `margin` and `lane` are widths in letters."""
        rows = [(each, days) for each in table.sheets for days in each.rows_of_days(most)]
        lanes = max((sum(len(day.lanes) for day in days) for _, days in rows), default=1)
        self._sheet.set_column(0, 0, margin)
        self._sheet.set_column(1, most, lane)
        self._room = PAGE_HEIGHT * max((margin + lanes * lane) / PAGE_WIDTH, 1)
        self._line("    ".join(f"{signed(mark)}: {n:,}" for mark, n in table.marks.items()))
        for note in table.notes:
            self._line(note)
        for number, (each, days) in enumerate(rows):
            size = text_size(each)
            unit = (LINE * (size.label_lines + size.small_lines) + 6) / FULL
            self._bands(each, days, unit, is_first=not number)
        if table.dropped:
            self._row += 1
            self._line(f"Dropped: {len(table.dropped):,}", bold=True)
            for entry in table.dropped:
                self._line(f"{DROPPED.sign} {entry.label}", font_color=DROPPED.edge)
        set_up_pages(self._sheet, self._title)
        self._sheet.print_area(self._top, 0, self._row, max(lanes, most // 2))
        self._sheet.set_h_pagebreaks(self._breaks)

    def _turn_page(self) -> None:
        self._breaks.append(self._row)
        self._used = 0

    def _cell(self, column: int, value: str | int, **style: Any) -> None:
        if isinstance(value, int):
            self._sheet.write_number(self._row, column, value, self._style(**style))
        elif value:
            write_text(self._sheet, self._row, column, value, self._style(**style))
        else:
            self._sheet.write_blank(self._row, column, None, self._style(**style))

    def _line(self, text: str, **style: Any) -> None:
        if text:
            self._cell(0, text, **style)
            self._row, self._used = self._row + 1, self._used + LINE + 1

    def _headings(self, title: str, days: list[Day]) -> None:
        self._row, self._used = self._row + 1, self._used + HEADINGS
        self._line(title, bold=True)
        titles = ["" if k else day.title for day in days for k in range(len(day.lanes))]
        if any(titles):
            for column, day in enumerate(titles, 1):
                self._cell(column, day, bold=True, bottom=2, left=int(bool(day)), shrink=True)
            self._row += 1
        if any(days[0].lanes):
            lanes = [(name, k == 0) for day in days for k, name in enumerate(day.lanes)]
            for column, (name, is_first) in enumerate(lanes, 1):
                self._cell(column, name, left=int(is_first), text_wrap=True)
            self._row += 1

    def _bands(self, sheet: Sheet, days: list[Day], unit: float, *, is_first: bool) -> None:
        """Write a row of days. If it does not fit the page, it goes on under its headings again."""
        lanes = [(day, lane) for day in days for lane in range(len(day.lanes))]
        columns = {(id(day), lane): k for k, (day, lane) in enumerate(lanes, 1)}
        covering = {
            (band, columns[id(day), block.lane]): block
            for day in days
            for block in day.blocks
            for band in range(block.first, block.first + block.bands)
        }
        first_bands = {block.first for block in covering.values()}
        # Cells cannot share their text, so a row in which a block begins has room for it.
        heights = [
            max(max(band.height, FULL if k in first_bands else 0) * unit, LINE if band.label else 0)
            for k, band in enumerate(sheet.bands)
        ]
        if not is_first and self._used + HEADINGS + sum(heights) > self._room:
            self._turn_page()
        self._headings(sheet.title, days)
        for k, (band, height) in enumerate(zip(sheet.bands, heights, strict=True)):
            is_cut = self._used + height > self._room and 0 < k < len(heights) - 1
            if is_cut:
                if all(band < k for band, _ in covering):
                    return
                self._turn_page()
                self._headings(sheet.title, days)
                height = max(height, FULL * unit)
            self._sheet.set_row(self._row, height)
            self._used += height
            self._cell(0, band.label, top=int(bool(band.label)), top_color=RULE)
            for column, (day, lane) in enumerate(lanes, 1):
                block = covering.get((k, column))
                if block:
                    style, weight = styles.style_of(block.entry.mark), 2 if block.entry.mark else 1
                    begins, ends = k == block.first, k == block.first + block.bands - 1
                    shown = block if begins else block._replace(continued=True)
                    lines = [label_of(shown), *styles.small_print(block)]
                    words = "\n".join(lines) if begins or is_cut else ""
                    edges = {"top": weight if begins else 0, "bottom": weight if ends else 0}
                    edges |= {"left": weight, "right": weight}
                    colours = {"bg_color": style.fill, "border_color": style.edge}
                    self._cell(column, words, text_wrap=True, **edges, **colours)
                elif k < len(sheet.bands) - 1:
                    shut = {"bg_color": CLOSED} if band.folded or (k, lane) in day.closed else {}
                    self._cell(column, "", left=int(lane == 0), **shut)
            self._row += 1
