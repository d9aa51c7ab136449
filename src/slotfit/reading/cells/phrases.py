"""One phrase of time: a day, a time or a range of times, such as `Wed 3:30pm-4:30pm`.

    phrase = point | point TO point
    point  = day | time | day time
    day    = weekday | date

This module leaves open what only a whole table can settle: the order of day and month, and the
meaning of a range that runs backwards.
"""

import re
from typing import NamedTuple

from slotfit.model.time import DAY
from slotfit.reading.cells.dates import NOON, TimeOfDay, read_date, read_time, read_weekday

LONGEST, LEAP_YEAR = 120, 2024
LONG_AGO = -20 * 365 * DAY  # A date before this one, in 1950, is taken for a misreading.
TO = re.compile(r"\s*(?:[-‐‑‒–—−~〜～]+|→)\s*|\s(?:to|till?|until|and|bis|à|a|alle|às|até|tot)\s")
FROM = re.compile(r"(?<!\S)(?:from|between|von|de|dalle|das|van)\s+(?=\d\d?(?!\d))|[()\[\]]")
CLOCK = r"\d\d?(?:[:.h]\d\d(?::\d\d)?)?\s*(?:[ap](?:\.?\s?m)?\.?|uhr|h)?"
DAY_THEN_TIME = re.compile(rf"(?:(.+?)(?:[\s,@]+|(?<=\d)t))?({CLOCK})")
NAMED_TIMES = {"noon": "12pm", "midnight": "12am"}


class WrittenDay(NamedTuple):
    text: str
    weekday: int | None
    """The weekday, from 0 for Monday. It is None for a date."""
    dates: dict[str, int]
    """The date's readings, as `read_date` gives them. A date without a year has none."""

    def __hash__(self) -> int:
        return hash(self.text)


class Phrase(NamedTuple):
    day: WrittenDay | None = None
    start: TimeOfDay | None = None
    end_day: WrittenDay | None = None
    end: TimeOfDay | None = None
    numbers: tuple[int, ...] = ()
    """The numbers of a bare `9` or `9-10`, which may be slot numbers and not hours."""
    zone: str = ""
    """An abbreviation such as CST, which may stand for several time zones."""


def read_phrase(text: str) -> Phrase | None:
    """Read one phrase of time, or return None if the text is none.

    >>> phrase = read_phrase("Wed 9-10am")
    >>> phrase.day.weekday, phrase.start.ticks // 3600_000_000, phrase.end.ticks // 3600_000_000
    (2, 9, 10)
    """
    text = text.lower()
    if len(text) > LONGEST:
        return None
    text = re.sub(r"\b(?:12 ?)?(noon|midnight)\b", lambda found: NAMED_TIMES[found[1]], text)
    text = " ".join(FROM.sub(" ", text).split())
    for mark in TO.finditer(text):
        last = _point(text[mark.end() :])
        first = last and _point(text[: mark.start()])
        if first and last and _is_range(first, last):
            return _share_am_pm(Phrase(first.day, first.start, last.day, last.start))
    point = _point(text)
    if point and point.start and re.search(r"(?<![:.h\d])\d+$", text):
        day = read_day(text)  # The number in "Mon 9" may be a day of the month.
        return day and Phrase(day)
    return point


def read_day(text: str) -> WrittenDay | None:
    # Neither "Nov 9-10" nor "Nov 9 10:30" is a day in 2010.
    if re.search(r"\d:\d|^\D*[^\W\d_]\W* \d\d?\s*[-–]\s*\d\d?$", text):
        return None
    dates = read_date(text)
    if dates:
        # In "Nov 2 0930" there is no year.
        return WrittenDay(text, None, dates) if max(dates.values()) > LONG_AGO else None
    number = read_weekday(text)
    if number is None and not read_date(with_year(text, LEAP_YEAR)):
        return None
    return WrittenDay(text, number, {})


def with_year(text: str, year: int) -> str:
    """Add the year to a date like `Nov 2`, `11/2` or `2.11.`. Other text does not become a date."""
    found = re.search(r"(?<![\d./])\d\d?(?:/\d\d?(?![\d/])|\. ?\d\d?\.)", text)
    if found:
        mark = "/" if "/" in found[0] else ""
        return f"{text[: found.end()]}{mark}{year}{text[found.end() :]}"
    return f"{text} {year}" if len(re.findall(r"\d+", text)) == 1 else ""


def _point(text: str) -> Phrase | None:
    found = DAY_THEN_TIME.fullmatch(text)
    if found:
        time = read_time(re.sub(r"(?<=\d)[.h](?=\d)", ":", found[2]))
        day = read_day(found[1]) if found[1] and time else None
        if time and (day or not found[1]):
            return Phrase(day, time)
    day = read_day(text)
    return Phrase(day) if day else None


def _is_range(first: Phrase, last: Phrase) -> bool:
    return (first.start is None) == (last.start is None) and bool(first.day or not last.day)


def _share_am_pm(phrase: Phrase) -> Phrase:
    """Let one am or pm serve both ends, as in `9-10am` and `11am-1`, for the shortest range."""
    start, end = phrase.start, phrase.end
    if not start or not end or phrase.end_day:
        return phrase
    length = (end.ticks - start.ticks) % NOON or NOON
    if start.clock == "either" and end.clock == "12":
        return phrase._replace(start=end._replace(ticks=(end.ticks - length) % DAY))
    if start.clock == "12" and end.clock == "either":
        return phrase._replace(end=start._replace(ticks=(start.ticks + length) % DAY))
    return phrase
