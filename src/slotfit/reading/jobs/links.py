"""An `after` column, as pairs of rows."""

import numpy as np
import polars as pl

from slotfit.kernels import Ints
from slotfit.model.errors import refuse
from slotfit.model.wording import quoted
from slotfit.reading.cells.table import Table

SEPARATORS = (";", "|", ",", "\n", " ")


def read_links(table: Table, column: str, ids: pl.Series) -> Ints:
    """Cells are split only as far as needed, so that an id may itself hold a comma or a space."""
    jobs = pl.DataFrame({"name": ids}).with_row_index("before")
    pending = pl.DataFrame({"name": table.text(column)}).with_row_index("after").drop_nulls()
    found, unknown = [], pending
    for separator in (None, *SEPARATORS):
        if separator:
            name = pl.col("name")
            split = pending.with_columns(name.str.split(separator)).explode("name")
            pending = split.with_columns(name.str.strip_chars()).filter(name != "")
        joined = pending.join(jobs, on="name", how="left", maintain_order="left")
        found.append(joined.drop_nulls().select("before", "after"))
        pending = joined.filter(pl.col("before").is_null()).drop("before")
        if separator != " ":
            unknown = pending  # Report "Jo Smith" rather than "Jo".
    faulty = np.zeros(len(ids), bool)
    faulty[pending["after"].to_numpy()] = True

    def describe(row: int) -> str:
        name = unknown.filter(pl.col("after") == row)["name"][0]
        job = f"{table.place(row)}, job {quoted(ids[row])}"
        return f"{job}, column {quoted(column)}, {quoted(name)}"

    refuse(faulty, describe, "not the id of any job; correct it or remove it")
    return pl.concat(found).to_numpy().astype(np.int64)
