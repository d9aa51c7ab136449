"""The ids, machines and chosen people in a plan, matched to the problem's own.

A file may not hold a name exactly: a calendar spells out control codes, a text file has line ends
of its own, CSV guards formulas, and cells are trimmed. So an unknown name is matched by its look.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import polars as pl

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.wording import quoted, shortened, visible
from slotfit.reading.cells.headings import key
from slotfit.reading.cells.table import BLANKS, Table
from slotfit.reading.formats.calendars import read_calendar_plan
from slotfit.reading.options import Reading
from slotfit.verify.chosen import Named
from slotfit.writing.names import role_headings
from slotfit.writing.to_ical import LONGEST_TEXT
from slotfit.writing.write import unguarded

GUARD = re.compile(r"^'+(?=[=+\-@])")
LINE_END = re.compile(r"(\\r)+(\\n)?|\\n")


def rows_by_name(names: pl.Series, ids: pl.Series) -> Ints:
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


def _require_told_apart(names: Sequence[str]) -> None:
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


def read_chosen(model: Model, table: Table, reading: Reading) -> list[Named] | None:
    """Return each row's people with their roles, or None if the plan has no column of them.

    If the column "chosen" is there, the columns of roles only say who has which role.
    """
    if not (model.chosen and model.people):
        return None
    columns, known = table.frame.columns, set(model.people.names)
    split = _splitter(known)

    def names_in(column: str) -> list[list[str]]:
        cells = table.text(column).fill_null("")
        # CSV output puts an apostrophe before a cell that looks like a formula.
        ways = [_as_known(list(map(split, each)), known) for each in (cells, unguarded(cells))]
        return min(ways, key=lambda rows: sum(name not in known for row in rows for name in row))

    by_role = {}
    for role, heading in role_headings(model).items():
        column = heading if heading in columns else f"'{heading}"
        if column in columns:
            by_role[role] = column, names_in(column)
    everyone = next((names_in(each) for each in columns if key(each) == "chosen"), None)
    rows: list[Named] = []
    for row in range(table.frame.height):
        named = [(name, role) for role, (_, cells) in by_role.items() for name in cells[row]]
        if everyone is None:
            rows.append(named)
            continue
        rows.append([(name, dict(named).get(name)) for name in everyone[row]])
        for name, role in named:
            if name in known and name not in everyone[row]:
                place = f"{table.describe(by_role[role][0])(row)}: {quoted(name)}"
                reading.warn(f'{place} is not in "chosen", so is ignored')
    return rows if by_role or everyone is not None else None


def _splitter(known: set[str]) -> Callable[[str], list[str]]:
    """Return a function that splits a cell into names, at semicolons outside quotes.

    A known name with a semicolon needs no quotes, unless its parts are names too.
    """
    whole = [name for name in known if not {*map(str.strip, name.split(";"))} <= known]
    bare = "".join(f"{re.escape(name)}|" for name in sorted(whole, key=len, reverse=True))
    item = re.compile(rf'\s*(?:"((?:[^"]|"")*)"|({bare}[^;]*?))\s*(?:;|\Z)')

    def split(cell: str) -> list[str]:
        names = (plain or inner.replace('""', '"') for inner, plain in item.findall(cell))
        return [name for name in names if name]

    return split


def _as_known(rows: list[list[str]], known: set[str]) -> list[list[str]]:
    meant = meanings({name for row in rows for name in row}, known)
    return [[meant.get(name, name) for name in row] for row in rows]


def from_calendar(data: bytes, reading: Reading, model: Model | None) -> Table:
    """Read a calendar as a plan. Its people stand as lines in each event's description."""
    table, descriptions = read_calendar_plan(data, reading)
    if model and model.machine_names:
        _require_told_apart(model.machine_names)
    if model and model.chosen and model.people:
        _require_told_apart(model.people.names)
        for name in ("chosen", *role_headings(model).values()):
            cells = descriptions.str.extract(f"(?m)^{pl.escape_regex(visible(name))}:(.*)$")
            if cells.count():
                table.frame = table.frame.with_columns(cells.alias(name))
    return table
