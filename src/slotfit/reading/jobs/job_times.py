"""The arguments of `Problem` that say when: releases and deadlines, or windows; and targets."""

from dataclasses import replace
from typing import Any

import numpy as np

from slotfit.model.errors import InputError, refuse
from slotfit.model.time.parsing.columns import as_times
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import counted, listed, nouns
from slotfit.reading.availability.gathering import gather, row_by_row
from slotfit.reading.cells.columns import read_times
from slotfit.reading.jobs.job_table import JobTable
from slotfit.reading.jobs.windows import as_windows
from slotfit.reading.options import Reading
from slotfit.reading.tables.bounds import read_bounds, stacked
from slotfit.reading.tables.days import on_days, read_days


def read_job_times(
    found: JobTable, size: Any, until: Any, reading: Reading, *, with_days: bool
) -> dict[str, Any]:
    """Read the jobs' times. Without `with_days`, a column of days is ignored."""
    table, columns = found.rows, found.columns
    height = table.frame.height
    times: dict[str, Any] = {}
    if columns.keys() & {"deadline", "latest_start"} and not found.layout:
        times |= read_bounds(table, columns, reading, with_days=with_days)
    else:
        roles = [role for role in ("release", "deadline", "latest_start") if role in columns]
        own = found.jobs if found.layout else table
        for role in roles:
            if columns[role] not in own.frame.columns:
                raise InputError(f"`{role}` must be the same in all rows of {nouns.a_job}")
            each = read_times(own, [columns[role]], reading)[0]
            each.latest_start = role == "latest_start"
            times["release" if role == "release" else "deadline"] = each
    if until is not None and not found.layout:
        times["deadline"] = _until(times.get("deadline"), until, height)
    elif until is not None:
        reading.note(f"`until` is not used: each {nouns.job} ends with its last window")
    if found.layout or table.is_calendar or columns.keys() & {"one_per", "on", "cost"}:
        if found.layout:
            rows = gather(table, found.layout, size, reading, busy=False).possible()
        else:
            start, end = times.pop("release", None), times.pop("deadline")
            rows = row_by_row(start, end, skip_blank=found.job is not None)
        job = np.arange(height) if found.job is None else found.job
        times["windows"] = windows = as_windows(table, columns, rows, job, len(found.ids), reading)
        idle = np.flatnonzero(np.bincount(windows.job, minlength=windows.jobs) == 0)
        if len(idle):
            names = listed(found.ids.gather(idle).to_list(), most=5)
            reading.warn(f"no time at all is given for {counted(len(idle), nouns.job)}: {names}")
    if "target" in columns:
        times["target"] = read_times(found.jobs, [columns["target"]], reading)[0]
        if with_days and columns.get("day") in found.jobs.frame.columns:
            wish = times["target"]
            day = read_days(found.jobs, [columns["day"]], reading)[0]
            times["target"] = replace(on_days(wish, day), missing=wish.missing, whole_day=None)
    return times


def _until(deadline: Times | None, until: Any, height: int) -> Times:
    """Return the deadlines, with `until` for each job that has none."""
    last = as_times(until, "until", one_allowed=True)
    if len(last.ticks) != 1 or last.kind is None:
        raise InputError("`until` must be a single time")
    if deadline is None or deadline.kind is None:
        return last.take(np.zeros(height, np.int64))
    if deadline.missing is None:
        return deadline
    if deadline.latest_start:
        reason = "without a latest start, and `until` is a deadline; fill it in"
        refuse(deadline.missing, deadline.describe, reason)
    return stacked([deadline, last]).take(np.where(deadline.missing, height, np.arange(height)))


def span_of(start: Any, end: Any) -> tuple[int | None, int | None]:
    """Return the first start and the last end. Each is None unless all of them are dates."""
    ends = []
    for name, given, pick in (("origin", start, np.min), ("until", end, np.max)):
        times = None if given is None else as_times(given, name, one_allowed=True)
        is_dated = times and times.kind == "dates" and times.missing is None and len(times.ticks)
        ends.append(int(pick(times.ticks)) if times and is_dated else None)
    return ends[0], ends[1]
