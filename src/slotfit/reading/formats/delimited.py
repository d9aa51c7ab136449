"""CSV and its relatives. Every cell is read as text, so that an id like 007 stays as written."""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, pairwise

import numpy as np
import polars as pl

from slotfit.model.errors import FAULTS_SHOWN, InputError
from slotfit.model.wording import counted
from slotfit.reading.cells.headings import FOOTER_LABEL
from slotfit.reading.cells.table import (
    EMPTY,
    HEADER_WITHIN,
    LATE_HEADER_WITHIN,
    Table,
    find_header,
    header_score,
    refuse_late_header,
    tidied,
    unique_names,
)
from slotfit.reading.formats.source import require_cells
from slotfit.reading.options import Reading

SEPARATORS = ";\t,|"  # A tie goes to the semicolon, so that one column may have decimal commas.
HEAD = 2**17
QUOTE = ord('"')


def read_delimited(data: bytes, asked: Sequence[str], reading: Reading) -> Table:
    """Read a table from UTF-8 text with line feeds."""
    separator, header, above, lines = _find_dialect(data[:HEAD].decode(errors="ignore"), asked)
    table = _below_header(data, separator, header, lines)
    table.all_rows = lambda: _all_rows(data, separator)
    if above:
        reading.note(f"skipped {counted(above, 'line')} of text above the header")
    if table.frame.width < len(header) or table.frame.to_series(-1).has_nulls():
        _warn_of_broken_line(data, separator, len(header), lines, reading)
    return table


def _warn_of_broken_line(
    data: bytes, separator: str, width: int, skip: int, reading: Reading
) -> None:
    """Warn of a short line that seems to continue an unquoted cell of the line above."""
    lines = data.count(b"\n") + (not data.endswith(b"\n"))
    if b'"' not in data and data.count(separator.encode()) == (width - 1) * lines:
        return
    reader = csv.reader(io.StringIO(data.decode()), delimiter=separator, skipinitialspace=True)
    rows = []
    with suppress(csv.Error):
        rows = [
            (reader.line_num, tuple(cell[:1].isdigit() for cell in row))
            for row in reader
            if reader.line_num > skip and any(row) and not FOOTER_LABEL.fullmatch(row[0])
        ]
    whole = {digits for _, digits in rows if len(digits) >= width}
    # A short line is a real row if it has numbers in the same columns as a complete one.
    usual = {digits[:k] for digits in whole for k in range(width) if any(digits[:k])}
    for (_, above), (line, digits) in pairwise(rows):
        adds_up = len(above) + len(digits) == width + 1 or len(digits) == 1
        if whole and adds_up and len(digits) < width and digits not in usual:
            reading.warn(
                f"line {line} has {len(digits)} of {width} cells, and is read as a row of its own;"
                " if it continues the line above, join them, or put quotes around the cell with"
                " the line break"
            )
            return


def _all_rows(data: bytes, separator: str) -> Table:
    reader = csv.reader(io.StringIO(data.decode()), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(row, reader.line_num) for row in reader if row and not row[0].startswith("sep=")]
    except csv.Error:
        rows = []
    width = max((len(row) for row, _ in rows), default=0)
    require_cells(len(rows), width, len(data))
    cells = [row + [""] * (width - len(row)) for row, _ in rows]
    frame = pl.DataFrame(cells, dict.fromkeys(map(str, range(width)), pl.String), orient="row")
    return tidied(frame, lambda row: f"line {rows[row][1]}", separator)


def _below_header(data: bytes, separator: str, header: list[str], lines: int) -> Table:
    names = unique_names(header)
    # Counting the lines of a large file takes a while, and only a wide one can be too sparse.
    if len(names) > 8 or len(data) < 2**27:
        require_cells(data.count(b"\n"), len(names), len(data))
    has_quotes = b'"' in data
    if has_quotes and not _quotes_are_regular(data, separator):
        return _read_leniently(data, separator, names, lines)
    try:
        frame = pl.read_csv(
            _from_header(data, header, lines),
            separator=separator,
            has_header=False,
            skip_rows=1,
            schema=dict.fromkeys(names, pl.String),
        )
    except pl.exceptions.PolarsError:
        return _read_leniently(data, separator, names, lines)

    def place(row: int) -> str:
        breaks = sum(cells.alias("").str.count_matches("\n").sum() for cells in frame.head(row))
        return f"line {lines + 1 + row + breaks}"

    blanks = (b" " in data) or (separator != "\t" and b"\t" in data) or not data.isascii()
    return tidied(frame, place, separator, trim=has_quotes or blanks)


def _find_dialect(head: str, asked: Sequence[str]) -> tuple[str, list[str], int, int]:
    """Return the separator, the header, the count of lines above it, and its last line."""
    declared = re.match(r'"?sep=(.)', head, re.I)
    candidates, unread = [], []
    for separator in declared[1] if declared and declared[1].isascii() else SEPARATORS:
        reader = csv.reader(io.StringIO(head), delimiter=separator, skipinitialspace=True)
        rows: list[list[str]] = []
        ends = []
        try:
            for row in islice(reader, HEADER_WITHIN):
                rows.append([] if declared and not rows else row)
                ends.append(reader.line_num)
        except csv.Error:
            break
        if len(rows) == HEADER_WITHIN and not any(header_score(row, asked) for row in rows):
            unread.append(separator)
        if not any(cell.strip() for row in rows for cell in row):
            continue
        index = find_header(rows, asked)
        above = sum(any(map(str.strip, row)) for row in rows[:index])
        score, width = header_score(rows[index], asked), len(rows[index])
        # A form's headings are unknown, and its cells hold lists with other separators.
        alike = 0 if score or width < 2 else sum(len(row) == width for row in rows)
        candidates.append(((score, alike, width), (separator, rows[index], above, ends[index])))
    if not any(rank[0] for rank, _ in candidates):
        for separator in unread:
            lines = (line.split(separator) for line in head.split("\n")[:LATE_HEADER_WITHIN])
            refuse_late_header(lines, lambda number: f"line {number + 1}")
    if not candidates:
        raise InputError(EMPTY)
    return max(candidates, key=lambda candidate: candidate[0])[1]


def _from_header(data: bytes, header: list[str], lines: int) -> bytes:
    """Return the data from the header on. Polars then skips the header as one row."""
    begin = 0
    for _ in range(lines - 1 - sum(cell.count("\n") for cell in header)):
        begin = data.index(b"\n", begin) + 1
    return data[begin:]


def _quotes_are_regular(data: bytes, separator: str) -> bool:
    """Tell whether quotes only enclose whole cells. Polars may merge rows at other quotes."""
    codes = np.frombuffer(data, np.uint8)
    quotes = np.flatnonzero(codes == QUOTE)
    opening, closing = quotes[0::2], quotes[1::2]
    outside = np.append(opening[opening > 0] - 1, closing[closing < len(codes) - 1] + 1)
    at_cell_edges = np.isin(codes[outside], [ord(separator), ord("\n"), QUOTE]).all()
    return len(opening) == len(closing) and bool(at_cell_edges)


def _read_leniently(data: bytes, separator: str, names: list[str], skip: int) -> Table:
    """Read a file with stray quotes or uneven rows. This is slow, but can name a bad line."""
    end_mark = "\0"  # If this mark turns up inside a cell, a quote was never closed.
    text = io.StringIO(f"{data.decode()}\n{end_mark}")
    for _ in range(skip):
        text.readline()
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    rows, lines, too_long = [], [], []
    line = skip + 1
    try:
        for row in reader:
            if row == [end_mark]:
                break
            if any(end_mark in c or _contains_a_row(c, separator, len(names)) for c in row):
                raise csv.Error
            if any(map(str.strip, row[len(names) :])):
                too_long.append(f"line {line} has {len(row)} cells")
            rows.append((row + [""] * len(names))[: len(names)])
            lines.append(line)
            line = skip + reader.line_num + 1
    except csv.Error:
        raise InputError(f'line {line} opens a quote (") that it does not close; mend it') from None
    if too_long:
        raise InputError(
            f"{', '.join(too_long[:FAULTS_SHOWN])}, but the header has {len(names)}; put quotes"
            f" around any cell that contains {separator!r}, or name the extra column"
        )
    frame = pl.DataFrame(rows, schema=dict.fromkeys(names, pl.String), orient="row")
    return tidied(frame, lambda row: f"line {lines[row]}", separator)


def _contains_a_row(cell: str, separator: str, columns: int) -> bool:
    return "\n" in cell and cell.count(separator) >= max(columns - 1, 1)
