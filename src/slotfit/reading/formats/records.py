"""JSON and JSON Lines. Numbers are kept as written, so that none passes through a float."""

import json
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import polars as pl

from slotfit.model.errors import InputError
from slotfit.model.wording import listed, quoted
from slotfit.reading.cells.table import Table, tidied, unique_names
from slotfit.reading.formats.source import require_cells

SHAPE = 'give a list of objects, such as [{"id": "A", "release": 0, "deadline": 3}]'
TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[{}\[\]]')
DEEPEST = 32
TOO_DEEP = f"is nested past the limit of {DEEPEST} levels; {SHAPE}"
# These keys beside the rows look like options, so a file that has one is refused.
SETTINGS = re.compile("machines|slot|length|capacity|hours|country|timezone|origin|precedence")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        twice = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise InputError(f"an object has the key {quoted(twice)} twice; keep one")
    return found


def parse_json(data: bytes) -> Any:
    """Return the one document of JSON, or a list of the documents of JSON Lines."""
    text = data.decode()
    if not text.strip():
        raise InputError(f"is empty; {SHAPE}")
    hooks: dict[str, Any] = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), str)
    decoder = json.JSONDecoder(object_pairs_hook=_object, **hooks)
    try:
        try:
            return _within_depth(decoder.decode(text), 1, text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
        lines = decoder.decode("[" + re.sub(r"\}(?=[ \t]*\n\s*\{)", "},", text) + "]")
        return _within_depth(lines, 0, text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno} is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(TOO_DEEP) from None


def _within_depth(document: Any, depth: int, text: str) -> Any:
    """Refuse nesting past the limit. Stop early once too few brackets are left to reach it."""
    level = [document] if isinstance(document, list | dict) else []
    left = text.count("[") + text.count("{") - depth
    while level and depth + left > DEEPEST:
        if depth > DEEPEST:
            raise InputError(TOO_DEEP)
        inside = chain.from_iterable(x.values() if isinstance(x, dict) else x for x in level)
        level = [x for x in inside if isinstance(x, (list, dict))]
        depth, left = depth + 1, left - len(level)
    return document


def read_records(data: bytes) -> Table:
    document, depth = parse_json(data), 0
    if isinstance(document, dict):
        lists = [name for name, value in document.items() if isinstance(value, list)]
        tables = [n for n in lists if not document[n] or isinstance(document[n][0], dict)]
        if "jobs" in tables or (len(tables) == 1 and (len(lists) == 1 or document[tables[0]])):
            name = "jobs" if "jobs" in tables else tables[0]
            others = [key for key in document if SETTINGS.fullmatch(key) and key != name]
            if others:
                raise InputError(f"has {listed(others)} beside the rows; give those as options")
            document, depth = document[name], len(tables)
        elif len(lists) == len(document) > 0:
            if len({len(column) for column in document.values()}) > 1:
                raise InputError(f"has columns of different lengths; {SHAPE}")
            values = zip(*document.values(), strict=True)
            rows = [dict(zip(document, row, strict=True)) for row in values]
            return from_records(rows, lambda row: f"item {row + 1}", len(data), list(document))
        else:
            document = [document]
    if not isinstance(document, list) or set(map(type, document)) - {dict}:
        raise InputError(f"is JSON, but not a table; {SHAPE}")
    if depth > 1:
        return from_records(document, lambda row: f"item {row + 1}", len(data))
    return from_records(document, lambda row: _line_of(data, row, depth), len(data))


def from_records(
    rows: list[dict[str, Any]], place: Callable[[int], str], size: int, usual: Sequence[str] = ()
) -> Table:
    """Make a table of objects from a file of this `size`. If it has no keys, use the `usual`."""
    keys = list(dict.fromkeys(chain.from_iterable(rows))) or usual or ["id", "deadline"]
    names = unique_names(keys)
    require_cells(len(rows), len(keys), size)
    columns = []
    for key, name in zip(keys, names, strict=True):
        cells = [row.get(key) for row in rows]
        if set(map(type, cells)) - {str, type(None)}:
            cells = [_as_text(cell) for cell in cells]
        try:
            columns.append(pl.Series(name, cells, pl.String))
        except (UnicodeError, TypeError):
            raise InputError(f"column {quoted(name)} has a broken \\u escape; mend it") from None
    return tidied(pl.DataFrame(columns), place)


def _as_text(cell: Any) -> str | None:
    if isinstance(cell, list):
        return "; ".join(_as_text(item) or "" for item in cell)
    if isinstance(cell, dict):
        return "; ".join(f"{key}: {_as_text(item)}" for key, item in cell.items())
    return json.dumps(cell) if isinstance(cell, bool) else cell


def _line_of(data: bytes, row: int, depth: int) -> str:
    """Name the line on which a row's object opens. Only objects inside `depth` others count."""
    text, seen = data.decode(), 0
    inside: list[str] = []
    for token in TOKEN.finditer(text):
        if token[0] == "{" and inside.count("{") == depth and (not depth or inside[-1] == "["):
            if seen == row:
                return f"line {text.count(chr(10), 0, token.start()) + 1} (item {row + 1})"
            seen += 1
        if token[0] in ("{", "["):
            inside.append(token[0])
        elif token[0] in ("}", "]"):
            inside.pop()
    return f"item {row + 1}"
