"""A column of weights."""

from typing import Any

import polars as pl

from slotfit.model.arguments import BAD_WEIGHT
from slotfit.model.errors import refuse
from slotfit.model.time import LIMIT
from slotfit.model.wording import counted
from slotfit.reading.cells.numbers import plain_numbers
from slotfit.reading.cells.table import Table
from slotfit.reading.options import Reading


def read_weights(table: Table, column: str, reading: Reading) -> Any:
    """Whole weights stay exact. The others need no common scale, so they may be floats."""
    cells = table.cells(column)
    if cells.dtype == pl.String:
        cells = plain_numbers(table, column, reading, BAD_WEIGHT)
    elif not cells.dtype.is_numeric() and cells.dtype != pl.Null:
        refuse(cells.is_not_null().to_numpy(), table.describe(column), BAD_WEIGHT)
    if not cells.dtype.is_integer():
        cells = cells.cast(pl.Float64)
    weights = cells.fill_null(1).to_numpy()
    refuse(~((weights >= 0) & (weights <= LIMIT)), table.describe(column), BAD_WEIGHT)
    if cells.has_nulls():
        reading.notes.append(f"{counted(cells.null_count(), 'blank weight')} taken as 1")
    return weights
