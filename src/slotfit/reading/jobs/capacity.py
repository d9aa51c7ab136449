"""A table of capacity rows."""

import os
from dataclasses import replace
from typing import Any

import polars as pl

from slotfit.kernels import Ints
from slotfit.model.arguments import BAD_MACHINES
from slotfit.model.errors import InputError
from slotfit.model.groups import EVERY_GROUP
from slotfit.model.time import DAY
from slotfit.model.time.placing import CapacityRows
from slotfit.model.wording import listed, nouns, quoted, spoken
from slotfit.reading.cells.columns import read_counts
from slotfit.reading.cells.headings import words
from slotfit.reading.cells.table import Table
from slotfit.reading.options import Reading
from slotfit.reading.tables.bounds import read_bounds
from slotfit.reading.tables.column_types import holds_ranges
from slotfit.reading.tables.days import days_beside, is_one_day, own_days
from slotfit.reading.tables.footer import without_units
from slotfit.reading.tables.load import load, naming
from slotfit.reading.tables.roles import find_column

BY_NAME = "To close a room by its name, give the file as `busy`, and the names as `machines`"
ROLES = ("start", "end", "machines")


def read_capacity(
    source: Any,
    reading: Reading,
    by: str | None,
    groups: list[str],
    *,
    jobs_kind: str | None,
    jobs_have_day: bool,
) -> tuple[CapacityRows, Ints | None]:
    """Read the capacity rows, and the group of each if the table has the column `by`."""
    if isinstance(source, str) and source.isdecimal() and not os.path.exists(source):
        raise InputError(
            f"`capacity` names a file of exceptions; for {source} at once, give `machines`"
        )
    with naming(source):
        table = without_units(load(source, ROLES, reading), (), reading)
        columns = table.frame.columns
        bounds, machines = _columns(table)
        own = next((column for column in columns if by and words(column) == words(by)), None)
        days = {bounds[role] for role in ("day", "end_day") if role in bounds}
        with_days = jobs_kind in ("dates", "weekdays") or (
            bool(days - {own}) and (jobs_have_day or not is_one_day(table, bounds))
        )
        times = read_bounds(table, bounds, reading, with_days=with_days)
        since, until = times["release"], times["deadline"]
        if with_days and days == {bounds.get("day")} and until.whole_day is not None:
            # Beside a day, an empty end is the end of that day.
            until = replace(until, ticks=until.ticks + DAY * until.whole_day, whole_day=None)
        counts = read_counts(table, machines, reading, f"{spoken(BAD_MACHINES)}. {BY_NAME}")
        rows = CapacityRows(since, until, counts)
        since.name_source("`capacity`")
        until.name_source("`capacity`")
        if until.whole_day is not None:
            reading.warn(
                "a capacity row that ends on a date stops as that day begins; to include the day,"
                " write the next one"
            )
        if own is None:
            others = [name for name in columns if name not in (*bounds.values(), machines)]
            if by and others:
                reading.warn(
                    f"the capacity rows apply to every group, whatever {listed(others)} says; to"
                    f" limit them, add a column {quoted(by)}"
                )
            return rows, None
        names = table.text(own)
        group = names.cast(pl.Enum(groups), strict=False).to_physical().cast(pl.Int64)
        unknown = group.is_null() & names.is_not_null()
        table.refuse(own, unknown, f"no group of the {nouns.jobs}, which are {listed(groups)}")
        return rows, group.fill_null(EVERY_GROUP).to_numpy(writable=True)


def _columns(table: Table) -> tuple[dict[str, str], str]:
    """Find the columns of times, as the roles "release" and "deadline", and that of counts."""
    aside = own_days(table).values()
    columns = [name for name in table.frame.columns if name not in aside]
    start, end, machines = (find_column(columns, role, "keep only one") for role in ROLES)
    bounds = {"release": start, "deadline": end} if start and end else {}
    ranges = [] if start or end else [n for n in columns if holds_ranges(table, n, asked=False)]
    if len(ranges) == 1:
        bounds = dict.fromkeys(("release", "deadline", "window"), ranges[0])
    if not (bounds and machines):
        needed = f"start, end and {nouns.machines}"
        raise InputError(f"needs the columns {needed}, but has {listed(columns)}. {BY_NAME}")
    return bounds | days_beside(table, bounds), machines
