"""Turn a table's rows into windows, where a job may have several, with machines and costs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from math import lcm
from typing import Any

import numpy as np
import polars as pl

from slotfit.kernels import Ints
from slotfit.model.arguments.windows import WindowRows
from slotfit.model.model import Model
from slotfit.model.time import BEGINNING
from slotfit.model.time.parsing.decimals import as_decimal
from slotfit.model.time.parsing.durations import in_words
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import counted, listed, nouns
from slotfit.reading.availability.gathering import FoundWindows, end_ticks
from slotfit.reading.availability.layouts import Layout
from slotfit.reading.availability.statuses import TAKEN, read_statuses
from slotfit.reading.cells.columns import read_amounts
from slotfit.reading.cells.names import names_in_cell
from slotfit.reading.cells.table import Table, distinct
from slotfit.reading.options import Reading
from slotfit.reading.tables.bounds import stacked


def one_row_a_job(table: Table, column: str, used: Sequence[str]) -> tuple[Table, Ints]:
    """Return the columns that are the same in all rows of a job, and each row's job.

    An empty cell agrees with any. The `used` columns must agree.
    """
    table.require_filled(column, f"of no {nouns.job}; fill it in")
    names = table.text(column)
    _, job = distinct(names)
    first = names.is_first_distinct().arg_true()
    kept = []
    for name in table.frame.columns:
        cells = table.cells(name)
        frame = pl.DataFrame({"job": job, "cell": cells})
        own = frame.group_by("job", maintain_order=True).agg(pl.col("cell").drop_nulls().first())
        differs = cells.ne_missing(own["cell"].gather(job))
        if name in used:
            reason = f"unlike an earlier row of the same {nouns.job}; make them agree"
            table.refuse(name, differs & cells.is_not_null(), reason)
        if name in used or not differs.any():
            kept.append(own["cell"].alias(name))
    return replace(table, frame=pl.DataFrame(kept), place=lambda k: table.place(first[k])), job


def as_windows(
    table: Table,
    columns: Mapping[str, str],
    rows: FoundWindows,
    job: Ints,
    jobs: int,
    reading: Reading,
) -> WindowRows:
    """Add machines and costs to the windows. `job` gives the job of each row of the table."""
    if "status" in columns:
        status = read_statuses(table, columns["status"], reading)[rows.row]
        rows = rows._replace(cost=status + (0 if rows.cost is None else rows.cost))
        taken = rows.take(status == TAKEN)
        rows = _without(rows.take(status >= 0), taken, job)
    scale = reading.cost_scale
    cost = None if rows.cost is None else Times(rows.cost, rows.start.describe)
    if cost and scale > 1:
        cost = replace(cost, style="float", per_unit=scale)
    if "cost" in columns:
        fault = "not a cost; give a number from 0 up"
        own = read_amounts(table, columns["cost"], reading, fault).take(rows.row)
        unit = lcm(own.per_unit, scale)
        ticks = own.ticks * (unit // own.per_unit)
        ticks += 0 if rows.cost is None else rows.cost * (unit // scale)
        style = own.style if scale == 1 else "float"
        cost = replace(own, ticks=ticks, missing=None, kind="numbers", style=style, per_unit=unit)
    machine = None
    if "on" in columns:
        cells = table.text(columns["on"]).to_list()
        names = {cell: names_in_cell(cell, ";|,") for cell in set(cells)}
        machine = [names[cells[row]] for row in rows.row.tolist()]
    return WindowRows(jobs, job[rows.row], rows.start, rows.end, machine, cost)


def _without(free: FoundWindows, taken: FoundWindows, job: Ints) -> FoundWindows:
    """Cut the taken times out of the free. Overlapping slots of one poll cut nothing."""
    if not len(taken.row) or not len(free.row):
        return free
    # Stacking gives all four columns one unit. The numbers below are positions in the stack.
    times = stacked([free.start, free.end, taken.start, taken.end])
    size, count = len(free.row), len(taken.row)
    ticks, ends = times.ticks.tolist(), end_ticks(times).tolist()
    if times.missing is not None:
        ticks = np.where(times.missing, BEGINNING, times.ticks).tolist()
    holes: dict[int, list[int]] = {}
    for k in sorted(range(2 * size, 2 * size + count), key=ticks.__getitem__):
        holes.setdefault(job[taken.row[k - 2 * size]], []).append(k)
    pieces = []
    for k in range(size):
        since, start, end = k, ticks[k], ends[k + size]
        for hole in holes.get(job[free.row[k]], ()):
            first, last = ticks[hole], ends[hole + count]
            is_slot = last - first == end - ticks[k] and first != ticks[k]
            if first < end and last > start and not is_slot:
                if first > start:
                    pieces.append((k, since, hole))
                since, start = hole + count, last
        if start < end or since == k:
            pieces.append((k, since, k + size))
    row, since_row, until_row = np.array(pieces, np.int64).reshape(-1, 3).T
    opening, closing = times.take(since_row), times.take(until_row)
    opening.ticks = np.where(since_row < size, opening.ticks, np.array(ends)[since_row])
    if closing.whole_day is not None:
        closing.whole_day = closing.whole_day & (until_row < 2 * size)
    return free.take(row)._replace(start=opening, end=closing)


def common_length(rows: WindowRows, reading: Reading) -> Any:
    """Return the length that all the windows share, or None if they differ."""
    start, end = rows.start, rows.end
    if start.missing is not None or end.missing is not None or start.per_unit != end.per_unit:
        return None
    spans = np.unique(end_ticks(end) - start.ticks)
    if len(spans) != 1 or spans[0] <= 0:
        return None
    span = int(spans[0])
    is_plain = start.kind == "numbers"
    length = as_decimal(*Fraction(span, start.per_unit).as_integer_ratio()) if is_plain else None
    reading.note(f"each {nouns.job} takes one of its ranges, all {length or in_words(span)} long")
    return str(length) if is_plain else timedelta(microseconds=span)


def are_own_slots(layout: Layout | None, rows: WindowRows) -> bool:
    """Tell whether the headings are starts, like 9:30 and 11:00, that lie off the slots' grid."""
    if not layout or not len(rows.job) or rows.start.kind == "numbers":
        return False
    if not all(heading.start and not heading.end for heading in layout.headings.values()):
        return False
    starts, size = np.unique(rows.start.ticks), rows.end.ticks[0] - rows.start.ticks[0]
    return bool(size > 0 and (np.diff(starts) >= size).all() and (starts % size).any())


def warn_of_grid(model: Model, reading: Reading) -> None:
    """Warn of windows that are long enough for their job, but hold no whole slot of the grid."""
    calendar = model.calendar
    windows = model.window_list()
    if not ((windows.start - calendar.origin) % calendar.length).any():
        return
    order = np.lexsort((windows.start, windows.job))
    job, start, end = windows.job[order], windows.start[order], windows.end[order]
    length = model.length_of(job)
    first = start + (calendar.origin - start) % calendar.length
    joins = (job[1:] == job[:-1]) & (start[1:] <= end[:-1])
    alone = ~np.append(joins, False) & ~np.append(False, joins)
    lost = np.flatnonzero(alone & (start + length <= end) & (first + length > end))
    if len(lost):
        reading.warn(
            f"the grid of `slot` leaves no slot in {counted(len(lost), 'window')} that would be"
            f" long enough, of {listed(np.unique(job[lost]), model.name, most=3)}; give `length`"
            " instead, or move the grid with `origin`"
        )
