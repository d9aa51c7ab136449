"""The answer together with the user's table: what every output file is made from."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import polars as pl

from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.model.results.report import NOT_FILLED, Part, Report
from slotfit.writing.frames import OutputTable

# Users' columns with these headings are renamed, so that they are not read back as the plan's.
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
    """A function that reduces a heading to the form in which the reader compares headings."""
    name: str
    """A name for calendar UIDs, which tells these jobs from others with the same ids."""


class Grouping(NamedTuple):
    heading: str
    names: list[str]
    of_job: Ints
    model_of: Callable[[int], Model]


@dataclass
class Output:
    """The answer for all groups. If any has no schedule, the rows are only the jobs that clash."""

    model: Model
    table: list[Part]
    """The parts that supply the rows. They may lack facts and marks, which `parts` has."""
    failed: list[int]
    """The groups without a schedule."""
    make_parts: Callable[[], list[Part]]
    report_of: Callable[[int], Report]
    """A function from a group's number to its report. Without groups, the number is 0."""
    source: Source
    groups: Grouping | None = None
    title: str = ""
    """The user's own title for printouts and calendars."""

    def with_parts(self, parts: list[Part]) -> "Output":
        """Return another answer for the same table. `parts` has one part for each group."""
        failed = [group for group, part in enumerate(parts) if not part.report.feasible]
        output = replace(self, table=parts, failed=failed)
        return replace(output, make_parts=lambda: parts, report_of=lambda k: parts[k].report)

    def failed_models(self) -> list[Model]:
        return [self.report_of(group).model for group in self.failed]

    @cached_property
    def parts(self) -> list[Part]:
        """The parts with each group's facts and marks, which take time if there are many."""
        return self.make_parts()

    @property
    def feasible(self) -> bool:
        return not self.failed

    @cached_property
    def caveat(self) -> str:
        return next((part.report.caveat for part in self.table if part.report.caveat), "")

    @cached_property
    def rows(self) -> OutputTable:
        return OutputTable(
            self.model, (p for p in self.table if p.report.feasible == self.feasible)
        )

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
        """Return each person's rows. A job with only a panel stands for its candidate, too."""
        rows_of, jobs = self.rows.by_person(), self.rows.jobs
        if "chosen" in self.rows.columns and not self.is_rota and jobs is not None:
            for row, needed in enumerate(self.rows.people()):
                if not needed:
                    rows_of.setdefault(self.model.label(int(jobs[row])), []).append(row)
        return rows_of

    def first_groups(self, most: int) -> list[int]:
        """Return the groups to show when not all can be shown. Those with trouble come first."""
        others = range(min(most, 1 if self.groups is None else len(self.groups.names)))
        return sorted(list(dict.fromkeys([*self.failed, *self.unfilled, *others]))[:most])

    def inputs(self) -> list[str]:
        """Return the headings of the user's columns that are copied to the output."""
        names = [] if self.rows.jobs is None else self.source.frame.columns
        return [name for name in names if name != self.source.id_column]

    def frame(
        self, rows: OutputTable | None = None, *, as_text: bool, only: Collection[str] | None = None
    ) -> pl.DataFrame:
        """Return the answer's columns, then the user's own as they were written, or `only` some."""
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
    """Turn the richer types of Parquet into text, since text formats have no cell for them."""
    if cells.dtype.is_nested() or cells.dtype in (pl.Duration, pl.Binary, pl.Object):
        return pl.Series([None if cell is None else str(cell) for cell in cells], dtype=pl.String)
    return cells
