"""Reports as tables with one row a job, in the order of the input."""

import html
from collections import defaultdict
from collections.abc import Iterable, Iterator
from copy import copy
from typing import Any

import numpy as np
import polars as pl

from slotfit.kernels import Ints
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.fields import NO_ROWS
from slotfit.model.model import Model
from slotfit.model.results.report import Column, Part, Report
from slotfit.model.wording import shortened, visible
from slotfit.writing.columns import span_column, time_column
from slotfit.writing.names import in_one_cell, role_headings

HTML_ROWS = 10


class OutputTable:
    """The table to write out: the rows of reports that have the same columns, still in ticks."""

    jobs: Ints | None
    """The job of each row, or None if the rows are not jobs. Then `groups` has each one's group."""
    groups: Ints
    columns: dict[str, Column]

    def __init__(self, model: Model, parts: Iterable[Part]) -> None:
        parts = list(parts)
        self.model, self.groups = model, NO_ROWS
        tables = [part.report.columns for part in parts]
        self.unlimited = (parts[0].report.model if parts else model).unlimited
        if not tables:
            self.jobs, times = NO_ROWS, Column("time", NO_ROWS)
            self.columns = {"start": times, "end": times, "machine": times._replace(kind="machine")}
            return
        self.columns = {name: _stacked([table[name] for table in tables]) for name in tables[0]}
        if parts[0].report.rows is None:
            sizes = [len(next(iter(table.values())).values) for table in tables]
            self.jobs, self.groups = None, np.repeat([part.group or 0 for part in parts], sizes)
            return
        jobs: list[Any] = [
            p.report.rows if p.rows is None else p.rows[p.report.rows] for p in parts
        ]
        self.jobs = jobs[0]
        if len(parts) > 1:
            self.jobs, order = radix_sort(np.concatenate(jobs))
            self.columns = self.take(order.astype(np.int64)).columns

    def __len__(self) -> int:
        return len(self.groups if self.jobs is None else self.jobs)

    def __getitem__(self, name: str) -> Ints:
        return self.columns[name].values

    def take(self, rows: Ints | slice) -> "OutputTable":
        part = copy(self)
        part.columns = {name: column.take(rows) for name, column in self.columns.items()}
        if self.jobs is None:
            part.groups = self.groups[rows]
        else:
            part.jobs = self.jobs[rows]
        return part

    def batches(self, size: int) -> Iterator["OutputTable"]:
        return (self.take(slice(begin, begin + size)) for begin in range(0, len(self) or 1, size))

    def of_input(self, column: pl.Series) -> pl.Series:
        """Return the cells of an input column for these rows' jobs, which must ascend."""
        rows = self.jobs
        assert rows is not None
        column = column.alias("")  # Polars takes a name like ^a$ for a pattern.
        is_run = len(rows) and rows[-1] - rows[0] == len(rows) - 1
        return column.slice(int(rows[0]), len(rows)) if is_run else column.gather(rows)

    def by_role(self, row: int) -> dict[str, tuple[str, ...]]:
        """Return who is chosen in each role of this row's job."""
        roles = self.model.chosen.roles if self.model.chosen else ()
        return {role: self[f"role {role}"][row] or () for role in roles}

    def people(self) -> list[list[str]]:
        """Return, for each row, the people whom its job needs by name."""
        needed, by_job = self.model.people, defaultdict(list)
        if needed is not None and self.jobs is not None:
            needed = needed.subset(self.jobs)
            for row, person in zip(needed.job.tolist(), needed.person.tolist(), strict=True):
                by_job[row].append(needed.names[person])
        return [by_job[row] for row in range(len(self))]

    def by_person(self) -> dict[str, list[int]]:
        """Return the rows of everyone who is needed or chosen."""
        found = defaultdict(list)
        chosen = self["chosen"] if "chosen" in self.columns else [()] * len(self)
        for row, (needed, others) in enumerate(zip(self.people(), chosen, strict=True)):
            for name in (*needed, *(others or ())):
                found[name].append(row)
        return found

    def headed(self) -> dict[str, Column]:
        """Return the columns that a table shows, by their headings."""
        roles = {f"role {role}": heading for role, heading in role_headings(self.model).items()}
        hidden = ("machine", "old_machine") if self.unlimited else ()
        return {roles.get(k, k): column for k, column in self.columns.items() if k not in hidden}

    def frame(self, *, as_text: bool) -> pl.DataFrame:
        """Return a Polars table. With `as_text`, clock times are ISO 8601 and durations seconds."""
        ids = {} if self.jobs is None else {"id": self.of_input(id_column(self.model))}
        cells = {name: cells_of(self.model, each, as_text) for name, each in self.headed().items()}
        return pl.DataFrame(ids | cells)


def _stacked(columns: list[Column]) -> Column:
    if len(columns) == 1:
        return columns[0]
    since = [column.since for column in columns if column.since is not None]
    values = np.concatenate([column.values for column in columns])
    return Column(columns[0].kind, values, np.concatenate(since) if since else None)


def cells_of(model: Model, column: Column, as_text: bool) -> pl.Series:
    kind, values, since = column
    if kind in ("time", "span") and model.untimed:
        return pl.repeat(None, len(values), dtype=pl.String, eager=True)
    if kind == "time":
        return time_column(model.axis, values, as_text=as_text)
    if since is not None:
        return span_column(model.axis, values, since, as_text=as_text)
    if kind == "names":
        return pl.Series([in_one_cell(cell or ()) or None for cell in values], dtype=pl.String)
    if kind != "machine":
        return pl.Series(values.tolist(), dtype=pl.String) if kind == "text" else pl.Series(values)
    cells = pl.Series(values + 1)
    if model.machine_names:
        names = list(map(model.machine_name, range(int(values.max(initial=0)) + 1)))
        cells = pl.Series(names, dtype=pl.String).gather(np.maximum(values, 0))
    return cells.scatter(np.flatnonzero(values < 0), None) if values.min(initial=0) < 0 else cells


def id_column(model: Model) -> pl.Series:
    ids = model.ids
    if ids is None:
        return pl.int_range(1, len(model) + 1, eager=True).cast(pl.String)
    return ids if isinstance(ids, pl.Series) else pl.Series(list(map(str, ids)), dtype=pl.String)


def report_frame(report: Report) -> pl.DataFrame:
    """Return the report as a table. A conflict also gets the release and deadline of its jobs."""
    model, frame = report.model, OutputTable(report.model, [Part(report)]).frame(as_text=False)
    if not (report.feasible or model.untimed):
        for place, name in enumerate(("release", "deadline"), 1):
            ticks = getattr(model, name)[report.rows]
            frame.insert_column(place, time_column(model.axis, ticks, as_text=False).alias(name))
    return frame


def grouped_frame(model: Model, parts: list[Part], labels: list[str], of_job: Ints) -> pl.DataFrame:
    feasible = all(part.report.feasible for part in parts)
    rows = OutputTable(model, (part for part in parts if part.report.feasible == feasible))
    own = rows.groups if rows.jobs is None else of_job[rows.jobs]
    group = pl.Series(labels, dtype=pl.String).gather(own)
    return rows.frame(as_text=False).with_columns(group=group)


def notebook_html(report: Report) -> str:
    frame = report_frame(report)

    def row(cells: Iterable[object], tag: str) -> str:
        texts = ("" if cell is None else visible(shortened(str(cell))) for cell in cells)
        return f"<tr>{''.join(f'<{tag}>{html.escape(text)}</{tag}>' for text in texts)}</tr>"

    body = "".join(row(cells, "td") for cells in frame.head(HTML_ROWS).rows())
    more = f"<p>and {frame.height - HTML_ROWS:,} more rows</p>" if frame.height > HTML_ROWS else ""
    table = f"<table>{row(frame.columns, 'th')}{body}</table>"
    return f"<p>{html.escape(report.sentence())}</p>{table}{more}"
