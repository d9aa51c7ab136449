"""Write an answer in the format that is asked for."""

import gzip
import io
import re
from concurrent.futures import ThreadPoolExecutor
from typing import IO, cast

import polars as pl

from slotfit.writing.output import Output
from slotfit.writing.to_json import json_text

# A spreadsheet that opens a CSV file would run such a cell; a leading apostrophe keeps it text.
# Cells that already have apostrophes there get one more, so that taking one off is always right.
FORMULA = r"^'*[=+\-@]"
NUMBER = r"^[-+]?[\d.,]*$"
BATCH = 2**18


def write(output: Output, form: str, file: IO[bytes], *, guard: bool) -> None:
    """Write the answer in a `form` such as "csv". `guard` keeps cells from running as formulas."""
    if form.endswith(".gz"):
        with gzip.GzipFile(fileobj=file, mode="wb", compresslevel=6, filename="") as packed:
            write(output, form.removesuffix(".gz"), cast(IO[bytes], packed), guard=guard)
    elif form in ("csv", "tsv"):
        _write_delimited(output, "," if form == "csv" else "\t", file, guard)
    elif form == "json":
        file.write(json_text(output).encode())
    elif form == "parquet":
        data = io.BytesIO()  # Given the file, Polars would turn a full disk into its own error.
        output.frame(as_text=False).write_parquet(data)
        file.write(data.getbuffer())
    elif form == "html":
        from slotfit.writing.timetable.document import html_text

        file.write(html_text(output).encode())
    elif form == "xlsx":
        from slotfit.writing.to_xlsx import write_xlsx

        write_xlsx(output, file)
    elif form == "zip":
        from slotfit.writing.to_zip import write_zip

        write_zip(output, file)
    else:
        from slotfit.writing.to_ical import write_ical

        write_ical(output, file)


def _write_delimited(output: Output, separator: str, file: IO[bytes], guard: bool) -> None:
    """Write batches of rows, each formatted while the last is written. Ctrl-C works in between."""
    with ThreadPoolExecutor(1) as writer:
        written = None
        for number, rows in enumerate(output.rows.batches(BATCH)):
            frame, text = output.frame(rows, as_text=True), io.BytesIO()
            frame = _guarded(frame, output) if guard else frame
            frame.write_csv(text, include_header=not number, separator=separator)
            if written:
                written.result()
            written = writer.submit(file.write, text.getbuffer())
        if written:
            written.result()


def _guarded(frame: pl.DataFrame, output: Output) -> pl.DataFrame:
    times = output.source.time_columns if output.model.is_classic else ()
    columns = []
    for cells in frame.iter_columns():
        name, cells = cells.name, cells.alias("")  # Polars takes a name like ^a$ for a pattern.
        if cells.dtype == pl.String and name not in times and _may_hold_formulas(cells):
            risky = cells.str.contains(FORMULA) & ~cells.str.contains(NUMBER)
            cells = ("'" + cells).zip_with(risky.fill_null(False), cells)
        columns.append(cells.alias(f"'{name}" if re.match(FORMULA, name) else name))
    return pl.DataFrame(columns)


def _may_hold_formulas(cells: pl.Series) -> bool:
    """Test only the cells' first characters, which spares most columns the slower pattern."""
    low, high = (str(cell or "")[:1] for cell in (cells.min(), cells.max()))
    return any(low <= first <= high and cells.str.starts_with(first).any() for first in "'=+-@")


def unguarded(cells: pl.Series) -> pl.Series:
    return cells.str.replace(f"^'({FORMULA[1:]})", "${1}")
