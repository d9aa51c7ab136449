"""Find the column for each role (id, release, deadline and so on) from the headings."""

import difflib
import re
from collections.abc import Mapping, Sequence

import polars as pl

from slotfit.model.errors import Doubt, InputError, asking
from slotfit.model.wording import in_nouns, listed, nouns, quoted
from slotfit.reading.cells.clock import looks_like_clock
from slotfit.reading.cells.headings import (
    HEADINGS,
    WEAKER,
    is_known,
    key,
    keys,
    loose_role,
    singulars,
    words,
)
from slotfit.reading.cells.lists import phrase_within, read_list
from slotfit.reading.cells.marks import SAY_WHAT, is_tick
from slotfit.reading.cells.table import LATE_HEADER_WITHIN, Table, refuse_late_header
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import NO_WORDS, flags, holds, holds_ranges, sample
from slotfit.reading.tables.days import days_beside, own_days

JOB_ROLES = ("id", "release", "deadline", "latest_start", "weight", "after", "duration")
LAST = {"deadline", "latest_start"}
GRID_SAMPLE = 20


def named_column(columns: Sequence[str], role: str, name: str) -> str:
    """Find the column that the user means, in whatever letter case and spacing."""
    for form in (str, words):
        found = [column for column in columns if form(column) == form(name)]
        if len(found) == 1 and (form(name) or form is str):
            return found[0]
    close = difflib.get_close_matches(name, columns, 1)
    hint = f"did you mean {quoted(close[0])}? The" if close else "the"
    raise InputError(
        f"has no column {quoted(name)} for `{role}`; {hint} columns are {listed(columns, most=30)}"
    )


def find_column(columns: Sequence[str], role: str, cure: str = "") -> str | None:
    """Find the one column whose heading suggests the role."""
    for headings in (HEADINGS[role], WEAKER.get(role, "")):
        wanted = keys(headings)
        found = [column for column in columns if key(column) in wanted]
        if role == "id":  # Any unique label can serve as an id, so take the best without asking.
            found = sorted(found, key=lambda column: wanted.index(key(column)))[:1]
        if found:
            return _only(found, role, cure)
    return None


def job_columns(
    table: Table, asked: Mapping[str, str | None], reading: Reading, *, optional: bool = False
) -> dict[str, str]:
    """Find the column of each role that has one. A role that is `asked` as "" gets none."""
    columns = table.frame.columns
    if asked.get("deadline") and asked.get("latest_start"):
        raise InputError("give `deadline` or `latest_start`, not both")
    roles = {role: named_column(columns, role, name) for role, name in asked.items() if name}
    settled = {role for role, name in asked.items() if name is not None}
    if roles.keys() & LAST:
        settled |= LAST
    excluded = {*own_days(table).values(), *_flag_columns(table, roles, reading)}

    def free() -> list[str]:
        return [name for name in columns if name not in excluded and name not in roles.values()]

    for role in JOB_ROLES:
        column = None if role in settled else find_column(free(), role)
        if column:
            roles[role] = column
    if roles.keys() & LAST:
        _find_named_ranges(table, roles, settled)
        for name in free():
            likely = loose_role(name)[0]
            if likely in {"weight", "after", "duration"} - {*settled, *roles}:
                reading.note(f"column {quoted(name)} is not used; `{likely}` can name it")
    else:
        for role in JOB_ROLES:
            column = None if role in {*settled, *roles} else _find_loosely(table, free(), role)
            if column:
                roles[role] = column
        if not roles.keys() & LAST and "deadline" not in settled:
            ranges = [name for name in free() if holds_ranges(table, name, asked=False)]
            column = _only(ranges, "deadline")
            if column:
                roles["deadline"] = roles["window"] = column
    if roles.get("window", "") == roles.get("deadline") and "release" not in {*settled, *roles}:
        roles |= {"release": roles["window"], "deadline": roles.pop("deadline")}
    if optional and not roles.keys() & LAST:
        return roles
    _require_one_deadline(table, roles)
    return roles | days_beside(table, roles)


def _find_named_ranges(table: Table, roles: dict[str, str], settled: set[str]) -> None:
    """Set the role "window" if the user named a column of ranges, unless it is one like "Due"."""
    for role in ("release", "deadline", "latest_start"):
        name = roles.get(role) if role in settled else None
        if not name or is_known(name) or not holds_ranges(table, name, asked=True):
            continue
        if roles.setdefault("window", name) != name:
            raise InputError(f"{listed([roles['window'], name])} both hold ranges; name one")


def _flag_columns(table: Table, roles: Mapping[str, str], reading: Reading) -> list[str]:
    """List the columns headed "Available" that say yes or no, and so hold no release."""
    columns = table.frame.columns
    has_start = any(key(name) in keys(WEAKER["release"]) for name in columns)
    found = []
    for name in columns:
        if key(name) != "available" or name in roles.values():
            continue
        marks = flags(table, name)
        if marks - {"0", "0.0"} and (has_start or holds(table, name) != "numbers"):
            found.append(name)
            reading.note(f"column {quoted(name)} says yes or no, so it is no {nouns.release}")
            if marks & set(NO_WORDS):
                reading.warn(
                    f"rows that say no under {quoted(name)} are planned like the others; delete"
                    " them to leave them out"
                )
    return found


def _find_loosely(table: Table, columns: Sequence[str], role: str) -> str | None:
    """Find the column with a longer or plural heading for the role, and with cells to match."""
    found = [name for name in columns if loose_role(name)[0] == role]
    if role == "id":
        return next((name for name in found if _tells_rows_apart(table.cells(name))), None)
    plain = [name for name in found if loose_role(name)[1]]
    if role in ("release", *LAST):
        plain = [name for name in plain if holds(table, name) or singulars(name) == [role]]
        plain = plain or [name for name in found if holds(table, name) not in (None, "numbers")]
        plain = [name for name in plain if holds(table, name) != "ranges" or _is_clock(table, name)]
    return _only(plain, role)


def _is_clock(table: Table, column: str) -> bool:
    """Tell whether cells like `2026-11-02 03:00-05:00` can be times with an offset."""
    return all(len(text) > 15 and looks_like_clock(text) for text in sample(table, column))


def _tells_rows_apart(cells: pl.Series) -> bool:
    return not cells.dtype.is_nested() and not cells.has_nulls() and cells.n_unique() == len(cells)


def _only(found: Sequence[str], role: str, cure: str = "") -> str | None:
    if len(found) > 1:
        raise asking(
            f"the columns {listed(found)} could each be the {in_nouns(role)};"
            f" {cure or f'name the right one with `{role}`'}",
            None if cure else _which(role, found),
        )
    return found[0] if found else None


def _which(role: str, columns: Sequence[str]) -> Doubt:
    return Doubt(f"Which column is `{role}`?", role, {name: name for name in columns[:30]})


def _require_one_deadline(table: Table, roles: Mapping[str, str]) -> None:
    columns = table.frame.columns
    if roles.keys() >= LAST:
        raise InputError(
            f"both {quoted(roles['deadline'])} and {quoted(roles['latest_start'])} could bound the"
            f" {nouns.jobs}; name one with `deadline` or `latest_start`"
        )
    if not roles.keys() & LAST:
        refuse_late_header(table.frame.head(LATE_HEADER_WITHIN).iter_rows(), table.place)
        _refuse_unread_grid(table)
        if any(column[:1].isdigit() for column in columns):
            raise InputError("seems to have no header; add a first row such as id,release,deadline")
        raise asking(
            f"has no deadline column among {listed(columns, most=30)}; name it with `deadline`,"
            " or with `latest_start` if it holds the last allowed start. Name a column that lists"
            " times with `windows`, or give one deadline for all as `until`",
            _which("deadline", columns),
        )


def _refuse_unread_grid(table: Table) -> None:
    """Explain a table that seems to be a poll, but whose answers or times are not understood."""
    rows = table.whole().frame.head(GRID_SAMPLE).rows()
    for top, row in enumerate(rows):
        said = {k: phrase_within(cell)[0] for k, cell in enumerate(row) if cell}
        timed = [k for k, phrase in said.items() if phrase and not phrase.numbers]
        cells = [each[k] for each in rows[top + 1 :] for k in timed if each[k]]
        unknown = [cell for cell in cells if not is_tick(cell) and not read_list(cell)]
        if timed[1:] and 2 * len(unknown) > len(cells):
            raise InputError(
                f"the cells {listed(sorted(set(unknown)), most=6)} under its times are not"
                f" understood; if they are ticks, {SAY_WHAT}. Else name a column with `deadline`"
            )
        others = [k for k in said if not said[k] and not is_tick(row[k])]
        odd = [k for k in others if re.match(r"\d(?!\d*([.,]\d+)?$)", row[k])]
        cells = [each[k] for each in rows[top + 1 :] for k in odd if each[k]]
        if cells and all(map(is_tick, cells)):
            raise InputError(
                f"the times {listed([row[k] for k in odd], most=3)} in the header are not"
                " understood; write them like 2026-05-04 09:00-09:30 or Monday 9:00"
            )
