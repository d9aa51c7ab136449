"""The table on a workbook's sheet."""

from collections.abc import Sequence

import polars as pl

from slotfit.model.errors import InputError
from slotfit.model.wording import counted, quoted
from slotfit.reading.cells.headings import FOOTER_LABEL, key
from slotfit.reading.cells.table import HEADER_WITHIN, Table, find_header, tidied, unique_names
from slotfit.reading.formats.shown import RECALCULATE, UNCALCULATED
from slotfit.reading.formats.workbooks import shown_cells
from slotfit.reading.options import Reading
from slotfit.reading.tables.roles import find_column


def read_sheet(data: bytes, asked: Sequence[str], reading: Reading) -> Table:
    name, frame = shown_cells(data, asked, reading)
    top = frame.head(HEADER_WITHIN).rows()
    header = find_header([_unmerged(row) for row in top], asked)
    if above := sum(any(row) for row in top[:header]):
        reading.notes.append(f"skipped {counted(above, 'row')} of text above the header")
    body = frame.slice(header + 1)
    if body.height and FOOTER_LABEL.fullmatch(label := next(filter(None, body.row(-1)), "")):
        footer = pl.DataFrame([_unmerged(body.row(-1), label)], body.schema, orient="row")
        body = pl.concat([body.head(-1), footer])
    body.columns = unique_names(top[header])
    table = tidied(body, lambda row: f"sheet {quoted(name)}, row {header + 2 + row}")
    table.all_rows = lambda: tidied(frame, lambda row: f"sheet {quoted(name)}, row {row + 1}")
    _report_uncalculated(table, asked, reading)
    return table


def _unmerged(row: Sequence[str | None], only: str | None = None) -> list[str | None]:
    """Blank out repeats of the cell to the left, so that a merged title counts as one cell."""
    return [
        None if cell == before and only in (None, cell) else cell
        for before, cell in zip([None, *row], row, strict=False)
    ]


def _report_uncalculated(table: Table, asked: Sequence[str], reading: Reading) -> None:
    """Refuse formulas without a value among ids and in `asked` columns; warn of any others."""
    for name in table.frame.columns:
        if len(rows := table.cells(name).str.starts_with(UNCALCULATED).arg_true()):
            place = table.describe(name)(rows[0])
            if key(name) in map(key, asked) or name == find_column(table.frame.columns, "id"):
                raise InputError(f"{place}: has no value")
            reading.warnings.append(f"{place}: has no value; {RECALCULATE}")
