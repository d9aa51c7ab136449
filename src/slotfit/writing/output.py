"""The answer together with the user's table: what every output file is made from."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import polars as pl

from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.model.results.report import NOT_FILLED, Part, Report
from slotfit.writing.frames import Rows

# Users' columns with these headings are renamed, or reading the plan back would mistake them.
RESERVED = ("id", "start", "end", "machine", "status")
# The first cell of a sheet that only shows the plan, by which the reader knows to pass it over.
VIEW_ONLY = 'A view of the sheet "Plan". slotfit does not read changes made here.'


class Source(NamedTuple):
    """The user's own table, with one row a job."""

    frame: pl.DataFrame
    id_column: str | None
    time_columns: Collection[str]
    """The columns that were read as times."""
    key: Callable[[str], str]
    """Reduces a heading to the form in which the reader compares headings."""
    name: str
    """Goes into calendar UIDs, to tell these jobs from others with the same ids."""


class Grouping(NamedTuple):
    heading: str
    names: list[str]
    of_job: Ints
    model_of: Callable[[int], Model]


@dataclass
class Output:
    """If any group has no schedule, the table lists the jobs that clash, and no others."""

    model: Model
    table: list[Part]
    """The parts that supply the rows. They may lack facts and marks, which `parts` has."""
    failed: list[int]
    """The groups without a schedule."""
    make_parts: Callable[[], list[Part]]
    report_of: Callable[[int], Report]
    """The report of a group, by its number; 0 if there are no groups."""
    source: Source
    groups: Grouping | None = None
    title: str = ""
    """The user's own title for printouts and calendars."""

    @cached_property
    def parts(self) -> list[Part]:
        """With each group's facts and marks, which takes time if there are many."""
        return self.make_parts()

    @property
    def feasible(self) -> bool:
        return not self.failed

    @cached_property
    def caveat(self) -> str:
        return next((part.report.caveat for part in self.table if part.report.caveat), "")

    @cached_property
    def rows(self) -> Rows:
        return Rows(self.model, (p for p in self.table if p.report.feasible == self.feasible))

    @cached_property
    def unfilled(self) -> list[int]:
        """The groups with open places."""
        return [p.group or 0 for p in self.table if len(p.report.marks.get(NOT_FILLED, ()))]

    @cached_property
    def is_rota(self) -> bool:
        """Whether people are chosen, for `rota` or for jobs at fixed times."""
        model = self.model
        if not self.feasible or "chosen" not in self.rows.columns or not len(self.rows):
            return False
        is_fixed = (model.release + model.length == model.deadline).all()
        return bool(is_fixed) or NOT_FILLED in self.table[0].report.marks

    def handouts(self) -> dict[str, list[int]]:
        """Each person's rows. A job with only a panel stands for someone too: its candidate."""
        rows_of, jobs = self.rows.by_person(), self.rows.jobs
        if "chosen" in self.rows.columns and not self.is_rota and jobs is not None:
            for row, needed in enumerate(self.rows.people()):
                if not needed:
                    rows_of.setdefault(self.model.label(int(jobs[row])), []).append(row)
        return rows_of

    def first_groups(self, most: int) -> list[int]:
        """The groups to show when not all can be: those with trouble take precedence."""
        others = range(min(most, 1 if self.groups is None else len(self.groups.names)))
        return sorted(list(dict.fromkeys([*self.failed, *self.unfilled, *others]))[:most])

    def inputs(self) -> list[str]:
        """The headings of the user's columns that are copied to the output."""
        names = [] if self.rows.jobs is None else self.source.frame.columns
        return [name for name in names if name != self.source.id_column]

    def frame(
        self, rows: Rows | None = None, *, as_text: bool, only: Collection[str] | None = None
    ) -> pl.DataFrame:
        """The answer's columns, then the user's own as they were written, or `only` some."""
        rows, key = self.rows if rows is None else rows, self.source.key
        columns = {cells.name: cells for cells in rows.frame(as_text=as_text).iter_columns()}
        if rows.jobs is None and self.groups:
            columns["group"] = pl.Series(self.groups.names, dtype=pl.String).gather(rows.groups)
        if self.caveat and self.feasible:
            columns["optimal"] = pl.repeat(self.caveat, len(rows), eager=True)
        taken = {*RESERVED, *map(key, columns)}
        for heading in (each for each in self.inputs() if only is None or each in only):
            name = f"input {heading}" if key(heading) in taken else heading
            while name in columns:
                name = f"input {name}"
            cells = rows.of_input(self.source.frame.get_column(heading))
            columns[name] = _flat(cells) if as_text else cells
        return pl.DataFrame(columns)


def _flat(cells: pl.Series) -> pl.Series:
    """Text formats have no cell for the richer types of Parquet."""
    if cells.dtype.is_nested() or cells.dtype in (pl.Duration, pl.Binary, pl.Object):
        return pl.Series([None if cell is None else str(cell) for cell in cells], dtype=pl.String)
    return cells
