"""Any source as a `Table`. A file's content decides its format, as far as it can."""

import io
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import polars as pl

from slotfit.model.errors import InputError, asking, doubt_of
from slotfit.model.wording import kind_of, printable, quoted
from slotfit.reading.cells.headings import key
from slotfit.reading.cells.table import Table, tidied, unique_names
from slotfit.reading.formats.calendars import is_calendar, read_calendar
from slotfit.reading.formats.decoding import as_utf8
from slotfit.reading.formats.delimited import read_delimited
from slotfit.reading.formats.records import read_records
from slotfit.reading.formats.shown import RECALCULATE, UNCALCULATED
from slotfit.reading.formats.source import InMemory, read_bytes, require_cells
from slotfit.reading.options import Reading
from slotfit.reading.tables.roles import find_column

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike | InMemory)


def name_of(source: Any) -> str:
    return source.name if isinstance(source, InMemory) else str(os.fspath(source))


@contextmanager
def naming(source: Any) -> Iterator[None]:
    """Put the file's name before any error about its content."""
    try:
        yield
    except InputError as error:
        if not is_path(source):
            raise
        name = "standard input" if source == "-" else printable(name_of(source), 200)
        has_formula = f'"{UNCALCULATED}=' in str(error)
        cure = f"\nFor the values of formulas, {RECALCULATE}" if has_formula else ""
        raise asking(f"{name}: {error}{cure}", doubt_of(error)) from None


def load(source: Any, asked: Sequence[str], reading: Reading) -> Table:
    """Load a file or a dataframe. The `asked` headings, named by the user, help find the header."""
    if not is_path(source):
        return _from_frame(_as_polars(source, reading), first_row=0)
    return from_bytes(read_bytes(source), source, asked, reading)


def from_bytes(data: bytes, path: Any, asked: Sequence[str], reading: Reading) -> Table:
    if data.startswith(WORKBOOK_MARKS):
        from slotfit.reading.formats.workbooks import read_sheet

        table = read_sheet(data, asked, reading)
        _report_uncalculated(table, asked, reading)
        return table
    if reading.sheet is not None:
        raise InputError("is not a workbook, so it has no `sheet`")
    if data.startswith(b"PAR1"):
        return _read_parquet(data)
    data = as_utf8(data, reading)
    if is_calendar(data):
        return read_calendar(data, reading)
    return read_records(data) if is_json(data, path) else read_delimited(data, asked, reading)


def _report_uncalculated(table: Table, asked: Sequence[str], reading: Reading) -> None:
    """Refuse formulas without a value among ids and in `asked` columns; warn of any others."""
    for name in table.frame.columns:
        rows = table.cells(name).str.starts_with(UNCALCULATED).arg_true()
        if len(rows):
            place = table.describe(name)(rows[0])
            if key(name) in map(key, asked) or name == find_column(table.frame.columns, "id"):
                raise InputError(f"{place}: has no value")
            reading.warn(f"{place}: has no value; {RECALCULATE}")


def is_json(data: bytes, path: Any) -> bool:
    named = {".json", ".jsonl", ".ndjson"} & set(Path(name_of(path).lower()).suffixes[-2:])
    return bool(named or re.match(rb'\s*(\[\s*[\[{\]]|\{\s*")', data))


def _read_parquet(data: bytes) -> Table:
    try:
        scan = pl.scan_parquet(io.BytesIO(data))
        height = scan.select(pl.len()).collect().item()
        require_cells(height, len(scan.collect_schema()), 5 * len(data))
        return _from_frame(scan.collect(), first_row=1)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise InputError("is a damaged Parquet file; write it again") from None


def _from_frame(frame: pl.DataFrame, first_row: int) -> Table:
    columns = [
        cells.alias("").cast(pl.List(pl.String)).list.join("; ") if _is_flat_list(cells) else cells
        for cells in frame.iter_columns()
    ]
    names = unique_names(frame.columns)
    frame = pl.DataFrame([cells.alias(name) for cells, name in zip(columns, names, strict=True)])
    return tidied(frame, lambda row: f"row {row + first_row}")


def _is_flat_list(cells: pl.Series) -> bool:
    return isinstance(cells.dtype, pl.List) and not cells.dtype.inner.is_nested()


def _as_polars(source: Any, reading: Reading) -> pl.DataFrame:
    if isinstance(source, pl.DataFrame | pl.LazyFrame):
        return source.lazy().collect()
    if type(source).__module__.startswith("pandas") and getattr(source, "ndim", 0) == 2:
        if source.index.name is not None and source.index.name not in source.columns:
            source = source.reset_index()
        names = unique_names(list(source.columns))
        columns = (source.iloc[:, k].rename(name) for k, name in enumerate(names))
        return pl.DataFrame([_from_pandas(each, reading).alias(each.name) for each in columns])
    if hasattr(source, "__arrow_c_stream__"):
        return pl.DataFrame(source)
    raise InputError(
        f"cannot read {kind_of(source)}; give a path, or a pandas, Polars or Arrow table"
    )


def _from_pandas(column: Any, reading: Reading) -> pl.Series:
    """Convert a pandas column. Objects go through text, since Arrow makes mixed values alike."""
    zoned = _in_its_zone(column, reading)
    if zoned is not None:
        return zoned
    if column.dtype != object:
        with suppress(ImportError, pl.exceptions.PolarsError):
            return pl.Series(pl.from_pandas(column))
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    texts = [None if missing else _as_text(cell) for cell, missing in cells]
    return pl.Series(texts, dtype=pl.String)


def _in_its_zone(column: Any, reading: Reading) -> pl.Series | None:
    """Convert a pandas column of times in one named zone, or return None for any other column.

    This needs no pyarrow. Text would keep only the offsets, and lose when the clocks change.
    """
    if column.dtype.kind == "O":
        column = column.astype(object).infer_objects()
    zone = getattr(column.dtype, "tz", None)
    if zone is None or zone.utcoffset(None) is not None:
        return None
    # A zone from dateutil prints as tzfile('/usr/share/zoneinfo/Europe/Berlin').
    name = re.sub(r"^tzfile\('(?:.*zoneinfo/)?(.*)'\)$", r"\1", str(zone))
    unit = "ns" if column.dtype.unit == "ns" else "us"
    instants = pl.Series(column.to_numpy(dtype=f"datetime64[{unit}]"))
    try:
        return instants.dt.replace_time_zone("UTC").dt.convert_time_zone(name)
    except pl.exceptions.PolarsError:
        reading.warn(
            f"the time zone of {quoted(column.name)} has no known name, so only its offsets are"
            " read; for changes of the clocks to count, give `timezone`"
        )
        return None


def _as_text(cell: Any) -> str:
    is_list = isinstance(cell, list | tuple) or getattr(cell, "ndim", 0) == 1
    return "; ".join(map(str, cell)) if is_list else str(cell)
