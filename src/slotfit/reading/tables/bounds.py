"""Each row's release and deadline, from times, days and ranges in whichever columns they stand."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from slotfit.model.errors import InputError, refuse
from slotfit.model.time import LIMIT
from slotfit.model.time.cycles import as_ends
from slotfit.model.time.parsing.columns import OUT_OF_RANGE
from slotfit.model.time.parsing.times import STYLES, Times
from slotfit.reading.cells.clock import clocks_of
from slotfit.reading.cells.columns import read_times
from slotfit.reading.cells.headings import PROMISES, mentions
from slotfit.reading.cells.table import Table, if_any
from slotfit.reading.options import Reading
from slotfit.reading.tables.days import on_days, read_days
from slotfit.reading.tables.ranges import mend_backwards, read_ranges

TIME_ROLES = ("release", "deadline", "latest_start")


def read_bounds(
    table: Table, columns: Mapping[str, str], reading: Reading, *, with_days: bool
) -> dict[str, Times]:
    """Return the "deadline", and the "release" if any. Columns of days count if `with_days`."""
    names = {role: columns[role] for role in TIME_ROLES if role in columns}
    last = "deadline" if "deadline" in names else "latest_start"
    plain = {role: name for role, name in names.items() if name != columns.get("window")}
    times = dict(zip(plain, read_times(table, list(plain.values()), reading), strict=True))
    if "window" in columns:
        start, end = read_ranges(table, columns["window"], reading, as_hours="day" in columns)
        times = {role: start if role == "release" else end for role in names} | times
    roles = [role for role in ("day", "end_day") if with_days and role in columns]
    days = dict(zip(roles, read_days(table, [columns[r] for r in roles], reading), strict=True))

    if "end_day" in days:
        times[last] = on_days(times[last], days["end_day"])
        if "day" in days and "release" in times:
            times["release"] = on_days(times["release"], days["day"])
    if len(plain) == 2 and not any(mentions(name, PROMISES) for name in plain.values()):
        clocks = partial(clocks_of, *map(table.cells, plain.values()))
        mend_backwards(times["release"], times[last], clocks, reading)
    if days.keys() == {"day"}:
        for role, each in times.items():
            times[role] = on_days(as_ends(each) if role == "deadline" else each, days["day"])
    if last == "latest_start":
        times["deadline"] = times.pop(last)
        times["deadline"].latest_start = True
    return times


def stacked(parts: Sequence[Times]) -> Times:
    """Concatenate columns of times, which must all be of one kind."""
    given = [part for part in parts if part.kind and len(part.ticks)] or parts[:1]
    for part in given:
        if part.kind != given[0].kind:
            raise InputError(
                f"the times mix {given[0].kind} ({given[0].describe(0)}) with {part.kind}"
                f" ({part.describe(0)}); write them all the same way"
            )
    scale = math.lcm(*(part.per_unit for part in parts))
    for part in parts:
        refuse(abs(part.ticks) > LIMIT // (scale // part.per_unit), part.describe, OUT_OF_RANGE)
    firsts = np.cumsum([0, *(len(part.ticks) for part in parts)])

    def describe(row: int) -> str:
        k = int(firsts.searchsorted(row, "right")) - 1
        return parts[k].describe(row - int(firsts[k]))

    def mask(name: str) -> np.ndarray | None:
        own = [(getattr(part, name), len(part.ticks)) for part in parts]
        return if_any(np.concatenate([np.zeros(size, bool) if m is None else m for m, size in own]))

    return Times(
        np.concatenate([part.ticks.astype(np.int64) * (scale // part.per_unit) for part in parts]),
        describe,
        given[0].kind,
        max((part.style for part in given), key=STYLES.index),
        scale,
        mask("missing"),
        mask("whole_day"),
        mask("zoned"),
        tuple(dict.fromkeys(zone for part in parts for zone in part.zones)),
    )
