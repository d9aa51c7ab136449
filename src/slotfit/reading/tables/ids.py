"""What the jobs are called, and which column names the people."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from slotfit.model.errors import Doubt, refuse
from slotfit.model.wording import listed, nouns, phrase, quoted
from slotfit.reading.cells.headings import is_group, is_name, is_stamp, key, says_who, words
from slotfit.reading.cells.marks import is_tick
from slotfit.reading.cells.table import Table, computed, duplicates
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import holds
from slotfit.reading.tables.roles import named_column

FULL_NAME = "first and last name"
NAME_PARTS = (
    r"^(your )?((first|given) ?name|vorname|prénom)$",
    r"^(your )?((last|family) ?name|surname|nachname|nom)$",
)
COUNT = re.compile(r"\b(many|count|total|anzahl|aantal|nombre|(number|no) of)\b|\b(de|of) \w+s$")
SAME_ROWS = "Some rows agree under {}. Are they one {nouns.job}'s possible times?"


def read_ids(
    table: Table, columns: dict[str, str], reading: Reading, *, chosen: bool, of_people: bool
) -> pl.Series:
    """Return each job's id, and remove an unusable id column from `columns`.

    The column is `chosen` if the user named it. In a table `of_people`, rows may share a name.
    """
    if "id" in columns:
        column = columns["id"]
        ids = table.text(column).alias("id")
        if not ids.has_nulls() and _all_different(ids):
            return ids
        if chosen or key(column).endswith("id") or "after" in columns:
            _refuse_bad_ids(table, column, of_people=of_people)
        twice = duplicates(ids.head(10_000))
        if twice:
            reading.warn(
                f"rows with the same name, as {listed(twice, most=3)}, are separate {nouns.jobs};"
                f" if they are windows of one, give {quoted(column)} as `one_per`"
            )
        if of_people:
            return told_apart(ids)
        reading.note(f"column {quoted(columns.pop('id'))} does not tell all {nouns.jobs} apart")
    reading.note(f"{nouns.jobs} are numbered by row from 1; to name them by a column, give `id`")
    return pl.int_range(1, table.frame.height + 1, eager=True).cast(pl.String).alias("id")


def _refuse_bad_ids(table: Table, column: str, *, of_people: bool) -> None:
    table.require_filled(column, f"a missing id; give every {nouns.job} one")
    ids = table.text(column)

    def describe(row: int) -> str:
        first = (ids == ids[row]).arg_true()[0]
        return f"{table.describe(column)(row)} (also {table.place(first)})"

    reason = (
        f"a repeated id; give every {nouns.job} its own, name another column with `id`, or give"
        f" this one as `one_per` if the rows are windows of one {nouns.job}"
    )
    if of_people:
        reason += "; if a form was answered twice, give `last_answer`"
    question = phrase(SAME_ROWS, quoted(column))
    yes = {column: f"yes, they are one {nouns.job}"}
    no = f"no, each row is {nouns.a_job} of its own"
    doubt = Doubt(question, "one_per", yes, no, instead={"id": ""})
    refuse((~ids.is_first_distinct()).to_numpy(), describe, reason, doubt)


def _all_different(ids: pl.Series) -> bool:
    """Compare the ids by sorted hashes, which takes far less time and memory than a set."""
    hashes = np.sort(computed(ids, pl.all().hash()).to_numpy())
    return bool((hashes[1:] != hashes[:-1]).all()) or ids.n_unique() == len(ids)


def told_apart(names: pl.Series) -> pl.Series:
    """Add numbers to repeated names, as in "Ana" and "Ana (2)"."""
    given = names.fill_null("no name").to_list()
    taken, seen = set(given), Counter[str]()
    ids = []
    for name in given:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        ids.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return pl.Series("id", ids, pl.String)


def name_column(table: Table, free: Sequence[str]) -> str | None:
    """Find who answered a poll: under a heading like "Your name", by address, or on the left."""
    filled = [name for name in free if 2 * table.cells(name).count() > table.frame.height]
    filled = [name for name in filled if not is_count(table, name)]
    named = [name for name in filled if is_name(name)]
    mail = [name for name in filled if re.search(r"mail|username|courriel", words(name))]
    left = table.frame.columns[:2]
    if is_stamp(left[0]) or holds(table, left[0]) == "moments" or is_count(table, left[0]):
        left = [name for name in left[1:] if name in filled and _seem_names(table.text(name))]
    first = [n for n in left[:1] if n in filled and holds(table, n) in (None, "numbers")]
    if left and is_group(left[0]) and duplicates(table.cells(left[0])):
        first = [*filter(says_who, filled), *first]
    codes = {n for n in named if "id" in words(n).split() or holds(table, n) == "numbers"}
    named.sort(key=lambda name: (name != FULL_NAME, is_group(name), name in codes))
    found = named + mail + first
    # A form may call everybody "anonymous".
    return next(iter([name for name in found if table.cells(name).n_unique() > 1] or found), None)


def is_count(table: Table, column: str) -> bool:
    """Tell whether a column says how many and not who, as numbers under "Students" do."""
    heading = words(column)
    says_so = COUNT.search(heading) or (is_name(column) and heading.endswith("s"))
    return bool(says_so) and holds(table, column) == "numbers"


def _seem_names(cells: pl.Series) -> bool:
    some = cells.head(100).drop_nulls()
    return 2 * some.n_unique() > len(some) and not any(map(is_tick, some))


def with_full_names(table: Table) -> Table:
    """Add a column of full names, if there is one of first names and one of last names."""
    names = table.frame.columns
    parts = [[name for name in names if re.search(part, words(name))] for part in NAME_PARTS]
    if FULL_NAME in names or not all(parts):
        return table
    first, last = (table.text(columns[0]).fill_null("") for columns in parts)
    full = (first + " " + last).str.strip_chars().replace("", None)
    return replace(table, frame=table.frame.hstack([full.alias(FULL_NAME)]))


def with_parts(heading: str) -> list[str]:
    return [heading, *filter(None, heading.split("+"))] if "+" in heading else [heading]


def is_joined(table: Table, heading: str) -> bool:
    """Tell whether a heading joins columns, as "Family+Teacher" does, and is no column itself."""
    return "+" in heading and words(heading) not in map(words, table.frame.columns)


def with_joined(table: Table, heading: str) -> Table:
    """Add a column like "Family+Teacher", whose cells are like "Adams / Holm"."""
    parts = [named_column(table.frame.columns, "id", part.strip()) for part in heading.split("+")]
    cells = [pl.lit(table.text(name)) for name in parts]
    joined = pl.select(pl.concat_str(cells, separator=" / ", ignore_nulls=True).replace("", None))
    return replace(table, frame=table.frame.hstack([joined.to_series().alias(heading)]))
