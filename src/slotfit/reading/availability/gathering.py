"""Combine each cell with its heading and its row, to list the windows one by one."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import refuse
from slotfit.model.time import DAY, NEVER
from slotfit.model.time.cycles import as_ends
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import listed, quoted
from slotfit.reading.availability.layouts import Layout
from slotfit.reading.availability.moments import NOT_UNDERSTOOD, times_of
from slotfit.reading.cells.lists import ITEM, combined, read_list, under
from slotfit.reading.cells.marks import (
    choice_in,
    is_tick,
    read_mark,
    read_rank,
    stated_cost,
    tick_costs,
    without_remarks,
)
from slotfit.reading.cells.phrases import Phrase
from slotfit.reading.cells.table import Table
from slotfit.reading.options import NO, Reading
from slotfit.reading.tables.column_types import without_midnight


class FoundWindows(NamedTuple):
    """The windows found in a table. Each field has one value for each window."""

    row: Ints
    """The row of the table that the window came from."""
    start: Times
    end: Times
    cost: Ints | None = None
    """The window's cost, made whole by `Reading.cost_scale`, or NO if the time is refused."""
    tick: Ints | None = None
    """In a grid of ticks, the column of the layout that the window came from."""

    def take(self, rows: Ints | Mask) -> "FoundWindows":
        rows = np.arange(len(self.row))[rows]
        cost, tick = (None if each is None else each[rows] for each in (self.cost, self.tick))
        return FoundWindows(self.row[rows], self.start.take(rows), self.end.take(rows), cost, tick)

    def possible(self) -> "FoundWindows":
        """Return the windows without those that are refused."""
        if self.cost is None:
            return self
        kept = self.take(self.cost != NO)
        return kept if (self.cost > 0).any() else kept._replace(cost=None)


def row_by_row(start: Times | None, end: Times, *, skip_blank: bool) -> FoundWindows:
    """Make a window of each row. With `skip_blank`, a row that has neither time gives none."""
    size = len(end.ticks)
    if start is None:
        start = Times(np.zeros(size, np.int64), end.describe, None, missing=np.ones(size, bool))
    rows = FoundWindows(np.arange(size), start, end)
    if skip_blank and start.missing is not None and end.missing is not None:
        return rows.take(~(start.missing & end.missing))
    return rows


def end_ticks(end: Times, blank: int = NEVER) -> Ints:
    """Return the ends in ticks. A whole day ends at midnight, and an empty cell at `blank`."""
    ticks = as_ends(end).ticks
    if end.whole_day is not None:
        ticks = np.where(end.whole_day, end.ticks + DAY, ticks)
    return ticks if end.missing is None else np.where(end.missing, blank, ticks)


def gather(
    table: Table, layout: Layout, size: Any, reading: Reading, *, busy: bool
) -> FoundWindows:
    """List all times on offer, with the cost NO where a column of ticks offers one to nobody.

    A start without an end lasts `size`. If `busy`, the table lists times that are taken.
    """
    names = list(layout.headings)
    cells = {name: without_midnight(table.text(name)).to_list() for name in layout.columns}
    for first, last in layout.ends.items():
        cells[first] = list(map(_as_range, cells[first], cells[last]))
    texts = {text for name in names for text in cells[name] if text}
    stated = {text for text in texts if stated_cost(text, reading) is not None}
    only_ticks = all(is_tick(text) or not read_list(text) for text in texts - stated)
    hours = {
        name: {t for t in set(cells[name]) - stated if t and _is_time(t, heading, only_ticks)}
        for name, heading in layout.headings.items()
    }
    ticks = {text for name in names for text in set(cells[name]) - hours[name] if text}
    cost_of = tick_costs(ticks, reading, busy=busy)
    remarked = [t for t in texts - stated if without_remarks(t) != t and read_rank(t) is None]
    if remarked:
        reading.warn(
            f"remarks in brackets are not heeded, as in {quoted(min(remarked))}; `tick` can give"
            " a tick with a remark its own cost"
        )
    if size is None and names[1:] and all(map(str.isdecimal, names)):
        reading.warn(
            f"the headings {listed(names, most=3)} are taken for times; if so, give `slot`, and if"
            " they number people or things, swap the rows and columns or head them with times"
        )
    choices = [choice_in(name) or 0 for name in names]
    if len(set(choices) - {0}) == len(names) > 1:
        reading.note("a first choice costs 1, a second 2, and so on")
    else:
        choices = [0] * len(names)
    beside = [[Phrase()]] * table.frame.height
    if layout.beside:
        beside = _parts_beside(table, layout.beside, cells, names)
    number: dict[Phrase, int] = {}
    found: list[tuple[int, int, int, int]] = []
    faults = np.zeros((table.frame.height, len(names)), bool)
    for column, (name, heading) in enumerate(layout.headings.items()):
        # Times that nobody ticked still tell how the others are written.
        is_telling = heading != Phrase() if only_ticks else heading.day and heading.day.dates
        if not layout.beside and is_telling and len(faults):
            found.append((0, column, number.setdefault(heading, len(number)), NO))
        elif is_telling and only_ticks and reading.for_rota:
            offered = dict.fromkeys(combined(other, heading) for own in beside for other in own)
            found += [(0, column, number.setdefault(p, len(number)), NO) for p in offered if p]
        read = {
            text: _cell(text, heading, None if text in hours[name] else cost_of.get(text), reading)
            for text in filter(None, set(cells[name]))
        }
        for row, text in enumerate(cells[name]):
            own, cost = read.get(text or "", ([], NO))
            cost += choices[column] * reading.cost_scale
            for phrase in (p and combined(other, p) for p in own for other in beside[row]):
                if phrase is None:
                    faults[row, column] = True
                else:
                    found.append((row, column, number.setdefault(phrase, len(number)), cost))

    def describe_fault(k: int) -> str:
        row, name = k // len(names), names[k % len(names)]
        return table.describe(name)(row) + _bad_item(cells[name][row], layout.headings[name])

    refuse(faults.ravel(), describe_fault, NOT_UNDERSTOOD)
    rows, columns, index, costs = np.array(found, np.int64).reshape(-1, 4).T

    def describe(k: int) -> str:
        return table.describe(names[columns[k]])(int(rows[k]))

    start, end = times_of(list(number), index, describe, size, reading)
    windows = FoundWindows(rows, start, end, costs, columns if only_ticks else None)
    order = np.argsort(rows, kind="stable")
    return windows.take(order if only_ticks else order[costs[order] != NO])


def _as_range(start: str | None, end: str | None) -> str | None:
    if all(not text or (read_mark(text) and not text.isdecimal()) for text in (start, end)):
        return start or end
    return f"{start or '?'} - {end or '?'}"


def _is_time(text: str, heading: Phrase, only_ticks: bool) -> bool:
    """Tell whether a number in a cell is a time, and not a tick or a rank."""
    rank = read_rank(text)
    if rank is None or heading == Phrase():
        return rank is not None
    if only_ticks or not rank:
        return False
    return not heading.start or any(under(heading, each) for each in read_list(text) or ())


def _cell(
    text: str, heading: Phrase, cost: int | None, reading: Reading
) -> tuple[Sequence[Phrase | None], int]:
    """Return a cell's windows and their cost. A tick comes with `cost`; a bad time gives None."""
    if cost == NO:
        return [], NO
    if cost is not None:
        return [None if heading == Phrase() else heading], cost
    text = ITEM.sub(lambda m: "" if stated_cost(m[0].strip(), reading) == NO else m[0], text)
    phrases = read_list(text)
    return [under(heading, phrase) for phrase in phrases] if phrases else [None], 0


def _bad_item(text: str | None, heading: Phrase) -> str:
    """Return words that name the faulty item of a list, since messages shorten a long cell."""
    items = [item.strip() for item in ITEM.findall(text or "") if item.strip()]
    for item in items:
        phrases = read_list(item)
        if not phrases:
            return f", at {quoted(item)}" if len(items) > 1 else ""
        if heading.end and not all(under(heading, phrase) for phrase in phrases):
            return f", where {quoted(item)} does not lie within the heading"
    return ""


def _parts_beside(
    table: Table, name: str, cells: dict[str, list[str | None]], names: list[str]
) -> list[list[Phrase]]:
    read = {
        t: [] if read_mark(t) in ("no", "busy") else read_list(t) for t in set(cells[name]) if t
    }
    is_needed = [any(cells[other][row] for other in names) for row in range(table.frame.height)]
    parts = [read[text] if text else None for text in cells[name]]
    refuse(
        np.array([p is None for p in parts], bool)
        & (is_needed | table.cells(name).is_not_null().to_numpy()),
        lambda row: table.describe(name)(row) + _bad_item(cells[name][row], Phrase()),
        "no day or time to go with the rest of its row; write it like Monday or 09:00-10:00",
    )
    return [part or [] for part in parts]
