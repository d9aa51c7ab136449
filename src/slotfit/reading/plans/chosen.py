"""The chosen people of a plan, from its column `chosen` and the columns of its roles."""

import re
from collections.abc import Callable

import polars as pl

from slotfit.model.model import Model
from slotfit.model.wording import quoted, visible
from slotfit.reading.cells.headings import key
from slotfit.reading.cells.table import Table
from slotfit.reading.options import Reading
from slotfit.reading.plans.names import meanings
from slotfit.verify.chosen import Named
from slotfit.writing.names import role_headings
from slotfit.writing.write import unguarded


def read_chosen(model: Model, table: Table, reading: Reading) -> list[Named] | None:
    """None if it has no such column. If `chosen` is there, the others only say who has a role."""
    if not (model.chosen and model.people):
        return None
    columns, known = table.frame.columns, set(model.people.names)
    split, by_role = _splitter(known), {}

    def names_in(column: str) -> list[list[str]]:
        cells = table.text(column).fill_null("")
        # CSV output puts an apostrophe before a cell that looks like a formula.
        ways = [_as_known(list(map(split, each)), known) for each in (cells, unguarded(cells))]
        return min(ways, key=lambda rows: sum(name not in known for row in rows for name in row))

    for role, heading in role_headings(model).items():
        if column := next((each for each in (heading, f"'{heading}") if each in columns), None):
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
                place = table.describe(by_role[role][0])(row)
                reading.warnings.append(
                    f'{place}: {quoted(name)} is not in "chosen", so is ignored'
                )
    return rows if by_role or everyone is not None else None


def _splitter(known: set[str]) -> Callable[[str], list[str]]:
    """A name with a semicolon needs no quotes, unless its parts are names too."""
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


def from_descriptions(model: Model, descriptions: pl.Series) -> list[pl.Series]:
    """The columns of people, which a calendar has as lines in each event's description."""
    columns = (
        descriptions.str.extract(f"(?m)^{pl.escape_regex(visible(name))}:(.*)$").alias(name)
        for name in ("chosen", *role_headings(model).values())
    )
    return [cells for cells in columns if cells.count()]
