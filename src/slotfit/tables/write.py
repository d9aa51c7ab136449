"""Write a report in the format that is asked for."""

import gzip
import io
import re
from typing import IO, cast

import polars as pl

from slotfit.tables.report import Report
from slotfit.tables.to_json import json_text

# A spreadsheet that opens a CSV file would run such a cell; a leading apostrophe keeps it text.
# Cells that already have apostrophes there get one more, so that taking one off is always right.
FORMULA = r"^'*[=+\-@]"
NUMBER = r"^[-+]?[\d.,]*$"
BATCH = 2**18


def write(report: Report, form: str, file: IO[bytes], *, guard: bool) -> None:
    """`form` is an extension without its dot. `guard` is for files that a spreadsheet may open."""
    if form.endswith(".gz"):
        with gzip.GzipFile(fileobj=file, mode="wb", compresslevel=6, filename="") as packed:
            write(report, form.removesuffix(".gz"), cast(IO[bytes], packed), guard=guard)
    elif form in ("csv", "tsv"):
        frame = report.frame(as_text=True)
        frame = _guarded(frame, report) if guard else frame
        for begin in range(0, max(frame.height, 1), BATCH):  # Ctrl-C is heard in between.
            piece = io.BytesIO()
            separator = "," if form == "csv" else "\t"
            frame.slice(begin, BATCH).write_csv(
                piece, include_header=not begin, separator=separator
            )
            file.write(piece.getbuffer())
    elif form == "json":
        file.write(json_text(report.answer).encode())
    elif form == "parquet":
        report.frame(as_text=False).write_parquet(file)
    elif form == "xlsx":
        from slotfit.tables.to_xlsx import write_xlsx

        write_xlsx(report, file)
    else:
        from slotfit.tables.to_ical import write_ical

        write_ical(report, file)


def _guarded(frame: pl.DataFrame, report: Report) -> pl.DataFrame:
    times = {report.jobs.columns.get(role) for role in ("release", "deadline", "latest_start")}
    columns = []
    for cells in frame.iter_columns():
        if (
            cells.dtype == pl.String
            and cells.name not in times
            and cells.str.contains(FORMULA).any()
        ):
            risky = cells.str.contains(FORMULA) & ~cells.str.contains(NUMBER)
            cells = ("'" + cells).zip_with(risky.fill_null(False), cells).alias(cells.name)
        columns.append(cells.alias("'" * bool(re.match(FORMULA, cells.name)) + cells.name))
    return pl.DataFrame(columns)


def unguarded(cells: pl.Series) -> pl.Series:
    return cells.str.replace(f"^'({FORMULA[1:]})", "${1}")
