"""A table's columns as times and as exact numbers, whether they are typed or text.

Numbers may have decimal commas and thousands separators.
"""

from collections.abc import Sequence
from decimal import Decimal

import polars as pl

from slotfit.kernels import Ints
from slotfit.model.errors import Doubt, InputError, asking, doubt_of, refuse
from slotfit.model.time.parsing.columns import OUT_OF_RANGE, TOO_FINE, as_times
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import quoted
from slotfit.reading.cells.clock import looks_like_clock, read_clock
from slotfit.reading.cells.table import Table, computed, if_any
from slotfit.reading.options import Reading

SAMPLE = 20
SPACE = "[ \xa0\u2009\u202f'’]"
EITHER_WAY = r"^[-+−–]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
MOST_PLACES = 18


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
        missing = if_any(cells.is_null().to_numpy())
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
    """Read a single time that was typed as the value of an option."""
    table = Table(pl.DataFrame({name: [text.strip() or None]}, {name: pl.String}), lambda _: "")
    try:
        times = read_times(table, [name], reading.for_another_file())[0]
    except InputError as error:
        reason = str(error).partition(f"{quoted(text.strip())}: ")[2]
        raise InputError(f"`{name}` {quoted(text)}: {reason.partition(', or leave')[0]}") from None
    times.describe = lambda _: f"`{name}` {quoted(text)}"
    return times


def read_amounts(table: Table, column: str, reading: Reading, fault: str) -> Times:
    """Read a column that must hold numbers from 0 up."""
    if table.cells(column).dtype == pl.String:
        amounts = read_numbers(table, column, reading, fault)
    else:
        amounts = as_times(table.cells(column), column, place=table.describe(column))
    faulty = (amounts.ticks < 0) | (amounts.kind not in ("numbers", None))
    refuse(amounts.given(faulty), amounts.describe, fault)
    return amounts


def read_counts(table: Table, column: str, reading: Reading, fault: str) -> Ints:
    """Read a column that must hold a whole number from 0 up in every row."""
    amounts = read_amounts(table, column, reading, fault)
    table.refuse(column, ~amounts.given(amounts.ticks % amounts.per_unit == 0), fault)
    return amounts.ticks // amounts.per_unit


def _pattern(mark: str) -> str:
    """Match numbers with this decimal mark, grouped like 100,000 or the Indian 1,00,000."""
    group = "(" + SPACE + ("|,)" if mark == "." else r"|\.)")
    whole = rf"(\d+|[1-9]\d{{0,2}}({group}\d{{3}}|,\d\d)*{group}\d{{3}})"
    number = rf"^[-+−–]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d{{1,2}})?$"
    return number.replace(r"\d", "[0-9]")


def looks_numeric(cells: pl.Series) -> pl.Series:
    return cells.str.contains(_pattern(".")) | cells.str.contains(_pattern(","))


def _decimal_mark(table: Table, column: str, reading: Reading) -> str:
    """Choose point or comma by the unambiguous cells: first in this column, then in others."""
    cells = table.cells(column)
    if reading.decimal:
        return reading.decimal
    unclear = cells.str.contains(EITHER_WAY).fill_null(False)
    others = [each for each in map(table.cells, table.frame.columns) if each.dtype == pl.String]
    others = [each for each in others if unclear.any() and looks_numeric(each).all()]
    for evidence in [cells, *(others if table.separator != "," else [])]:
        point, comma = (evidence.str.contains(_pattern(mark)) for mark in ".,")
        votes = int((point & ~comma).sum()) - int((comma & ~point).sum())
        if votes != 0:
            return "." if votes > 0 else ","
    if not unclear.any():
        return "."
    example = table.describe(column)(int(unclear.arg_true()[0]))
    has_comma = cells.filter(unclear).str.contains(",").any()
    if table.separator == ";" or (has_comma and table.separator != ","):
        question = f"Which mark stands before decimals in {quoted(cells.filter(unclear)[0])}?"
        raise asking(
            f"{example}: this could be thousands or decimals, and nothing else in the file says"
            ' which; give `decimal` as "." or ","',
            Doubt(question, "decimal", {".": "the point", ",": "the comma"}),
        )
    if has_comma:
        reading.warn(f'{example}: read as thousands; for decimals, give `decimal` as ","')
    return "."


def plain_numbers(table: Table, column: str, reading: Reading, fault: str) -> pl.Series:
    """Return a column of text as Int64 if possible, or else as text like -1234.5.

    `fault` is what to say of a cell that is no number.
    """
    cells = table.cells(column)
    whole = computed(cells, pl.all().cast(pl.Int64, strict=False))
    if whole.null_count() == cells.null_count():
        return whole
    mark = _decimal_mark(table, column, reading)
    fits = cells.str.contains(_pattern(mark))
    if not fits.all():
        table.refuse(column, ~looks_numeric(cells), fault)
        other_way = f'not a number if "{mark}" marks decimals; mend it, or give `decimal`'
        table.refuse(column, ~fits, other_way)
    thousands = SPACE + ("|," if mark == "." else r"|\.")
    cells = cells.str.replace_all(thousands, "").str.replace(",", ".")
    cells = cells.str.replace("^[−–]", "-").str.replace(r"^([-+]?)\.", "${1}0.")
    scientific = cells.str.contains("[eE]").arg_true()
    if len(scientific):
        cells.scatter(scientific, [f"{Decimal(text):f}" for text in cells[scientific]])
    whole = cells.str.replace(r"\.0*$", "").cast(pl.Int64, strict=False)
    return whole if whole.null_count() == cells.null_count() else cells


def read_numbers(table: Table, column: str, reading: Reading, fault: str) -> Times:
    cells = plain_numbers(table, column, reading, fault)
    missing = cells.is_null().to_numpy() if cells.has_nulls() else None
    ticks, places = cells, 0
    if cells.dtype == pl.String:
        whole, fraction = cells.str.split_exact(".", 1).struct.unnest()
        fraction = fraction.fill_null("").str.strip_chars_end("0")
        digits = fraction.str.len_bytes().to_numpy()
        table.refuse(column, digits > MOST_PLACES, TOO_FINE)
        places = int(digits.max())
        ticks = (whole + fraction.str.pad_end(places, "0")).cast(pl.Int64, strict=False)
        lost = ticks.is_null() & cells.is_not_null()
        if lost.any() and places:
            table.refuse(column, digits == places, TOO_FINE)
        table.refuse(column, lost, OUT_OF_RANGE)
    values = (ticks if missing is None else ticks.fill_null(0)).to_numpy(writable=True)
    return Times(values, table.describe(column), "numbers", "float", 10**places, missing)
