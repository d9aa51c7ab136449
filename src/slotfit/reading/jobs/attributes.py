"""What a table says of each job besides its times: its duration, weight and predecessors."""

from collections.abc import Mapping
from datetime import timedelta
from fractions import Fraction
from typing import Any

import numpy as np
import polars as pl

from slotfit.kernels import Ints
from slotfit.model.arguments import BAD_WEIGHT
from slotfit.model.errors import InputError, refuse
from slotfit.model.time import LIMIT
from slotfit.model.time.parsing.decimals import as_decimal
from slotfit.model.time.parsing.durations import UNITS, in_words, microseconds, plain_number
from slotfit.model.wording import counted, nouns, printable, quoted
from slotfit.reading.cells.columns import looks_numeric, plain_numbers, read_amounts
from slotfit.reading.cells.headings import UNIT_SUFFIX, words
from slotfit.reading.cells.table import Table
from slotfit.reading.jobs.job_table import JobTable
from slotfit.reading.options import Reading

SEPARATORS = (";", "|", ",", "\n", " ")


def read_attributes(
    found: JobTable, given: Mapping[str, Any], reading: Reading, *, on_clock: bool
) -> dict[str, Any]:
    """Return the arguments `weight`, `precedence` and `length`, where the table has columns."""
    table, columns = found.jobs, found.columns
    arguments: dict[str, Any] = {}
    if "weight" in columns:
        arguments["weight"] = _weights(table, columns["weight"], reading)
    if "after" in columns:
        after = columns["after"]
        if "precedence" in given:
            raise InputError(f"give `precedence` or the column {quoted(after)}, not both")
        arguments["precedence"] = _links(table, after, found.ids)
    if "duration" in columns:
        arguments["length"] = _length(table, columns["duration"], given, reading, on_clock=on_clock)
    return {name: value for name, value in arguments.items() if value is not None}


def _length(
    table: Table, column: str, given: Mapping[str, Any], reading: Reading, *, on_clock: bool
) -> Any:
    """Return the argument `length`, from a column and the `slot` or `length` that is given."""
    length = given.get("length")
    stated = given.get("slot") if length is None else length
    size = (microseconds if on_clock else plain_number)(stated)
    if stated is not None and size is None:
        return length  # Problem will say later what is wrong with the size.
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
    blanks = table.cells(column).null_count()
    if length is not None and (size is None or size < longest or (shortest == longest != size)):
        raise InputError(
            f"column {quoted(column)} has the duration {say(longest)}, but `length` is"
            f" {say(size or longest)}; make them agree, or leave `length` out"
        )
    if shortest != longest and (size is None or size < longest):
        table.require_filled(column, "without a duration; fill it in")
        spans = [found[cell] for cell in table.cells(column)]
        table.refuse(column, [not span for span in spans], "no time at all")
        reading.note(f"{nouns.jobs} last from {say(shortest)} to {say(longest)}")
        return [as_length(span) for span in spans]
    if blanks:
        reading.note(f"{counted(blanks, 'blank duration')} taken to be like the others")
    if size is not None and size < longest:
        reading.note(f"every {nouns.job} lasts {say(longest)}")
        return as_length(longest)
    if size is not None:
        if size != shortest:
            gets, least = say(size), say(shortest)
            reading.note(f"every {nouns.job} gets {gets}, though some need only {least}")
        return length
    if not longest:
        raise InputError(
            f'column {quoted(column)} says that {nouns.jobs} take no time; give `duration` as ""'
        )
    reading.note(f"every {nouns.job} lasts {say(longest)} and may start at any time")
    return as_length(longest)


def _plain(table: Table, column: str, reading: Reading) -> dict[Any, Fraction]:
    amounts = read_amounts(table, column, reading, "not a duration in the unit of the times")
    cells = table.cells(column)
    rows = (cells.is_first_distinct() & cells.is_not_null()).arg_true()
    spans = (Fraction(tick, amounts.per_unit) for tick in amounts.ticks[rows.to_numpy()].tolist())
    return dict(zip(cells[rows], spans, strict=True))


def _on_clock(
    table: Table, column: str, reading: Reading, stated: Fraction | None
) -> dict[Any, Fraction]:
    cells = table.cells(column)
    is_text = cells.dtype == pl.String
    if cells.dtype.is_numeric() or (is_text and looks_numeric(cells.unique()).all()):
        numbers = _plain(table, column, reading)
        unit = _unit(table, column, max(numbers.values()), stated) if numbers else 1
        return {cell: number * unit for cell, number in numbers.items()}
    as_given = str if cells.dtype == pl.Time else lambda value: value
    spans = {value: microseconds(as_given(value)) for value in cells.drop_nulls().unique()}
    faulty = [value for value, span in spans.items() if span is None or span < 0]
    if faulty:
        table.refuse(column, cells.is_in(faulty), "not a duration; write it like 30min or 0:30")
    return {value: span for value, span in spans.items() if span is not None}


def _unit(table: Table, column: str, longest: Fraction, stated: Fraction | None) -> int:
    """Find the unit of bare numbers, from the heading or from an option that says the same."""
    found = UNIT_SUFFIX.search(words(f"{column} {table.units.get(column, '')}"))
    if found:
        return UNITS[found[1]]
    for unit in UNITS.values():
        if longest * unit == stated:
            return unit
    raise InputError(
        f"column {quoted(column)} holds durations without a unit; put the unit in its heading, as"
        f' in "{printable(column)} (min)", or give'
        " the longest duration with its unit as `slot` or `length`"
    )


def _weights(table: Table, column: str, reading: Reading) -> Any:
    """Read weights. Whole ones stay exact; others need no common scale, so they are floats."""
    cells = table.cells(column)
    if cells.dtype == pl.String:
        cells = plain_numbers(table, column, reading, BAD_WEIGHT)
    elif not cells.dtype.is_numeric() and cells.dtype != pl.Null:
        table.refuse(column, cells.is_not_null(), BAD_WEIGHT)
    if not cells.dtype.is_integer():
        cells = cells.cast(pl.Float64)
    weights = cells.fill_null(1).to_numpy()
    table.refuse(column, ~((weights >= 0) & (weights <= LIMIT)), BAD_WEIGHT)
    if cells.has_nulls():
        reading.note(f"{counted(cells.null_count(), 'blank weight')} taken as 1")
    return weights


def _links(table: Table, column: str, ids: pl.Series) -> Ints:
    """Read pairs of rows. Cells are split only as needed, so an id may hold a comma or a space."""
    jobs = pl.DataFrame({"name": ids}).with_row_index("before")
    pending = pl.DataFrame({"name": table.text(column)}).with_row_index("after").drop_nulls()
    found, unknown = [], pending
    for separator in (None, *SEPARATORS):
        if separator:
            name = pl.col("name")
            split = pending.with_columns(name.str.split(separator)).explode("name")
            pending = split.with_columns(name.str.strip_chars()).filter(name != "")
        joined = pending.join(jobs, on="name", how="left", maintain_order="left")
        found.append(joined.drop_nulls().select("before", "after"))
        pending = joined.filter(pl.col("before").is_null()).drop("before")
        if separator != " ":
            unknown = pending  # Report "Jo Smith" rather than "Jo".
    faulty = np.zeros(len(ids), bool)
    faulty[pending["after"].to_numpy()] = True

    def describe(row: int) -> str:
        name = unknown.filter(pl.col("after") == row)["name"][0]
        job = f"{table.place(row)}, {nouns.job} {quoted(ids[row])}"
        return f"{job}, column {quoted(column)}, {quoted(name)}"

    refuse(faulty, describe, f"not the id of any {nouns.job}; correct it or remove it")
    return pl.concat(found).to_numpy().astype(np.int64)
