"""A schedule as a table: to be checked, or to plan again from."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import InputError, refuse
from slotfit.model.model import Model
from slotfit.model.old_plan import OldPlan
from slotfit.model.plan import UNKNOWN
from slotfit.model.time.parsing.columns import as_times
from slotfit.model.wording import counted, listed, nouns, quoted
from slotfit.questions.common.old_plans import matched, require_as_many
from slotfit.reading.cells.columns import read_counts, read_times
from slotfit.reading.cells.headings import key
from slotfit.reading.cells.table import Table, distinct
from slotfit.reading.formats.calendars import is_calendar
from slotfit.reading.formats.decoding import as_utf8
from slotfit.reading.formats.records import from_records, parse_json
from slotfit.reading.formats.source import read_bytes
from slotfit.reading.options import Reading
from slotfit.reading.plans.names import from_calendar, meanings, read_chosen, rows_by_name
from slotfit.reading.tables.column_types import holds
from slotfit.reading.tables.ids import is_joined, with_joined, with_parts
from slotfit.reading.tables.load import WORKBOOK_MARKS, from_bytes, is_json, is_path, load, naming
from slotfit.reading.tables.roles import find_column
from slotfit.verify.plans import GivenPlan
from slotfit.writing.frames import id_column
from slotfit.writing.names import in_one_cell, role_headings


class Headings(NamedTuple):
    """The headings of the table of jobs. A plan that slotfit wrote repeats those columns."""

    id: str | None = None
    all: Collection[str] = ()
    other_ids: Sequence[pl.Series] = ()
    """What the jobs would be called if another column said whose they are."""

    def rows_of(self, names: pl.Series, model: Model) -> Ints:
        """Return the job that each name stands for, or -1."""
        ways = (rows_by_name(names, ids) for ids in (id_column(model), *self.other_ids))
        return next((rows for rows in ways if (rows >= 0).any()), np.full(len(names), -1))


def read_plan(model: Model, source: Any, reading: Reading, own: Headings) -> GivenPlan:
    """Read a plan to check it. Jobs that are marked as dropped need no start."""
    with naming(source):
        table = _with_ids(_load(source, own, reading, model), own)
        columns = _columns(table, own, {"id", "start"}, model)
        rows = own.rows_of(table.text(columns["id"]), model)
        unknown = list(map(table.describe(columns["id"]), np.flatnonzero(rows < 0).tolist()))
        excused = rows[_dropped(table, columns) & (rows >= 0)]
        if len(excused):
            reading.warn(f"the schedule leaves out {counted(len(excused), 'dropped ' + nouns.job)}")
        kept = np.flatnonzero(_placed(table, columns) & (rows >= 0))
        table = table.take(kept)
        filled = {role: name for role, name in columns.items() if table.cells(name).count()}
        if "start" in columns:
            ends = [filled["end"]] if "end" in filled else []
            times = read_times(table, [columns["start"], *ends], reading)
            start, end = times[0], times[1] if ends else None
        else:
            start, end = as_times(model.axis.values(model.release[rows[kept]]), "start"), None
        if end and end.missing is not None:
            refuse(end.missing, end.describe, "without an end; fill it in, or delete the column")
        machine = None
        if "machine" in filled:
            machine = _machines(model, table, filled["machine"], reading)
        chosen = read_chosen(model, table, reading)
        if not model.chosen and "chosen" in {*table.frame.columns} - {*own.all}:
            reading.warn(
                'the column "chosen" is not checked, as nobody is to be chosen; give `need` or'
                " --rota"
            )
        return GivenPlan(rows[kept], start, end, machine, excused, unknown, chosen)


def read_old_plan(
    model: Model, source: Any, reading: Reading, own: Headings | None = None
) -> OldPlan:
    """Read a plan to replan from. It may name jobs, times and machines that no longer exist."""
    with naming(source):
        headings = own or Headings()
        table = _with_ids(_load(source, headings, reading, model), headings)
        columns = _columns(table, headings, {"start"}, model)
        placed = _placed(table, columns)
        if model.ids is None or (own and not own.id) or "id" not in columns:
            require_as_many(table.frame.height, model)
        rows, removed = np.arange(len(placed)), []
        if "id" in columns:
            names, place = table.text(columns["id"]), table.describe(columns["id"])
            missing, repeated = names.is_null().to_numpy(), ~names.is_first_distinct().to_numpy()
            refuse(missing & placed, place, "a missing id; say whose start this is")
            refuse(repeated & placed, place, "a repeated id; keep one start")
            rows = headings.rows_of(names, model)
            removed = names.filter(placed & (rows < 0)).to_list()
        kept = np.flatnonzero(placed & (rows >= 0))
        table = table.take(kept)
        machine, labels = np.full(len(kept), UNKNOWN), list[str]()
        if "machine" in columns:
            labels, machine = distinct(table.text(columns["machine"]), blank=UNKNOWN)
            meant = meanings(labels, model.machine_names or ())
            labels = [meant.get(label, label) for label in labels]
        times = read_times(table, [columns["start"]], reading) if "start" in columns else None
        start = times[0] if times else model.release[rows[kept]]
        named = read_chosen(model, table, reading)
        if named is None and model.chosen:
            reading.warn('the old plan has no column "chosen", so people are chosen anew')
        elif model.chosen and removed and not len(kept):
            reading.warn(f"none of the old plan's {nouns.jobs} is here: {listed(removed, most=3)}")
        chosen = None if named is None else [[name for name, _ in row] for row in named]
        return matched(model, rows[kept], start, machine, labels, removed, chosen)


def has_dates(source: Any) -> bool:
    """Tell whether a plan's starts have dates. Errors wait until the plan is read in full."""
    try:
        table = _load(source, Headings(), Reading())
        start = _columns(table, Headings(), {"start"})["start"]
        return holds(table, start) in ("dates", "moments", "ranges")
    except InputError:
        return False


def _dropped(table: Table, columns: dict[str, str]) -> Mask:
    if "status" not in columns:
        return np.zeros(table.frame.height, bool)
    marks = table.text(columns["status"]).str.to_lowercase()
    return (marks == "dropped").fill_null(False).to_numpy()


def _placed(table: Table, columns: dict[str, str]) -> Mask:
    if "start" not in columns:
        return ~_dropped(table, columns)
    return table.cells(columns["start"]).is_not_null().to_numpy()


def _machines(model: Model, table: Table, column: str, reading: Reading) -> Ints:
    if model.machine_names is None:
        return read_counts(table, column, reading, f"not {nouns.a_machine}; number them from 1") - 1
    table.require_filled(column, f"without {nouns.a_machine}; fill it in")
    return rows_by_name(table.text(column), pl.Series(model.machine_names))


def _with_ids(table: Table, own: Headings) -> Table:
    """Add the ids to a plan made by hand, which may have only the columns that make them up."""
    with suppress(InputError):
        if own.id and is_joined(table, own.id):
            return with_joined(table, own.id)
    return table


def _load(source: Any, own: Headings, reading: Reading, model: Model | None = None) -> Table:
    asked = ["start", *with_parts(own.id or "id")]
    if not is_path(source):
        return load(source, asked, reading)
    data = read_bytes(source)
    if not data.startswith((*WORKBOOK_MARKS, b"PAR1")):
        data = as_utf8(data, reading)
        if is_calendar(data):
            return from_calendar(data, reading, model)
        document = parse_json(data) if is_json(data, source) else None
        if model and model.chosen and isinstance(document, list):
            document = {"feasible": True, "schedule": document}
        if isinstance(document, dict) and document.keys() & {"feasible", "groups"}:
            records = _records(document, role_headings(model) if model else {})
            return from_records(records, "item {}".format, len(data), ["id", "start", "chosen"])
    return from_bytes(data, source, asked, reading)


def _records(document: dict[str, Any], headings: dict[str, str]) -> list[dict[str, Any]]:
    records: list[dict[str, Any]] = []
    try:
        for answer in document.get("groups", {"": document}).values():
            records += map(dict, answer["schedule"])
            records += [{"id": name, "status": "dropped"} for name in answer.get("dropped", [])]
        for record in records:
            roles = record.pop("roles") if isinstance(record.get("roles"), dict) else {}
            record |= {headings[role]: roles[role] for role in headings if role in roles}
            record |= {k: in_one_cell(cell) for k, cell in record.items() if isinstance(cell, list)}
    except (KeyError, TypeError, AttributeError, ValueError):
        raise InputError(
            f'holds no "schedule" for some of the {nouns.jobs}, so there is nothing to check'
        ) from None
    if records:
        records[0].setdefault("start", None)
    return records


def _columns(
    table: Table, own: Headings, needed: set[str], model: Model | None = None
) -> dict[str, str]:
    """Find the column of each role. An exact heading wins, as a user's column may be a synonym."""
    names = table.frame.columns
    columns = {}
    taken = {*own.all, *(role_headings(model).values() if model else ())}
    free = [name for name in names if name not in taken]
    for role in ("id", "start", "end", "machine", "status"):
        exact = next((name for name in names if key(name) == role), None)
        same = own.id if role == "id" and own.id in names else None
        column = exact or same or find_column(free, role, f"call the right one {quoted(role)}")
        if column:
            columns[role] = column
    if model and model.unlimited:
        columns.pop("machine", None)
    is_fixed = model and model.chosen and (model.release + model.length == model.deadline).all()
    has_starts = "start" in columns and table.cells(columns["start"]).count()
    # A plan need not give starts if the jobs have no times, or if none can move.
    if model and (model.untimed or (is_fixed and not has_starts)):
        columns.pop("start", None)
        needed = needed - {"start"}
    if not columns.keys() >= needed:
        raise InputError(f"a schedule needs the columns id and start, but this has {listed(names)}")
    return columns
