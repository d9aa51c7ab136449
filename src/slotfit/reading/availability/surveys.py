"""A survey's export, where "Start Date" and "End Date" are when somebody filled in the form."""

from dataclasses import replace

import polars as pl

from slotfit.model.wording import listed
from slotfit.reading.cells.headings import key, keys
from slotfit.reading.cells.table import Table, unique_names
from slotfit.reading.options import Reading

ANSWER_IDS = keys("response id, respondent id")
OF_THE_ANSWER = keys("start date, end date, duration")


def as_answers(table: Table, reading: Reading) -> Table:
    """Merge a survey's heading rows, and mark those dates as timestamps. Leave other tables be."""
    names, found = table.frame.columns, set(map(key, table.frame.columns))
    if found.isdisjoint(ANSWER_IDS) or not found.issuperset(OF_THE_ANSWER[:2]):
        return table
    ids = table.text(next(name for name in names if key(name) in ANSWER_IDS)).head(2)
    skipped = 0
    if len(ids) and key(ids[0]) in ANSWER_IDS:  # The questions in full, under their codes.
        names = [full or code for code, full in zip(names, table.frame.row(0), strict=True)]
        skipped = 1
    elif len(ids) and ids[0] is None:  # The options, under their question.
        questions = pl.Series([None if n.startswith("column ") else n for n in names])
        parts = zip(questions.forward_fill(), table.frame.row(0), strict=True)
        names = [" - ".join(map(str, filter(None, each))) for each in parts]
        skipped = 1
    skipped += sum(ids.str.starts_with("{").fill_null(False))  # A row of JSON metadata.
    stamps = [name for name in names if key(name) in OF_THE_ANSWER]
    reading.notes.append(f"{listed(stamps)} taken to tell when the answers were given")
    frame = table.frame.slice(skipped)
    frame.columns = unique_names([f"timestamp: {n}" if n in stamps else n for n in names])
    return replace(table, frame=frame, place=lambda row: table.place(row + skipped), all_rows=None)
