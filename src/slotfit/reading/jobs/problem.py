"""A table of jobs as a Problem."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from slotfit.kernels import Ints
from slotfit.model.arguments import CheckedIds
from slotfit.model.arguments.building import country_warnings
from slotfit.model.arguments.windows import machines_in, names_in
from slotfit.model.errors import InputError
from slotfit.model.groups import Groups
from slotfit.model.problem import Problem, model_of
from slotfit.model.time import WEEK
from slotfit.model.time.parsing.hours_syntax import standard_syntax
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import counted, nouns
from slotfit.reading.availability.presence import RawPresence, StaffFile, as_presence, read_presence
from slotfit.reading.cells.columns import read_option
from slotfit.reading.cells.headings import is_known, words
from slotfit.reading.cells.names import warn_of_names_within, warn_of_near_duplicates
from slotfit.reading.cells.table import Table, distinct
from slotfit.reading.jobs.attributes import read_attributes
from slotfit.reading.jobs.capacity import read_capacity
from slotfit.reading.jobs.job_table import JobTable, read_job_table
from slotfit.reading.jobs.job_times import read_job_times, span_of
from slotfit.reading.jobs.labels import labels_of
from slotfit.reading.jobs.people import possible_names, read_people
from slotfit.reading.jobs.shifts import (
    ShiftTimes,
    fill_ranges,
    named_shifts,
    offered_shifts,
    without_table,
)
from slotfit.reading.jobs.staffing import (
    LIMITS,
    Spec,
    columns_named,
    has_need,
    refuse_times,
    take_specs,
)
from slotfit.reading.jobs.windows import are_own_slots, common_length, warn_of_grid
from slotfit.reading.options import Reading
from slotfit.reading.tables.days import is_one_day, others_have_days
from slotfit.reading.tables.load import is_path, naming
from slotfit.reading.tables.roles import LAST
from slotfit.reading.tables.unused import warn_of_unused

POLL_ROLES = ("id", "one_per", "windows", "release", "deadline")
SLACK = timedelta(days=366)  # Repeating events are listed this far on, for plans that run late.


@dataclass
class Jobs:
    problem: Problem
    ids: pl.Series
    table: Table
    """The table, with one row for each job."""
    columns: dict[str, str]
    """The column of each role."""
    groups: Groups | None


def read_jobs(
    source: Any,
    asked: Mapping[str, Any],
    reading: Reading,
    settings: Mapping[str, Any],
    *,
    needs_dates: Callable[[], bool] = bool,
) -> Jobs:
    """Read a table of jobs, with the columns that are `asked` for by role.

    `settings` are further arguments of Problem, and the options that stand for some. `needs_dates`
    says whether a day that all jobs share must be kept, for the sake of another file.
    """
    reader = _Reader(_settings(settings, asked, reading), reading)
    if reader.is_rota:
        reader.read_rota(source, asked)
    else:
        reader.read_table(source, asked)
    reader.read_times(needs_dates)
    reader.read_people()
    return reader.jobs()


class _Reader:
    """The arguments of Problem, collected from the files in the steps that `read_jobs` lists."""

    found: JobTable
    times: dict[str, Any]
    names: list[str]
    of_job: Ints | None

    def __init__(self, arguments: dict[str, Any], reading: Reading) -> None:
        self.arguments, self.reading = arguments, reading
        self.specs = take_specs(arguments)
        self.is_rota = arguments.pop("rota", False)
        self.until = arguments.pop("until", None)
        self.size = arguments.get("slot", arguments.get("length"))
        self.staff_file = StaffFile({}, columns_named(self.specs, "teams", *LIMITS))
        self.source: Any = None
        self.shifts: ShiftTimes | None = None
        self.files: list[RawPresence] = []
        self.unread: list[tuple[str, Any, Reading]] = []
        reading.near, last = span_of(arguments.get("origin"), self.until)
        reading.span = lambda first=reading.near: (first, last)  # type: ignore[misc]

    def read_table(self, source: Any, asked: Mapping[str, Any]) -> None:
        if "shifts" in self.arguments:
            raise InputError("`shifts` goes with a rota; give `rota` too, or leave it out")
        self.source = source
        optional = self.until is not None or self.is_rota
        whos = [spec.who for spec in self.specs if spec.who]
        with naming(source):
            self.found = read_job_table(
                source, asked, self.reading, size=self.size, optional=optional, whos=whos
            )

    def read_rota(self, poll: Any, asked: Mapping[str, Any]) -> None:
        """Read a rota's files. Dated shifts come before the poll, to tell the year of its dates."""
        first = self.reading
        first.for_rota = True
        self.staff_file = self.staff_file._replace(asked=asked)
        source = self.arguments.pop("shifts", None)
        asked = {role: name for role, name in asked.items() if role not in POLL_ROLES}
        if source is not None:
            self.reading = replace(first, sheet=None, encoding=None)
            self.read_table(source, asked)
            if self.found.layout or self.until or self.found.columns.keys() & LAST:
                self.unread.append(("available", poll, first))
                return
        self.files.append(read_presence(poll, "available", (), self.size, first, self.staff_file))
        with naming(poll if source is None else source):
            if source is None:
                size = self.arguments.get("length", self.size)
                self.shifts = offered_shifts(self.files[0], size, first)
                self.found = without_table(self.shifts, asked)
            else:
                self.shifts = named_shifts(self.files[0], self.found)

    def read_times(self, needs_dates: Callable[[], bool]) -> None:
        found, arguments, reading = self.found, self.arguments, self.reading
        if reading.zone and "timezone" not in arguments:
            arguments["timezone"] = reading.zone
            reading.note(f"times are in the calendar's zone, {reading.zone}")
        days = [found.columns[role] for role in ("day", "end_day") if role in found.columns]
        with naming(self.source):
            self.lacks_days = bool(days) and not (
                any(is_known(name) for name in days)
                or not is_one_day(found.rows, found.columns)
                or others_have_days(arguments, self.until)
                or needs_dates()
            )
            self.times = self._times(with_days=bool(days) and not self.lacks_days)
            kind = _kind(self.times) or "numbers"
            needs = {words(name) for name in columns_named(self.specs, "need")}
            used = [*found.used, *(n for n in found.jobs.frame.columns if words(n) in needs)]
            is_poll = bool(found.layout)
            warn_of_unused(found.rows, found.columns, used, kind, reading, is_poll=is_poll)
            arguments |= read_attributes(found, arguments, reading, on_clock=kind != "numbers")
            by = found.columns.get("by")
            self.names, self.of_job = [], None
            if by:
                found.jobs.require_filled(by, "in no group; fill it in")
                self.names, self.of_job = distinct(found.jobs.text(by))
        self.of_capacity_row = None
        if is_path(arguments.get("capacity")):
            arguments["capacity"], self.of_capacity_row = read_capacity(
                arguments["capacity"],
                reading.for_another_file(),
                by,
                self.names,
                jobs_kind=_kind(self.times),
                jobs_have_day=bool(days),
            )

    def _times(self, *, with_days: bool) -> dict[str, Any]:
        if self.shifts:
            return {"release": self.shifts.start, "deadline": self.shifts.end}
        return read_job_times(self.found, self.size, self.until, self.reading, with_days=with_days)

    @cached_property
    def _dated_times(self) -> dict[str, Any]:
        with naming(self.source):
            return self._times(with_days=True) if self.lacks_days else self.times

    def read_people(self) -> None:
        found, arguments, reading, specs = self.found, self.arguments, self.reading, self.specs
        if (self.is_rota or "pool" in found.columns) and not has_need(specs):
            specs.append(Spec("need", None, 1))
        is_given = isinstance(arguments.get("available", {}), Mapping)
        if self.is_rota or "busy" in arguments or not is_given:
            for name in (name for name in ("available", "busy") if name in arguments):
                self.unread.append((name, arguments.pop(name), reading.for_another_file()))
        machines = _machine_names(arguments, self.times)
        for option, source, own in self.unread:
            own.span, own.slack = lambda: _span(self._dated_times, reading), SLACK
            own.near = reading.near or span_of(*_bounds(self._dated_times))[0]
            known = possible_names(found, arguments, machines)
            is_first = option == "available" and not self.files
            lists_staff = is_first and (has_need(specs) or self.staff_file.aside)
            staff_file = self.staff_file if lists_staff else None
            self.files.append(read_presence(source, option, known, self.size, own, staff_file))
        ticked = self.shifts.ticked if self.shifts else None
        files = read_people(found, self.files, specs, arguments, machines, reading, ticked)
        if self.lacks_days and others_have_days(arguments, *(f.stretches.end for f in files)):
            self.times = self._dated_times
        if files:
            has_first_date = _kind(self.times) == "weekdays" and reading.span()[0] is not None
            span = _whole_span(self.times) if has_need(specs) and not has_first_date else None
            kind = "dates" if has_first_date else _kind(self.times)
            arguments["available"] = as_presence(files, kind, reading, span)

    def jobs(self) -> Jobs:
        found, arguments, reading, times = self.found, self.arguments, self.reading, self.times
        ids, rows = found.ids, times.get("windows")
        is_untimed = any(file.is_untimed for file in self.files)
        if is_untimed:
            refuse_times(arguments, has_times=not self.shifts)
        lacks_size = self.size is None and "length" not in arguments
        if self.shifts or (self.is_rota and lacks_size and not found.layout):
            with naming(self.source):
                ids = fill_ranges(found, self.shifts, *_bounds(times), arguments, reading)
        elif rows and lacks_size and found.lists_ranges(_kind(times)):
            length = common_length(rows, reading)
            if length:
                times |= {"windows": rows._replace(joined=False), "length": length}
        elif rows and "length" not in arguments and are_own_slots(found.layout, rows):
            reading.note(f"{nouns.jobs} start at the times in the headings, which lie on no grid")
            times |= {"windows": rows._replace(joined=False), "length": arguments.pop("slot")}
        problem = Problem(ids=CheckedIds(ids), **(arguments | times))
        model = model_of(problem)
        model.untimed = is_untimed
        if ids is found.ids and "id" not in found.columns:
            model.labels = labels_of(found, model.people)
        if "hours" in arguments:
            standard_syntax(arguments["hours"], reading.notes)
        if "country" in arguments:
            reading.warnings += country_warnings(model)
        for own in (model.machine_names or (), model.people.names if model.people else ()):
            warn_of_near_duplicates(own, reading)
            warn_of_names_within(own, reading)
        warn_of_near_duplicates(self.names, reading)
        if "one_per" in found.columns and "each" not in found.columns:
            warn_of_near_duplicates(found.jobs.text(found.columns["one_per"]), reading)
        _note_blanks(problem, times, reading)
        if "slot" in arguments and "hours" not in arguments and (rows or _kind(times) != "numbers"):
            warn_of_grid(model, reading)
        reading.notes[:] = dict.fromkeys(reading.notes)
        reading.warnings[:] = dict.fromkeys(reading.warnings)
        groups = None
        if self.of_job is not None:
            groups = Groups(model, self.names, self.of_job, self.of_capacity_row)
        return Jobs(problem, ids, found.jobs, found.columns, groups)


def _settings(
    settings: Mapping[str, Any], asked: Mapping[str, Any], reading: Reading
) -> dict[str, Any]:
    arguments = {name: value for name, value in settings.items() if value is not None}
    for name in ("origin", "until"):
        if isinstance(arguments.get(name), str):
            arguments[name] = read_option(arguments[name], name, reading.for_another_file())
    if isinstance(arguments.get("machines"), str):
        arguments["machines"] = _machines(arguments["machines"])
    has_rooms = asked.get("on") or "capacity" in arguments
    if (arguments.get("rota") or asked.get("each")) and not has_rooms:
        arguments.setdefault("machines", "unlimited")
    return arguments


def _machines(text: str) -> Any:
    """Read the option `machines`: a number, "unlimited", or names separated by commas."""
    if not any(map(str.isalpha, text)) and "," not in text:
        return int(text) if text.strip().removeprefix("-").isdecimal() and len(text) < 99 else text
    return text if text == "unlimited" else [name.strip() for name in text.split(",")]


def _machine_names(arguments: Mapping[str, Any], times: Mapping[str, Any]) -> Sequence[str]:
    machines = arguments.get("machines")
    if machines is None and "windows" in times:
        return machines_in(times["windows"])
    return names_in(machines) if np.iterable(machines) and not isinstance(machines, str) else ()


def _bounds(times: Mapping[str, Any]) -> tuple[Times | None, Times]:
    rows = times.get("windows")
    return (rows.start, rows.end) if rows else (times.get("release"), times["deadline"])


def _kind(times: Mapping[str, Any]) -> str | None:
    return next((each.kind for each in _bounds(times)[::-1] if each and each.kind), None)


def _whole_span(times: Mapping[str, Any]) -> Times | None:
    """Return the jobs' first and last time, if all jobs have both a start and an end."""
    start, end = _bounds(times)
    if start is None or start.missing is not None or end.missing is not None or not len(end.ticks):
        return None
    ticks = np.array([start.ticks.min(), end.ticks.max()])
    return Times(ticks, end.describe, end.kind, end.style)


def _span(times: Mapping[str, Any], reading: Reading) -> tuple[int | None, int | None]:
    first, last = span_of(*_bounds(times))
    origin, until = reading.span()
    if _kind(times) == "weekdays" and origin is not None:
        return origin, origin + WEEK
    return origin if first is None else first, until if last is None else last


def _note_blanks(problem: Problem, times: Mapping[str, Any], reading: Reading) -> None:
    release, deadline = _bounds(times)
    if release and release.missing is not None and ("windows" not in times or release.kind):
        model = model_of(problem)
        blanks = counted(int(release.missing.sum()), f"blank {nouns.release}")
        reading.note(f"{blanks} taken as {model.axis.say(model.calendar.origin)}")
    if deadline.missing is not None:
        blanks = counted(int(deadline.missing.sum()), "blank deadline")
        reading.note(f"{blanks} taken as no deadline")
