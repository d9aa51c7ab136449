"""What a column seems to hold, judged by its heading and its first few cells."""

import re

import polars as pl

from slotfit.reading.cells.clock import looks_like_clock, split
from slotfit.reading.cells.columns import looks_numeric
from slotfit.reading.cells.dates import read_weekday
from slotfit.reading.cells.headings import CLOSING, DAY_WORDS, OPENING, RANGE_WORDS, mentions
from slotfit.reading.cells.phrases import Phrase, read_phrase
from slotfit.reading.cells.table import Table, duplicates

MIDNIGHT = r"(?i)[ T]+(00?:00(:00(\.0+)?)?|12:00(:00)? ?am)$"
NUMBER_RANGE = r"^([0-9]+)\s*(?:[-–—]|to)\s*([0-9]+)$"
CLOCK_MARK = r"(?i)\d(:\d|h\d| ?[ap]\.?m)"
ADDRESS = r"\S@\S+\.\w"
YES_WORDS = ("1", "1.0", "true", "yes", "y", "x", "ok", "✓")
NO_WORDS = ("0", "0.0", "false", "no", "n")


def sample(table: Table, column: str) -> pl.Series:
    cells = table.cells(column)
    top = cells.head(1000).drop_nulls()
    return (top if len(top) else cells.drop_nulls()).head(5)


def without_midnight(cells: pl.Series) -> pl.Series:
    """Strip the time 00:00, which exports often add, if that leaves only dates."""
    days = cells.str.replace(MIDNIGHT, "")
    return days if days.str.contains(r"^[^:]*\d[^:]*\d[-./ ,]+\d+$").all() else cells


def holds(table: Table, column: str) -> str | None:
    """Return "numbers", "dates", "weekdays", "times" of day, "moments", "ranges" or None."""
    cells = sample(table, column)
    if not len(cells):
        return None
    if cells.dtype == pl.Datetime:
        return "dates" if (cells.dt.time().to_physical() == 0).all() else "moments"
    if cells.dtype != pl.String:
        typed = "dates" if cells.dtype == pl.Date else "times" if cells.dtype == pl.Time else None
        return "numbers" if cells.dtype.is_numeric() else typed
    if looks_numeric(cells).all():
        return "numbers"
    # Other languages are slow to load, so they are tried only under a heading about time.
    about_time = mentions(column, DAY_WORDS | RANGE_WORDS)
    kinds = [_kind(text, about_time) for text in cells.str.replace(MIDNIGHT, "")]
    known = [kind for kind in kinds if kind]
    if not known or (len(known) < len(kinds) and not about_time):
        return None
    # A range like "Mon-Fri" among single weekdays does not make a column of ranges.
    known = [kind for kind in known if kind != "ranges"] or known
    return "moments" if {"moments", "dates"} <= set(known) else max(known, key=known.count)


def _kind(text: str, about_time: bool) -> str | None:
    if not any(map(str.isdigit, text)):
        first = text.replace(";", ",").partition(",")[0]
        if read_weekday(first, english_only=not about_time) is not None:
            return "weekdays"
        if not about_time:
            return None
    elif not about_time and sum(map(str.isdigit, text)) < 4 and not re.search(CLOCK_MARK, text):
        return None
    if is_range(read_phrase(text)):
        return "ranges"
    if (text.isalnum() and not text[0].isdigit()) or not looks_like_clock(text):
        return None
    date, time = (part[0] for part in split(pl.Series([text])))
    return "moments" if date and time else "times" if time else "dates"


def address_columns(table: Table) -> list[str]:
    """List the columns that hold e-mail addresses."""
    texts = [name for name, kind in table.frame.schema.items() if kind == pl.String]
    return [name for name in texts if sample(table, name).str.contains(ADDRESS).any()]


def with_several(table: Table, column: str, other: str) -> list[str]:
    """List the cells of `column` whose rows differ under `other`, in more than letter case."""
    pairs = {"cell": table.text(column), "other": table.text(other).str.to_lowercase()}
    return duplicates(pl.DataFrame(pairs).drop_nulls().unique(maintain_order=True)["cell"])


def is_range(phrase: Phrase | None) -> bool:
    return bool(phrase and (phrase.end or phrase.end_day))


def holds_ranges(table: Table, column: str, *, asked: bool) -> bool:
    """Tell whether a column holds ranges, and not times with offsets like `03:00-05:00`."""
    cells = sample(table, column)
    if cells.dtype != pl.String or not len(cells):
        return False
    if mentions(column, RANGE_WORDS) and mentions(column, OPENING) == mentions(column, CLOSING):
        has_offset = cells.str.contains(r"\dT\d\d:\d\d:\d\d-\d\d:\d\d$").all()
        has_numbers = cells.str.contains(NUMBER_RANGE).any()
        return not has_offset and (has_numbers or any(map(is_range, map(read_phrase, cells))))
    if not asked and not mentions(column, {"time", "hour", "when", "zeit", "uhrzeit"}):
        return False
    for text in cells:
        phrase = read_phrase(text)
        if not phrase or not phrase.start or not phrase.end:
            return False
        forward = phrase.start.ticks < phrase.end.ticks
        if phrase.day and phrase.day.dates and looks_like_clock(text) and (asked or not forward):
            return False
    return True


def flags(table: Table, column: str) -> set[str]:
    """Return a column's distinct cells if they all say yes or no, or else an empty set."""
    if table.cells(column).dtype.is_nested():
        return set()
    found = {str(cell).lower() for cell in table.cells(column).drop_nulls().unique().head(20)}
    return found if found <= {*YES_WORDS, *NO_WORDS} else set()
