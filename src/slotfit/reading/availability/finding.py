"""Find a table's times: in columns of starts and ends, in lists, or in a grid of ticks."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import polars as pl

from slotfit.model.errors import InputError
from slotfit.model.time.parsing.durations import plain_number
from slotfit.model.wording import listed, quoted
from slotfit.reading.availability.grids import TITLE_ROWS, as_grid
from slotfit.reading.availability.layouts import ASKS_WHEN_NOT, Layout, find_layout
from slotfit.reading.cells.columns import read_times
from slotfit.reading.cells.dates import tokens
from slotfit.reading.cells.headings import (
    CLOSING,
    DEADLINES,
    HEADINGS,
    OPENING,
    is_stamp,
    key,
    keys,
    loose_role,
    says_day,
    words,
)
from slotfit.reading.cells.lists import phrase_within, read_list
from slotfit.reading.cells.phrases import Phrase
from slotfit.reading.cells.table import Table, unique_names
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import holds, sample
from slotfit.reading.tables.roles import LAST, job_columns, named_column

SAMPLE = 200
ANSWER_IDS = keys("response id, respondent id")
OF_THE_ANSWER = keys("start date, end date, duration")


class FoundTimes(NamedTuple):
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
) -> FoundTimes:
    """Find a table's times. If `sure`, each row is a window, so a start needs no end."""
    if not windows and any(asked.get(role) for role in LAST):
        return FoundTimes(table, job_columns(table, asked, reading))
    given = table
    table = _as_answers(table, reading)
    due = [name for name in table.frame.columns if key(name) in DEADLINES]
    first = table.frame.columns[0]
    # A heading such as "To" with no times under it may be the label of a grid's row.
    may_be_grid = all(len(sample(table, name)) and not holds(table, name) for name in due)
    if sure and not asked.get("id"):  # The header may be like `Date,Start,End,Ana,Bo`.
        may_be_grid |= says_day(first) or key(first) in keys(HEADINGS["start"])
    grid = as_grid(table, reading) if may_be_grid else None
    if grid:
        table, due = grid, []
    layout = None if due or grid or windows else _several_pairs(table)
    if not windows and not layout and (due or (not grid and _has_bounds(table, asked))):
        columns = job_columns(table, asked, reading, optional=optional)
        as_hours = sure if size is None else plain_number(size) is None
        layout = _pair_with_days(table, columns, as_hours=as_hours)
        if not layout:
            return FoundTimes(table, columns)
    names = table.frame.columns
    taken = {named_column(names, role, name) for role, name in asked.items() if name}
    free = [name for name in names if name not in taken or name == names[0]]
    layout = layout or find_layout(table, free, windows, reading, sure=sure, busy=busy)
    if layout is None:
        return FoundTimes(table, job_columns(table, asked, reading, optional=optional))
    _date_by_stamp(table, reading)
    if not busy:
        _heed_title(given, reading)
    rest = table.derived({name: table.cells(name) for name in names if name not in layout.columns})
    bounds = {role: asked.get(role) for role in ("release", *LAST)}
    named = {
        role: name if name and name not in layout.columns else "" for role, name in bounds.items()
    }
    return FoundTimes(table, job_columns(rest, {**asked, **named}, reading, optional=True), layout)


def _has_bounds(table: Table, asked: Mapping[str, str | None]) -> bool:
    """Tell whether longer headings, such as "Available to", name the ends of the windows."""
    if not any(loose_role(name)[0] in LAST for name in table.frame.columns):
        return False
    roles = job_columns(table, asked, Reading(), optional=True)
    last = roles.get("deadline") or roles.get("latest_start")
    if last is None or "window" in roles or is_stamp(last):
        return False
    return loose_role(last)[1] or ("release" in roles and not is_stamp(roles["release"]))


def _heed_title(table: Table, reading: Reading) -> None:
    for row in table.whole().frame.head(TITLE_ROWS).rows():
        cells = set(filter(None, row))
        if len(cells) > 1:
            return
        for title in cells:
            if ASKS_WHEN_NOT.search(title.lower().replace("'", " ")):
                reading.warn(
                    f"the title says {quoted(title)}, but the times are read as those that suit;"
                    " if they are the ones that do not, give this file as `busy`"
                )


def _date_by_stamp(table: Table, reading: Reading) -> None:
    """Set `reading.near` to when a form was filled in, which tells the year of its dates."""
    for name in filter(is_stamp, table.frame.columns):
        days = table.text(name).drop_nulls().str.extract(r"^(\d+[-./]\d+[-./]\d+)").drop_nulls()
        for order in (reading.date_order, "mdy", "dmy"):
            with suppress(InputError):
                if reading.near is None and len(days):
                    own = replace(reading, date_order=order, notes=[])
                    times = read_times(table.derived({name: days}), [name], own)[0]
                    reading.near = int(times.ticks.min())


def _several_pairs(table: Table) -> Layout | None:
    """Find pairs of columns like `Monday from, Monday to, ...` or `start 1, end 1, ...`."""
    starts, ends = (_by_other_words(table, side) for side in (OPENING, CLOSING))
    said = {rest: phrase_within(rest.title())[0] or Phrase() for rest in starts if rest in ends}
    found = [rest for rest in said if said[rest].day or any(map(str.isdigit, rest))]
    if len(found) < 2:
        return None
    headings = {starts[rest]: Phrase(said[rest].day) for rest in found}
    return Layout(headings, ends={starts[rest]: ends[rest] for rest in found})


def _by_other_words(table: Table, side: frozenset[str]) -> dict[str, str]:
    found = {}
    for name in table.frame.columns:
        own = tokens(words(name))
        if side.intersection(own):
            found[" ".join(word for word in own if word not in side)] = name
    return found


def _pair_with_days(table: Table, columns: Mapping[str, str], *, as_hours: bool) -> Layout | None:
    """Find a start and an end beside lists of days, or, if `as_hours`, 9 and 17 beside a day."""
    start, end, day = (columns.get(role) for role in ("release", "deadline", "day"))
    if not start or not end or start == end or "end_day" in columns:
        return None
    is_hours = as_hours and holds(table, start) == holds(table, end) == "numbers"
    for name in [day] if day else filter(says_day, table.frame.columns):
        lists = [read_list(text) or [] for text in table.text(name).head(SAMPLE).drop_nulls()]
        days = [each for each in lists if each and all(p.day and not p.start for p in each)]
        is_times = holds(table, start) == "times"
        if days and (is_hours or (is_times and max(map(len, days)) > 1)):
            return Layout({start: Phrase()}, name, {start: end})
    return None


def _as_answers(table: Table, reading: Reading) -> Table:
    """Merge a survey's heading rows, and mark its "Start Date" and "End Date" as timestamps.

    Those say when somebody filled in the form. Any other table is returned as it is.
    """
    names, found = table.frame.columns, set(map(key, table.frame.columns))
    if found.isdisjoint(ANSWER_IDS) or not found.issuperset(OF_THE_ANSWER[:2]):
        return table
    ids = table.text(next(name for name in names if key(name) in ANSWER_IDS)).head(2)
    skipped = 0
    if len(ids) and key(ids[0]) in ANSWER_IDS:  # This row has the questions in full.
        names = [full or code for code, full in zip(names, table.frame.row(0), strict=True)]
        skipped = 1
    elif len(ids) and ids[0] is None:  # This row has the options of each question.
        questions = pl.Series([None if n.startswith("column ") else n for n in names])
        parts = zip(questions.forward_fill(), table.frame.row(0), strict=True)
        names = [" - ".join(map(str, filter(None, each))) for each in parts]
        skipped = 1
    skipped += sum(ids.str.starts_with("{").fill_null(False))  # Skip a row of JSON metadata too.
    stamps = [name for name in names if key(name) in OF_THE_ANSWER]
    reading.note(f"{listed(stamps)} taken to tell when the answers were given")
    frame = table.frame.slice(skipped)
    frame.columns = unique_names([f"timestamp: {n}" if n in stamps else n for n in names])
    return replace(table, frame=frame, place=lambda row: table.place(row + skipped), all_rows=None)
