"""A rota's shifts: the times that a poll offers, or a table whose rows fill their ranges."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from slotfit.kernels import Ints
from slotfit.model.errors import InputError, refuse
from slotfit.model.problem import Problem, model_of
from slotfit.model.time.intervals import spread, union
from slotfit.model.time.parsing.durations import microseconds, plain_number
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import counted, listed, nearest_spelling, quoted
from slotfit.reading.availability.gathering import end_ticks
from slotfit.reading.availability.presence import RawPresence
from slotfit.reading.cells.headings import words
from slotfit.reading.cells.table import Table
from slotfit.reading.jobs.job_table import JobTable
from slotfit.reading.options import NO, Reading
from slotfit.reading.tables.bounds import stacked
from slotfit.reading.tables.ids import told_apart
from slotfit.reading.tables.roles import find_column

MOST_SHIFTS = 10**6


class ShiftTimes(NamedTuple):
    start: Times
    end: Times
    labels: list[str | None]
    """Names for those shifts that their times do not tell apart."""
    ticked: list[Ints] | None = None
    """For each shift the rows of the poll that ticked it, if its time alone does not say."""


def offered_shifts(poll: RawPresence, size: Any, reading: Reading) -> ShiftTimes:
    """Make a shift of each distinct range in the poll, or cut the ranges into slots of `size`."""
    rows = poll.offered
    if not len(rows.row):
        raise InputError("offers no times; list the shifts in a table, and give it as `shifts`")
    _require_ends(rows.start, rows.end, cure="give `shifts`")
    both, count = stacked([rows.start, rows.end]), len(rows.row)
    start, end = both.ticks[:count], end_ticks(both)[count:]
    step = None if size is None or poll.is_untimed else _ticks(size, both)
    if step is not None:
        return _slots(replace(both, whole_day=None), start, end, step, reading)
    column = np.zeros(count, np.int64) if rows.tick is None else rows.tick
    _, first, shift = np.unique(
        [start, end, column], return_index=True, return_inverse=True, axis=1
    )
    start, end, shift = start[first], end[first], shift.ravel()
    is_repeat = np.append(False, (np.diff(start) == 0) & (np.diff(end) == 0))
    is_named = is_repeat | np.roll(is_repeat, -1) | poll.is_untimed
    labels = [
        poll.headings[column[k]] if own else None for k, own in zip(first, is_named, strict=True)
    ]
    shifts = ShiftTimes(both.take(first), both.take(first + count), labels)
    if not (start[1:] < np.maximum.accumulate(end)[:-1]).any():
        return shifts
    if rows.tick is None or rows.cost is None:
        reading.warn(
            "the times in the poll overlap, and each is taken for a shift; to cut them into equal"
            " shifts give `slot`, or list the shifts in a table and give it as `shifts`"
        )
        return shifts
    return shifts._replace(
        ticked=[rows.row[(shift == k) & (rows.cost != NO)] for k in range(len(first))]
    )


def _require_ends(*ends: Times, cure: str) -> None:
    for each in ends:
        if each.missing is not None:
            refuse(each.missing, each.describe, f"no end of a shift; fill it in, or {cure}")


def _ticks(size: Any, like: Times) -> int | None:
    """Convert a size to ticks. Return None if it does not suit the times; Problem will say so."""
    span = plain_number(size) if like.kind == "numbers" else microseconds(size)
    ticks = None if span is None else span * like.per_unit
    return int(ticks) if ticks and ticks > 0 and ticks.denominator == 1 else None


def _slots(like: Times, start: Ints, end: Ints, step: int, reading: Reading) -> ShiftTimes:
    if (end - start == step).all():
        first = begins = np.unique(start)
    else:
        first, last = union(start, end)
        if ((last - first) // step).sum() > MOST_SHIFTS:
            raise InputError(f"makes more than {MOST_SHIFTS:,} shifts; give a longer `slot`")
        short = int(np.count_nonzero((last - first) % step))
        if short:
            reading.warn(
                f"the end of {counted(short, 'range')} is too short for a shift, and is left out"
            )
        stretch, slot = spread(np.zeros_like(first), (last - first) // step)
        begins = first[stretch] + slot * step
    like = like.take(np.zeros(len(begins), np.int64))
    ends = replace(like, ticks=begins + step)
    return ShiftTimes(replace(like, ticks=begins), ends, [None] * len(begins))


def without_table(shifts: ShiftTimes, asked: Mapping[str, Any]) -> JobTable:
    """Make a stand-in for the table of jobs, where the shifts are the times of a poll."""
    named = [role for role, name in asked.items() if name]
    if named:
        raise InputError(f"`{named[0]}` names a column of the shifts; give their table as `shifts`")
    ids = pl.int_range(1, len(shifts.labels) + 1, eager=True).cast(pl.String).alias("id")
    table = Table(ids.to_frame(), lambda row: f"shift {row + 1}")
    return JobTable(table, table, None, ids, {"id": "id"}, [], None)


def named_shifts(poll: RawPresence, found: JobTable) -> ShiftTimes:
    """Match the rows of a table of shifts by name to the columns of a poll without times."""
    if not poll.is_untimed:
        raise InputError('does not say when the shifts end; add a column "End"')
    table = found.jobs
    ids = found.ids if "id" in found.columns else table.text(table.frame.columns[0]).fill_null("")
    number = {words(name): k for k, name in enumerate(poll.headings)}
    for row, name in enumerate(ids):
        if words(name) not in number:
            raise InputError(
                f"{table.place(row)}: the poll has no shift {quoted(name)};"
                f" {nearest_spelling(name, poll.headings)}"
            )
    start = Times(np.array([number[words(name)] for name in ids], np.int64), table.place)
    return ShiftTimes(start, replace(start, ticks=start.ticks + 1), ids.to_list())


def fill_ranges(
    found: JobTable,
    shifts: ShiftTimes | None,
    start: Times | None,
    end: Times,
    arguments: dict[str, Any],
    reading: Reading,
) -> pl.Series:
    """Make each shift last from its start to its end, and return the shifts' ids."""
    if start is None or end.latest_start or len(end.ticks) != len(found.ids):
        raise InputError("give each shift one start and one end, or its length with `length`")
    arguments["length"], ranges = _measured(start, end, arguments)
    if shifts:
        arguments.pop("slot", None)
        names = [label or own for label, own in zip(shifts.labels, ranges, strict=True)]
    elif "id" in found.columns:
        return found.ids
    else:
        column = find_column(found.jobs.frame.columns, "id")
        labels = found.jobs.text(column) if column else [None] * len(ranges)
        names = [f"{label or ''} {own}".strip() for label, own in zip(labels, ranges, strict=True)]
    reading.notes[:] = [note for note in reading.notes if "numbered by row" not in note]
    reading.note(f"{counted(len(names), 'shift')}: {listed(names, most=3)}")
    return told_apart(pl.Series(names, dtype=pl.String))


def _measured(
    start: Times, end: Times, arguments: Mapping[str, Any]
) -> tuple[list[Any], list[str]]:
    """Return the length of each range, true to changes of the clocks, and the range in words."""
    _require_ends(start, end, cure="give each shift a duration")
    is_plain = end.kind == "numbers"
    shared = {name: arguments[name] for name in ("timezone", "origin") if name in arguments}
    least: Any = timedelta(microseconds=1)
    if is_plain:
        least = Fraction(1, start.per_unit * end.per_unit)
    elif all(each.whole_day is not None and each.whole_day.all() for each in (start, end)):
        least = timedelta(days=1)  # With this length, the model words the ranges as days.
    model = model_of(Problem(release=start, deadline=end, length=least, **shared))
    refuse(model.deadline <= model.release, end.describe, "not after the start of its shift")
    ranges = list(zip(model.release.tolist(), model.deadline.tolist(), strict=True))
    names = [model.axis.say_stretch(*each).replace(" to ", "-") for each in ranges]
    if is_plain:
        say = model.axis.say
        names = [f"{say(a)}-{say(b)}" if b > a + 1 else say(a) for a, b in ranges]
    return [model.axis.span(last - first) for first, last in ranges], names
