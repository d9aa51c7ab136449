"""The argument `windows` of `Problem`: from lists or a table to one row a window."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from slotfit.kernels import Ints, Mask, Rows
from slotfit.kernels.grouped import first_rows
from slotfit.kernels.repeats import may_repeat, numbered
from slotfit.kernels.sorting.busy_slots import extremes
from slotfit.kernels.sorting.cores import on_cores
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.errors import InputError, refuse
from slotfit.model.model import WindowList
from slotfit.model.time.intervals import spread
from slotfit.model.time.parsing.columns import as_times, unwrapped, with_none
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import listed, nouns, quoted

COLUMNS = ("job", "start", "end", "machine", "cost")
FORM = "`windows` must have one list a job, of (start, end) or slotfit.Window"


class Window(NamedTuple):
    """A time in which a job may run: on `machine` (a name or several; None is any), at `cost`.

    >>> Window(9, 12, machine="Lab")
    Window(start=9, end=12, machine='Lab', cost=0)
    """

    start: Any
    end: Any
    machine: str | Sequence[str] | None = None
    cost: Any = 0


class MachineCells(NamedTuple):
    """A column of machines: the names in each different cell, and which cell each row has."""

    cells: list[tuple[str, ...]]
    which: Rows


class WindowRows(NamedTuple):
    """The windows as the caller gave them, one a row. A table reader makes these itself."""

    jobs: int
    job: Ints
    start: Times
    end: Times
    machine: Sequence[Any] | MachineCells | None = None
    """Each row's machines: a name, several names, or None for any machine."""
    cost: Times | None = None
    joined: bool = True
    """Whether a job may lie across windows that touch or overlap."""


def checked_windows(windows: Any, jobs: int | None) -> WindowRows:
    """Read the argument `windows`. `jobs` is the number of jobs, if another argument tells it."""
    if isinstance(windows, WindowRows):
        machine = None if windows.machine is None else _machine_cells(windows.machine)
        return windows._replace(machine=machine)
    names = getattr(windows, "column_names", getattr(windows, "columns", windows))
    if isinstance(windows, Mapping) or names is not windows:
        return _from_table(windows, list(names), jobs)
    try:
        lists = [[] if each is None else list(each) for each in windows]
    except TypeError:
        raise InputError(f"{FORM}, such as [[(0, 2), (5, 8)], [(1, 3)]]") from None
    job = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    rows = [window for own in lists for window in own]
    for k, row in enumerate(rows):
        if not isinstance(row, tuple | list | np.ndarray) or not 2 <= len(row) <= 4:
            raise InputError(f"{FORM}, but row {job[k]} has {quoted(row)}")
    columns = list(zip(*(Window(*row) for row in rows), strict=True)) or [()] * 4

    def times(k: int) -> Times:
        def place(row: int) -> str:
            return f"windows, row {job[row]}, {Window._fields[k]} {quoted(columns[k][row])}"

        return as_times(columns[k], "windows", place=place)

    return WindowRows(len(lists), job, times(0), times(1), _machine_cells(columns[2]), times(3))


def _from_table(table: Any, names: list[Any], jobs: int | None) -> WindowRows:
    has_others = isinstance(table, Mapping) and not set(names) <= set(COLUMNS)
    if has_others or not set(COLUMNS[:3]) <= set(names):
        raise InputError(
            "`windows` as a table has the columns job, start and end, and maybe machine and cost;"
            f" this has {listed(names)}"
        )
    job, missing, _ = unwrapped(table["job"], "windows")
    if job.ndim != 1 or (job.size and job.dtype.kind not in "iu") or np.any(missing):
        raise InputError("the column job of `windows` must hold row numbers, from 0")
    job = job.astype(np.int64)
    low, high = extremes(job) if len(job) else (0, -1)
    jobs = max(high + 1, 0) if jobs is None else jobs
    if low < 0 or high >= jobs:
        reason = f"a job that does not exist; rows count from 0 to {jobs - 1}"
        refuse((job < 0) | (job >= jobs), lambda k: f"windows job, row {k}, {job[k]}", reason)
    start, end = on_cores(lambda k: as_times(table[k], f"windows {k}"), ("start", "end"), job.size)
    cost = as_times(table["cost"], "windows cost") if "cost" in names else None
    machine = None
    if "machine" in names:
        cells, missing, _ = unwrapped(table["machine"], "windows")
        is_plain = cells.dtype == object and not np.any(missing)
        machine = _machine_cells(cells.tolist() if is_plain else with_none(cells, missing))
    sizes = [len(each.ticks) for each in (start, end, cost) if each]
    if {len(job), *sizes, len(job if machine is None else machine.which)} != {len(job)}:
        raise InputError("the columns of `windows` differ in length")
    return WindowRows(jobs, job, start, end, machine, cost)


def names_in(cell: Any) -> tuple[str, ...]:
    """Return the different names in a cell, which may hold one name, several or none."""
    if cell is None or (isinstance(cell, float) and cell != cell):
        return ()
    if isinstance(cell, str) or not hasattr(cell, "__iter__"):
        return (str(cell),)
    return tuple(dict.fromkeys(map(str, cell)))


def _machine_cells(column: Sequence[Any] | MachineCells) -> MachineCells:
    if isinstance(column, MachineCells):
        return column
    cells, which = numbered(column if type(column) is list else list(column), names_in)
    return MachineCells(list(map(names_in, cells)), which)


def machines_in(rows: WindowRows) -> list[str]:
    return list(
        dict.fromkeys(name for cell in _machine_cells(rows.machine or ()).cells for name in cell)
    )


def window_list(
    rows: WindowRows, start: Ints, end: Ints, names: tuple[str, ...] | None
) -> WindowList:
    """List the windows with these times in ticks, and with a row for each machine they name."""
    windows = WindowList(rows.job, start, end, joined=rows.joined)
    cost = checked_costs(rows.cost)
    if cost:
        windows = windows._replace(cost=cost.ticks, per_cost=cost.per_unit)
    if rows.machine is not None:
        windows = _on_machines(windows, rows, names or ())
    if (windows.job[1:] < windows.job[:-1]).any():
        windows = windows.take(np.argsort(windows.job, kind="stable"))
    return _for_any_machine(windows, rows.jobs, len(names or ()))


def checked_costs(cost: Times | None) -> Times | None:
    """Return a column of costs once it is checked, or None if nothing costs anything."""
    if cost is None or cost.kind is None:
        return None
    faulty = (cost.ticks < 0) | (cost.kind != "numbers")
    refuse(cost.given(faulty), cost.describe, "not a cost; give a number from 0 up")
    return cost if cost.ticks.any() else None


def _on_machines(windows: WindowList, rows: WindowRows, names: tuple[str, ...]) -> WindowList:
    cells, which = _machine_cells(rows.machine or ())
    if not any(cells):
        return windows
    number = {name: k for k, name in enumerate(names)}
    for k, cell in enumerate(cells):
        unknown = [name for name in cell if name not in number]
        if unknown:
            place = rows.start.describe(int((which == k).argmax()))
            known = f"which are {listed(names)}" if names else "so give their names as `machines`"
            fault = f"{quoted(unknown[0])} is none of the {nouns.machines}"
            raise InputError(f"{place}: {fault}, {known}")
    machine = np.array([k for cell in cells for k in [number[name] for name in cell] or [-1]])
    first = np.cumsum([0, *(len(cell) or 1 for cell in cells)])
    if len(machine) == len(cells):
        return windows._replace(machine=machine.take(which))
    copied, listed_at = spread(first[which], first[which + 1])
    return windows.take(copied)._replace(machine=machine[listed_at])


def _for_any_machine(windows: WindowList, jobs: int, machines: int) -> WindowList:
    """Turn each window that is given for every machine into one window for any machine."""
    machine = windows.machine
    if machine is None:
        return windows
    if machines == 1:
        machine[:] = -1
    job, start = (np.require(each, np.int64, ["C", "W"]) for each in (windows.job, windows.start))
    rows = np.flatnonzero(may_repeat(first_rows(job, jobs), start))
    if len(rows):
        is_any, is_first = _alike(windows.take(rows), machine[rows], machines)
        machine[rows[is_any]] = -1
        needless = rows[is_any & ~is_first]
        if len(needless):
            windows = windows.take(np.delete(np.arange(len(job)), needless))
    return windows if machine.max() >= 0 else windows._replace(machine=None)


def _alike(windows: WindowList, machine: Ints, machines: int) -> tuple[Mask, Mask]:
    """Group rows that differ only in machine. Mark groups with all machines, and first rows."""
    columns = [windows.job, windows.start, windows.end]
    columns += [] if windows.cost is None else [windows.cost]
    order = radix_sort(machine)[1]
    for column in reversed(columns):
        order = order[radix_sort(column[order])[1]]
    is_new = np.append(True, np.any([np.diff(each[order]) != 0 for each in columns], axis=0))
    alike, on = np.flatnonzero(is_new), machine[order]
    named = np.add.reduceat(is_new | (np.diff(on, prepend=0) != 0), alike)
    is_any, is_first = np.zeros((2, len(order)), bool)
    is_any[order] = ((on[alike] < 0) | (named == machines))[np.cumsum(is_new) - 1]
    is_first[np.minimum.reduceat(order, alike)] = True
    return is_any, is_first


def cut(windows: WindowList, release: Ints, deadline: Ints) -> WindowList:
    """Cut the windows to their jobs' releases and deadlines, and drop those that vanish."""
    start = np.maximum(windows.start, release[windows.job])
    end = np.minimum(windows.end, deadline[windows.job])
    untouched = (start == windows.start) & (end == windows.end)
    return windows._replace(start=start, end=end).take((start < end) | untouched)
