"""An answer as JSON. The text is put together by hand, so that no number passes through a float."""

import json
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import polars as pl

from slotfit.model.model import Model
from slotfit.model.results.report import JobRow, JobRows, Part, Span, Time
from slotfit.model.time import NEVER, SECOND
from slotfit.model.time.axis import NumberAxis
from slotfit.writing.columns import time_column
from slotfit.writing.frames import OutputTable, cells_of, id_column
from slotfit.writing.output import Output

_dumps = json.JSONEncoder(ensure_ascii=False).encode


def json_text(output: Output) -> str:
    parts = {part.group: (part, part.report.facts()) for part in output.parts}
    listings, writer = _listings(output), _Writer(output.model, [f for _, f in parts.values()])

    def text(group: int) -> str:
        part, facts = parts.get(group) or parts[None]
        members = writer.members({"feasible": part.report.feasible, **facts}, part)
        if part.report.listing:
            rows = f"[\n  {listings[group]}\n]" if group in listings else "[]"
            members += f', "{part.report.listing[0]}": {rows}'
        return f"{{{members}}}"

    if output.groups is None:
        return text(0) + "\n"
    names = map(_dumps, output.groups.names)
    groups = ",\n".join(f"{name}: {text(k)}" for k, name in enumerate(names))
    return f'{{"groups": {{{groups}}}}}\n'


def _listings(output: Output) -> dict[int, str]:
    """Return, for each group, the JSON objects of its rows, one a line."""
    parts = [part for part in output.parts if part.report.listing]
    listing = parts[0].report.listing if parts else None
    if not listing:
        return {}
    rows = OutputTable(output.model, parts)
    pieces = [pl.lit('{"id": '), _as_json(rows.of_input(id_column(rows.model)))]
    for name in listing[1]:
        column = rows.columns[name]
        if column.kind != "names":
            pieces += pl.lit(f', "{name}": '), _as_json(cells_of(rows.model, column, as_text=True))
    if "chosen" in rows.columns:
        people = [
            f', "chosen": {_dumps(names)}, "roles": {_dumps(rows.by_role(k))}'
            for k, names in enumerate(rows["chosen"])
        ]
        pieces.append(pl.lit(pl.Series(people, dtype=pl.String)))
    group = 0 if output.groups is None else pl.Series(output.groups.of_job[rows.jobs])
    lines = pl.select(text=pl.concat_str(*pieces, pl.lit("}"))).with_columns(group=group)
    lines = lines.filter(pl.Series(rows[listing[1][0]] != NEVER))
    return dict(lines.group_by("group").agg(pl.col("text").str.join(",\n  ")).iter_rows())


def _as_json(cells: pl.Series) -> pl.Expr:
    if cells.dtype != pl.String:
        return pl.lit(cells).cast(pl.String).fill_null("null")
    encoded = pl.struct(x=pl.lit(cells)).struct.json_encode()
    return encoded.str.strip_prefix('{"x":').str.strip_suffix("}")


def _ticks(fact: Any) -> Iterator[int]:
    if isinstance(fact, Time):
        yield fact.tick
    elif isinstance(fact, dict | list):
        for each in fact.values() if isinstance(fact, dict) else fact:
            yield from _ticks(each)


class _Writer:
    def __init__(self, model: Model, facts: list[dict[str, Any]]) -> None:
        """Format all the times among the facts at once, since one by one would be slow."""
        self._model, self._ids = model, list[str]()
        ticks = sorted(set(_ticks(facts)))
        column = time_column(model.axis, np.array(ticks, np.int64), as_text=True)
        self._time = dict(zip(ticks, pl.select(_as_json(column)).to_series(), strict=True))

    def members(self, facts: dict[str, Any], part: Part) -> str:
        return ", ".join(f"{_dumps(k)}: {self._text(fact, part)}" for k, fact in facts.items())

    def _text(self, fact: Any, part: Part) -> str:
        match fact:
            case Time() | Span() if self._model.untimed:
                return "null"
            case Time(tick):
                return str(self._time[tick])
            case Span(ticks) if isinstance(self._model.axis, NumberAxis):
                return self._model.axis.say(ticks)
            case Span(ticks):
                return f"{Decimal(ticks) / SECOND:f}"
            case JobRows(rows):
                if len(rows) and not self._ids:
                    self._ids = id_column(self._model).to_list()
                rows = rows if part.rows is None else part.rows[rows]
                return _dumps([self._ids[row] for row in rows.tolist()])
            case JobRow(row):
                return self._text(JobRows(np.array([row])), part)[1:-1]
            case dict():
                return f"{{{self.members(fact, part)}}}"
            case list():
                return f"[{', '.join(self._text(each, part) for each in fact)}]"
        return _dumps(float(fact) if isinstance(fact, Fraction) else fact)
