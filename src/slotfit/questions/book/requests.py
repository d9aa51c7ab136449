"""Convert a new job's times to ticks. Integers and datetimes have a fast path."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor
from typing import Any

import numpy as np

from slotfit.model.arguments.windows import Window, names_in
from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.time import DAY, LIMIT, NEVER
from slotfit.model.time.axis import ClockAxis, NumberAxis
from slotfit.model.time.calendars.hours import Hours
from slotfit.model.time.parsing.columns import OUT_OF_RANGE, as_times
from slotfit.model.time.parsing.decimals import as_fraction
from slotfit.model.time.parsing.weekdays import on_dates
from slotfit.model.time.placing import checked_hours, deadlines_on
from slotfit.model.time.zones import EPOCH, MICROSECOND
from slotfit.model.wording import listed, quoted
from slotfit.questions.book.jobs import ANY, GivenWindow, JobSpan

FORM = "`windows` must be a list of (start, end) or slotfit.Window"
COST_STEP = 10**6


class Requests:
    def __init__(self, model: Model) -> None:
        self._axis, self._calendar = axis, calendar = model.axis, model.calendar
        self._names = {name: k for k, name in enumerate(model.machine_names or ())}
        self._joins = model.windows is None or model.windows.joined
        self._per_unit = axis.per_unit if isinstance(axis, NumberAxis) else 0
        self._has_origin = bool(self._per_unit or len(model) or calendar.origin_given)
        hours = calendar.hours, *(there.hours for there in model.machine_times.values())
        self._holidays = {each for each in hours if isinstance(each, Hours) and "PH" in each.rules}

    def read(
        self, release: Any, deadline: Any, windows: Any
    ) -> tuple[list[GivenWindow], list[JobSpan]]:
        """Return the windows as given, for `Book.problem`, and their union, for the search."""
        since = None if release is None else self._tick(release, "release", is_end=False)
        until = None if deadline is None else self._tick(deadline, "deadline", is_end=True)
        until = NEVER if until is None else until
        if windows is None:
            start, end = ceil(self._or_origin(since)), floor(until)
            given: list[GivenWindow] = [(start, end, ANY, 0)]
            spans = [(start, end, ANY)]
        else:
            exact = list(self._windows(windows, since, until))
            given = [(ceil(start), floor(end), on, cost) for start, end, on, cost in exact]
            spans = self._joined(exact)
            if given != exact and len(exact) > 1:  # Rounding must not part touching windows.
                given += [(*span, max(window[3] for window in exact)) for span in spans]
        for hours in self._holidays:
            for start, end, *_ in given:
                _require_holidays(self._axis, hours, start // DAY, end // DAY)
        return given, spans

    def _or_origin(self, start: Any) -> Any:
        if start is None and not self._has_origin:
            raise InputError("nothing says when work may begin: give `release`, or an `origin`")
        return self._calendar.origin if start is None else start

    def _windows(self, windows: Any, since: Any, until: Any) -> Iterator[tuple[Any, Any, int, Any]]:
        if isinstance(windows, str | Mapping) or not hasattr(windows, "__iter__"):
            raise InputError(f"{FORM}, such as [(0, 2), (5, 8)]")
        for row in windows:
            if not isinstance(row, tuple | list | np.ndarray) or not 2 <= len(row) <= 4:
                raise InputError(f"{FORM}, but has {quoted(row)}")
            start, end, machine, cost = Window(*row)
            start = self._tick(start, "windows", is_end=False)
            start = self._or_origin(since if start is None else start)
            end = self._tick(end, "windows", is_end=True)
            end = NEVER if end is None else end
            cut = start if since is None else max(start, since), min(end, until)
            cost, machines = _checked_cost(cost), self._machines(machine)
            if cut[0] < cut[1] or cut == (start, end):
                yield from ((*cut, on, cost) for on in machines)

    def _machines(self, cell: Any) -> list[int]:
        names, known = names_in(cell), self._names
        for name in names:
            if name not in known:
                which = f"which are {listed(list(known))}" if known else "which have no names"
                raise InputError(f"`windows`: {quoted(name)} is none of the machines, {which}")
        return [known[name] for name in names] if 0 < len(names) < len(known) else [ANY]

    def _joined(self, windows: list[tuple[Any, Any, int, Any]]) -> list[JobSpan]:
        spans: list[list[Any]] = []
        for machine in sorted({window[2] for window in windows}):
            for start, end in sorted(each[:2] for each in windows if each[2] in (machine, ANY)):
                if self._joins and spans and spans[-1][2] == machine and start <= spans[-1][1]:
                    spans[-1][1] = max(spans[-1][1], end)
                elif start < end:
                    spans.append([start, end, machine])
        return [(ceil(start), floor(end), machine) for start, end, machine in spans]

    def _tick(self, value: Any, name: str, *, is_end: bool) -> Any:
        """Return a time in ticks, which may be a fraction, or None if the time is missing."""
        axis = self._axis
        if type(value) is int and self._per_unit and abs(value * self._per_unit) <= LIMIT:
            return value * self._per_unit
        if type(value) is datetime and isinstance(axis, ClockAxis) and axis.kind == "dates":
            if axis.zone is None and value.tzinfo is None:
                return (value - EPOCH) // MICROSECOND
            if axis.tick_zone and (value.tzinfo or axis.reads_unzoned):
                local = value if value.tzinfo else value.replace(tzinfo=axis.zone)
                offset, other = (local.replace(fold=fold).utcoffset() for fold in (0, 1))
                if offset is not None and offset == other:  # The clocks do not change just then.
                    return (local.replace(tzinfo=None) - EPOCH - offset) // MICROSECOND
        return None if value is None else self._any_tick(value, name, is_end)

    def _any_tick(self, value: Any, name: str, is_end: bool) -> Any:
        axis, times = self._axis, as_times(value, name, one_allowed=True)
        if len(times.ticks) != 1:
            raise InputError(f"`{name}` has {quoted(value)} where a single time belongs")
        if times.kind is None:
            return None
        if isinstance(axis, ClockAxis) and axis.kind == "dates" and self._calendar.origin_given:
            origin = int(axis.wall(np.array([self._calendar.origin]))[0])
            times = on_dates(times, origin // DAY * DAY)
        if times.kind != axis.kind:
            raise InputError(f"{times.describe(0)}: the book's times are {axis.kind}; this is not")
        if isinstance(axis, ClockAxis):
            return int((deadlines_on(axis, times, 0) if is_end else axis.ticks(times))[0])
        tick = Fraction(int(times.ticks[0]) * axis.per_unit, times.per_unit)
        if abs(tick) > LIMIT:
            raise InputError(f"{times.describe(0)}: {OUT_OF_RANGE}")
        return tick


def _checked_cost(cost: Any) -> int | Fraction:
    """Return a cost as an exact number, within limits that let all costs share one scale."""
    exact = 0 if cost is None else cost if type(cost) is int else as_fraction(cost)
    if exact is None or not 0 <= exact <= 10**12 or COST_STEP % exact.denominator:
        raise InputError(
            f"`windows`: {quoted(cost)} is not a cost; give a number from 0 to 10^12,"
            " with at most six decimals"
        )
    return exact


@lru_cache(maxsize=4096)
def _require_holidays(axis: ClockAxis, hours: Hours, first: int, last: int) -> None:
    checked_hours(axis, hours.rules, hours.country, np.array([first * DAY]), np.array([last * DAY]))
