"""Rows that are not jobs: units under the header, a total, an answer that was replaced."""

import math
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np
import polars as pl

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.wording import counted, listed, nouns, quoted
from slotfit.reading.cells.columns import read_times
from slotfit.reading.cells.headings import FOOTER_LABEL, is_about_time, is_stamp
from slotfit.reading.cells.table import Table
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import address_columns, holds, with_several

UNIT = re.compile(
    r"[(\[]?(in )?(ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|weeks?|slots?"
    r"|time|date|[dhmsy]{1,4}([-:./ ][dhmsy]{1,4})+)\.?[)\]]?",
    re.I,
)
ZONE = r"\s*((GMT|UTC)[-+\d:]*|\s[A-Z]{3,4})$"


def without_units(table: Table, asked: Collection[str | None], reading: Reading) -> Table:
    """Skip a first row that has no digit, and a unit such as (min) in a column of times."""
    if not table.frame.height:
        return table
    row = zip(table.frame.columns, table.frame.row(0), strict=True)
    filled = {name: str(cell) for name, cell in row if cell is not None}
    units = {name: cell for name, cell in filled.items() if UNIT.fullmatch(cell)}
    is_time = any(name in asked or is_about_time(name) for name in units)
    if not is_time or re.search(r"\d", "".join(filled.values())):
        return table
    reading.note(f"skipped {table.place(0)}, which holds units")
    return replace(table, frame=table.frame[1:], place=lambda k: table.place(k + 1), units=units)


def without_footer(table: Table, deadline: str, reading: Reading) -> Table:
    """Drop a last row like "Total", unless it has a deadline that is not the sum of the others."""
    last = table.frame.height - 1
    if last < 1:
        return table
    filled = [cell for cell in table.frame.row(last) if cell is not None]
    due = table.cells(deadline)
    if FOOTER_LABEL.fullmatch(str(filled[0])) and (due[last] is None or _is_sum(due)):
        reading.warn(f"left out {table.place(last)}, {quoted(filled[0])}, as a footer")
        return replace(table, frame=table.frame.head(last))
    if len(filled) == 1 and due[last] is None:
        reading.warn(
            f"{table.place(last)} holds only {quoted(filled[0])}, and is taken for {nouns.a_job}"
            " without a deadline; if it is a remark, delete it"
        )
    return table


def last_answers(
    table: Table, who: str, used: Collection[str], reading: Reading, *, one_row_each: bool
) -> Table:
    """Keep each person's last answer if `last_answer` is set; else warn of repeated answers.

    Unless answers have `one_row_each`, a person's rows with one timestamp are one answer.
    """
    free = [name for name in table.frame.columns if name not in used]
    stamps = [name for name in free if is_stamp(name) and table.cells(name).count()]
    if one_row_each and not stamps:  # The timestamps may have a heading in an unknown language.
        stamps = [n for n in table.frame.columns[:1] if n in free and holds(table, n) == "moments"]
    if table.is_calendar or not (stamps or one_row_each):
        return table
    names = table.text(who).str.to_lowercase().str.replace_all(r"\s+", " ")
    if not names.drop_nulls().is_duplicated().any():
        return table
    rows = np.arange(len(names))
    order = _by_stamp(table, stamps[-1], reading) if stamps and reading.last_answer else rows
    answer = rows if one_row_each else table.text(stamps[-1])
    is_last = pl.col("answer").eq_missing(pl.col("answer").last().over("name"))
    frame = pl.DataFrame({"row": rows, "name": names, "answer": answer})[order]
    old = frame.filter(~is_last & pl.col("name").is_not_null())["row"].sort().to_numpy()
    if not len(old):
        return table
    twice = listed(table.text(who).gather(old).unique(maintain_order=True).to_list(), most=3)
    if not reading.last_answer:
        reading.warn(
            f"{twice} may have answered more than once, and every answer counts; if only the last"
            " should, give `last_answer`"
        )
        return table
    reading.note(f"left out {counted(len(old), 'row')} of earlier answers by {twice}")
    return table.take(np.delete(rows, old))


def warn_of_namesakes(table: Table, who: str, reading: Reading) -> None:
    """Warn of rows that have one name but several e-mail addresses, and so may be two people."""
    for column in address_columns(table):
        twice = with_several(table, who, column)
        if twice:
            reading.warn(
                f"rows with the same name, as {listed(twice, most=3)}, are taken for one person"
                f" though they differ under {quoted(column)}; if they are two, write them"
                " differently"
            )
            return


def _by_stamp(table: Table, column: str, reading: Reading) -> Ints:
    """Order the rows from the oldest. Rows without a stamp were added by hand, and come last."""
    stamps = table.derived({column: table.text(column).str.replace(ZONE, "")})
    rows, orders = np.arange(table.frame.height), []
    for date_order in [reading.date_order] if reading.date_order else ["dmy", "mdy"]:
        with suppress(InputError):
            times = read_times(stamps, [column], Reading(date_order=date_order))[0]
            orders.append(np.lexsort((times.ticks, table.cells(column).is_null().to_numpy())))
    if any((order == rows).all() for order in orders):
        return rows
    if not orders:
        reading.warn(
            f"the times under {quoted(column)} are not understood, so the lowest row of a name is"
            " taken for its last answer"
        )
        return rows
    if (orders[0] != orders[-1]).any():
        raise InputError(
            f"which answer is the last depends on whether the dates under {quoted(column)} begin"
            " with the day or the month; give `date_order` dmy or mdy"
        )
    return orders[0]


def _is_sum(cells: pl.Series) -> bool:
    if cells.dtype == pl.String:
        cells = cells.str.replace(",", ".")
    numbers = cells.cast(pl.Float64, strict=False)
    return len(cells) > 2 and math.isclose(numbers[:-1].sum(), numbers[-1] or math.nan)
