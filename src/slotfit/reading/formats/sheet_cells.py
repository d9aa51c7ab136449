"""One sheet's cells, as a frame of text that says what the spreadsheet shows."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile

import numpy as np
import polars as pl

from slotfit.kernels import Ints
from slotfit.reading.formats.source import ALWAYS_UNPACKED_UP_TO, require_cells, require_size

Cells = Iterator[tuple[int, int, str]]
"""The row, column and text of each cell that is not empty, row by row. A1 is at 0, 0."""
CELL = pl.Schema({"row": pl.Int64, "column": pl.Int64, "text": pl.String})


@dataclass
class SheetLayout:
    merges: list[tuple[range, range]] = field(default_factory=list)
    """The rows and columns of each block that shows the value of its first cell."""
    hidden: set[int] = field(default_factory=set)
    """The rows that are hidden, by hand or by a filter."""


@dataclass
class Worksheet:
    name: str
    visible: bool
    cells: Callable[[SheetLayout], Cells]
    """A function that yields the cells, and records merged blocks and hidden rows in the layout."""
    in_bulk: Callable[[SheetLayout], tuple[list[pl.DataFrame], Cells]] | None = None
    """A faster function, which gives most cells in frames like `CELL`, and then the others."""

    def head(self, height: int) -> list[list[str]]:
        """Return the texts in each of the first rows that have any."""
        rows: dict[int, list[str]] = defaultdict(list)
        for row, _, text in takewhile(lambda _: len(rows) <= height, self.cells(SheetLayout())):
            rows[row].append(text)
        return list(rows.values())[:height]

    def frame(self, packed: int, unpacked: int, layout: SheetLayout) -> pl.DataFrame:
        """Return the cells from A1 on. The file's size, packed and unpacked, limits how many."""
        blocks, others = self.in_bulk(layout) if self.in_bulk else ([], self.cells(layout))
        cells = pl.concat([*blocks, _listed(others, packed)]).filter(pl.col("text") != "")
        rows, columns = cells["row"].to_numpy(), cells["column"].to_numpy()
        height, width = int(rows.max(initial=-1)) + 1, int(columns.max(initial=-1)) + 1
        require_cells(height, width, unpacked)
        grid = np.zeros((width, height), np.int64)  # The grid holds each cell's index in `texts`.
        grid[columns, rows] = np.arange(1, cells.height + 1)
        # If two cells have one address, the later must win, and only the slow way keeps the order.
        if blocks and np.count_nonzero(grid) < cells.height:
            return replace(self, in_bulk=None).frame(packed, unpacked, layout)
        if layout.merges:
            _fill_merged(grid, layout, unpacked)
        texts = pl.Series([None], dtype=pl.String).append(cells["text"]).rechunk()
        sizes = texts.str.len_chars().fill_null(0).to_numpy()
        require_size(sum(int(sizes[places].sum()) for places in grid), packed)
        return pl.DataFrame({str(k): texts.gather(places) for k, places in enumerate(grid)})


def _listed(cells: Cells, packed: int) -> pl.DataFrame:
    rows, columns, texts = [], [], []
    size = 0
    for row, column, text in cells:
        if not 0 <= row < 2**62:
            raise ValueError(row)
        rows.append(row)
        columns.append(column)
        texts.append(text)
        size += len(text)
        if size > ALWAYS_UNPACKED_UP_TO:
            require_size(size, packed)  # One long text can be shown by any number of cells.
    return pl.DataFrame([rows, columns, texts], CELL, orient="col")


def _fill_merged(grid: Ints, layout: SheetLayout, size: int) -> None:
    """Copy each merged block's text to its cells, except in rows and columns that are empty."""
    used_rows, used_columns = (np.flatnonzero(grid.any(axis)).tolist() for axis in (0, 1))
    covered = 0
    for down, across in layout.merges:
        rows, columns = _within(used_rows, down), _within(used_columns, across)
        covered += len(rows) * len(columns)
        require_cells(covered, 1, size)
        if rows and columns:
            first = grid[across.start, down.start] if down.start >= 0 else 0
            grid[np.ix_(columns, rows)] = first


def _within(ordered: list[int], span: range) -> list[int]:
    return ordered[bisect_left(ordered, span.start) : bisect_left(ordered, span.stop)]
