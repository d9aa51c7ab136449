"""Put the time arguments of a `Problem` on one axis: its windows in ticks, and its calendar."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from slotfit.kernels import Ints, Stored, wide
from slotfit.model.errors import InputError, refuse
from slotfit.model.time import BEGINNING, DAY, LIMIT, NEVER, WEEK, cycles
from slotfit.model.time.axis import INTEGERS, Axis, ClockAxis, clock_axis, number_axis
from slotfit.model.time.calendars.calendar import Calendar
from slotfit.model.time.calendars.hours import YEAR_1900, Hours
from slotfit.model.time.parsing.durations import microseconds
from slotfit.model.time.parsing.hours_syntax import standard_syntax
from slotfit.model.time.parsing.sizes import Size, Sizes, sizes_in_ticks
from slotfit.model.time.parsing.times import Times
from slotfit.model.time.parsing.weekdays import on_dates
from slotfit.model.time.parsing.zone_names import as_zone
from slotfit.model.time.public_holidays import checked_country, require_holidays
from slotfit.model.time.zones import to_wall
from slotfit.model.wording import nouns, quoted

FAR_OFF = 3653 * DAY  # A deadline ten years after its release stands for none.


class CapacityRows(NamedTuple):
    start: Times
    end: Times
    machines: Ints


class Intervals(NamedTuple):
    """A pair of columns in ticks, in which a missing time is BEGINNING or NEVER."""

    start: Ints
    end: Ints
    row: Ints
    """The input row that each interval comes from. A daily or weekly plan may repeat a row."""


class Placed(NamedTuple):
    axis: Axis
    calendar: Calendar
    release: Stored
    deadline: Stored
    gap: int
    lengths: Ints | None
    others: dict[str, Intervals]


def place(
    release: Times,
    deadline: Times,
    origin: Times | None,
    capacity: CapacityRows | None,
    sizes: Sizes,
    *,
    machines: int,
    hours: object,
    country: object,
    timezone: object,
    others: dict[str, tuple[Times, Times]],
    job: Ints | None,
    jobs: int,
) -> Placed:
    """Convert all times to ticks. With `job`, row k is a window of the job `job[k]`.

    `others` are further pairs of starts and ends. Those called "available" recur with the plan.
    """
    code = None if country is None else checked_country(country)
    cycle, pairs = 0, [(release, deadline), *others.values()]
    if origin and origin.kind == "dates" and any(t.kind == "weekdays" for p in pairs for t in p):
        day = _day_of(origin, timezone)
        pairs = [(on_dates(start, day), on_dates(end, day, start)) for start, end in pairs]
        release, deadline = pairs[0]
        if capacity:
            since, until, counts = capacity
            cycle = WEEK if "weekdays" in (since.kind, until.kind) else 0
            capacity = CapacityRows(on_dates(since, day), on_dates(until, day, since), counts)
    given = [release, deadline, origin, *((capacity.start, capacity.end) if capacity else ())]
    given += [times for pair in pairs[1:] for times in pair]
    columns = _of_one_kind([times for times in given if times and times.kind])
    axis, exact = _axis(columns, deadline, sizes, hours, timezone)
    gap, length, lengths = sizes_in_ticks(sizes, exact, axis.per_unit, jobs)
    starts = _stored(axis, release)
    anchor = _origin(axis, origin, release, starts, len(deadline.ticks))
    if release.missing is not None:
        starts = np.where(release.missing, anchor, starts)
    if len(starts) != len(deadline.ticks):
        starts = np.full(len(deadline.ticks), starts[0])
    own = length if lengths is None else lengths if job is None else lengths[job]
    ends = deadlines_on(axis, deadline, own)
    if isinstance(axis, ClockAxis) and cycles.runs_over(deadline):
        if axis.kind == "times of day":
            starts, ends = cycles.as_one_night(starts, ends)
        axis = cycles.extended(axis, starts, ends)
        cycle = axis.cycle
    rows = None if capacity is None else _capacity(axis, capacity, cycle)
    if rows is not None and isinstance(axis, ClockAxis) and axis.overrun:
        rows = cycles.with_open_rows_placed(axis, rows, starts, ends)
    calendar = Calendar(
        length,
        machines,
        sizes.slot is not None,
        anchor,
        origin is not None,
        rows,
        None if hours is None else checked_hours(axis, hours, code, starts, ends),
        axis.end if isinstance(axis, ClockAxis) else NEVER,
    )
    if isinstance(axis, ClockAxis) and timezone is None and (hours is not None or axis.by_days):
        _require_one_zone(columns)
    placed = {
        name: _stretches(axis, *pair, starts, length if lengths is None else lengths, name)
        for name, pair in zip(others, pairs[1:], strict=True)
    }
    return Placed(axis, calendar, starts, ends, gap, lengths, placed)


def _axis(
    columns: list[Times], deadline: Times, sizes: Sizes, hours: object, timezone: object
) -> tuple[Axis, list[Size]]:
    is_plain = columns[0].kind == "numbers" if columns else microseconds(sizes.first) is None
    if is_plain:
        if hours is not None or timezone is not None:
            option = "hours" if timezone is None else "timezone"
            raise InputError(f"`{option}` needs clock times, but the times here are plain numbers")
        exact = sizes.exact(on_clock=False)
        per_unit = math.lcm(*[size.denominator for size in exact])
        return number_axis(columns, per_unit, sizes.style), exact
    exact = sizes.exact(on_clock=True)
    zone = None if timezone is None else as_zone(timezone)
    step = math.gcd(*map(int, exact))
    axis = clock_axis(columns or [deadline], zone, step, sizes.slot is not None)
    if axis.cycle and zone:
        cure = "; give a date as `origin`" if axis.kind == "weekdays" else ""
        raise InputError(f"`timezone` needs dates, but the times here are {axis.kind} alone{cure}")
    return axis, exact


def _stretches(
    axis: Axis, since: Times, until: Times, releases: Ints, length: Ints | int, name: str
) -> Intervals:
    start, end = wide(_stored(axis, since)), wide(deadlines_on(axis, until, length))
    if since.missing is not None:
        start = np.where(since.missing, BEGINNING, start)
    row = np.arange(len(start))
    if not isinstance(axis, ClockAxis) or not axis.overrun:
        return Intervals(start, end, row)
    if name == "available":
        rows = np.column_stack([start, end + axis.cycle * (end < start), row])
        return Intervals(*cycles.in_three_cycles(rows, axis.cycle).T)
    earliest, latest = releases.min(), axis.end - axis.cycle // 2
    start = np.where(start == BEGINNING, start, cycles.nearest_lap(axis, start, earliest, latest))
    return Intervals(start, np.where(end <= earliest, end + axis.cycle, end), row)


def _day_of(origin: Times, timezone: object) -> int:
    """Return the midnight, in wall time, with which the origin's date begins."""
    wall = origin.ticks
    if origin.zones:
        wall = to_wall(wall, origin.zones[0] if timezone is None else as_zone(timezone))
    return int(wall[0]) // DAY * DAY


def _stored(axis: Axis, times: Times) -> Any:
    """Convert times to ticks, which stay in 32 bits if they came so and need no scaling."""
    if not times.in_range:
        return axis.ticks(times)
    return times.ticks if axis is INTEGERS else axis.ticks(replace(times, ticks=wide(times.ticks)))


def _of_one_kind(columns: list[Times]) -> list[Times]:
    for times in columns[1:]:
        if times.kind != columns[0].kind:
            first, other = (
                each.describe(0 if each.missing is None else int(each.missing.argmin()))
                for each in (columns[0], times)
            )
            raise InputError(
                f"the times mix {columns[0].kind} ({first}) with {times.kind} ({other});"
                " write them all the same way"
            )
    return columns


def _require_one_zone(columns: list[Times]) -> None:
    zones = [zone for times in columns for zone in times.zones]
    if any(str(zone) != str(zones[0]) for zone in zones):
        raise InputError(
            "the times have several offsets or zones, so `hours` and whole days could mean"
            " any of them; give `timezone`"
        )


def _origin(axis: Axis, origin: Times | None, release: Times, starts: Ints, jobs: int) -> int:
    if origin is not None:
        return int(axis.ticks(origin)[0])
    if not isinstance(axis, ClockAxis) or not jobs:
        return 0
    if release.kind is None:
        example = {"dates": "2026-05-04 09:00", "weekdays": "Mon 09:00"}.get(axis.kind, "09:00")
        raise InputError(
            f"no {nouns.job} has {nouns.a_release}, so nothing says when work may begin: give"
            f' `origin` (such as "{example}"), or name a column with `release`'
        )
    given = starts if release.missing is None else starts[~release.missing]
    return axis.from_wall(int(axis.wall(given.min(keepdims=True))[0]) // DAY * DAY)


def deadlines_on(axis: Axis, times: Times, length: Ints | int) -> Any:
    """Convert times that bound a job's finish to ticks. A bare date is the end of that day."""
    if times.whole_day is not None:
        times = replace(times, ticks=times.ticks + DAY * times.whole_day)
    ticks = _stored(axis, times if times.latest_start else cycles.as_ends(times))
    if times.latest_start:
        # A job may start on a bare date if it ends that day too, or is longer than a day.
        if times.whole_day is not None:
            length = np.where(times.whole_day, np.maximum(0, length - DAY), length)
        ticks = ticks + length
    return ticks if times.missing is None else np.where(times.missing, NEVER, ticks)


def _capacity(axis: Axis, rows: CapacityRows, cycle: int) -> Ints:
    """Convert capacity rows to ticks. With a `cycle`, the plan may meet a row more than once."""
    start, end = axis.ticks(rows.start), axis.ticks(cycles.as_ends(rows.end))
    for_good = end >= (axis.end - DAY if isinstance(axis, ClockAxis) and not axis.cycle else LIMIT)
    end = np.where(for_good, NEVER, end)
    if rows.start.missing is not None:
        start = np.where(rows.start.missing, BEGINNING, start)
    if rows.end.missing is not None:
        end = np.where(rows.end.missing, NEVER, end)
    if isinstance(axis, ClockAxis) and axis.overrun:
        end = end + cycle * (end < start)
    reason = "not after the row's start; a row covers its start up to, but not including, its end"
    refuse(end <= start, rows.end.describe, reason)
    table = np.column_stack([start, end, rows.machines])
    return cycles.in_three_cycles(table, cycle) if cycle else table


def checked_hours(
    axis: Axis, text: object, country: str | None, release: Ints, deadline: Ints | None = None
) -> Hours:
    """Read opening hours, and refuse those that cannot be applied to these windows."""
    if not isinstance(axis, ClockAxis):
        raise InputError("`hours` needs clock times, but the times here are plain numbers")
    hours = Hours(standard_syntax(text), axis.tick_zone, country)
    if axis.kind == "times of day" and hours.names_days:
        raise InputError(
            f"`hours` {quoted(text)} names days, but the times have no dates;"
            ' give that day\'s hours alone, such as "09:00-17:00"'
        )
    if axis.kind == "weekdays" and hours.names_dates:
        raise InputError(
            f"`hours` {quoted(text)} names dates, but the times have weekdays alone;"
            " leave those rules out, or give the week's first date as `origin`"
        )
    if (release < YEAR_1900).any():
        raise InputError(f"`hours` applies from the year 1900 on, but {nouns.a_release} is earlier")
    if "PH" in hours.rules:
        if country is None:
            raise InputError(
                "`hours` uses PH, the public holidays; say whose with `country`, such as DE or US"
            )
        if len(release):
            require_holidays(country, *wall_span(axis, release, deadline))
    return hours


def wall_span(axis: ClockAxis, release: Ints, deadline: Ints | None) -> tuple[int, int]:
    """Return the first and last moment of some windows in wall time, without far-off deadlines."""
    last = release.max()
    if deadline is not None:
        last = (deadline - 1).max(where=deadline < release + FAR_OFF, initial=last)
    first, last = axis.wall(np.array([release.min(), last])).tolist()
    return first, last
