"""A grid of cells with a header, that remembers where each row came from."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import polars as pl

from slotfit.errors import InputError
from slotfit.tables.names import KNOWN, key
from slotfit.wording import quoted

EMPTY = "is empty; it needs a header, such as id,release,deadline"
HEADER_WITHIN = 100
MOST_COLUMNS = 16_384


@dataclass
class Table:
    frame: pl.DataFrame
    """Text is trimmed, and an empty cell is null."""
    place: Callable[[int], str]
    """A row's place in the user's own terms, such as "line 7"."""
    separator: str = ","

    def describe(self, column: str) -> Callable[[int], str]:
        return partial(self._describe, column)

    def _describe(self, column: str, row: int) -> str:
        value = self.frame[column][row]
        shown = "empty" if value is None else quoted(value)
        return f"{self.place(row)}, column {quoted(column)}, {shown}"

    def text(self, column: str) -> pl.Series:
        """A column as text. Whole floats, as in a dataframe with gaps, lose their ".0"."""
        cells = self.frame[column]
        if cells.dtype.is_float():
            return cells.cast(pl.String).str.strip_suffix(".0")
        try:
            return cells.cast(pl.String)
        except pl.exceptions.PolarsError:
            raise InputError(f"column {quoted(column)} holds {cells.dtype}, not labels") from None


def header_score(cells: Sequence[object], asked: Sequence[str]) -> int:
    """How many of the cells are headings that are known or that the user has named."""
    wanted = {key(name) for name in asked}
    found = {key(cell) for cell in cells[:500] if cell}
    return len(found & KNOWN) + len(found & wanted)


def find_header(rows: Sequence[Sequence[object]], asked: Sequence[str]) -> int:
    """The index of the header among the first rows, below any title."""
    filled = [sum(bool(cell and str(cell).strip()) for cell in row) for row in rows]
    if not any(filled):
        raise InputError(EMPTY)
    scores = [header_score(row, asked) for row in rows]
    best = max(range(len(rows)), key=lambda k: (scores[k], filled[k] if not max(scores) else 0))
    # A title such as "Due" can tie with a header that has only one known name.
    wider = (k for k in range(best, len(rows)) if scores[k] == scores[best] and filled[k] > 1)
    return next(wider, best) if filled[best] == 1 else best


def unique_names(header: Sequence[object]) -> list[str]:
    if len(header) > MOST_COLUMNS:
        raise InputError(f"has more than the limit of {MOST_COLUMNS:,} columns")
    names: dict[str, None] = {}
    repeats: Counter[str] = Counter()
    for number, cell in enumerate(header, 1):
        name = base = " ".join(str("" if cell is None else cell).split()) or f"column {number}"
        while name in names:
            repeats[base] += 1
            name = f"{base} ({repeats[base] + 1})"
        names[name] = None
    return list(names)


def tidied(
    frame: pl.DataFrame, place: Callable[[int], str], separator: str = ",", *, trim: bool = True
) -> Table:
    """Trim the text, and drop empty rows and nameless empty columns."""
    columns = [_trimmed(cells) if trim else cells for cells in frame.iter_columns()]
    columns = [
        cells
        for number, cells in enumerate(columns, 1)
        if cells.name != f"column {number}" or cells.null_count() < len(cells)
    ]
    frame = pl.DataFrame(columns)
    if columns and all(cells.has_nulls() for cells in columns):
        rows = frame.select(pl.any_horizontal(pl.all().is_not_null())).to_series().arg_true()
        return Table(frame[rows], lambda row: place(rows[row]), separator)
    return Table(frame, place, separator)


def _trimmed(cells: pl.Series) -> pl.Series:
    if isinstance(cells.dtype, pl.Categorical | pl.Enum):
        cells = cells.cast(pl.String)
    if cells.dtype != pl.String:
        return cells
    cells = cells.str.strip_chars(" \t\n\r\xa0\u2009\u200b\u200e\u200f\u202f\u3000\ufeff")
    return cells.set(cells == "", None) if (cells == "").any() else cells


def computed(cells: pl.Series, expression: pl.Expr) -> pl.Series:
    """Apply an expression in `pl.all()` to a column. A Series' own methods use one core only."""
    return cells.to_frame().lazy().select(expression).collect(engine="streaming").to_series()
