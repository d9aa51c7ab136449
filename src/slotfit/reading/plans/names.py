"""The ids and names in a plan, matched to the problem's own.

A file may not hold a name exactly: a calendar spells out control codes, a text file has line ends
of its own, CSV guards formulas, and cells are trimmed. So an unknown name is matched by its look.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

import polars as pl

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.wording import quoted, shortened, visible
from slotfit.writing.to_ical import LONGEST_TEXT
from slotfit.writing.write import unguarded

GUARD = re.compile(r"^'+(?=[=+\-@])")
LINE_END = re.compile(r"(\\r)+(\\n)?|\\n")
BLANKS = " \t\n\xa0\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


def rows_of(names: pl.Series, ids: pl.Series) -> Ints:
    """Return the row of each name among `ids`, or -1."""
    jobs = pl.DataFrame({"id": ids}).with_row_index()

    def look_up(names: pl.Series) -> pl.Series:
        return pl.DataFrame({"id": names}).join(jobs, "id", "left", maintain_order="left")["index"]

    rows = look_up(names)
    if rows.has_nulls():  # CSV output puts an apostrophe before = or +.
        rows = min(rows, look_up(unguarded(names)), key=pl.Series.null_count)
    if rows.has_nulls():
        unknown = names.filter(rows.is_null()).drop_nulls().unique()
        unnamed = jobs.filter(~pl.col("index").is_in(rows.drop_nulls().implode()))["id"]
        rows = rows.fill_null(look_up(names.replace(meanings(unknown, unnamed))))
    return rows.cast(pl.Int64).fill_null(-1).to_numpy()


def meanings(names: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """Map each name to the known name that looks the same, if just one does."""
    alike: dict[str, set[str]] = defaultdict(set)
    for name in known:
        alike[_look(name)].add(name)
        alike[_look(shortened(name, LONGEST_TEXT))].add(name)
    matches = {name: alike[_look(name)] for name in names}
    return {name: min(found) for name, found in matches.items() if len(found) == 1}


def require_told_apart(names: Sequence[str]) -> None:
    """Refuse a calendar in which one of these names would be taken for another."""
    known = set(names)
    for name in names:
        shown = visible(name).strip()
        if shown != name and shown in known:
            raise InputError(
                f"a calendar shows two names as {quoted(shown)}; give the plan as JSON instead"
            )


def _look(name: str) -> str:
    """Reduce a name to what every kind of file keeps of it."""
    text = LINE_END.sub("\n", visible(name)).replace("\\t", "\t")
    return GUARD.sub("", text.strip(BLANKS))
