"""A table of capacity rows."""

import os
from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl

from slotfit.arguments import BAD_MACHINES
from slotfit.errors import InputError, refuse
from slotfit.groups import EVERY_GROUP
from slotfit.kernels import Ints
from slotfit.tables.cells import read_counts, read_times
from slotfit.tables.load import load, naming
from slotfit.tables.names import words
from slotfit.tables.options import Reading
from slotfit.tables.roles import find_column
from slotfit.timeline.placing import CapacityRows
from slotfit.timeline.times import Times
from slotfit.wording import listed, quoted

ROLES = ("start", "end", "machines")


def read_capacity(
    source: Any, reading: Reading, by: str | None, groups: list[str]
) -> tuple[CapacityRows, Ints | None]:
    """The rows and, if the table has the column `by` too, the group that each is for."""
    if str(source).isdecimal() and not os.path.exists(source):
        raise InputError(
            f"`capacity` names a file of exceptions; for {source} at once, give `machines`"
        )
    with naming(source):
        table = load(source, ROLES, reading)
        columns = table.frame.columns
        start, end, machines = (find_column(columns, role, "keep only one") for role in ROLES)
        if not (start and end and machines):
            raise InputError(
                f"needs the columns start, end and machines, but has {listed(columns)}"
            )
        since, until = read_times(table, [start, end], reading)
        rows = CapacityRows(since, until, read_counts(table, machines, reading, BAD_MACHINES))
        since.describe, until.describe = _naming_the_option(since), _naming_the_option(until)
        if until.whole_day is not None:
            reading.warnings.append(
                "a capacity row that ends on a date stops as that day begins; to include the day,"
                " write the next one"
            )
        own = next((column for column in columns if by and words(column) == words(by)), None)
        if own is None:
            if by and (others := [name for name in columns if name not in (start, end, machines)]):
                reading.warnings.append(
                    f"the capacity rows apply to every group, whatever {listed(others)} says; to"
                    f" limit them, add a column {quoted(by)}"
                )
            return rows, None
        names = table.text(own)
        group = names.cast(pl.Enum(groups), strict=False).to_physical().cast(pl.Int64)
        unknown = (group.is_null() & names.is_not_null()).to_numpy()
        refuse(unknown, table.describe(own), f"no group of the jobs, which are {listed(groups)}")
        return rows, group.fill_null(EVERY_GROUP).to_numpy().astype(np.int64)


def _naming_the_option(times: Times) -> Callable[[int], str]:
    """For faults that Problem finds later, when line numbers could be those of either file."""
    describe = times.describe
    return lambda row: f"`capacity` {describe(row)}"
