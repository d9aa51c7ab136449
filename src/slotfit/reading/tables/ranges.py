"""A column with one range in each cell, such as `09:00-09:30` or `Wed 3pm-4pm`."""

from collections.abc import Callable, Sequence
from datetime import timedelta, timezone

import numpy as np
import polars as pl

from slotfit.kernels import Ints
from slotfit.model.errors import refuse
from slotfit.model.time import WEEK
from slotfit.model.time.cycles import as_ends
from slotfit.model.time.parsing.times import Times
from slotfit.reading.cells.backwards import mend_backwards
from slotfit.reading.cells.columns import read_times
from slotfit.reading.cells.dates import TimeOfDay
from slotfit.reading.cells.phrases import Phrase, read_phrase
from slotfit.reading.cells.table import Table
from slotfit.reading.cells.years import full_dates
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import NUMBER_RANGE, is_range
from slotfit.reading.tables.days import on_days, read_days

NOT_A_RANGE = "not one range of times; write it like 09:00-09:30 or Wed 3pm-4pm"


def read_ranges(table: Table, column: str, reading: Reading, *, as_hours: bool) -> list[Times]:
    """The starts and the ends. A column like `9-10` is plain numbers, unless `as_hours`."""
    cells, describe = table.cells(column), table.describe(column)
    if not as_hours and cells.str.contains(NUMBER_RANGE).all():
        ends = cells.str.extract_groups(NUMBER_RANGE).struct.unnest()
        return [read_times(table.derived({column: end}), [column], reading)[0] for end in ends]
    texts = cells.drop_nulls().unique(maintain_order=True)
    index = cells.cast(pl.Enum(texts)).to_physical().cast(pl.Int64).fill_null(len(texts)).to_numpy()
    phrases = [*(read_phrase(text) or Phrase() for text in texts), Phrase()]
    usable = np.array([is_range(p) or bool(p.day and not p.start) for p in phrases])
    refuse(~usable[index] & (index < len(texts)), describe, NOT_A_RANGE)
    return phrase_times(phrases, index, describe, reading)


def phrase_times(
    phrases: Sequence[Phrase], index: Ints, describe: Callable[[int], str], reading: Reading
) -> list[Times]:
    """The starts and the ends of the phrases that `index` points to."""

    def times(parts: Sequence[TimeOfDay | None]) -> Times:
        ticks = np.array([part.ticks if part else 0 for part in parts], np.int64)[index]
        missing = np.array([part is None for part in parts])[index]
        gaps = missing if missing.any() else None
        return Times(ticks, describe, "times of day", "datetime", missing=gaps)

    def clocks() -> list[np.ndarray]:
        ends = ([p.start for p in phrases], [p.end for p in phrases])
        return [np.array([part.clock if part else "" for part in end])[index] for end in ends]

    start, end = times([p.start for p in phrases]), times([p.end for p in phrases])
    if not any(p.day for p in phrases):
        mend_backwards(start, end, clocks, reading)
        return [start, end]
    both = [p.day for p in phrases] + [p.end_day or p.day for p in phrases]
    texts = full_dates(both, lambda k: describe(int((index == k % len(phrases)).argmax())), reading)
    days = pl.Series(texts, dtype=pl.String)
    halves = {"first": days.gather(index), "last": days.gather(index + len(phrases))}
    first, last = read_days(
        Table(pl.DataFrame(halves), describe, describe_as=lambda _: describe), list(halves), reading
    )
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
    if times.kind == "dates" and (given := [each for each in offsets if each is not None]):
        times.ticks = times.ticks - np.array([each or 0 for each in offsets])[index]
        times.zoned = np.array([each is not None for each in offsets])[index]
        times.zones = tuple(timezone(timedelta(microseconds=o)) for o in dict.fromkeys(given))
    return times
