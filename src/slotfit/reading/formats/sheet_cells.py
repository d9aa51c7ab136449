"""One sheet's cells, as a frame of text that says what the spreadsheet shows."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import takewhile

import polars as pl

from slotfit.reading.formats.source import require_cells, require_size

Cells = Iterator[tuple[int, int, str]]
"""The row, column and text of each cell that is not empty, row by row. A1 is at 0, 0."""


@dataclass
class Layout:
    merges: list[tuple[range, range]] = field(default_factory=list)
    """The rows and columns of each block that shows the value of its first cell."""
    hidden: set[int] = field(default_factory=set)
    """The rows that are hidden, by hand or by a filter."""


@dataclass
class Sheet:
    name: str
    visible: bool
    cells: Callable[[Layout], Cells]
    """Yields the cells lazily, and records merged blocks and hidden rows in the layout."""

    def head(self, height: int) -> list[list[str]]:
        """The texts in each of the first rows that have any."""
        rows: dict[int, list[str]] = defaultdict(list)
        for row, _, text in takewhile(lambda _: len(rows) <= height, self.cells(Layout())):
            rows[row].append(text)
        return list(rows.values())[:height]

    def frame(self, packed: int, unpacked: int, layout: Layout) -> pl.DataFrame:
        """The cells from A1 on. The file's size, packed and unpacked, limits how many are read."""
        columns: dict[int, dict[int, str]] = defaultdict(dict)
        for row, column, text in self.cells(layout):
            columns[column][row] = text
        height = max(map(max, columns.values()), default=-1) + 1
        width = max(columns, default=-1) + 1
        require_cells(height, width, unpacked)
        if layout.merges:
            _fill_merged(columns, layout, unpacked)
        # One long text can be shown by any number of cells.
        require_size(sum(sum(map(len, cells.values())) for cells in columns.values()), packed)
        return pl.DataFrame(
            pl.Series(str(k), list(map(columns[k].get, range(height))), pl.String)
            for k in range(width)
        )


def _fill_merged(columns: dict[int, dict[int, str]], layout: Layout, size: int) -> None:
    """Copy each merged block's text to its cells, except in rows and columns that are empty."""
    used_rows, used_columns, covered = sorted(set().union(*columns.values())), sorted(columns), 0
    for down, across in layout.merges:
        text = columns.get(across.start, {}).get(down.start)
        rows, indices = _within(used_rows, down), _within(used_columns, across)
        covered += len(rows) * len(indices)
        require_cells(covered, 1, size)
        for index in indices:
            if text is not None:
                columns[index].update(dict.fromkeys(rows, text))
            else:
                for row in rows:
                    columns[index].pop(row, None)


def _within(ordered: list[int], span: range) -> list[int]:
    return ordered[bisect_left(ordered, span.start) : bisect_left(ordered, span.stop)]
