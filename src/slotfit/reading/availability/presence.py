"""Read the files `available` and `busy`, which say when machines and people are there."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from slotfit.model.arguments.resources import Presence, checked_presence
from slotfit.model.errors import InputError, refuse
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import counted, listed, nouns
from slotfit.reading.availability.finding import FoundTimes, find_times
from slotfit.reading.availability.gathering import FoundWindows, gather, row_by_row
from slotfit.reading.availability.statuses import TAKEN, read_statuses, status_column
from slotfit.reading.availability.untimed import has_no_times, shifts_by_name
from slotfit.reading.availability.weekly import as_hours, every_cycle
from slotfit.reading.cells.headings import words
from slotfit.reading.cells.names import names_in_column, possible_names_in
from slotfit.reading.cells.table import Table
from slotfit.reading.options import NO, Reading, several
from slotfit.reading.tables.bounds import read_bounds, stacked
from slotfit.reading.tables.footer import last_answers, warn_of_namesakes
from slotfit.reading.tables.ids import is_joined, name_column, with_full_names, with_joined
from slotfit.reading.tables.load import is_path, load, name_of, naming
from slotfit.reading.tables.roles import named_column
from slotfit.reading.tables.unused import warn_of_unheeded

NO_JOB_ROLES = dict.fromkeys(("id", "weight", "after", "duration", "latest_start"), "")


class StaffFile(NamedTuple):
    """How to read a file from which people are chosen. Everyone whom it lists counts."""

    asked: Mapping[str, Any] = {}
    """The file's columns by role, if the user named any."""
    aside: Sequence[str] = ()
    """Columns that options name, such as that of the teams."""


class RawPresence(NamedTuple):
    """One file, before its names are matched to machines and people."""

    option: str
    owners: list[str | None]
    status: np.ndarray
    offered: FoundWindows
    table: Table
    headings: list[str]
    """The headings of the file's columns of availability."""
    is_untimed: bool = False


class NamedPresence(NamedTuple):
    """One file with its names matched. `stretches.row` indexes `names`."""

    names: list[str]
    stretches: FoundWindows
    is_busy: np.ndarray
    always: set[str]


def read_presence(
    source: Any,
    option: str,
    known: Collection[str],
    size: Any,
    reading: Reading,
    staff_file: StaffFile | None = None,
) -> RawPresence:
    """Read the file of the option "available" or "busy". `known` names help find its names."""
    busy = reading.busy = option == "busy"
    if not known and not staff_file:
        raise InputError(f"`{option}` goes by name; give `people`, or names as `machines`")
    if isinstance(source, Mapping):
        raise InputError(f"`{option}` must be a file or a table here, with a column of names")
    asked, aside = staff_file or StaffFile()
    with naming(source):
        table = load(source, [*filter(None, [asked.get("id")])], reading)
        (table, columns, layout), is_untimed = _find_times(table, asked, aside, size, reading)
        used = [*columns.values(), *(layout.columns if layout else ())]
        used += [name for name in table.frame.columns if words(name) in map(words, aside)]
        stem = Path(name_of(source)).stem if is_path(source) else ""
        if staff_file:
            table = with_full_names(table)
            known = [*known, stem] if table.is_calendar else known
        who = asked.get("id") or asked.get("one_per")
        if who:
            table = with_joined(table, who) if is_joined(table, who) else table
            who = named_column(table.frame.columns, "id", who)
        who = who or _owner_column(table, used, known, stem)
        if who:
            has_status = layout and status_column(table, used, reading)
            one_row_each = bool(layout and not layout.beside and not has_status)
            warn_of_namesakes(table, who, reading)
            table = last_answers(table, who, used, reading, one_row_each=one_row_each)
        owners = table.text(who).to_list() if who else [stem] * table.frame.height
        if who and not table.is_calendar:
            blank = table.cells(who).is_null().to_numpy()
            refuse(blank, table.describe(who), "without a name; fill it in")
        if layout:
            rows = gather(table, layout, None if is_untimed else size, reading, busy=busy)
        else:
            times = read_bounds(table, columns, reading, with_days=True)
            rows = row_by_row(times.get("release"), times["deadline"], skip_blank=True)
        status = np.full(len(owners), TAKEN if busy else 0)
        column = status_column(table, used, reading)
        if column:
            status = read_statuses(table, column, reading, busy=busy)
            reading.warnings[:] = [w for w in reading.warnings if "rows that say no" not in w]
        if not table.is_calendar:
            warn_of_unheeded(table, used, reading)
    headings = list(layout.headings) if layout else []
    return RawPresence(option, owners, status, rows, table, headings, is_untimed)


def _find_times(
    table: Table, asked: Mapping[str, Any], aside: Sequence[str], size: Any, reading: Reading
) -> tuple[FoundTimes, bool]:
    """Return the table's times, and whether they only stand in for shifts that have names."""
    roles = NO_JOB_ROLES | {role: asked.get(role) for role in ("release", "deadline")}
    windows = several(asked.get("windows"))
    notes, warnings = len(reading.notes), len(reading.warnings)

    def by_name() -> FoundTimes | None:
        del reading.notes[notes:], reading.warnings[warnings:]
        return shifts_by_name(table, windows, aside, reading)

    try:
        found = find_times(
            table, roles, reading, size=size, windows=windows, sure=True, busy=reading.busy
        )
    except InputError:
        named = by_name() if reading.for_rota else None
        if named:
            return named, True
        raise
    named = by_name() if reading.for_rota and has_no_times(found) else None
    return named or found, bool(named)


def by_name(
    file: RawPresence, known: Collection[str], reading: Reading, involved: Collection[str]
) -> NamedPresence:
    """Match the file's names to the `known`, and warn of the others. Keep those `involved`."""
    option, status, busy = file.option, file.status, file.option == "busy"
    rows = file.offered.possible()
    called = "the poll" if reading.for_rota and not busy else f"`{option}`"
    if not busy and (status > 0).any():
        own = np.maximum(status[rows.row], 0)
        rows = rows._replace(cost=own if rows.cost is None else rows.cost + own)
    spelled = {name.casefold(): name for name in known}
    owners = [
        [name if name in known else spelled.get(name.casefold(), name) for name in own]
        for own in names_in_column(file.owners, known, reading, called)
    ]
    for cell, own in zip(file.owners, owners, strict=True):
        # Whoever is planned under a name like "Ann & Tom" keeps these times, even if it was split.
        whole = spelled.get((cell or "").casefold())
        if whole and whole in involved and len(own) > 1:
            own[:] = [*own, whole] if busy else [whole]
    unknown = list(dict.fromkeys(n for own in owners for n in own if n not in known))
    if unknown:
        warning = f"{called} names {listed(unknown)}, but no {nouns.machine} or person is called so"
        if file.table.is_calendar:
            warning += "; to count all events for one, name the file after them"
        reading.warn(warning)
    owners = [[name for name in own if name in involved] for own in owners]
    names = list(dict.fromkeys(name for own in owners for name in own))
    number = {name: k for k, name in enumerate(names)}
    counts = (status == TAKEN) if busy else (status != NO)
    pairs = [
        (k, number[name]) for k, row in enumerate(rows.row) if counts[row] for name in owners[row]
    ]
    kept, owner = np.array(pairs, np.int64).reshape(-1, 2).T
    is_busy = status[rows.row[kept]] == TAKEN
    rows = rows.take(kept)._replace(row=owner)
    reading.note(f"{called}: {counted(len(kept), 'time')} for {counted(len(names), 'name')}")
    rows.start.name_source(called)
    rows.end.name_source(called)
    return NamedPresence(names, rows, is_busy, set(names) if busy else set())


def _owner_column(table: Table, used: list[str], known: Collection[str], stem: str) -> str | None:
    """Find the column of names, or None if the file is named after its owner, like Ana.ics."""
    folded = {name.casefold() for name in known}

    def matches(column: str) -> int:
        cells = table.text(column).drop_nulls().unique()
        names = ({cell, *possible_names_in(cell)} for cell in cells)
        return sum(name.casefold() in folded for own in names for name in own)

    free = [name for name in table.flat_columns() if name not in used]
    usual = name_column(table, free)
    column = max(sorted(free, key=lambda name: name != usual), key=matches, default=None)
    if stem.casefold() in folded and (table.is_calendar or column is None or not matches(column)):
        return None
    if column is None:
        raise InputError("has no column of names; add one, to say whose times these are")
    return column


def as_presence(
    files: list[NamedPresence], kind: str | None, reading: Reading, span: Times | None
) -> Presence:
    """Merge the files. If the jobs' `kind` of time is dates, a weekday repeats every week.

    `span` has the jobs' first and last time, if the people's costs are wanted.
    """
    names = list(dict.fromkeys(name for file in files for name in file.names))
    number = {name: k for k, name in enumerate(names)}
    always = set(names) - {name for file in files for name in set(file.names) - file.always}
    recurring = {"dates": ("weekdays", "times of day"), "weekdays": ("times of day",)}
    weekly: dict[str, list[tuple[FoundWindows, np.ndarray]]] = {}
    direct, repeating = [], []
    for file in files:
        rows = file.stretches
        if (rows.start.kind or rows.end.kind) not in recurring.get(kind or "", ()):
            direct.append(file)
            continue
        repeating.append(file)
        for k, name in enumerate(file.names):
            own = rows.row == k
            weekly.setdefault(name, []).append((rows.take(own), file.is_busy[own]))
    needs_dates = {name for file in direct for name in set(file.names) - file.always}
    hours = {
        name: as_hours(own, free=name in always or name in needs_dates)
        for name, own in weekly.items()
    }
    always |= hours.keys() - needs_dates
    # Opening hours carry no costs, so those are listed date by date.
    for file in repeating:
        if span and file.stretches.cost is not None and always.issuperset(file.names):
            rows = every_cycle(file.stretches.take(~file.is_busy), span)
            direct.append(file._replace(stretches=rows, is_busy=np.zeros(len(rows.row), bool)))
    if not direct:
        nobody = checked_presence(dict.fromkeys(names, ()))
        return nobody._replace(always=frozenset(always), hours=hours)
    owner = [np.array([number[n] for n in f.names], np.int64)[f.stretches.row] for f in direct]
    start = stacked([file.stretches.start for file in direct])
    costs = [
        np.zeros(len(own), np.int64) if file.stretches.cost is None else file.stretches.cost
        for file, own in zip(direct, owner, strict=True)
    ]
    style = "int" if reading.cost_scale == 1 else "float"
    return Presence(
        names,
        np.concatenate(owner),
        start,
        stacked([file.stretches.end for file in direct]),
        np.concatenate([file.is_busy for file in direct]),
        frozenset(always),
        hours,
        Times(np.concatenate(costs), start.describe, style=style, per_unit=reading.cost_scale),
    )
