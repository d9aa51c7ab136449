"""Weekdays and times of day as opening hours, which come round every week."""

from dataclasses import replace

import numpy as np

from slotfit.model.errors import refuse
from slotfit.model.time import DAY, MONDAY, SECOND, WEEK
from slotfit.model.time.parsing.times import Times
from slotfit.model.time.parsing.weekdays import WEEKDAYS
from slotfit.reading.availability.gathering import FoundWindows, end_ticks

MINUTE = 60 * SECOND


def as_hours(parts: list[tuple[FoundWindows, np.ndarray]], *, free: bool) -> str:
    """Write windows and their busy flags as opening hours. If `free`, unlisted times are open."""
    there, taken = np.full(WEEK // MINUTE, free), np.zeros(WEEK // MINUTE, bool)
    for rows, is_busy in parts:
        cycle = WEEK if "weekdays" in (rows.start.kind, rows.end.kind) else DAY
        start, end = rows.start.ticks, end_ticks(rows.end, cycle)
        if cycle == WEEK:  # Friday to Monday ends in the next week.
            is_whole_week = (end == start) & (rows.end.whole_day is not None)
            end = end + WEEK * ((end // DAY < start // DAY) | is_whole_week)
        refuse(end < start, rows.end.describe, "before the start that goes with it; swap them")
        for first, last, busy in zip(start.tolist(), end.tolist(), is_busy, strict=True):
            inward = np.arange(-(-first // MINUTE), last // MINUTE)
            minutes = np.arange(first // MINUTE, -(-last // MINUTE)) if busy else inward
            for lap in range(0, WEEK, cycle):
                (taken if busy else there)[(minutes + lap // MINUTE) % len(there)] = True
    rules = []
    for name, minutes in zip(WEEKDAYS, (there & ~taken).reshape(7, -1), strict=True):
        edges = np.flatnonzero(np.diff(minutes, prepend=False, append=False)).reshape(-1, 2)
        spans = ("-".join(f"{m // 60:02}:{m % 60:02}" for m in span) for span in edges)
        rules.append(f"{name[:2].title()} {','.join(spans) or 'off'}")
    return "; ".join(rules)


def every_cycle(rows: FoundWindows, span: Times) -> FoundWindows:
    """Repeat weekly or daily times for each week or day from the first of `span` to its last."""
    cycle = WEEK if "weekdays" in (rows.start.kind, rows.end.kind) else DAY
    origin = MONDAY if span.kind == "dates" else 0
    first, last = (span.ticks[[0, -1]] - origin) // cycle
    laps = origin + np.arange(first, last + 1) * cycle
    lap, row = np.divmod(np.arange(len(laps) * len(rows.row)), max(len(rows.row), 1))
    rows = rows.take(row)
    start, end = (
        replace(span, ticks=ticks + laps[lap], describe=rows.start.describe)
        for ticks in (rows.start.ticks, end_ticks(rows.end, cycle))
    )
    return rows._replace(start=start, end=end)
