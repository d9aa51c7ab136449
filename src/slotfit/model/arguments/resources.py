"""The arguments of `Problem` about who and what a job needs: machines, people, and their times."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.arguments import BAD_MACHINES
from slotfit.model.arguments.windows import Window, checked_costs
from slotfit.model.errors import InputError, refuse
from slotfit.model.model import Model
from slotfit.model.time import BEGINNING, LIMIT, NEVER, SECOND
from slotfit.model.time.calendars.calendar import Availability
from slotfit.model.time.calendars.hours import Hours
from slotfit.model.time.intervals import common, gaps, search, spread, union
from slotfit.model.time.parsing.columns import as_times
from slotfit.model.time.parsing.decimals import as_fraction
from slotfit.model.time.parsing.times import Times
from slotfit.model.time.placing import CapacityRows, Intervals
from slotfit.model.wording import listed, printable, quoted


class Presence(NamedTuple):
    """The times at which named people and machines are free or busy, with one row a stretch."""

    names: list[str]
    owner: Ints
    """For each row, the index of its owner in `names`."""
    start: Times
    end: Times
    is_busy: np.ndarray
    """Which rows are busy times. The other rows are free times."""
    always: frozenset[str] = frozenset()
    """The names that need no free row: they are there unless a busy row or their hours object."""
    hours: Mapping[str, str] = {}
    cost: Times | None = None
    """What each free row costs if its person is chosen."""


def checked_machine_names(machines: Any) -> tuple[str, ...] | None:
    """Return the names in the argument `machines`, or None if it is not a list."""
    if isinstance(machines, str | bytes | Mapping) or not np.iterable(machines):
        return None
    names = tuple(map(str, machines))
    if not names or not all(names):
        raise InputError("`machines` has no name, or an empty one; name each, or give their number")
    if len(set(names)) < len(names):
        twice = next(name for k, name in enumerate(names) if name in names[:k])
        raise InputError(f"`machines` has {quoted(twice)} twice; give each its own name")
    return names


def checked_machines(machines: object, *, has_capacity: bool) -> int:
    number = machines if type(machines) is int else as_fraction(machines)
    if number is None or number.denominator != 1 or number < (0 if has_capacity else 1):
        raise InputError(
            f"`machines` is {quoted(machines)}; give a whole number from 1 up"
            ' (or 0, if `capacity` rows say when there are any), a list of names, or "unlimited"'
        )
    return min(int(number), LIMIT)


def checked_capacity(capacity: Any) -> CapacityRows | None:
    if isinstance(capacity, CapacityRows):
        return capacity if len(capacity.machines) else None
    form = "`capacity` must be rows of (start, end, machines)"
    if hasattr(capacity, "iter_rows"):
        capacity = capacity.iter_rows()
    elif hasattr(capacity, "itertuples"):
        capacity = capacity.itertuples(index=False)
    try:
        rows = [tuple(row) for row in capacity]
    except TypeError:
        raise InputError(f"{form}, such as [(10, 20, 0)]") from None
    for number, row in enumerate(rows):
        if len(row) != 3 or isinstance(capacity, str):
            raise InputError(f"{form}, but row {number} is {quoted(row)}")
    if not rows:
        return None
    start, end, machines = zip(*rows, strict=True)
    counts = [as_fraction(count) for count in machines]
    refuse(
        np.array([count is None or count < 0 or count.denominator != 1 for count in counts]),
        lambda row: f"capacity machines, row {row}, {quoted(machines[row])}",
        BAD_MACHINES,
    )
    return CapacityRows(
        as_times(start, "capacity start"),
        as_times(end, "capacity end"),
        np.array([min(int(count or 0), LIMIT) for count in counts], np.int64),
    )


def checked_presence(available: Any) -> Presence:
    if isinstance(available, Presence):
        return available
    form = "`available` must lead from a name to opening hours or to (start, end) pairs"
    if not isinstance(available, Mapping):
        raise InputError(f'{form}, as in {{"Kim": [(9, 12)]}}')
    names, hours, rows = list(map(str, available)), {}, []
    for owner, times in enumerate(available.values()):
        if isinstance(times, str):
            hours[names[owner]] = times
            continue
        for pair in times if np.iterable(times) else [times]:
            is_pair = not isinstance(pair, str) and np.iterable(pair) and len(tuple(pair)) == 2
            if not is_pair and (not isinstance(pair, Window) or pair.machine is not None):
                raise InputError(f"{form}, but {quoted(names[owner])} has {quoted(pair)}")
            window = Window(*pair)
            rows.append((owner, window.start, window.end, window.cost))

    def column(k: int) -> Times:
        def place(row: int) -> str:
            return f"available, {quoted(names[rows[row][0]])}, {quoted(rows[row][k])}"

        return as_times([row[k] for row in rows], "available", place=place)

    owners, is_busy = np.array([row[0] for row in rows], np.int64), np.zeros(len(rows), bool)
    cost = column(3) if any(row[3] for row in rows) else None
    return Presence(names, owners, column(1), column(2), is_busy, frozenset(hours), hours, cost)


def add_presence(
    model: Model, given: Presence, rows: Intervals, hours: Callable[[str], Hours]
) -> None:
    """Set when the model's machines and people are there. `rows` are those `given`, in ticks."""
    backward = np.bincount(rows.row, rows.end < rows.start, len(given.owner)) > 0
    refuse(backward, given.end.describe, "before the start that goes with it; swap them")
    order = np.argsort(given.owner[rows.row], kind="stable")
    bounds = given.owner[rows.row][order].searchsorted(np.arange(len(given.names) + 1))
    times = {}
    for k, name in enumerate(given.names):
        own = order[bounds[k] : bounds[k + 1]]
        start, end, busy = rows.start[own], rows.end[own], given.is_busy[rows.row[own]]
        there = gaps(*union(start[busy], end[busy]), BEGINNING, NEVER)
        if name not in given.always:
            there = common(there, union(start[~busy], end[~busy]))
        opening = _hours_of(name, given.hours[name], hours) if name in given.hours else None
        # A closing time between two seconds would make every cost count in microseconds.
        closing = opening.last_chance(SECOND) if opening else None
        if closing is not None:
            there = common(there, union(np.array([BEGINNING]), np.array([closing])))
        times[name] = Availability(*there, opening)
    machines, people = model.machine_names or (), model.people.names if model.people else ()
    unknown = sorted(times.keys() - {*machines, *people})
    if unknown:
        warnings.warn(
            f"`available` names {listed(unknown)}, which is no machine and nobody that a job needs",
            stacklevel=4,
        )
    if model.people:
        own_times = {k: times[name] for k, name in enumerate(people) if name in times}
        model.people = model.people._replace(times=own_times)
    model.machine_times = {k: times[name] for k, name in enumerate(machines) if name in times}
    kinds = {(t.start.tobytes(), t.end.tobytes(), t.hours) for t in model.machine_times.values()}
    if len(kinds) > 1 or 0 < len(model.machine_times) < len(machines):
        model.machines_differ = True
    elif kinds and not model.machines_differ:
        model.machine_times = {0: model.machine_times[0]}


def with_costs(model: Model, given: Presence, rows: Intervals) -> Model:
    """Give chosen people the costs of their times. Where two rows overlap, the cheaper counts."""
    cost = checked_costs(given.cost)
    if cost is None or model.chosen is None or model.people is None:
        return model
    number = {name: k for k, name in enumerate(model.people.names)}
    person = np.array([number.get(name, -1) for name in given.names])[given.owner[rows.row]]
    kept = (person >= 0) & (rows.start < rows.end) & ~given.is_busy[rows.row]
    person, start, end = person[kept], rows.start[kept], rows.end[kept]
    owner, time = np.unique([np.tile(person, 2), np.append(start, end)], axis=1)
    row, part = spread(search(owner, time, person, start), search(owner, time, person, end))
    level = np.full(len(time), NEVER)
    np.minimum.at(level, part, cost.ticks[rows.row[kept]][row])
    dear = np.flatnonzero((level > 0) & (level < NEVER))
    costs = owner[dear], time[dear], time[dear + 1], level[dear]
    return replace(model, chosen=replace(model.chosen, costs=costs, per_cost=cost.per_unit))


def _hours_of(name: str, text: str, hours: Callable[[str], Hours]) -> Hours:
    try:
        return hours(text)
    except InputError as error:
        own = f"`available` for {printable(name)}:"
        raise InputError(str(error).replace("`hours`", own)) from None
