"""A column that says of each row's time whether it is free."""

from collections.abc import Collection

import numpy as np

from slotfit.kernels import Ints
from slotfit.reading.cells.headings import key, keys
from slotfit.reading.cells.marks import SAY_WHAT, as_usual, read_mark, stated_cost, tick_costs
from slotfit.reading.cells.table import Table
from slotfit.reading.options import NO, Reading

NEGATIVE = keys("busy, is busy, unavailable, is unavailable, not available, booked, is booked")
HEADINGS = NEGATIVE + keys(
    "status, available, availability, is available, availability status, state, free, can attend,"
    " answer, response, vote, type, statut, estado, verfügbar, disponible"
)
TAKEN = -2


def status_column(table: Table, used: Collection[str], reading: Reading) -> str | None:
    for name in table.frame.columns:
        if name in used or key(name) not in HEADINGS:
            continue
        texts = table.text(name).drop_nulls().head(1000).unique()
        if any(read_mark(as_usual(text, reading)) for text in texts):
            return name
    return None


def read_statuses(table: Table, column: str, reading: Reading, *, busy: bool = False) -> Ints:
    """Return each row's cost if it is free, else TAKEN, or NO if the row counts for nothing.

    In a table of `busy` times, yes under "Status" means taken.
    """
    cells = table.text(column).fill_null("")
    is_negative = key(column) in NEGATIVE or (busy and key(column) in ("status", "state", "type"))
    events = {"confirmed": TAKEN if busy else 0, "cancelled": NO, "canceled": NO}
    distinct = cells.unique()
    texts = [text for text in distinct if read_mark(text) or stated_cost(text, reading) is not None]
    read = {text: events[text.lower()] for text in distinct if text.lower() in events}
    for text, cost in tick_costs(texts, reading).items():
        is_stated = stated_cost(text, reading) is not None
        if is_negative and (is_stated or read_mark(text) not in ("free", "busy")):
            cost = 0 if cost == NO else NO
        if is_stated or text not in read:
            read[text] = TAKEN if cost == NO else cost
    found = [read.get(text) for text in cells]
    reason = f"not a status; write available, maybe or unavailable, or {SAY_WHAT}"
    table.refuse(column, [each is None for each in found], reason)
    return np.array(found, np.int64)
