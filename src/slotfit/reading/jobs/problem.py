"""A table of jobs as a Problem."""

import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
import polars as pl

from slotfit.arguments import CheckedIds
from slotfit.arguments.windows import machines_in, names_in
from slotfit.errors import InputError, refuse
from slotfit.groups import Groups
from slotfit.problem import Problem, model_of
from slotfit.reading.availability.presence import as_presence, by_name, read_presence
from slotfit.reading.cells.columns import read_option
from slotfit.reading.cells.headings import KNOWN, key
from slotfit.reading.cells.table import Table
from slotfit.reading.jobs.capacity import read_capacity
from slotfit.reading.jobs.job_table import JobTable, read_job_table
from slotfit.reading.jobs.job_times import read_job_times, span_of
from slotfit.reading.jobs.lengths import length_from_column
from slotfit.reading.jobs.links import read_links
from slotfit.reading.jobs.weights import read_weights
from slotfit.reading.jobs.windows import are_own_slots, common_length, numbered, warn_of_grid
from slotfit.reading.options import Reading
from slotfit.reading.tables.days import is_one_day, others_have_days
from slotfit.reading.tables.ids import names_in_cell, names_in_column
from slotfit.reading.tables.load import is_path, naming
from slotfit.reading.tables.unused import warn_of_unused
from slotfit.timeline import WEEK
from slotfit.timeline.parsing.hours_syntax import standard_syntax
from slotfit.timeline.parsing.times import Times
from slotfit.wording import counted, quoted

SLACK = timedelta(days=366)  # Repeating events are listed this far on, for plans that run late.


@dataclass
class Jobs:
    problem: Problem
    ids: pl.Series
    table: Table
    """With one row a job."""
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
    """`asked` names columns by role; for "people" and "windows" it may name several.

    `settings` are further arguments of Problem, and "until" and "busy". `needs_dates` says whether
    a day that all jobs share must be kept, for the sake of another file.
    """
    arguments = {name: value for name, value in settings.items() if value is not None}
    for name in ("origin", "until"):
        if isinstance(text := arguments.get(name), str):
            arguments[name] = read_option(text, name, reading.for_another_file())
    if isinstance(text := arguments.get("machines"), str):
        arguments["machines"] = _machines(text)
    until = arguments.pop("until", None)
    reading.near, last = span_of(arguments.get("origin"), until)
    reading.span = lambda first=reading.near: (first, last)  # type: ignore[misc]
    size = arguments.get("slot", arguments.get("length"))
    with naming(source):
        found = read_job_table(source, asked, reading, size=size, optional=until is not None)
        table, columns, ids = found.jobs, found.columns, found.ids
        if reading.zone and "timezone" not in arguments:
            arguments["timezone"] = reading.zone
            reading.notes.append(f"times are in the calendar's zone, {reading.zone}")
        days = [columns[role] for role in ("day", "end_day") if role in columns]
        with_days = bool(days) and (
            any(key(name) in KNOWN for name in days) or not is_one_day(found.rows, columns)
        )
        if days and not with_days:
            with_days = others_have_days(arguments, until) or needs_dates()
        times = read_job_times(found, size, until, reading, with_days=with_days)
        arguments |= _arguments(found, _kind(times), reading, arguments)
        names, of_job = _group_of_each_job(table, columns["by"]) if "by" in columns else ([], None)
    of_capacity_row = None
    if is_path(capacity := arguments.get("capacity")):
        arguments["capacity"], of_capacity_row = read_capacity(
            capacity,
            reading.for_another_file(),
            columns.get("by"),
            names,
            jobs_kind=_kind(times),
            jobs_have_day=bool(days),
        )

    def with_dates() -> dict[str, Any]:
        with naming(source):
            return read_job_times(found, size, until, reading, with_days=True) if days else times

    files = _presence(found, arguments, with_dates, times, reading)
    if days and not with_days and others_have_days(arguments, *(f.stretches.end for f in files)):
        times = with_dates()
    if files:
        has_first_date = _kind(times) == "weekdays" and reading.span()[0] is not None
        arguments["available"] = as_presence(files, "dates" if has_first_date else _kind(times))
    rows = times.get("windows")
    lacks_size = size is None and "length" not in arguments and found.lists_ranges(_kind(times))
    if rows and lacks_size and (length := common_length(rows, reading)):
        times |= {"windows": rows._replace(joined=False), "length": length}
    elif rows and found.layout and "length" not in arguments and are_own_slots(found.layout, rows):
        reading.notes.append("jobs start at the times in the headings, which lie on no grid")
        times |= {"windows": rows._replace(joined=False), "length": arguments.pop("slot")}
    problem = Problem(ids=CheckedIds(ids), **(arguments | times))
    if "hours" in arguments:
        standard_syntax(arguments["hours"], reading.notes)
    people = model_of(problem).people
    for own in (names, people.names if people else ()):
        _warn_of_near_duplicates(own, reading)
    _note_blanks(problem, times, reading)
    if "slot" in arguments and "hours" not in arguments and (rows or _kind(times) != "numbers"):
        warn_of_grid(model_of(problem), reading)
    reading.notes[:] = dict.fromkeys(reading.notes)
    reading.warnings[:] = dict.fromkeys(reading.warnings)
    groups = None if of_job is None else Groups(model_of(problem), names, of_job, of_capacity_row)
    return Jobs(problem, ids, table, columns, groups)


def _machines(text: str) -> Any:
    """Read the option `machines`: a number, or names separated by commas."""
    if not any(map(str.isalpha, text)) and "," not in text:
        return int(text) if text.strip().removeprefix("-").isdecimal() and len(text) < 99 else text
    return [name.strip() for name in text.split(",")]


def _bounds(times: Mapping[str, Any]) -> tuple[Times | None, Times]:
    rows = times.get("windows")
    return (rows.start, rows.end) if rows else (times.get("release"), times["deadline"])


def _kind(times: Mapping[str, Any]) -> str | None:
    return next((each.kind for each in _bounds(times)[::-1] if each and each.kind), None)


def _presence(
    found: JobTable,
    arguments: dict[str, Any],
    with_dates: Callable[[], Mapping[str, Any]],
    times: Mapping[str, Any],
    reading: Reading,
) -> list[Any]:
    """Take "available" and "busy" out of `arguments` and read them; put "people" in.

    They are read together: the names in one show whether "Lee, Ann" in another is one person.
    """
    options = [name for name in ("available", "busy") if name in arguments]
    if options in ([], ["available"]) and isinstance(arguments.get("available", {}), Mapping):
        arguments |= _people(found, (), reading)
        return []
    machines = arguments.get("machines")
    if machines is None and "windows" in times:
        machines = machines_in(times["windows"])
    known = {name for cell in arguments.get("people", ()) for name in names_in(cell)}
    known |= set(names_in(machines) if np.iterable(machines) else ())
    cells = {cell for name in found.people for cell in found.jobs.text(name).unique()}
    possible = known | {
        n for c in cells for marks in (";|", ";|,") for n in names_in_cell(c, marks)
    }
    size, files = arguments.get("slot", arguments.get("length")), []
    for option in options:
        another = reading.for_another_file()
        another.span, another.slack = lambda: _span(with_dates(), reading), SLACK
        another.near = reading.near or span_of(*_bounds(with_dates()))[0]
        files.append(read_presence(arguments.pop(option), option, possible, size, another))
    # A row of `available` names one person, commas and all; a row of `busy` may list several.
    named = {
        name
        for file in files
        for cell in set(file.owners)
        for name in names_in_cell(cell)
        if file.option == "available" or "," not in name
    }
    arguments |= _people(found, named, reading)
    known |= {name for cell in arguments.get("people", ()) for name in names_in(cell)}
    return [by_name(file, known, reading) for file in files]


def _people(found: JobTable, known: Collection[str], reading: Reading) -> dict[str, Any]:
    cells = {name: found.jobs.text(name).to_list() for name in found.people}
    items = {name for own in cells.values() for cell in set(own) for name in names_in_cell(cell)}
    known = {*known, *(name for name in items if "," not in name)}
    columns = [names_in_column(own, known, reading, quoted(name)) for name, own in cells.items()]
    rows = [[name for own in row for name in own] for row in zip(*columns, strict=True)]
    return {"people": rows} if columns else {}


def _span(times: Mapping[str, Any], reading: Reading) -> tuple[int | None, int | None]:
    (first, last), (origin, until) = span_of(*_bounds(times)), reading.span()
    if _kind(times) == "weekdays" and origin is not None:
        return origin, origin + WEEK
    return origin if first is None else first, until if last is None else last


def _arguments(
    found: JobTable, kind: str | None, reading: Reading, given: Mapping[str, Any]
) -> dict[str, Any]:
    table, columns, arguments = found.jobs, found.columns, dict[str, Any]()
    warn_of_unused(
        found.rows, columns, found.used, kind or "numbers", reading, is_poll=bool(found.layout)
    )
    if "weight" in columns:
        arguments["weight"] = read_weights(table, columns["weight"], reading)
    if "after" in columns:
        if "precedence" in given:
            raise InputError(
                f"give `precedence` or the column {quoted(columns['after'])}, not both"
            )
        arguments["precedence"] = read_links(table, columns["after"], found.ids)
    if "duration" in columns:
        length = length_from_column(
            table,
            columns["duration"],
            reading,
            on_clock=kind not in ("numbers", None),
            slot=given.get("slot"),
            length=given.get("length"),
        )
        arguments |= {} if length is None else {"length": length}
    return arguments


def _group_of_each_job(table: Table, column: str) -> tuple[list[str], np.ndarray]:
    cells = table.text(column)
    refuse(cells.is_null().to_numpy(), table.describe(column), "in no group; fill it in")
    return numbered(cells)


def _warn_of_near_duplicates(names: Sequence[str], reading: Reading) -> None:
    """Names that differ only in case, a final dot or how an accent is stored are likely one."""
    first: dict[str, str] = {}
    for name in names:
        other = first.setdefault(unicodedata.normalize("NFC", name).casefold().rstrip("."), name)
        if other != name:
            reading.warnings.append(
                f"{quoted(other)} and {quoted(name)} are spelled differently, so they count as two;"
                " if they are one, write them alike"
            )
            return


def _note_blanks(problem: Problem, times: Mapping[str, Any], reading: Reading) -> None:
    release, deadline = _bounds(times)
    if release and release.missing is not None and ("windows" not in times or release.kind):
        model, blanks = model_of(problem), counted(int(release.missing.sum()), "blank release")
        reading.notes.append(f"{blanks} taken as {model.axis.say(model.calendar.origin)}")
    if deadline.missing is not None:
        blanks = counted(int(deadline.missing.sum()), "blank deadline")
        reading.notes.append(f"{blanks} taken as no deadline")
