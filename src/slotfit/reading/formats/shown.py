"""A spreadsheet's stored numbers as text. A cell's format says if it is a date or a time."""

import re
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache

import polars as pl

from slotfit.model.time.parsing.durations import microseconds
from slotfit.reading.cells.table import computed

UNCALCULATED = "uncalculated formula "
RECALCULATE = "open the workbook in a spreadsheet, recalculate it and save it"
DAY_MS = 86_400_000  # Spreadsheets count milliseconds.
MARCH_1900 = 61  # Day numbers before this one are off by one: Excel takes 1900 for a leap year.
# Excel's built-in number formats by id, those of East Asian and Thai editions included.
BUILT_IN = {
    **dict.fromkeys([*range(14, 18), *range(27, 37), *range(50, 59), *range(71, 75), 81], "date"),
    **dict.fromkeys([*range(18, 22), 32, 33, 45, 47, 75, 76, 78, 80], "time"),
    **dict.fromkeys([22, 77], "moment"),
    **dict.fromkeys([46, 79], "elapsed"),
}
CONDITION = re.compile(r"\[[<=>]")
LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?!h+]|m+]|s+])[^]]*]|general|g/\w+')


def format_kind(number: int, code: str | None) -> str:
    """Return "date", "time", "moment" or "elapsed", the zeros that pad a number, or else ""."""
    if not code:
        return BUILT_IN.get(number, "")
    # Under a condition, as in [=0]"";dd.mm.yyyy, the first section need not be the main one.
    sections = LITERAL.sub("", code.lower()).split(";")[: None if CONDITION.search(code) else 1]
    code = max(sections, key=lambda each: [letter in each for letter in "ydhms0"])
    if "[" in code:
        return "elapsed"
    if re.search("[hs]", code):
        return "moment" if re.search("[dy]", code) else "time"
    if re.search("[dmy]|aaa", code):
        return "date"
    return code if re.fullmatch("0{2,30}", code) else ""


@lru_cache(2**12)
def shown(value: float, kind: str = "", from_1904: bool = False) -> str:
    """Write a number as a `kind` from `format_kind`. Digits that the format hides are kept."""
    try:
        if not kind.isalpha():
            return _number(value).zfill(len(kind) if value.is_integer() else 0)
        ticks = _without_noise(round(value * DAY_MS))
        if kind == "elapsed" or 0 <= ticks < DAY_MS or (ticks == DAY_MS and kind == "time"):
            return _hours(ticks)
        if kind == "time" and ticks < MARCH_1900 * DAY_MS:
            return _hours(ticks % DAY_MS if ticks > 0 else ticks)
        days = 1462 if from_1904 else int(0 < ticks < (MARCH_1900 - 1) * DAY_MS)
        return _moment(datetime(1899, 12, 30) + timedelta(days, milliseconds=ticks), kind)
    except (OverflowError, ValueError):
        return "#####"


def shown_at_once(stored: pl.Series, kind: str, from_1904: bool) -> pl.Series:
    """Apply `shown` to short numbers and to dates in whole seconds, and give null for others."""
    text = pl.all()
    if not kind:
        is_tidy = text.str.contains(r"^(0|-?[1-9][0-9]*|-?(0|[1-9][0-9]*)\.[0-9]*[1-9])$")
        return computed(stored, pl.when(is_tidy & (text.str.len_bytes() <= 15)).then(text))
    if kind not in ("date", "moment"):
        return stored.clear(len(stored))
    days = text.cast(pl.Float64)
    ticks = (days * DAY_MS / 1000).round() * 1000
    is_usual = days.is_between(MARCH_1900, 10**6) & ((days * DAY_MS - ticks).abs() <= 2)
    epoch = 25569 - 1462 if from_1904 else 25569  # This is the day number of 1 January 1970.
    since_1970 = pl.when(is_usual).then(ticks).cast(pl.Int64) - epoch * DAY_MS
    moments = since_1970.cast(pl.Datetime("ms")).dt.to_string("%F %T")
    return computed(stored, moments.str.strip_suffix(" 00:00:00") if kind == "date" else moments)


def shown_iso(stored: str, kind: str) -> str:
    """Show a date, an instant, a time of day or a length that is stored as ISO 8601 text."""
    try:
        days = iso_days(stored)
        if days is not None:
            return shown(days, "time" if kind == "time" else "elapsed")
        moment = datetime.fromisoformat(stored)
        if moment.year < 1900 and kind in ("time", "elapsed"):  # Only the time of day is meant.
            return shown_iso(moment.time().isoformat(), kind)
        return _moment(moment, kind or "date")
    except (OverflowError, ValueError):
        return stored


def iso_days(stored: str) -> float | None:
    """Convert a length such as PT9H30M, or a time such as 09:30:00, to days."""
    text = re.sub(r"^T?(\d\d):(\d\d):([\d.]+)Z?$", r"PT\1H\2M\3S", stored.removeprefix("-"))
    span = microseconds(text.replace("P0Y0M", "P")) if text.startswith("P") else None
    return None if span is None else float(span / 1000 / DAY_MS) * (-1 if stored[0] == "-" else 1)


def _moment(moment: datetime, kind: str) -> str:
    """Write a moment. Only its `kind` tells the date "5 May" from the instant "5 May 00:00"."""
    if moment.microsecond:
        ticks = _without_noise(round(moment.microsecond / 1000))
        moment = moment.replace(microsecond=0) + timedelta(milliseconds=ticks)
    text = moment.isoformat(" ", "milliseconds" if moment.microsecond else "seconds")
    return text.removesuffix(" 00:00:00") if kind == "date" else text


def _number(value: float) -> str:
    if value.is_integer():
        return str(int(value))
    text = f"{value:.15g}"  # A spreadsheet keeps fifteen digits.
    return f"{Decimal(text):f}" if "e" in text else text


def _without_noise(ticks: int) -> int:
    """Round milliseconds to a second close by, since a fraction of a day is stored inexactly."""
    second = (ticks + 500) // 1000 * 1000
    return second if abs(ticks - second) <= 2 else ticks


def _hours(ticks: int) -> str:
    seconds, rest = divmod(abs(ticks), 1000)
    sign = "-" if ticks < 0 else ""
    text = f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{text}.{rest:03}" if rest else text
