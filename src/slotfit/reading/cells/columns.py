"""A table's columns as times and numbers, whether they are typed or text."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from slotfit.kernels import Ints
from slotfit.model.errors import InputError, doubt_of, refuse
from slotfit.model.time.parsing.columns import as_times
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import quoted
from slotfit.reading.cells.clock import looks_like_clock, read_clock
from slotfit.reading.cells.numbers import looks_numeric, read_numbers
from slotfit.reading.cells.table import Table
from slotfit.reading.options import Reading

SAMPLE = 20


def read_times(table: Table, columns: Sequence[str], reading: Reading) -> list[Times]:
    """Read columns that belong together, and report the faults of all of them at once."""
    found, faults = [], []
    for column in columns:
        try:
            found.append(_read_column(table, column, columns, reading))
        except InputError as error:
            faults.append(error)
    if faults:
        # A question about the whole file, such as the order of day and month, is asked once.
        if all(map(doubt_of, faults)):
            raise faults[0]
        raise InputError("\n".join(map(str, faults)))
    return found


def _read_column(table: Table, column: str, beside: Sequence[str], reading: Reading) -> Times:
    cells = table.cells(column)
    if cells.dtype == pl.Time:
        ticks = cells.to_physical().fill_null(0).to_numpy() // 1000
        missing = cells.is_null().to_numpy() if cells.has_nulls() else None
        return Times(ticks, table.describe(column), "times of day", "datetime", missing=missing)
    if cells.dtype != pl.String or cells.null_count() == len(cells):
        return as_times(cells, column, place=table.describe(column))
    sample = cells.drop_nulls().head(SAMPLE)
    numeric = looks_numeric(sample)
    if numeric.sum() < sum(map(looks_like_clock, sample.filter(~numeric))):
        return read_clock(table, column, beside, reading)
    fault = "not a number; mend it, or leave the cell empty"
    if not numeric.any():
        fault = "not a time; write it like 17, 09:30 or 2026-05-04 09:30, or leave the cell empty"
    return read_numbers(table, column, reading, fault)


def read_option(text: str, name: str, reading: Reading) -> Times:
    """A single time, typed as the value of an option."""
    table = Table(pl.DataFrame({name: [text.strip() or None]}, {name: pl.String}), lambda _: "")
    try:
        times = read_times(table, [name], reading.for_another_file())[0]
    except InputError as error:
        reason = str(error).partition(f"{quoted(text.strip())}: ")[2]
        raise InputError(f"`{name}` {quoted(text)}: {reason.partition(', or leave')[0]}") from None
    times.describe = lambda _: f"`{name}` {quoted(text)}"
    return times


def read_amounts(table: Table, column: str, reading: Reading, fault: str) -> Times:
    """A column that must hold numbers from 0 up."""
    if table.cells(column).dtype == pl.String:
        amounts = read_numbers(table, column, reading, fault)
    else:
        amounts = as_times(table.cells(column), column, place=table.describe(column))
    faulty = (amounts.ticks < 0) | (amounts.kind not in ("numbers", None))
    refuse(amounts.given(faulty), amounts.describe, fault)
    return amounts


def read_counts(table: Table, column: str, reading: Reading, fault: str) -> Ints:
    """A column that must hold a whole number from 0 up in every row."""
    amounts = read_amounts(table, column, reading, fault)
    blank = np.zeros(len(amounts.ticks), bool) if amounts.missing is None else amounts.missing
    refuse(blank | (amounts.ticks % amounts.per_unit != 0), amounts.describe, fault)
    return amounts.ticks // amounts.per_unit
