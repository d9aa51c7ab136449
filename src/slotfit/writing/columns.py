"""Ticks as table columns: typed for dataframes and spreadsheets, or as text for CSV and JSON."""

from contextlib import suppress
from datetime import tzinfo
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from slotfit.kernels import Ints, Mask
from slotfit.model.time import DAY, NEVER, SECOND, YEAR_10000
from slotfit.model.time.axis import Axis, ClockAxis, NumberAxis
from slotfit.model.time.zones import to_utc, to_wall


def time_column(axis: Axis, ticks: Ints, *, as_text: bool) -> pl.Series:
    """Turn ticks into a column of times, with null for NEVER. Numbers never become text."""
    unknown = ticks == NEVER
    has_gaps = unknown.any()
    if has_gaps:  # A known time fills the gaps meanwhile, so that they do not sway the format.
        ticks = np.where(unknown, 0 if unknown.all() else ticks[unknown.argmin()], ticks)
    if isinstance(axis, NumberAxis):
        column = _numbers(axis, ticks)
    elif axis.kind == "weekdays":
        texts, which = axis.weekdays(ticks)
        column = pl.Series(list(map(str, texts)), dtype=pl.String).gather(which)
    else:
        column = _clock_text(axis, ticks) if as_text else _clock(axis, ticks)
    return _with_gaps(column, unknown) if has_gaps else column


def span_column(axis: Axis, end: Ints, deadline: Ints, *, as_text: bool) -> pl.Series:
    """Return end minus deadline. For clock times it is a Duration, or seconds with `as_text`."""
    undated = deadline == NEVER
    deadline = np.where(undated, end, deadline)
    ticks = end - deadline
    if ((ticks > 0) != (end > deadline)).any():  # Only a difference past 2^63 wraps round.
        ticks = end.astype(object) - deadline
    if isinstance(axis, NumberAxis):
        column = _numbers(axis, ticks)
    elif not as_text:
        column = pl.Series(ticks).cast(pl.Duration("us"))
    else:
        column = pl.Series(ticks / SECOND if (ticks % SECOND).any() else ticks // SECOND)
    return _with_gaps(column, undated)


def _with_gaps(column: pl.Series, gaps: Mask) -> pl.Series:
    return pl.select(pl.when(pl.Series(~gaps)).then(column)).to_series()


def _numbers(axis: NumberAxis, ticks: Ints) -> pl.Series:
    values = axis.values(ticks)
    if values.dtype != object:
        return pl.Series(values)
    exact = values.tolist()
    if all(isinstance(value, int | Decimal) for value in exact):
        places = max((len(f"{Decimal(value):f}".partition(".")[2]) for value in exact), default=0)
        return pl.Series(list(map(Decimal, exact)), dtype=pl.Decimal(38, places))
    return pl.Series(values.astype(float))


def instants(axis: ClockAxis, ticks: Ints) -> Ints:
    """Return the ticks as microseconds of UTC if the zone is known, and else of wall time."""
    return to_utc(ticks, axis.zone) if axis.by_days else ticks


def _clock(axis: ClockAxis, ticks: Ints) -> pl.Series:
    if axis.kind == "times of day":
        return pl.Series(ticks % DAY * 1000).cast(pl.Time)
    if axis.in_dates(ticks):
        return pl.Series(ticks // DAY).cast(pl.Date)
    column = pl.Series(instants(axis, ticks)).cast(pl.Datetime("us"))
    if axis.zone is None:
        return column
    column = column.dt.replace_time_zone("UTC")
    return column.dt.convert_time_zone(_zone_name(axis.zone, column))


def _zone_name(zone: tzinfo, moments: pl.Series) -> str:
    """Return a zone under which Polars, and Python after it, show the moments as our text does.

    Each has its own copy of the zones, which may be older. Then a fixed offset stands in, or UTC.
    """
    if not isinstance(zone, ZoneInfo):
        return "UTC"
    exact = moments.to_physical().to_numpy()
    wall = to_wall(exact, zone)
    with suppress(pl.exceptions.PolarsError, KeyError, TypeError):
        shown = moments.dt.convert_time_zone(zone.key).dt.replace_time_zone(None).to_physical()
        usual = ZoneInfo(zone.key)
        python_agrees = usual is zone or (to_wall(exact, usual) == wall).all()
        if python_agrees and (shown.to_numpy() == wall).all():
            return zone.key
    hours = np.unique(wall - exact) / (3600 * SECOND)
    if len(hours) == 1 and hours[0] in range(-12, 15):
        return f"Etc/GMT{-int(hours[0]):+}"  # The Etc zones count their hours westwards.
    return "UTC"


def _clock_text(axis: ClockAxis, ticks: Ints) -> pl.Series:
    if axis.in_dates(ticks):
        return _clock(axis, ticks).cast(pl.String)
    exact = instants(axis, ticks)
    wall = to_wall(exact, axis.zone)
    moments = pl.Series(np.minimum(wall, YEAR_10000 - 1)).cast(pl.Datetime("us"))
    if axis.kind == "times of day":
        last_midnight = np.flatnonzero((ticks == DAY) & (not axis.overrun))
        return moments.dt.to_string("%H:%M:%S%.f").scatter(last_midnight, "24:00:00")
    text = moments.dt.to_string("%Y-%m-%dT%H:%M:%S%.f")
    if axis.zone is None or not len(ticks):
        return text
    offsets = pl.Series((wall - exact) // SECOND)
    return text + offsets.replace_strict({offset: _offset(offset) for offset in offsets.unique()})


def _offset(seconds: int) -> str:
    minutes, rest = divmod(abs(seconds), 60)
    text = f"{'-' if seconds < 0 else '+'}{minutes // 60:02}:{minutes % 60:02}"
    return f"{text}:{rest:02}" if rest else text
