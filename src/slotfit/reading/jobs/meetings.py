"""The option `each`: a row is one job for each person that it lists."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from slotfit.model.errors import InputError
from slotfit.model.wording import listed, quoted
from slotfit.reading.availability.untimed import REMARKS
from slotfit.reading.cells.headings import is_group, is_stamp, says_who, words
from slotfit.reading.cells.names import names_in_column
from slotfit.reading.cells.table import Table, duplicates
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import address_columns, holds, with_several
from slotfit.reading.tables.ids import told_apart


def one_row_a_meeting(table: Table, columns: dict[str, str], own: str, reading: Reading) -> Table:
    """Repeat each row for each name under "each". The column `own` says whose row it is.

    In `columns`, the rows' own names get the role "own", and the meetings' names become the id.
    """
    each = columns["each"]
    table.require_filled(own, "without a name; fill it in")
    owners, cells = table.text(own), table.text(each)
    twice = duplicates(owners)
    if "one_per" in columns:  # The later rows of one name need not repeat its list.
        frame = pl.DataFrame({"own": owners, "cell": cells})
        cells = frame.select(pl.col("cell").fill_null(strategy="forward").over("own")).to_series()
    elif twice:
        reading.warn(
            f"rows with the same name under {quoted(own)}, as {listed(twice, most=3)}, are taken"
            " for one person, who has one meeting at a time; if they are two, write them"
            " differently or name another column with `id`"
        )
    _warn_of_shared_addresses(table, own, reading)
    lists = [dict.fromkeys(n) for n in names_in_column(cells.to_list(), (), reading, quoted(each))]
    rows = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    others = pl.Series(each, [name for names in lists for name in names], pl.String)
    idle = list(dict.fromkeys(owners.filter(~owners.is_in(owners[rows].implode()))))
    if idle:
        reading.warn(f"nobody is listed under {quoted(each)} for {listed(idle)}")
    both = sorted(set(owners) & set(others))
    if both:
        reading.warn(
            f"{listed(both)} stand under both {quoted(own)} and {quoted(each)}, and each name is"
            " taken for one person; if it is two, write them differently"
        )
    ids, heading = owners[rows] + " / " + others, f"{own}+{each}"
    columns |= {"own": own, "id": heading}
    if "one_per" in columns:
        columns["one_per"] = heading
    else:
        ids = told_apart(ids)
    table = table.take(rows)
    return replace(table, frame=table.frame.with_columns(others, ids.alias(heading)))


def _warn_of_shared_addresses(table: Table, own: str, reading: Reading) -> None:
    """Warn if one address has several names, as when a parent answers for two children."""
    for column in address_columns(table):
        shared = with_several(table, column, own)
        if shared:
            reading.warn(
                f"rows with the same address, as {listed(shared, most=3)}, differ under"
                f" {quoted(own)} and may get meetings at the same time; if one person goes to all,"
                f" give {quoted(column)} as `id`"
            )


def own_column(
    table: Table, columns: dict[str, str], used: Collection[str], whos: Collection[str]
) -> str:
    """Find the column that says whose row each is: the first of text, unless a later one is better.

    If it is among the `whos` of limits and goals, the user has chosen it.
    """
    taken = {*used} - {columns.get("id")} | {columns["each"]}
    free = [name for name in table.frame.columns if name not in taken and not is_stamp(name)]
    texts = [name for name in free if table.cells(name).count() and not holds(table, name)]
    if not texts:
        raise InputError("has no column that says whose row each is; name one with `id`")
    first = texts[0]
    if words(first) in map(words, whos):
        return first
    filled = [name for name in texts if not table.cells(name).has_nulls()]
    addresses = [name for name in address_columns(table) if name in filled]
    others = [name for name in filled if name not in addresses and not is_group(name)]
    named = list(filter(says_who, others))
    repeating = [name for name in (first, *others) if duplicates(table.cells(name))]
    unique = [name for name in others if name not in repeating and not REMARKS.search(words(name))]
    if first in address_columns(table):
        better = named + unique
    elif is_group(first):
        better = named + unique + addresses if first in repeating else named
    else:
        better = named if first in repeating else []
    return better[0] if better else first


def other_ids(table: Table, columns: dict[str, str]) -> Iterator[tuple[str, pl.Series]]:
    """Yield each column that a stored plan may name its meetings after, with the ids it gives."""
    for name in table.frame.columns:
        if "each" in columns and not table.cells(name).has_nulls():
            yield name, told_apart(table.text(name) + " / " + table.text(columns["each"]))
