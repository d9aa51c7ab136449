"""What a column seems to hold, judged by its heading and its first few cells."""

import re

import polars as pl

from slotfit.reading.cells.clock import looks_like_clock, split
from slotfit.reading.cells.dates import read_weekday
from slotfit.reading.cells.headings import CLOSING, DAY_WORDS, OPENING, RANGE_WORDS, singulars
from slotfit.reading.cells.numbers import looks_numeric
from slotfit.reading.cells.phrases import Phrase, read_phrase
from slotfit.reading.cells.table import Table

MIDNIGHT = r"(?i)[ T]+(00?:00(:00(\.0+)?)?|12:00(:00)? ?am)$"
NUMBER_RANGE = r"^([0-9]+)\s*(?:[-–—]|to)\s*([0-9]+)$"
CLOCK_MARK = r"(?i)\d(:\d|h\d| ?[ap]\.?m)"
ADDRESS = r"\S@\S+\.\w"
YES = ("1", "1.0", "true", "yes", "y", "x", "ok", "✓")
NO = ("0", "0.0", "false", "no", "n")


def sample(table: Table, column: str) -> pl.Series:
    cells = table.cells(column)
    top = cells.head(1000).drop_nulls()
    return (top if len(top) else cells.drop_nulls()).head(5)


def without_midnight(cells: pl.Series) -> pl.Series:
    """Strip the time 00:00, which exports often add, if that leaves only dates."""
    days = cells.str.replace(MIDNIGHT, "")
    return days if days.str.contains(r"^[^:]*\d[^:]*\d[-./ ,]+\d+$").all() else cells


def holds(table: Table, column: str) -> str | None:
    """One of "numbers", "dates", "weekdays", "times" of day, "moments" and "ranges", or None."""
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
    about_time = bool((DAY_WORDS | RANGE_WORDS) & set(singulars(column)))
    kinds = [_kind(text, about_time) for text in cells.str.replace(MIDNIGHT, "")]
    known = [kind for kind in kinds if kind]
    if not known or (len(known) < len(kinds) and not about_time):
        return None
    known = [kind for kind in known if kind != "ranges"] or known  # As "Mon-Fri" among weekdays.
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
    pairs = pl.DataFrame(
        {"cell": table.text(column), "other": table.text(other).str.to_lowercase()}
    )
    cells = pairs.drop_nulls().unique(maintain_order=True)["cell"]
    return cells.filter(cells.is_duplicated()).unique(maintain_order=True).to_list()


def is_range(phrase: Phrase | None) -> bool:
    return bool(phrase and (phrase.end or phrase.end_day))


def holds_ranges(table: Table, column: str, *, asked: bool) -> bool:
    """`2026-11-02 03:00-05:00` is a range or a time with an offset, as its heading suggests."""
    cells = sample(table, column)
    if cells.dtype != pl.String or not len(cells):
        return False
    heading = set(singulars(column))
    if RANGE_WORDS & heading and bool(OPENING & heading) == bool(CLOSING & heading):
        has_offset = cells.str.contains(r"\dT\d\d:\d\d:\d\d-\d\d:\d\d$").all()
        return not has_offset and any(
            is_range(read_phrase(text)) or is_number_range
            for text, is_number_range in zip(cells, cells.str.contains(NUMBER_RANGE), strict=True)
        )
    if not asked and not {"time", "hour", "when", "zeit", "uhrzeit"} & heading:
        return False
    for text in cells:
        if not (phrase := read_phrase(text)) or not phrase.start or not phrase.end:
            return False
        forward = phrase.start.ticks < phrase.end.ticks
        if phrase.day and phrase.day.dates and looks_like_clock(text) and (asked or not forward):
            return False
    return True


def flags(table: Table, column: str) -> set[str]:
    """The column's distinct cells if they all say yes or no, else nothing."""
    if table.cells(column).dtype.is_nested():
        return set()
    found = {str(cell).lower() for cell in table.cells(column).drop_nulls().unique().head(20)}
    return found if found <= {*YES, *NO} else set()
