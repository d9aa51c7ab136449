"""The option `each`: a row is one job for each person that it lists."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import polars as pl

from slotfit.errors import InputError, refuse
from slotfit.reading.cells.headings import is_stamp
from slotfit.reading.cells.table import Table
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import holds
from slotfit.reading.tables.ids import names_in_column, told_apart
from slotfit.wording import listed, quoted


def one_row_a_meeting(
    table: Table, columns: dict[str, str], used: Collection[str], reading: Reading, *, named: bool
) -> Table:
    """Repeat each row for each name under "each". `named` says whether the user chose the id.

    In `columns`, the rows' own names get the role "own", and the meetings' names become the id.
    """
    each, own = columns["each"], columns["id"] if named else _first_of_text(table, columns, used)
    owners, cells = table.text(own), table.text(each)
    refuse(owners.is_null().to_numpy(), table.describe(own), "without a name; fill it in")
    if "one_per" in columns:  # The later rows of one name need not repeat its list.
        frame = pl.DataFrame({"own": owners, "cell": cells})
        cells = frame.select(pl.col("cell").fill_null(strategy="forward").over("own")).to_series()
    lists = [dict.fromkeys(n) for n in names_in_column(cells.to_list(), (), reading, quoted(each))]
    rows = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    others = pl.Series(each, [name for names in lists for name in names], pl.String)
    if idle := list(dict.fromkeys(owners.filter(~owners.is_in(owners[rows].implode())))):
        reading.warnings.append(f"nobody is listed under {quoted(each)} for {listed(idle)}")
    if both := sorted(set(owners) & set(others)):
        reading.warnings.append(
            f"{listed(both)} stand under both {quoted(own)} and {quoted(each)}, and each name is"
            " taken for one person; if it is two, write them differently"
        )
    ids, heading = owners[rows] + " / " + others, f"{own}+{each}"
    columns |= {"own": own, "id": heading} | ({"one_per": heading} if "one_per" in columns else {})
    ids = ids if "one_per" in columns else told_apart(ids)
    table = table.take(rows)
    return replace(table, frame=table.frame.with_columns(others, ids.alias(heading)))


def _first_of_text(table: Table, columns: dict[str, str], used: Collection[str]) -> str:
    for name in table.frame.columns:
        is_free = name not in used or (name == columns.get("id") and name != columns["each"])
        if is_free and not is_stamp(name) and table.cells(name).count() and not holds(table, name):
            return name
    raise InputError("has no column that says whose row each is; name one with `id`")
