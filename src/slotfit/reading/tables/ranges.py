"""Phrases such as `Wed 3pm-4pm` as starts and ends, settling what only a whole column can tell.

That is a date's missing year, the order of its day and month, and why a range ends before it
begins: it may be on a 12-hour clock, or run past midnight.
"""

from collections.abc import Callable, Sequence
from datetime import date, timedelta, timezone
from functools import partial

import numpy as np
import polars as pl

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import InputError
from slotfit.model.time import DAY, MONDAY, WEEK
from slotfit.model.time.cycles import as_ends
from slotfit.model.time.parsing.times import Times
from slotfit.model.time.zones import as_datetime
from slotfit.model.wording import counted
from slotfit.reading.cells.columns import read_times
from slotfit.reading.cells.dates import NOON, TimeOfDay, read_date, tokens, usual_orders, weekday
from slotfit.reading.cells.phrases import Phrase, WrittenDay, read_phrase, with_year
from slotfit.reading.cells.table import Table, distinct, if_any
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import NUMBER_RANGE, is_range
from slotfit.reading.tables.days import on_days, read_days

NOT_A_RANGE = "not one range of times; write it like 09:00-09:30 or Wed 3pm-4pm"
FIRST_HOUR = 7 * DAY // 24  # On a 12-hour clock, hours before 7 are taken as pm.
LOOK_BACK = 60  # A poll's first dates may lie this many days before the stamp of a late answer.


def read_ranges(table: Table, column: str, reading: Reading, *, as_hours: bool) -> list[Times]:
    """Return a column's starts and ends. Cells like `9-10` are numbers, unless `as_hours`."""
    cells = table.cells(column)
    if not as_hours and cells.str.contains(NUMBER_RANGE).all():
        ends = cells.str.extract_groups(NUMBER_RANGE).struct.unnest()
        return [read_times(table.derived({column: end}), [column], reading)[0] for end in ends]
    texts, index = distinct(cells)
    phrases = [*(read_phrase(text) or Phrase() for text in texts), Phrase()]
    index %= len(phrases)  # Empty cells point to the last phrase, which is empty too.
    usable = np.array([is_range(p) or bool(p.day and not p.start) for p in phrases])
    table.refuse(column, ~usable[index] & (index < len(texts)), NOT_A_RANGE)
    return phrase_times(phrases, index, table.describe(column), reading)


def phrase_times(
    phrases: Sequence[Phrase], index: Ints, describe: Callable[[int], str], reading: Reading
) -> list[Times]:
    """Return the starts and the ends of the phrases that `index` points to."""

    def times(parts: Sequence[TimeOfDay | None]) -> Times:
        ticks = np.array([part.ticks if part else 0 for part in parts], np.int64)[index]
        missing = if_any(np.array([part is None for part in parts])[index])
        return Times(ticks, describe, "times of day", "datetime", missing=missing)

    def clocks() -> list[np.ndarray]:
        ends = ([p.start for p in phrases], [p.end for p in phrases])
        return [np.array([part.clock if part else "" for part in end])[index] for end in ends]

    start, end = times([p.start for p in phrases]), times([p.end for p in phrases])
    if not any(p.day for p in phrases):
        mend_backwards(start, end, clocks, reading)
        return [start, end]
    both = [p.day for p in phrases] + [p.end_day or p.day for p in phrases]
    texts = _in_full(both, lambda k: describe(int((index == k % len(phrases)).argmax())), reading)
    days = pl.Series(texts, dtype=pl.String)
    halves = {"first": days.gather(index), "last": days.gather(index + len(phrases))}
    table = Table(pl.DataFrame(halves), describe, describe_as=lambda _: describe)
    first, last = read_days(table, list(halves), reading)
    # Count the end from the start's day, so that `Sun 22:00 - Mon 2:00` runs forwards.
    named = np.array([p.end_day is not None for p in phrases])[index]
    later = (last.ticks - first.ticks) * named
    if first.kind == "weekdays":
        later %= WEEK
    end.ticks = np.where(named, end.ticks + later, as_ends(end).ticks)
    mend_backwards(start, end, clocks, reading)
    last.ticks = first.ticks + (0 if end.missing is None else later * end.missing)
    return [
        _in_zones(on_days(start, first), [p.start for p in phrases], index),
        _in_zones(on_days(end, last), [p.end or p.start for p in phrases], index),
    ]


def _in_zones(times: Times, clocks: Sequence[TimeOfDay | None], index: Ints) -> Times:
    offsets = [clock and clock.offset for clock in clocks]
    given = [each for each in offsets if each is not None]
    if times.kind == "dates" and given:
        times.ticks = times.ticks - np.array([each or 0 for each in offsets])[index]
        times.zoned = np.array([each is not None for each in offsets])[index]
        times.zones = tuple(timezone(timedelta(microseconds=o)) for o in dict.fromkeys(given))
    return times


def mend_backwards(
    start: Times, end: Times, clocks: Callable[[], list[np.ndarray]], reading: Reading
) -> None:
    """Make `11-1` and `22:00-02:00` run forwards, in place. `clocks` acts like `clocks_of`."""
    if start.kind != end.kind or start.kind in ("numbers", None):
        return
    if start.zoned is not None or end.zoned is not None or not _backward(start, end).any():
        return
    written = clocks()
    either = [clock == "either" for clock in written]
    if not any((clock == "24").any() for clock in written):
        _read_as_twelve_hours(start, end, either, reading)
    if start.kind == "dates":  # The end's own date says which day is meant.
        return
    period = DAY if start.kind == "times of day" else WEEK
    overnight = _backward(start, end) & (end.ticks + period - start.ticks <= NOON)
    if overnight.any():
        end.ticks = end.ticks + period * overnight
        reading.note(
            f"{counted(int(overnight.sum()), 'range')} taken to run past midnight,"
            f" as in {end.describe(int(overnight.argmax()))}"
        )


def _backward(start: Times, end: Times) -> Mask:
    last = end.ticks if end.whole_day is None else end.ticks + (DAY - 1) * end.whole_day
    backward = start.given(end.given(last < start.ticks))
    # An end at 00:00 is the end of the day, so it does not run backwards.
    return backward & (last != 0) if end.kind == "times of day" else backward


def _read_as_twelve_hours(start: Times, end: Times, either: list[Mask], reading: Reading) -> None:
    first, last = (
        times.ticks + NOON * (unmarked & (times.ticks % DAY < FIRST_HOUR))
        for times, unmarked in zip((start, end), either, strict=True)
    )
    mended = _backward(start, end) & (first < last)
    if mended.any():
        start.ticks = first
        # A range like 5-9 now starts at 17:00, so its end moves to the evening too.
        end.ticks = last + NOON * (either[1] & (last < first) & (first - last < NOON))
        reading.note(
            "times without am or pm taken to lie from 7:00 to 18:59 on a 12-hour clock,"
            f" because of {end.describe(int(mended.argmax()))}"
        )


def _in_full(
    days: Sequence[WrittenDay | None], place: Callable[[int], str], reading: Reading
) -> list[str | None]:
    """Write each day as text that `read_days` understands, with a year if it is a date."""
    known: dict[str, str] = {}
    for k, day in enumerate(days):
        if day and day.text not in known:
            text = day.text
            if day.weekday is None and not day.dates:
                text = _add_year(text, partial(place, k), reading)
            known[day.text] = text
    fitting = {text: _fitting(text, reading) for text in known.values() if _weekdays(text)}
    # If one date fits its weekday in only one order of day and month, all dates use that order.
    told = {order for each in fitting.values() if len(each) == 1 for order in each} - {"any"}
    for written, text in known.items():
        each = fitting.get(text, {})
        dates = {each[order] for order in each.keys() & told or each}
        known[written] = str(dates.pop()) if len(dates) == 1 else text
    return [day and known[day.text] for day in days]


def _add_year(text: str, place: Callable[[], str], reading: Reading) -> str:
    """Add the year that puts the date after `reading.near`, or at most LOOK_BACK days before."""
    if reading.near is None:
        raise InputError(
            f"{place()}: a date without a year; write the year, or give a date shortly before it"
            " as `origin`"
        )
    near = as_datetime(reading.near).date()
    for year in range(near.year - 1, near.year + 2):
        dates = _fitting(with_year(text, year), reading).values()
        if any(-LOOK_BACK <= (each - near).days < 366 - LOOK_BACK for each in dates):
            note = f"dates without a year taken to be those around {near}"
            if note not in reading.notes:
                reading.note(note)
            return with_year(text, year)
    raise InputError(
        f"{place()}: no such day in the year from {near}; write the year, or give a date shortly"
        " before it as `origin`"
    )


def _fitting(text: str, reading: Reading) -> dict[str, date]:
    """Return, by order, the dates that a text may mean and that fall on the weekday it names."""
    orders = {"any", *([reading.date_order] if reading.date_order else usual_orders(text))}
    named = _weekdays(text)
    return {
        order: as_datetime(ticks).date()
        for order, ticks in read_date(text).items()
        if order in orders and (not named or (ticks - MONDAY) // DAY % 7 in named)
    }


def _weekdays(text: str) -> set[int]:
    words = [word for word in tokens(text) if word.isalpha() and word not in ("th", "mar", "de")]
    return {number for number in map(weekday, words) if number is not None}
