"""What jobs without an id are called where a person reads of them."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import polars as pl

from slotfit.model.model import People
from slotfit.reading.cells.headings import is_stamp
from slotfit.reading.jobs.job_table import JobTable
from slotfit.reading.tables.column_types import ADDRESS, NO_WORDS, YES_WORDS, holds, sample


def labels_of(found: JobTable, people: People | None) -> Sequence[str] | None:
    """Label jobs without an id by their people or by a column of text, if there is either."""
    table = found.jobs
    names = table.frame.columns

    def is_text(name: str) -> bool:
        cells = sample(table, name)
        if cells.dtype != pl.String or not len(cells) or cells.str.contains(ADDRESS).any():
            return False
        are_ticks = cells.str.to_lowercase().is_in([*YES_WORDS, *NO_WORDS]).all()
        return not (are_ticks or is_stamp(name) or holds(table, name))

    column = next((name for name in names if name not in found.used and is_text(name)), None)
    if column is None:
        return _Labels(pl.Series([None] * len(found.ids)), people, False) if found.people else None
    leads = not {*names[: names.index(column)]} & {*found.people}
    return _Labels(table.cells(column), people, leads)


class _Labels(Sequence[str]):
    """Each job's people, or else its text. They are worked out only when one is shown.

    Jobs of the same people get their text too, if its column `leads` those of people, as a family
    does before a teacher. Jobs that are still alike get their numbers.
    """

    def __init__(self, texts: pl.Series, people: People | None, leads: bool) -> None:
        self._texts, self._people, self._leads = texts, people, leads

    def __len__(self) -> int:
        return len(self._texts)

    def __getitem__(self, row: Any) -> Any:
        return self._all[row]

    @cached_property
    def _all(self) -> pl.Series:
        frame = pl.DataFrame({"text": self._texts.cast(pl.String)}).with_row_index("job")
        index_type = frame["job"].dtype
        label = pl.col("text").str.strip_chars().replace("", None)
        people = self._people
        if people:
            names = pl.Series(people.names, dtype=pl.String).gather(people.person)
            pairs = pl.DataFrame({"job": people.job, "who": names}).cast({"job": index_type})
            who = pl.col("who")
            joined = pairs.group_by("job").agg(who.str.join(" / "))
            frame = frame.join(joined, "job", "left", maintain_order="left")
            both = pl.concat_str(label, who, separator=" / ") if self._leads else who
            label = pl.coalesce(pl.when(who.is_duplicated().any()).then(both), who, label)
        label, number = label.alias("label"), (pl.col("job") + 1).cast(pl.String)
        numbered = pl.when(label.is_duplicated()).then(label + " (" + number + ")")
        return frame.select(pl.coalesce(numbered, label, number)).to_series()
