"""A poll that gives no times: its columns of ticks are shifts with names, such as "Lab 3"."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import polars as pl

from slotfit.reading.availability.counts import without_counts
from slotfit.reading.availability.finding import Found
from slotfit.reading.availability.layouts import Layout
from slotfit.reading.cells.costs import as_usual
from slotfit.reading.cells.headings import is_name, is_stamp, key, keys, words
from slotfit.reading.cells.lists import phrase_within
from slotfit.reading.cells.marks import is_tick, read_rank
from slotfit.reading.cells.phrases import Phrase
from slotfit.reading.cells.table import Table, unique_names
from slotfit.reading.options import Reading
from slotfit.reading.tables.roles import named_column
from slotfit.wording import listed, quoted

SHIFT_WORDS = keys("shift, shifts, slot, task, duty, session, station, schicht")
REMARKS = re.compile(r"comment|note|remark|anything|other")


def shifts_by_name(
    table: Table, named: Sequence[str], aside: Collection[str], reading: Reading
) -> Found | None:
    """Shift k is given the time from k to k + 1. None if the table is no such poll.

    The shifts are the `named` columns, or else all columns of ticks that are not set `aside`.
    """
    if key(table.frame.columns[0]) in SHIFT_WORDS and table.frame.width > 1:
        table = _transposed(table)
    names = table.frame.columns
    texts = pl.DataFrame([table.text(name).alias(name) for name in names])
    answers = texts.drop([name for name in names if is_stamp(name)]).head(3).rows()
    if any(_is_clock_time(cell) for row in [names, *answers] for cell in row if cell):
        return None
    shifts = list(dict.fromkeys(name for each in named for name in _named(names, each)))
    if not (shifts := shifts or _columns_of_ticks(table, aside, reading)):
        return None
    reading.notes.append(f"the poll gives no times, so the shifts are {listed(shifts)}")
    rows = without_counts(texts.rows(), list(map(names.index, shifts)), reading)
    table = replace(table, frame=pl.DataFrame(rows, texts.schema, orient="row"))
    return Found(table, {}, Layout({n: Phrase(numbers=(k,)) for k, n in enumerate(shifts)}))


def has_no_times(found: Found) -> bool:
    """Whether ticks stand under headings like "Lab 3" or "Bar", whose numbers are no times."""
    table, _, layout = found
    return bool(layout and not layout.beside) and all(
        not heading.day
        and (heading.numbers or not heading.start)
        and any(map(str.isalpha, name))
        and (heading.numbers or all(map(is_tick, table.text(name).drop_nulls().unique())))
        for name, heading in (layout.headings.items() if layout else ())
    )


def _is_clock_time(text: str) -> bool:
    phrase = phrase_within(text)[0]
    return bool(phrase and phrase.start and (phrase.day or not phrase.numbers))


def _named(columns: list[str], name: str) -> list[str]:
    """The column `name`, or else all whose headings begin with it."""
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
    if not (found := worded or found):
        return []
    later = list(texts)[list(texts).index(found[0]) :]
    empty = [name for name in later if not texts[name] and not REMARKS.search(words(name))]
    if left := [name for name in later if ticks[name] and name not in found]:
        reading.warnings.append(f"{listed(left)} may be shifts too; if so, name all with `windows`")
    return [name for name in later if name in found or name in empty]


def _transposed(table: Table) -> Table:
    first, *people = table.frame.columns
    header = dict.fromkeys(unique_names(["name", *table.text(first)]), pl.String)
    frame = pl.DataFrame([[name, *table.text(name)] for name in people], header, orient="row")
    return Table(frame, lambda row: f"under {quoted(people[row])}")
