"""A poll that gives no times: its columns of ticks are shifts with names, such as "Lab 3"."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import polars as pl

from slotfit.model.wording import listed, quoted
from slotfit.reading.availability.counts import without_counts
from slotfit.reading.availability.finding import FoundTimes
from slotfit.reading.availability.layouts import Layout
from slotfit.reading.cells.headings import is_name, is_stamp, key, keys, words
from slotfit.reading.cells.lists import PART_OF_DAY, phrase_within, read_item, read_list
from slotfit.reading.cells.marks import as_usual, is_tick, read_mark, read_rank
from slotfit.reading.cells.names import names_in_cell
from slotfit.reading.cells.phrases import Phrase
from slotfit.reading.cells.table import Table, unique_names
from slotfit.reading.options import Reading
from slotfit.reading.tables.roles import named_column

SHIFT_WORDS = keys("shift, shifts, slot, task, duty, session, station, schicht")
REMARKS = re.compile(r"comment|note|remark|anything|other")


def shifts_by_name(
    table: Table, named: Sequence[str], aside: Collection[str], reading: Reading
) -> FoundTimes | None:
    """Read a poll without times, or return None. Shift k gets the time from k to k + 1.

    The shifts are the `named` columns, or else all columns of ticks that are not set `aside`.
    """
    if key(table.frame.columns[0]) in SHIFT_WORDS and table.frame.width > 1:
        table = _transposed(table)
    names = [name for name in table.frame.columns if not is_stamp(name)]
    first = (cell for name in names for cell in table.text(name).drop_nulls().head(3))
    if any(map(_is_clock_time, [*names, *first])):
        return None
    columns = (own for name in table.frame.columns for own in _as_ticks(table, name, named))
    texts = pl.DataFrame({column.name: column for column in columns})
    table = replace(table, frame=texts)
    names = texts.columns
    shifts = list(dict.fromkeys(name for each in named for name in _named(names, each)))
    shifts = shifts or _columns_of_ticks(table, aside, reading)
    if not shifts or all(own and own.day for own in map(read_item, shifts)):
        return None
    reading.note(f"the poll gives no times, so the shifts are {listed(shifts)}")
    rows = without_counts(texts.rows(), list(map(names.index, shifts)), reading)
    table = replace(table, frame=pl.DataFrame(rows, texts.schema, orient="row"))
    return FoundTimes(table, {}, Layout({n: Phrase(numbers=(k,)) for k, n in enumerate(shifts)}))


def has_no_times(found: FoundTimes) -> bool:
    """Tell whether what was taken for times only names shifts, as "Lab 3" and "Morning" do."""
    table, _, layout = found
    if layout is None or layout.beside:
        return False

    def is_untimed(name: str, heading: Phrase) -> bool:
        if heading.numbers and not heading.day:
            return any(map(str.isalpha, name))
        cells = [cell for cell in table.text(name).drop_nulls().unique() if not is_tick(cell)]
        return not any(map(read_list, cells)) and (heading == Phrase() or bool(cells))

    return any(is_untimed(name, heading) for name, heading in layout.headings.items())


def _is_clock_time(text: str) -> bool:
    phrase = phrase_within(text)[0]
    return bool(phrase and phrase.start and (phrase.day or not phrase.numbers))


def _as_ticks(table: Table, name: str, named: Sequence[str]) -> list[pl.Series]:
    """Turn a column of lists such as "Morning, Evening" into a column of ticks for each item."""
    cells = table.text(name).alias(name)
    lists = [names_in_cell(cell, ";|,") for cell in cells]
    items = dict.fromkeys(item for own in lists for item in own if not is_tick(item))
    is_listing = all(PART_OF_DAY.search(item) and len(item.split()) < 5 for item in items)
    is_named = words(name) in map(words, named) and not any(
        is_tick(c) and read_mark(c) != "no" for c in cells.drop_nulls()
    )
    if not items or not (is_listing or is_named):
        return [cells]
    return [
        pl.Series(f"{name} {item}", ["yes" if item in own else None for own in lists], pl.String)
        for item in items
    ]


def _named(columns: list[str], name: str) -> list[str]:
    """Return the column `name`, or else all columns whose headings begin with it."""
    own = [column for column in columns if words(column).startswith(words(name) or "?")]
    is_whole = words(name) in map(words, columns)
    return own if own and not is_whole else [named_column(columns, "windows", name)]


def _columns_of_ticks(table: Table, aside: Collection[str], reading: Reading) -> list[str]:
    texts = {
        name: [as_usual(text, reading) for text in table.text(name).drop_nulls().unique()]
        for name in table.frame.columns[1:]
        if words(name) not in map(words, aside) and not is_stamp(name) and not is_name(name)
    }
    ticks = {name: list(filter(is_tick, own)) for name, own in texts.items()}
    # One mistyped tick must not hide a shift, and numbers beside ticks in words are no ranks.
    found = [name for name, own in ticks.items() if own and 2 * len(own) >= len(texts[name])]
    worded = [name for name in found if None in map(read_rank, ticks[name])]
    found = [n for n in found if not worded or n in worded or ticks[n] == ["0"]]
    if not found:
        return []
    later = list(texts)[list(texts).index(found[0]) :]
    empty = [name for name in later if not texts[name] and not REMARKS.search(words(name))]
    left = [name for name in later if ticks[name] and name not in found]
    if left:
        reading.warn(f"{listed(left)} may be shifts too; if so, name all with `windows`")
    return [name for name in later if name in found or name in empty]


def _transposed(table: Table) -> Table:
    first, *people = table.frame.columns
    header = dict.fromkeys(unique_names(["name", *table.text(first)]), pl.String)
    frame = pl.DataFrame([[name, *table.text(name)] for name in people], header, orient="row")
    return Table(frame, lambda row: f"under {quoted(people[row])}")
