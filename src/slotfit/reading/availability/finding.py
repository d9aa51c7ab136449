"""Find a table's times: in columns of starts and ends, in lists, or in a grid of ticks."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from slotfit.model.errors import InputError
from slotfit.model.time.parsing.durations import plain_number
from slotfit.model.wording import quoted
from slotfit.reading.availability.grids import TITLE_ROWS, as_grid
from slotfit.reading.availability.layouts import ASKS_WHEN_NOT, Layout, find_layout
from slotfit.reading.availability.pairs import pair_with_days, several_pairs
from slotfit.reading.availability.surveys import as_answers
from slotfit.reading.cells.columns import read_times
from slotfit.reading.cells.headings import (
    DEADLINES,
    HEADINGS,
    is_stamp,
    key,
    keys,
    loose_role,
    says_day,
)
from slotfit.reading.cells.table import Table
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import holds, sample
from slotfit.reading.tables.roles import LAST, job_columns, named_column


class Found(NamedTuple):
    table: Table
    columns: dict[str, str]
    """The column of each role."""
    layout: Layout | None = None


def find_times(
    table: Table,
    asked: Mapping[str, str | None],
    reading: Reading,
    *,
    size: Any,
    windows: Sequence[str] = (),
    sure: bool = False,
    busy: bool = False,
    optional: bool = False,
) -> Found:
    """If `sure`, each row is known to be a window, so a start needs no end beside it."""
    if not windows and any(asked.get(role) for role in LAST):
        return Found(table, job_columns(table, asked, reading))
    given, table = table, as_answers(table, reading)
    due = [name for name in table.frame.columns if key(name) in DEADLINES]
    first = table.frame.columns[0]
    # A heading such as "To" with no times under it may be the label of a grid's row.
    may_be_grid = all(len(sample(table, name)) and not holds(table, name) for name in due)
    if sure and not asked.get("id"):  # As in `Date,Start,End,Ana,Bo`.
        may_be_grid |= says_day(first) or key(first) in keys(HEADINGS["start"])
    if grid := may_be_grid and as_grid(table, reading):
        table, due = grid, []
    layout = None if due or grid or windows else several_pairs(table)
    if not windows and not layout and (due or (not grid and _has_bounds(table, asked))):
        columns = job_columns(table, asked, reading, optional=optional)
        as_hours = sure if size is None else plain_number(size) is None
        if not (layout := pair_with_days(table, columns, as_hours=as_hours)):
            return Found(table, columns)
    names = table.frame.columns
    taken = {named_column(names, role, name) for role, name in asked.items() if name}
    free = [name for name in names if name not in taken or name == names[0]]
    layout = layout or find_layout(table, free, windows, reading, sure=sure, busy=busy)
    if layout is None:
        return Found(table, job_columns(table, asked, reading, optional=optional))
    _date_by_stamp(table, reading)
    if not busy:
        _heed_title(given, reading)
    rest = table.derived({name: table.cells(name) for name in names if name not in layout.columns})
    bounds = {role: asked.get(role) for role in ("release", *LAST)}
    named = {
        role: name if name and name not in layout.columns else "" for role, name in bounds.items()
    }
    return Found(table, job_columns(rest, {**asked, **named}, reading, optional=True), layout)


def _has_bounds(table: Table, asked: Mapping[str, str | None]) -> bool:
    """Whether longer headings, such as "Available to", name the ends."""
    if not any(loose_role(name)[0] in LAST for name in table.frame.columns):
        return False
    roles = job_columns(table, asked, Reading(), optional=True)
    last = roles.get("deadline") or roles.get("latest_start")
    if last is None or "window" in roles or is_stamp(last):
        return False
    return loose_role(last)[1] or ("release" in roles and not is_stamp(roles["release"]))


def _heed_title(table: Table, reading: Reading) -> None:
    for row in table.whole().frame.head(TITLE_ROWS).rows():
        if len(cells := set(filter(None, row))) > 1:
            return
        for title in cells:
            if ASKS_WHEN_NOT.search(title.lower().replace("'", " ")):
                reading.warnings.append(
                    f"the title says {quoted(title)}, but the times are read as those that suit;"
                    " if they are the ones that do not, give this file as `busy`"
                )


def _date_by_stamp(table: Table, reading: Reading) -> None:
    """When a form was filled in tells the year of dates that have none."""
    for name in filter(is_stamp, table.frame.columns):
        days = table.text(name).drop_nulls().str.extract(r"^(\d+[-./]\d+[-./]\d+)").drop_nulls()
        for order in (reading.date_order, "mdy", "dmy"):
            with suppress(InputError):
                if reading.near is None and len(days):
                    own = replace(reading, date_order=order, notes=[])
                    times = read_times(table.derived({name: days}), [name], own)[0]
                    reading.near = int(times.ticks.min())
