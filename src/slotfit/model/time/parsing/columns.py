"""Sequences, arrays and dataframe columns as `Times`."""

import math
import re
from collections.abc import Callable, Mapping, Set
from datetime import date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints, Mask
from slotfit.kernels.sorting.busy_slots import extremes
from slotfit.model.errors import InputError, refuse
from slotfit.model.time import DAY, LIMIT, SECOND, WEEK, YEAR_1, YEAR_10000
from slotfit.model.time.parsing.decimals import as_fraction, scaled_floats
from slotfit.model.time.parsing.times import TimeKind, Times
from slotfit.model.time.parsing.weekdays import NextWeek, weekday_number
from slotfit.model.time.parsing.zone_names import as_zone
from slotfit.model.time.zones import EPOCH, MICROSECOND
from slotfit.model.wording import kind_of, quoted

OUT_OF_RANGE = "beyond ±2^62, where times stop being exact; use a coarser unit"
TOO_FINE = (
    "past the 18 digits that all times must share, from the largest to the finest; round them"
)
NOT_FINITE = "not a finite number; use None for a missing time"
FINER_THAN_MICROSECONDS = "finer than a microsecond; round it, or use whole nanoseconds as numbers"
NEVER_HAPPENED = "a local time that never happened, as the clocks went forward"
Describe = Callable[[int], str]
LARGE = 2**17
PIECE = 2**15
INT64 = np.dtype(np.int64)


def as_times(
    values: object, name: str, *, one_allowed: bool = False, place: Describe | None = None
) -> Times:
    """Read the argument called `name`, copying it. `place` overrides how errors name a row."""
    if isinstance(values, Times):
        return values
    zone, missing = None, None
    if type(values) is not np.ndarray:
        values, missing, zone = unwrapped(values, name)
    if values.ndim > 1 or (values.ndim == 0 and not one_allowed):
        shape = f"has {values.ndim} dimensions" if values.ndim else "is a single value"
        raise InputError(f"`{name}` {shape}; give a flat sequence with one value a job")
    array, single = values.reshape(-1), values.ndim == 0

    def describe(row: int) -> str:
        where = f"`{name}`" if single else f"{name}, row {row}"
        return f"{where}, {quoted(array[row])}"

    times = _from_array(array, place or describe, missing)
    if zone is not None:
        times.zoned, times.zones = np.ones(len(array), bool), (as_zone(zone),)
    return times


def as_job_times(values: Any, name: str, *, one_allowed: bool = False) -> Times:
    """Read times as `as_times` does, but copy a large integer array into 32 bits if it fits."""
    is_large = type(values) is np.ndarray and values.ndim == 1 and len(values) > LARGE
    if is_large and values.dtype.kind in "iu":
        ticks = _copy_within(values, np.int32, 2**30)
        ticks = _copy_within(values, np.int64, LIMIT) if ticks is None else ticks
        if ticks is not None:
            return Times(ticks, lambda row: f"{name}, row {row}, {ticks[row]}", in_range=True)
    return as_times(values, name, one_allowed=one_allowed)


def as_whole_numbers(values: object) -> Ints | None:
    """Copy a short list or array of integers that are in range. Return None for anything else."""
    if type(values) is list and len(values) <= LARGE:
        values = _from_list(values)
    if type(values) is not np.ndarray or values.ndim != 1 or not 0 < len(values) <= LARGE:
        return None
    if values.dtype != INT64:
        return None
    copy = values.copy()
    low, high = extremes(copy)
    return copy if low >= -LIMIT and high <= LIMIT else None


def _copy_within(values: NDArray[Any], dtype: type, limit: int) -> NDArray[Any] | None:
    """Copy values in pieces, so that memory is read once. Return None if any is beyond ±limit."""
    copy: NDArray[Any] = np.empty(len(values), dtype)
    for begin in range(0, len(values), PIECE):
        piece = values[begin : begin + PIECE]
        if int(piece.min()) < -limit or int(piece.max()) >= limit:
            return None
        copy[begin : begin + PIECE] = piece
    return copy


def unwrapped(values: Any, name: str) -> tuple[NDArray[Any], Mask | None, object]:
    """Return a column as an array, its missing rows and its zone. Integers stay integers."""
    library = type(values).__module__.partition(".")[0]
    if library == "pyarrow":
        import polars as pl

        values, library = pl.Series(values), "polars"
    if library == "polars" and hasattr(values, "is_null"):
        missing, zone = values.is_null().to_numpy(), getattr(values.dtype, "time_zone", None)
        filled = values.fill_null(0) if values.dtype.is_integer() else values
        return filled.to_numpy(), missing, zone
    if library == "pandas" and getattr(values, "ndim", 0) == 1:
        missing, zone = np.asarray(values.isna()), getattr(values.dtype, "tz", None)
        if zone is not None:
            return values.to_numpy(dtype=f"datetime64[{values.dtype.unit}]"), missing, zone
        if values.dtype.kind in "iu":
            return values.to_numpy(dtype=f"{values.dtype.kind}8", na_value=0), missing, None
        return values.to_numpy(), missing, None
    if isinstance(values, np.ma.MaskedArray):
        return values.data, np.ma.getmaskarray(values).reshape(-1), None
    if isinstance(values, Mapping | Set | bytes):
        raise InputError(f"`{name}` is {kind_of(values)}; give a list in the jobs' order")
    if hasattr(values, "__array__"):
        return np.asarray(values), None, None
    if isinstance(values, str) or not hasattr(values, "__iter__"):
        return _from_list([values]).reshape(()), None, None
    return _from_list(list(values)), None, None


def with_none(values: NDArray[Any], missing: Mask | None) -> list[Any]:
    items = list(values)
    if missing is not None:
        for row in np.flatnonzero(missing):
            items[row] = None
    return items


def _from_list(items: list[Any]) -> NDArray[Any]:
    types = set(map(type, items))
    if types <= {int} or types == {float}:
        try:
            return np.array(items, np.float64 if float in types else np.int64)
        except OverflowError:
            pass
    return np.fromiter(items, object, len(items))


def _from_array(array: NDArray[Any], describe: Describe, missing: Mask | None) -> Times:
    kind = array.dtype.kind
    if missing is not None and not missing.any():
        missing = None
    if not len(array) or (missing is not None and missing.all()):
        return Times(np.zeros(len(array), np.int64), describe, None, missing=missing)
    if kind == "M":
        return _from_datetime64(array, describe, missing)
    if missing is not None and kind in "iuf":
        array = np.where(missing, 0, array)
    if kind in "iu":
        ticks = _copy_within(array, np.int64, LIMIT) if len(array) > LARGE else None
        if ticks is not None:
            return Times(ticks, describe, missing=missing, in_range=True)
        if kind == "u":
            refuse(array > np.uint64(2**63 - 1), describe, OUT_OF_RANGE)
        return Times(array.astype(np.int64), describe, missing=missing)
    if kind == "f":
        refuse(~np.isfinite(array), describe, NOT_FINITE)
        scaled = scaled_floats(array) if array.dtype == np.float64 else None
        if scaled:
            return Times(scaled[0], describe, "numbers", "float", scaled[1], missing)
    return _from_objects(with_none(array, missing), describe)


def _from_datetime64(array: NDArray[Any], describe: Describe, missing: Mask | None) -> Times:
    missing = np.isnat(array) if missing is None else missing | np.isnat(array)
    unit = np.datetime_data(array.dtype)[0]
    exact = array.astype("datetime64[us]")
    ticks = np.where(missing, 0, exact.view(np.int64))
    changed = (exact.astype(array.dtype) != array) & ~missing
    if unit in ("ns", "ps", "fs", "as"):
        refuse(changed, describe, FINER_THAN_MICROSECONDS)
    is_outside = changed | (ticks < YEAR_1) | (ticks > YEAR_10000)
    refuse(is_outside, describe, "outside the years 1 to 9999")
    return Times(
        ticks,
        describe,
        None if missing.all() else "dates",
        "datetime64[D]" if unit == "D" else "datetime64",
        missing=missing if missing.any() else None,
        whole_day=~missing if unit == "D" else None,
    )


def _from_objects(items: list[Any], describe: Describe) -> Times:
    in_numpy = all(isinstance(item, np.datetime64) for item in items if item is not None)
    items = [_plain(item) for item in items]
    kinds = np.array([_kind(item) for item in items], object)
    missing = np.array([item is None for item in items])
    refuse(np.array([kind == "not finite" for kind in kinds]), describe, NOT_FINITE)
    unknown = (
        "not a time; give a number, a date, a datetime, a time of day, ISO 8601 text or"
        ' a weekday like "Wed 15:30"'
    )
    refuse(np.array([kind is None for kind in kinds]) & ~missing, describe, unknown)
    kind: TimeKind | None = next((kind for kind in kinds if kind), None)
    refuse((kinds != kind) & ~missing, describe, f"unlike the first values, which are {kind}")
    times = Times(np.zeros(len(items), np.int64), describe, kind)
    if kind == "numbers":
        _fill_numbers(times, items)
    elif kind:
        _fill_clock(times, items)
        if in_numpy:
            times.style = "datetime64[D]" if times.style == "date" else "datetime64"
    times.missing = missing if missing.any() else None
    return times


def _plain(item: Any) -> Any:
    """Turn any library's missing value into None, and text or datetime64 into Python's times."""
    if type(item).__name__ in ("NaTType", "NAType"):
        return None
    if isinstance(item, np.datetime64) and np.datetime_data(item.dtype)[0] == "ns":
        exact = item.astype("datetime64[us]")
        return exact.item() if np.isnat(item) or exact == item else item
    if isinstance(item, np.datetime64):
        return item.item() if not isinstance(item.item(), int) else item
    if isinstance(item, str):
        text = item.strip()
        try:
            if text == "24:00":
                return NextDay()
            if re.match(r"\d\d?:", text):
                return time.fromisoformat("0" + text if text[1] == ":" else text)
            if re.match(r"\d{4}-\d\d-\d\d", text):
                return date.fromisoformat(text) if len(text) == 10 else datetime.fromisoformat(text)
        except ValueError:
            pass
        return _time_of_week(text, next_week=isinstance(item, NextWeek)) or item
    return item


def _time_of_week(text: str, *, next_week: bool) -> "_TimeOfWeek | None":
    found = re.fullmatch(r"([A-Za-z]+)\.?(?:,?\s+(\d.*))?", text)
    day = weekday_number(found[1]) if found else None
    if not found or day is None:
        return None
    clock = _plain(found[2] or "00:00")
    if not isinstance(clock, time) or clock.tzinfo:
        return None
    week = WEEK if next_week else 0
    return _TimeOfWeek(week + day * DAY + _since_midnight(clock), not found[2])


class _TimeOfWeek(NamedTuple):
    ticks: int
    whole_day: bool


class NextDay(time):
    """A time from 24:00 on. It prints as a plain time; its type tells `verify` the day."""

    def __repr__(self) -> str:
        return repr(time.fromisoformat(self.isoformat()))


def _since_midnight(clock: datetime | time) -> int:
    seconds = clock.hour * 3600 + clock.minute * 60 + clock.second
    return seconds * SECOND + clock.microsecond + (DAY if isinstance(clock, NextDay) else 0)


def _kind(item: object) -> str | None:
    if isinstance(item, date):
        return "dates"
    if isinstance(item, _TimeOfWeek):
        return "weekdays"
    if isinstance(item, time):
        return "times of day" if item.tzinfo is None else None
    if isinstance(item, int | np.integer):
        return None if isinstance(item, bool | np.timedelta64) else "numbers"
    if isinstance(item, float | np.floating | Decimal | Fraction):
        return "not finite" if as_fraction(item) is None else "numbers"
    return None


def _fill_numbers(times: Times, items: list[Any]) -> None:
    values: list[Any] = [item if type(item) is int else as_fraction(item) or 0 for item in items]
    refuse(np.array([abs(value) >= 2**63 for value in values]), times.describe, OUT_OF_RANGE)
    largest = max(1, *map(abs, values))
    for row, value in enumerate(values):
        if times.per_unit % value.denominator:
            times.per_unit = math.lcm(times.per_unit, value.denominator)
            if times.per_unit * largest > LIMIT:
                raise InputError(f"{times.describe(row)}: {TOO_FINE}")
    times.ticks[:] = [int(value * times.per_unit) for value in values]
    types = {type(item) for item in items}
    times.style = "Fraction" if Fraction in types else "Decimal" if Decimal in types else "float"


def _fill_clock(times: Times, items: list[Any]) -> None:
    finer = np.array([getattr(item, "nanosecond", 0) != 0 for item in items])
    refuse(finer, times.describe, FINER_THAN_MICROSECONDS)
    zones: list[tzinfo] = []
    zoned, whole_day, skipped = (np.zeros(len(items), bool) for _ in range(3))
    for row, item in enumerate(items):
        if isinstance(item, date):
            times.ticks[row] = (item.toordinal() - EPOCH.toordinal()) * DAY
            whole_day[row] = not isinstance(item, datetime)
        if isinstance(item, datetime | time):
            times.ticks[row] += _since_midnight(item)
        if isinstance(item, _TimeOfWeek):
            times.ticks[row], whole_day[row] = item
        offset = item.utcoffset() if isinstance(item, datetime) else None
        if offset is not None:
            times.ticks[row] -= offset // MICROSECOND
            zoned[row] = True
            if type(item) is datetime:
                first, second = (item.replace(fold=k).utcoffset() or timedelta() for k in (0, 1))
                skipped[row] = first < second
            if item.tzinfo not in zones:
                zones.append(item.tzinfo)
    refuse(skipped, times.describe, f"{NEVER_HAPPENED}; correct it")
    only_dates = whole_day.sum() == sum(item is not None for item in items)
    times.style = "date" if only_dates else "datetime"
    times.whole_day = whole_day if whole_day.any() else None
    times.zoned = zoned if zones else None
    times.zones = tuple(map(as_zone, zones))
