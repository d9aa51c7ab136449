"""Columns of dates and times. For speed, each distinct date or time is parsed only once."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import timedelta, timezone

import numpy as np
import polars as pl

from slotfit.model.errors import Doubt, asking
from slotfit.model.time import DAY
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import quoted
from slotfit.reading.cells.dates import read_date, read_time, read_weekday, usual_orders
from slotfit.reading.cells.table import Table, if_any
from slotfit.reading.options import Reading

DATE_THEN_TIME = r"(?i)^(?:(?<date>.+?)(?:[\s,]+|T))??(?<time>\d\d?(?::\d\d|\s*[ap]\.?\s?m\b).*)$"
ISO_FORMATS = {10: "%Y-%m-%d", 16: "%Y-%m-%d_%H:%M", 19: "%Y-%m-%d_%H:%M:%S"}
NOT_A_TIME = (
    "not a date or a time; write it like 09:30 or 2026-05-04 09:30, or leave the cell empty"
)
ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def split(cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Return each cell's date and its time of day. Either may be null."""
    cells = cells.str.replace(r"(\d{4}\s+\d\d?)[.h](\d\d)(?:\.(\d\d))?$", "${1}:${2}:${3}")
    parts = cells.str.replace(r"^(\d\d?)h(\d\d)$", "${1}:${2}").str.strip_suffix(":")
    date, time = parts.str.extract_groups(DATE_THEN_TIME).struct.unnest()
    return date.zip_with(time.is_not_null(), cells), time


def looks_like_clock(text: str) -> bool:
    date, time = (part[0] for part in split(pl.Series([text])))
    is_day = date is None or read_date(date) or read_weekday(date) is not None
    return bool(is_day and (time is None or read_time(time)))


def clocks_of(*columns: pl.Series) -> list[np.ndarray]:
    """Return the clock that each cell's time is on: "12", "24", "either", or "" if it has none."""
    found = []
    for cells in columns:
        time = split(cells.cast(pl.String))[1].fill_null("")
        times = {text: read_time(text) for text in time.unique()}
        clocks = {text: each.clock if each else "" for text, each in times.items()}
        found.append(time.replace(clocks).to_numpy())
    return found


def read_clock(table: Table, column: str, beside: Sequence[str], reading: Reading) -> Times:
    """Read a column of text as times. The columns `beside` it help to tell days from months."""
    missing = table.cells(column).is_null().to_numpy()
    times = _plain_iso(table, column) or _any_spelling(table, column, beside, reading)
    if times.kind == "dates" and times.whole_day is not None and (times.whole_day | missing).all():
        times.style = "datetime64[D]"
    times.missing = if_any(missing)
    return times


def _plain_iso(table: Table, column: str) -> Times | None:
    """Read a column quickly if it is all in one ISO 8601 format, or else return None."""
    cells = table.cells(column)
    first = cells.drop_nulls()[0]
    form = ISO_FORMATS.get(len(first), "").replace("_", "T" if "T" in first else " ")
    # The pattern shuts out 2-digit years and a 60th second, which Polars would accept.
    if not form or not cells.str.contains(r"^[1-9]\d{3}-\d\d-\d\d(.\d\d:\d\d(:[0-5]\d)?)?$").all():
        return None
    parsed = cells.str.to_datetime(form, time_unit="us", strict=False, cache=False)
    if parsed.null_count() > cells.null_count():
        return None
    ticks = parsed.to_physical().fill_null(0).to_numpy(writable=True)
    whole_day = cells.is_not_null().to_numpy() if len(first) == 10 else None
    return Times(ticks, table.describe(column), "dates", "datetime64", whole_day=whole_day)


def _any_spelling(table: Table, column: str, beside: Sequence[str], reading: Reading) -> Times:
    date, time = split(table.cells(column))
    has_date, has_time = date.is_not_null().to_numpy(), time.is_not_null().to_numpy()
    readings = {text: read_date(text) for text in date.drop_nulls().unique()}
    others = {text: read_weekday(text) for text, found in readings.items() if not found}
    weekdays = {text: {"any": day * DAY} for text, day in others.items() if day is not None}
    if weekdays and any(readings.values()):
        table.refuse(column, date.is_in(list(weekdays)), "a weekday among dates; write its date")
    readings |= weekdays
    clocks = {text: read_time(text) for text in time.drop_nulls().unique()}
    clock = _mapped(time, {text: found.ticks for text, found in clocks.items() if found})
    known = _mapped(date, {text: 0 for text, found in readings.items() if found})
    faulty = (date.is_not_null() & known.is_null()) | (time.is_not_null() & clock.is_null())
    table.refuse(column, faulty, NOT_A_TIME)

    order = _order(table, column, date, readings, beside, reading)
    days = _mapped(date, {text: by.get("any", by.get(order)) for text, by in readings.items()})
    wrong_order = f"not a date when read {ORDER_NAMES[order]}; mend it, or give `date_order`"
    table.refuse(column, date.is_not_null() & days.is_null(), wrong_order)
    offsets = _mapped(time, {text: found.offset for text, found in clocks.items() if found})
    zoned = offsets.is_not_null().to_numpy()
    if has_date.any() or zoned.any():
        table.refuse(column, has_time & ~has_date, "a time of day that needs its date; add it")
    if weekdays:
        reason = "a weekday with an offset; write its date, or remove the offset"
        table.refuse(column, zoned, reason)
    used_offsets = offsets.drop_nulls().unique(maintain_order=True)
    return Times(
        (days.fill_null(0) + clock.fill_null(0) - offsets.fill_null(0)).to_numpy(writable=True),
        table.describe(column),
        "weekdays" if weekdays else "dates" if has_date.any() else "times of day",
        "datetime64" if has_date.any() and not weekdays else "datetime",
        whole_day=if_any(has_date & ~has_time),
        zoned=if_any(zoned),
        zones=tuple(timezone(timedelta(microseconds=offset)) for offset in used_offsets),
    )


def _mapped(cells: pl.Series, values: Mapping[str, int | None]) -> pl.Series:
    new = pl.Series(list(values.values()), dtype=pl.Int64)
    if not values:
        return new.extend_constant(None, len(cells))
    return cells.replace_strict(list(values), new, default=None, return_dtype=pl.Int64)


def _order(
    table: Table,
    column: str,
    date: pl.Series,
    readings: dict[str, dict[str, int]],
    beside: Sequence[str],
    reading: Reading,
) -> str:
    """Return the order of day, month and year that reads the most dates; ask if in doubt."""
    unclear = {text: found for text, found in readings.items() if "any" not in found}
    if reading.date_order or not unclear:
        return reading.date_order or "dmy"
    evidence = dict(unclear)
    for other in beside:
        if other != column and table.cells(other).dtype == pl.String:
            texts = split(table.cells(other).drop_nulls().unique())[0].drop_nulls().unique()
            evidence |= {text: read_date(text) for text in texts}
    votes = Counter(o for text, by in evidence.items() for o in usual_orders(text) & by.keys())
    best = [order for order in ORDER_NAMES if votes[order] == max(votes.values(), default=0)]
    for text in date.filter(date.is_in(list(unclear))).unique(maintain_order=True):
        if len({unclear[text].get(order) for order in best}) > 1:
            place = table.describe(column)(int((date == text).arg_true()[0]))
            answers = {order: ORDER_NAMES[order] for order in best}
            cures = " or ".join(f"{order} ({name})" for order, name in answers.items())
            raise asking(
                f"{place}: the day and the month could be either way round, and no other date"
                f" settles it; give `date_order` as {cures}",
                Doubt(f"Which comes first in the date {quoted(text)}?", "date_order", answers),
            )
    if len(best) == 1:
        reading.date_order = best[0]
        reading.note(f"dates have the {ORDER_NAMES[best[0]]}")
    return best[0]
