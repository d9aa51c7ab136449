"""Rows under a table that are not jobs: a total, or the end of a pasted code block."""

import math
import re

import polars as pl

from slotfit.tables.options import Reading
from slotfit.tables.table import Table
from slotfit.wording import quoted

LABEL = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|totale?|totaal|итого|合計):?|```", re.I)


def without_footer(table: Table, deadline: str, reading: Reading) -> Table:
    """A job may be called Total, so the row must also lack a deadline or sum the others'."""
    last = table.frame.height - 1
    if last < 1:
        return table
    filled = [cell for cell in table.frame.row(last) if cell is not None]
    due = table.frame[deadline]
    if LABEL.fullmatch(str(filled[0])) and (due[last] is None or _is_sum(due)):
        reading.warnings.append(f"left out {table.place(last)}, {quoted(filled[0])}, as a footer")
        return Table(table.frame.head(last), table.place, table.separator)
    if len(filled) == 1 and due[last] is None:
        reading.warnings.append(
            f"{table.place(last)} holds only {quoted(filled[0])}, and is taken for a job without"
            " a deadline; if it is a remark, delete it"
        )
    return table


def _is_sum(cells: pl.Series) -> bool:
    if cells.dtype == pl.String:
        cells = cells.str.replace(",", ".")
    numbers = cells.cast(pl.Float64, strict=False)
    return len(cells) > 2 and math.isclose(numbers[:-1].sum(), numbers[-1] or math.nan)
