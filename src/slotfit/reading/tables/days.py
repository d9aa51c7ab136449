"""A day in a column of its own, beside times of day."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import polars as pl

from slotfit.model.errors import InputError, refuse
from slotfit.model.time import DAY
from slotfit.model.time.calendars.hours import Hours
from slotfit.model.time.parsing.hours_syntax import standard_syntax
from slotfit.model.time.parsing.times import Times
from slotfit.model.time.placing import CapacityRows
from slotfit.reading.cells.columns import read_times
from slotfit.reading.cells.headings import DAY_WORDS, NEUTRAL, RANGE_WORDS, mentions, singulars
from slotfit.reading.cells.phrases import read_phrase
from slotfit.reading.cells.table import Table, if_any
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import MIDNIGHT, holds, holds_ranges, sample

# "Order date" and "Booking date" say when a job was asked for, not when it is to be done.
NOT_THE_DAY = {"order", "booking", "request"}


def own_days(table: Table) -> dict[str, str]:
    """Map each column like "Start Time" to the column like "Start Date" that completes it."""
    return {
        time: day
        for day in _day_columns(table)
        for time in table.frame.columns
        if _stem(day) and time != day and _stem(time) == _stem(day)
        if _lacks_day(table, time) and holds(table, day) in ("dates", "weekdays")
    }


def days_beside(table: Table, columns: Mapping[str, str]) -> dict[str, str]:
    """Find the columns of the roles "day" and "end_day", given the columns of the times."""
    start, end = columns.get("release"), columns.get("deadline") or columns["latest_start"]
    free = [name for name in _day_columns(table) if name not in (start, end)]
    if not free or not any(_lacks_day(table, name) for name in (start, end) if name):
        return {}
    own = own_days(table)
    about = (NEUTRAL - NOT_THE_DAY) | {"start"} | (_stem(start or end) & _stem(end))
    shared = [
        name
        for kind in ("dates", "weekdays")
        for name in sorted(free, key=lambda name: len(_stem(name)))
        if _stem(name) <= about and holds(table, name) == kind
    ]
    found = {"day": own.get(start or "") or next(iter(shared), None), "end_day": own.get(end)}
    if start == end:
        del found["end_day"]
    return {role: name for role, name in found.items() if name and name in free}


def _lacks_day(table: Table, column: str) -> bool:
    if holds_ranges(table, column, asked=False):
        return not any(phrase and phrase.day for phrase in map(read_phrase, sample(table, column)))
    return holds(table, column) == "times"


def _day_columns(table: Table) -> list[str]:
    return [name for name in table.frame.columns if mentions(name, DAY_WORDS)]


def _stem(heading: str) -> set[str]:
    return set(singulars(heading)) - DAY_WORDS - RANGE_WORDS - {"time", "hour", "at"}


def is_one_day(table: Table, columns: Mapping[str, str]) -> bool:
    """Tell whether the day is the same throughout each group, and so tells no jobs apart."""
    names = [columns[role] for role in ("day", "end_day") if role in columns]
    group = table.text(columns["by"]) if "by" in columns else pl.lit("")
    days = pl.concat(pl.DataFrame({"day": table.text(n)}).with_columns(group=group) for n in names)
    return not days.drop_nulls().unique()["group"].is_duplicated().any()


def others_have_days(arguments: Mapping[str, Any], *more: object) -> bool:
    """Tell whether Problem's arguments or `more` times name days, so that jobs need theirs."""
    capacity = arguments.get("capacity")
    rows = [capacity] if isinstance(capacity, CapacityRows) else capacity
    times = [arguments.get("origin"), *more]
    if isinstance(rows, list | tuple):
        times += [time for row in rows if isinstance(row, list | tuple) for time in row[:2]]
    hours = arguments.get("hours")
    return "timezone" in arguments or _names_days(hours) or any(map(_is_day, times))


def _is_day(time: object) -> bool:
    if isinstance(time, Times):
        return time.kind in ("dates", "weekdays")
    if isinstance(time, str):
        phrase = read_phrase(time)
        return bool(phrase and phrase.day)
    return isinstance(time, date | np.datetime64)


def _names_days(hours: object) -> bool:
    try:
        return hours is not None and Hours(standard_syntax(hours), None).names_days
    except InputError:  # Problem will say later what is wrong with the hours.
        return True


def read_days(table: Table, columns: list[str], reading: Reading) -> list[Times]:
    """Read columns of dates or weekdays, ignoring the time 00:00 that exports often add."""
    plain = {}
    for name in columns:
        cells = table.cells(name)
        if cells.dtype == pl.Datetime:
            cells = cells.dt.replace_time_zone(None)
        plain[name] = cells.str.replace(MIDNIGHT, "") if cells.dtype == pl.String else cells
    found = read_times(table.derived(plain), columns, reading)
    for days in found:
        faulty = (days.ticks % DAY != 0) | (days.kind not in ("dates", "weekdays", None))
        refuse(days.given(faulty), days.describe, "not a day; write it like 2026-05-04 or Monday")
    return found


def on_days(times: Times, days: Times) -> Times:
    """Combine times of day with their days. A day with no time means the whole day."""
    if times.kind not in ("times of day", None) or days.kind is None:
        return times
    everywhere = np.ones(len(times.ticks), bool)
    has_time, has_day = times.given(everywhere), days.given(everywhere)
    refuse(has_time & ~has_day, days.describe, "a time needs its day; fill it in")
    return replace(
        times,
        ticks=days.ticks + times.ticks * has_time,
        kind=days.kind,
        style="datetime64" if days.kind == "dates" and has_time.any() else days.style,
        missing=days.missing,
        whole_day=if_any(has_day & ~has_time),
    )
