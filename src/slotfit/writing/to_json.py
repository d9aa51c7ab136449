"""An answer as JSON. The text is put together by hand, so that no number passes through a float."""

import json
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import polars as pl

from slotfit.model import Model
from slotfit.timeline import SECOND
from slotfit.timeline.axis import NumberAxis
from slotfit.writing.columns import time_column
from slotfit.writing.frames import Rows, id_column
from slotfit.writing.output import Output
from slotfit.writing.report import Job, Jobs, Part, Span, Time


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
    names = (json.dumps(name, ensure_ascii=False) for name in output.groups.names)
    groups = ",\n".join(f"{name}: {text(k)}" for k, name in enumerate(names))
    return f'{{"groups": {{{groups}}}}}\n'


def _listings(output: Output) -> dict[int, str]:
    """For each group, the objects of its rows, one a line."""
    parts = [part for part in output.parts if part.report.listing]
    if not parts or not (listing := parts[0].report.listing):
        return {}
    rows = Rows(output.model, parts)
    rows.columns = {name: rows.columns[name] for name in listing[1]}
    frame, pieces = rows.frame(as_text=True), list[pl.Expr]()
    for name in frame.columns:
        pieces += pl.lit(f'{", " if pieces else "{"}"{name}": '), _as_json(frame[name])
    group = 0 if output.groups is None else pl.Series(output.groups.of_job[rows.jobs])
    lines = frame.with_columns(text=pl.concat_str(*pieces, pl.lit("}")), group=group)
    lines = lines.drop_nulls(listing[1][0])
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
        """Format all times at once: one by one would be slow."""
        self._model, self._ids, ticks = model, list[str](), sorted(set(_ticks(facts)))
        column = time_column(model.axis, np.array(ticks, np.int64), as_text=True)
        self._time = dict(zip(ticks, pl.select(_as_json(column)).to_series(), strict=True))

    def members(self, facts: dict[str, Any], part: Part) -> str:
        return ", ".join(f'"{name}": {self._text(fact, part)}' for name, fact in facts.items())

    def _text(self, fact: Any, part: Part) -> str:
        match fact:
            case Time(tick):
                return str(self._time[tick])
            case Span(ticks) if isinstance(axis := self._model.axis, NumberAxis):
                return axis.say(ticks)
            case Span(ticks):
                return f"{Decimal(ticks) / SECOND:f}"
            case Jobs(rows):
                if len(rows) and not self._ids:
                    self._ids = id_column(self._model).to_list()
                rows = rows if part.rows is None else part.rows[rows]
                return json.dumps([self._ids[row] for row in rows.tolist()], ensure_ascii=False)
            case Job(row):
                return self._text(Jobs(np.array([row])), part)[1:-1]
            case dict():
                return f"{{{self.members(fact, part)}}}"
            case list():
                return f"[{', '.join(self._text(each, part) for each in fact)}]"
        return json.dumps(float(fact) if isinstance(fact, Fraction) else fact, ensure_ascii=False)
