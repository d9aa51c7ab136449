"""A duration column: the jobs' common length, or each job's own."""

from datetime import timedelta
from fractions import Fraction
from typing import Any

import numpy as np
import polars as pl

from slotfit.model.errors import InputError, refuse
from slotfit.model.time.parsing.decimals import as_decimal
from slotfit.model.time.parsing.durations import UNITS, in_words, microseconds, plain_number
from slotfit.model.wording import counted, printable, quoted
from slotfit.reading.cells.columns import read_amounts
from slotfit.reading.cells.headings import UNIT_SUFFIX, words
from slotfit.reading.cells.numbers import looks_numeric
from slotfit.reading.cells.table import Table
from slotfit.reading.options import Reading


def length_from_column(
    table: Table, column: str, reading: Reading, *, on_clock: bool, slot: Any, length: Any
) -> Any:
    """The `length` argument to use, given the column and the user's own `slot` or `length`."""
    stated = slot if length is None else length
    size = (microseconds if on_clock else plain_number)(stated)
    if stated is not None and size is None:
        return length  # Problem will say what is wrong with it.
    found = _on_clock(table, column, reading, size) if on_clock else _plain(table, column, reading)
    if not found:
        return length

    def say(span: Fraction) -> str:
        if on_clock:
            return in_words(int(span)).replace(" ", "")
        return f"{as_decimal(span.numerator, span.denominator)}"

    def as_length(span: Fraction) -> Any:
        return timedelta(microseconds=round(span)) if on_clock else say(span)

    shortest, longest = min(found.values()), max(found.values())
    blank = table.cells(column).is_null()
    if length is not None and (size is None or size < longest or (shortest == longest != size)):
        raise InputError(
            f"column {quoted(column)} has the duration {say(longest)}, but `length` is"
            f" {say(size or longest)}; make them agree, or leave `length` out"
        )
    if shortest != longest and (size is None or size < longest):
        refuse(blank.to_numpy(), table.describe(column), "without a duration; fill it in")
        spans = [found[cell] for cell in table.cells(column)]
        refuse(np.array([not span for span in spans]), table.describe(column), "no time at all")
        reading.notes.append(f"jobs last from {say(shortest)} to {say(longest)}")
        return [as_length(span) for span in spans]
    if blank.any():
        blanks = counted(int(blank.sum()), "blank duration")
        reading.notes.append(f"{blanks} taken to be like the others")
    if size is not None and size < longest:
        reading.notes.append(f"every job lasts {say(longest)}")
        return as_length(longest)
    if size is not None:
        if size != shortest:
            reading.notes.append(
                f"every job gets {say(size)}, though some need only {say(shortest)}"
            )
        return length
    if not longest:
        raise InputError(
            f'column {quoted(column)} says that jobs take no time; give `duration` as ""'
        )
    reading.notes.append(f"every job lasts {say(longest)} and may start at any time")
    return as_length(longest)


def _plain(table: Table, column: str, reading: Reading) -> dict[Any, Fraction]:
    amounts = read_amounts(table, column, reading, "not a duration in the unit of the times")
    cells = table.cells(column)
    rows = (cells.is_first_distinct() & cells.is_not_null()).arg_true()
    ticks = amounts.ticks[rows.to_numpy()].tolist()
    return {
        cell: Fraction(tick, amounts.per_unit)
        for cell, tick in zip(cells[rows], ticks, strict=True)
    }


def _on_clock(
    table: Table, column: str, reading: Reading, stated: Fraction | None
) -> dict[Any, Fraction]:
    cells = table.cells(column)
    if cells.dtype.is_numeric() or (
        cells.dtype == pl.String and looks_numeric(cells.unique()).all()
    ):
        numbers = _plain(table, column, reading)
        unit = _unit(table, column, max(numbers.values()), stated) if numbers else 1
        return {cell: number * unit for cell, number in numbers.items()}
    as_given = str if cells.dtype == pl.Time else lambda value: value
    spans = {value: microseconds(as_given(value)) for value in cells.drop_nulls().unique()}
    if faulty := [value for value, span in spans.items() if span is None or span < 0]:
        is_faulty = cells.is_in(faulty).fill_null(False).to_numpy()
        refuse(is_faulty, table.describe(column), "not a duration; write it like 30min or 0:30")
    return {value: span for value, span in spans.items() if span is not None}


def _unit(table: Table, column: str, longest: Fraction, stated: Fraction | None) -> int:
    """The unit of bare numbers: from the heading, or from an option that says the same."""
    if found := UNIT_SUFFIX.search(words(f"{column} {table.units.get(column, '')}")):
        return UNITS[found[1]]
    for unit in UNITS.values():
        if longest * unit == stated:
            return unit
    raise InputError(
        f"column {quoted(column)} holds durations without a unit; put the unit in its heading, as"
        f' in "{printable(column)} (min)", or give'
        " the longest duration with its unit as `slot` or `length`"
    )
