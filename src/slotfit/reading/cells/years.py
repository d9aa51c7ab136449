"""Dates as polls write them: without a year, or with a weekday that tells day from month."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from slotfit.model.errors import InputError
from slotfit.model.time import DAY, MONDAY
from slotfit.model.time.zones import as_datetime
from slotfit.reading.cells.dates import read_date, usual_orders
from slotfit.reading.cells.phrases import Day, with_year
from slotfit.reading.cells.vocabulary import tokens, weekday
from slotfit.reading.options import Reading

LOOK_BACK = 60  # Days. A poll's first dates may lie before the timestamp of a late answer.


def full_dates(
    days: Sequence[Day | None], place: Callable[[int], str], reading: Reading
) -> list[str | None]:
    """Each day as text that `read_days` understands."""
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
            reading.notes += [note] * (note not in reading.notes)
            return with_year(text, year)
    raise InputError(
        f"{place()}: no such day in the year from {near}; write the year, or give a date shortly"
        " before it as `origin`"
    )


def _fitting(text: str, reading: Reading) -> dict[str, date]:
    """By order, the dates that the text may mean and that fall on the weekday which it names."""
    orders = {"any", *([reading.date_order] if reading.date_order else usual_orders(text))}
    named = _weekdays(text)
    return {
        order: as_datetime(ticks).date()
        for order, ticks in read_date(text).items()
        if order in orders and (not named or (ticks - MONDAY) // DAY % 7 in named)
    }


def _weekdays(text: str) -> set[int]:
    words = [word for word in tokens(text) if word.isalpha() and word not in ("th", "mar", "de")]
    return {number for word in words if (number := weekday(word)) is not None}
