"""A grid of ticks, either way round, as a table with one row of headings and one row a person."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import polars as pl

from slotfit.model.errors import InputError
from slotfit.model.wording import listed, quoted
from slotfit.reading.availability.counts import TALLY, Rows, without_counts
from slotfit.reading.cells.dates import ENGLISH, read_weekday
from slotfit.reading.cells.headings import (
    KNOWN,
    WHEN_WORDS,
    is_group,
    is_known,
    is_name,
    is_stamp,
    key,
    mentions,
)
from slotfit.reading.cells.lists import phrase_within, read_item
from slotfit.reading.cells.marks import SAY_WHAT, as_usual, is_tick, read_mark
from slotfit.reading.cells.phrases import LONGEST, Phrase
from slotfit.reading.cells.table import Table, unique_names
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import MIDNIGHT

TITLE_ROWS, HEADING_ROWS, SAMPLE = 12, 3, 30
MOST_TICKS = 5


class HeadingRows(NamedTuple):
    top: int
    bottom: int
    headings: dict[int, str]
    """The heading of each column that stands for a time, by column number."""


def as_grid(table: Table, reading: Reading) -> Table | None:
    """Return a grid of ticks with one row for each person, or None if the table is no grid."""
    cells = table.whole()
    frame = pl.DataFrame([column for column in cells.frame if column.count()])
    rows: Rows = _in_usual_words(frame.head(TITLE_ROWS + SAMPLE).rows(), reading)
    block = _headings(rows, transposed=False)
    if block and not _numbers_people(rows, block):
        grid = _flattened(frame.rows(), block, reading)
        return replace(table, frame=grid, place=lambda row: cells.place(block.bottom + row))
    top = next((k for k, row in enumerate(rows) if len(set(row) - {None}) > 1), 0)
    if top and not rows[top - 1][0] and any(rows[top - 1]):
        top -= 1
    if not rows or not _may_be_people(rows[top]):
        return None
    # Try the first rows before transposing a long table. Those rows may have no ticks at all.
    if not _headings(list(zip(*rows[top:], strict=True)), transposed=True, unticked=True):
        _warn_of_unknown_ticks(rows[top + 1 :], reading)
        return None
    rows = [column.to_list() for column in frame.slice(top)]
    usual = _in_usual_words(rows, reading)
    transposed = _headings(usual, transposed=True)
    if not transposed:
        return None
    answers = (cell for row in usual[transposed.bottom :] for cell in row[1:] if cell)
    if is_stamp(rows[0][0] or "") and not all(map(is_tick, answers)):
        return None  # The table is a form with questions of yes or no.
    grid = _flattened(rows, transposed, reading)
    grid = grid.rename({grid.columns[0]: "name"})
    names = grid["name"]
    return replace(table, frame=grid, place=lambda row: f"under {quoted(names[row] or '')}")


def _in_usual_words(rows: Rows, reading: Reading) -> Rows:
    if not reading.costs:
        return rows
    return [[cell and as_usual(cell, reading) for cell in row] for row in rows]


def _has_times_on_the_left(rows: Rows) -> bool:
    phrases = [read_item(row[0]) for row in rows if row[0]]
    return 2 * sum(bool(p and not p.numbers) for p in phrases) > len(phrases)


def _numbers_people(rows: Rows, block: HeadingRows) -> bool:
    """Tell whether headings 1, 2, 3 number people, as they do if times label the rows."""
    is_numbered = all(map(str.isdecimal, block.headings.values()))
    return is_numbered and _has_times_on_the_left(rows[block.bottom :])


def _warn_of_unknown_ticks(rows: Rows, reading: Reading) -> None:
    """Warn of columns beside times that share a few words, which may be people's answers."""
    columns = [set(filter(None, cells)) for cells in zip(*rows, strict=True)][1:]
    used = set[str]().union(*columns)
    is_shared = len(used) <= MOST_TICKS and len(used) < sum(map(len, columns))
    unknown = sorted(word for word in used if not is_tick(word))
    if is_shared and unknown and not any(map(read_item, unknown)) and _has_times_on_the_left(rows):
        reading.warn(f"{listed(unknown)} are not read as ticks; if they are, {SAY_WHAT}")


def _may_be_people(row: Sequence[str | None]) -> bool:
    names = [cell for cell in row[1:] if cell and not mentions(cell, WHEN_WORDS)]
    # A numbered heading, such as "Person 1", may stand for somebody's name.
    names = [cell for cell in names if not re.search(r"(\d| [A-Z])$", cell)]
    return not any(key(cell) in KNOWN - {"count", "available"} or is_name(cell) for cell in names)


def _headings(rows: Rows, *, transposed: bool, unticked: bool = False) -> HeadingRows | None:
    """Find the heading rows: those that name the most times and have ticks below them."""
    blocks = []
    ticked = {k for row in rows for k, cell in enumerate(row) if cell and read_mark(cell) == "yes"}
    loose = set() if transposed else ticked
    for top in range(min(1 if transposed else TITLE_ROWS, len(rows))):
        for bottom in range(top + 1, min(top + HEADING_ROWS + 1, len(rows))):
            joined = _joined(rows[top:bottom]).items()
            found = {k: text for k, text in joined if _phrase(text, loosely=k in loose)}
            body = list(filter(None, (row[k] for row in rows[bottom:][:SAMPLE] for k in found)))
            if not all(any(row[k] for k in found) for row in rows[top:bottom]):
                continue
            ticks = sum(is_tick(cell) or bool(TALLY.fullmatch(cell)) for cell in body)
            if 2 * ticks >= len(body) and (unticked or any(map(_is_yes, body))):
                blocks.append(HeadingRows(top, bottom, found))
    blocks = [block for block in blocks if _is_header(rows, block)]
    return max(blocks, key=lambda b: (len(b.headings), b.bottom - b.top, -b.top), default=None)


def _phrase(heading: str, *, loosely: bool = True) -> Phrase | None:
    """Read the time in a heading. If `loosely`, other words, such as a room, may stand by it."""
    whole = read_item(heading)
    if whole or not loosely or len(heading) > LONGEST:
        return whole
    within = phrase_within(heading)[0]
    return within if within and within.day and within.start else None


def _is_yes(cell: str) -> bool:
    return is_tick(cell) and read_mark(cell) != "no"


def _is_header(rows: Rows, block: HeadingRows) -> bool:
    """Tell whether a block is really headings, and not data that holds times or numbers."""
    phrases = [_phrase(text) or Phrase() for text in block.headings.values()]
    above = [row[k] for row in rows[: block.top] for k in block.headings]
    corner = rows[block.bottom - 1][0] or ""
    is_labelled = not corner or is_name(corner) or is_known(corner) or mentions(corner, WHEN_WORDS)
    if not is_labelled and any(is_name(row[0] or "") for row in rows[: block.bottom - 1][-1:]):
        return False  # This row holds the first person's own times.
    last = list(filter(None, (rows[block.bottom - 1][k] for k in block.headings)))
    if any(cell for k, cell in enumerate(rows[block.bottom - 1]) if k not in block.headings):
        upper = _joined(rows[block.top : block.bottom - 1]) if block.bottom > block.top + 1 else {}
        if phrases == [_phrase(upper.get(k, "")) for k in block.headings]:
            return False  # This row adds nothing to the times above, so it is a person's answers.
    if all(map(is_tick, last)) and (not is_labelled or all(map(read_mark, last))):
        # A row of ticks is a person's answers, except for the slots 0 and 1 in the first row.
        return last == ["0", "1"] and is_labelled and block.bottom == 1
    if not any(phrase.numbers and not phrase.day for phrase in phrases):
        return len(phrases) > 1 or not any(above)
    numbers = [phrase.numbers for phrase in phrases]
    drops = [(a, b) for a, b in pairwise(numbers) if a >= b]
    # The numbers must rise, but hours may drop once, from 12 to 1.
    is_rising = not drops or (len(drops) == 1 and (12,) >= drops[0][0] > drops[0][1])
    return is_labelled and len(numbers) > 1 and is_rising and not any(above)


def _joined(rows: Rows) -> dict[int, str]:
    """Join each column's headings. Above the last row, a blank stands for the cell before it."""
    joined, parts = {}, [""] * len(rows)
    for k in range(1, len(rows[0])):
        own = [row[k] or "" for row in rows]
        if not any(own):
            continue
        end = read_item(own[-1])
        if not (end and end.day and end.start):  # Keep 00:00 if the rows are a start and an end.
            own[:-1] = [re.sub(MIDNIGHT, "", cell) for cell in own[:-1]]
        if rows[1:] and re.fullmatch(r"[^\W\d]+\.? \d\d?", own[1]):
            own[0] = _as_month(own[0])
        first = next(level for level, cell in enumerate(own) if cell)
        parts = parts[:first] + own[first:]
        cells = list(dict.fromkeys(" ".join(part.split()) for part in parts if part))
        phrases = zip(cells, map(read_item, cells), strict=True)
        timed = [cell for cell, p in phrases if p and p.start and not p.numbers]
        days = " ".join(cell for cell in cells if cell not in timed)
        joined[k] = f"{days} {' - '.join(timed)}".strip()
        is_number = days and not timed and cells[-1].isdecimal() and not read_item(joined[k])
        if is_number and len(cells) > 1 and re.search(r"\d|day", cells[-2]):
            joined[k] += ":00"
    return joined | _with_hours(joined)


def _as_month(cell: str) -> str:
    """Restore a month like "May 2026", which a spreadsheet saves as a date or as May-26."""
    found = re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])-01", cell)
    if found:
        return f"{ENGLISH['months'][int(found[2]) - 1].title()} {found[1]}"
    found = re.fullmatch(r"([^\W\d]{3,4})-(\d\d)", cell)
    return f"{found[1]} 20{found[2]}" if found else cell


def _with_hours(headings: dict[int, str]) -> dict[int, str]:
    """Read `Mon 9, Mon 10` as hours: two Mondays cannot be a day apart."""
    found = {k: re.fullmatch(r"([^\W\d_]+)[ _-]?(\d\d?)", text) for k, text in headings.items()}
    parts = {k: (m[1], int(m[2])) for k, m in found.items() if m and read_weekday(m[1]) is not None}
    if not any(a[0] == b[0] and 0 < b[1] - a[1] < 7 for a, b in pairwise(parts.values())):
        return {}
    return {k: f"{day} {hour}:00" for k, (day, hour) in parts.items()}


def _flattened(rows: Rows, block: HeadingRows, reading: Reading) -> pl.DataFrame:
    top, bottom, times = block
    seen: set[str] = set()
    for text in times.values():
        if text in seen:
            raise InputError(
                f"the time {quoted(text)} is in the grid twice; head each with its day and its"
                " times, like 2026-05-04 09:00-12:00 or Monday 9:00"
            )
        seen.add(text)
    above = {rows[top - 1][k] for k in times} - {None}
    if top and len(above) > 1:
        raise InputError(
            f"the heading {quoted(min(map(str, above)))} is not understood; write days like"
            " 2026-05-04 or Monday, or delete its row"
        )
    others = [
        " ".join(dict.fromkeys(filter(None, cells)))
        for cells in zip(*rows[top:bottom], strict=True)
    ]
    firsts = (read_item(row[0] or "") or Phrase() for row in rows[bottom:])
    if all(p.start and not p.day and not p.numbers for p in firsts) and not is_group(others[0]):
        others[0] = "time"  # The grid is one person's timetable. The class 7A is not 7 am.
    elif not others[0] or (mentions(others[0], WHEN_WORDS) and not is_name(others[0])):
        others[0] = "" if any(map(is_name, others)) else "name"
    names = unique_names([times.get(k, other) for k, other in enumerate(others)])
    reading.notes[:] = [note for note in reading.notes if not note.endswith("above the header")]
    body = without_counts(rows[bottom:], list(times), reading)
    frame = pl.DataFrame(body, dict.fromkeys(names, pl.String), orient="row")
    return pl.DataFrame([c for c in frame if c.count() or not c.name.startswith("column ")])
