"""Numbers as people write them, with decimal commas and thousands separators, read exactly."""

from decimal import Decimal

import polars as pl

from slotfit.model.errors import Doubt, asking, refuse
from slotfit.model.time.parsing.columns import OUT_OF_RANGE, TOO_FINE
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import quoted
from slotfit.reading.cells.table import Table, computed
from slotfit.reading.options import Reading

SPACE = "[ \xa0\u2009\u202f'’]"
EITHER_WAY = r"^[-+−–]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
MOST_PLACES = 18


def _pattern(mark: str) -> str:
    """Matches numbers with this decimal mark, grouped like 100,000 or the Indian 1,00,000."""
    group = "(" + SPACE + ("|,)" if mark == "." else r"|\.)")
    whole = rf"(\d+|[1-9]\d{{0,2}}({group}\d{{3}}|,\d\d)*{group}\d{{3}})"
    number = rf"^[-+−–]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d{{1,2}})?$"
    return number.replace(r"\d", "[0-9]")


def looks_numeric(cells: pl.Series) -> pl.Series:
    return cells.str.contains(_pattern(".")) | cells.str.contains(_pattern(","))


def _decimal_mark(table: Table, column: str, reading: Reading) -> str:
    """Point or comma, judged by unambiguous cells: first in this column, then in the others."""
    cells = table.cells(column)
    if reading.decimal:
        return reading.decimal
    unclear = cells.str.contains(EITHER_WAY).fill_null(False)
    others = [each for each in map(table.cells, table.frame.columns) if each.dtype == pl.String]
    others = [each for each in others if unclear.any() and looks_numeric(each).all()]
    for evidence in [cells, *(others if table.separator != "," else [])]:
        point, comma = (evidence.str.contains(_pattern(mark)) for mark in ".,")
        if (votes := int((point & ~comma).sum()) - int((comma & ~point).sum())) != 0:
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
        reading.warnings.append(
            f'{example}: read as thousands; for decimals, give `decimal` as ","'
        )
    return "."


def plain_numbers(table: Table, column: str, reading: Reading, fault: str) -> pl.Series:
    """A column of text as Int64 if it can be, else as digits with at most a minus and a point.

    `fault` is what to say of a cell that is no number.
    """
    cells, describe = table.cells(column), table.describe(column)
    whole = computed(cells, pl.all().cast(pl.Int64, strict=False))
    if whole.null_count() == cells.null_count():
        return whole
    mark = _decimal_mark(table, column, reading)
    if (faulty := (~cells.str.contains(_pattern(mark))).fill_null(False)).any():
        refuse((~looks_numeric(cells)).fill_null(False).to_numpy(), describe, fault)
        other_way = f'not a number if "{mark}" marks decimals; mend it, or give `decimal`'
        refuse(faulty.to_numpy(), describe, other_way)
    thousands = SPACE + ("|," if mark == "." else r"|\.")
    cells = cells.str.replace_all(thousands, "").str.replace(",", ".")
    cells = cells.str.replace("^[−–]", "-").str.replace(r"^([-+]?)\.", "${1}0.")
    if len(scientific := cells.str.contains("[eE]").arg_true()):
        cells.scatter(scientific, [f"{Decimal(text):f}" for text in cells[scientific]])
    whole = cells.str.replace(r"\.0*$", "").cast(pl.Int64, strict=False)
    return whole if whole.null_count() == cells.null_count() else cells


def read_numbers(table: Table, column: str, reading: Reading, fault: str) -> Times:
    cells, describe = plain_numbers(table, column, reading, fault), table.describe(column)
    missing = cells.is_null().to_numpy() if cells.has_nulls() else None
    ticks, places = cells, 0
    if cells.dtype == pl.String:
        whole, fraction = cells.str.split_exact(".", 1).struct.unnest()
        fraction = fraction.fill_null("").str.strip_chars_end("0")
        digits = fraction.str.len_bytes().to_numpy()
        refuse(digits > MOST_PLACES, describe, TOO_FINE)
        places = int(digits.max())
        ticks = (whole + fraction.str.pad_end(places, "0")).cast(pl.Int64, strict=False)
        if (lost := ticks.is_null() & cells.is_not_null()).any():
            faulty = digits == places if places else lost.to_numpy()
            refuse(faulty, describe, TOO_FINE if places else OUT_OF_RANGE)
    values = (ticks if missing is None else ticks.fill_null(0)).to_numpy(writable=True)
    return Times(values, describe, "numbers", "float", 10**places, missing)
