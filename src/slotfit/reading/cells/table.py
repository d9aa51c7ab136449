"""A grid of cells with a header, which remembers where each row came from."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_

import polars as pl

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import InputError, refuse
from slotfit.model.wording import quoted
from slotfit.reading.cells.headings import DEADLINES, KNOWN, is_loosely_known, key
from slotfit.reading.cells.marks import read_mark

HEADER_WITHIN = 100
LATE_HEADER_WITHIN = 2000
EMPTY = f"is empty; it needs a header, such as id,release,deadline, within {HEADER_WITHIN} rows"
MOST_COLUMNS = 16_384
BLANKS = " \t\n\r\xa0\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


@dataclass
class Table:
    frame: pl.DataFrame
    """The cells below the header. Text is trimmed, and an empty cell is null."""
    place: Callable[[int], str]
    """A row's place in the user's own terms, such as "line 7"."""
    separator: str = ","
    units: Mapping[str, str] = field(default_factory=dict)
    """Each column's unit, if a row under the header gives one."""
    describe_as: Callable[[str], Callable[[int], str]] | None = None
    all_rows: "Callable[[], Table] | None" = None
    """A function that reads the file again, treating the header as an ordinary row."""
    is_calendar: bool = False

    def whole(self) -> "Table":
        """Return every row as text, with the header and what is above it."""
        if self.all_rows:
            return self.all_rows()
        columns = [pl.Series([name]).append(self.text(name)) for name in self.flat_columns()]
        frame = pl.DataFrame({str(k): cells for k, cells in enumerate(columns)})
        return Table(frame, lambda row: self.place(row - 1))

    def flat_columns(self) -> list[str]:
        """List the columns whose cells are single values, and not lists or records."""
        return [name for name, dtype in self.frame.schema.items() if not dtype.is_nested()]

    def cells(self, column: str) -> pl.Series:
        """Return a column without its name, as Polars takes a name like ^note$ for a pattern."""
        return self.frame.get_column(column).alias("")

    def derived(self, columns: Mapping[str, pl.Series]) -> "Table":
        """Return a table of new columns, whose errors quote the old cells of the same name."""
        frame = pl.DataFrame([cells.alias(name) for name, cells in columns.items()])
        return replace(self, frame=frame, describe_as=self.describe)

    def take(self, rows: Ints) -> "Table":
        """Return some of the rows. Errors still name their places in the file."""

        def describe(column: str) -> Callable[[int], str]:
            return lambda row: self.describe(column)(int(rows[row]))

        return replace(
            self,
            frame=self.frame[rows],
            place=lambda row: self.place(int(rows[row])),
            describe_as=describe if self.describe_as else None,
        )

    def describe(self, column: str) -> Callable[[int], str]:
        """Return a function that gives a row's place and its cell in this column, for a message."""

        def place_and_cell(row: int) -> str:
            value = self.cells(column)[row]
            shown = "empty" if value is None else quoted(value)
            return f"{self.place(row)}, column {quoted(column)}, {shown}"

        return self.describe_as(column) if self.describe_as else place_and_cell

    def refuse(self, column: str, faulty: Mask | pl.Series | list[bool], reason: str) -> None:
        """Raise an InputError that quotes a column's cells in the faulty rows, if there are any."""
        rows = pl.Series(values=faulty, dtype=pl.Boolean).fill_null(False)
        refuse(rows.to_numpy(), self.describe(column), reason)

    def require_filled(self, column: str, reason: str) -> None:
        self.refuse(column, self.cells(column).is_null(), reason)

    def text(self, column: str) -> pl.Series:
        """Return a column as text. Whole floats, as in a dataframe with gaps, lose their ".0"."""
        cells = self.cells(column)
        if cells.dtype.is_float():
            return cells.cast(pl.String).str.strip_suffix(".0")
        try:
            return cells.cast(pl.String)
        except pl.exceptions.PolarsError:
            raise InputError(f"column {quoted(column)} holds {cells.dtype}, not labels") from None


def header_score(cells: Sequence[object], asked: Sequence[str]) -> int:
    """Count the cells that are known headings, or headings that the user has named."""
    wanted = {key(name) for name in asked}
    found = {key(cell) for cell in cells[:500] if cell}
    return len(found & KNOWN) + len(found & wanted)


def find_header(rows: Sequence[Sequence[object]], asked: Sequence[str]) -> int:
    """Return the index of the header among the first rows, below any title."""
    filled = [sum(bool(cell and str(cell).strip()) for cell in row) for row in rows]
    if not any(filled):
        raise InputError(EMPTY)
    scores = [header_score(row, asked) for row in rows]
    if not asked and not any(map(_names_a_deadline, rows)):
        # A form's answers "No" and "Available" are no headings.
        texts = ([str(cell) for cell in row[:500] if cell] for row in rows)
        scores = [sum(is_loosely_known(t) and not read_mark(t) for t in row) for row in texts]
    best = max(range(len(rows)), key=lambda k: (scores[k], filled[k] if not max(scores) else 0))
    # A title such as "Due" can tie with a header that has only one known name.
    wider = (k for k in range(best, len(rows)) if scores[k] == scores[best] and filled[k] > 1)
    return next(wider, best) if filled[best] == 1 else best


def _names_a_deadline(row: Sequence[object]) -> bool:
    return any(key(cell) in DEADLINES for cell in row[:500] if cell)


def refuse_late_header(rows: Iterable[Sequence[object]], place: Callable[[int], str]) -> None:
    """Refuse a table that has no usable header if one of these later rows is the real one."""
    for number, row in enumerate(rows):
        if _names_a_deadline(row) and header_score(row, ()) > 1:
            raise InputError(
                f"the header seems to be in {place(number)}, but it must be within the first"
                f" {HEADER_WITHIN} rows; delete the rows above it"
            )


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
    columns = [_trimmed(c.alias("")).alias(c.name) if trim else c for c in frame.iter_columns()]
    columns = [
        cells
        for number, cells in enumerate(columns, 1)
        if cells.name != f"column {number}" or cells.null_count() < len(cells)
    ]
    frame = pl.DataFrame(columns)
    if columns and all(cells.has_nulls() for cells in columns):
        rows = reduce(or_, (cells.alias("").is_not_null() for cells in columns)).arg_true()
        return Table(frame[rows], lambda row: place(rows[row]), separator)
    return Table(frame, place, separator)


def _trimmed(cells: pl.Series) -> pl.Series:
    if isinstance(cells.dtype, pl.Categorical | pl.Enum):
        cells = cells.cast(pl.String)
    if cells.dtype != pl.String:
        return cells
    cells = cells.str.strip_chars(BLANKS)
    return cells.set(cells == "", None) if (cells == "").any() else cells


def computed(cells: pl.Series, expression: pl.Expr) -> pl.Series:
    """Apply an expression in `pl.all()` to a column. A Series' own methods use one core only."""
    return cells.to_frame("cells").lazy().select(expression).collect(engine="streaming").to_series()


def duplicates(cells: pl.Series) -> list[str]:
    """List the values that occur in more than one cell, in the order of their first cells."""
    return cells.filter(cells.is_duplicated()).drop_nulls().unique(maintain_order=True).to_list()


def distinct(cells: pl.Series, blank: int = -1) -> tuple[list[str], Ints]:
    """Return the distinct texts, and each cell's index among them, or `blank` if it is empty."""
    texts = cells.drop_nulls().unique(maintain_order=True)
    index = cells.cast(pl.Enum(texts)).to_physical().cast(pl.Int64).fill_null(blank)
    return texts.to_list(), index.to_numpy(writable=True)


def if_any(mask: Mask) -> Mask | None:
    """Return the mask, or None if it marks no row, which is how `Times` stores its masks."""
    return mask if mask.any() else None
