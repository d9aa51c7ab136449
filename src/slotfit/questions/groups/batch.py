"""The classic questions for all groups at once: the table of answers, but no group's own result."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.evidence import Best
from slotfit.model.groups import Groups
from slotfit.model.plan import Plan
from slotfit.model.results.least_late import LeastLate
from slotfit.model.results.most_and_cheapest import MostFitted
from slotfit.model.results.report import Column, clash_columns
from slotfit.model.results.room_to_move import Windows
from slotfit.model.results.schedule import Result, Schedule, report_of
from slotfit.model.time import NEVER
from slotfit.questions.fewest_machines import fewest_machines
from slotfit.questions.fit_most import fit_most
from slotfit.questions.least_late import least_late
from slotfit.questions.solve import solve
from slotfit.questions.tighten import tighten
from slotfit.solvers import choose
from slotfit.solvers.edf.side_by_side import ApartError, SideBySide


class Batch(NamedTuple):
    failed: list[int]
    """The groups without a schedule."""
    table: tuple[Ints | None, dict[str, Column]] | None = None
    """The rows and columns of the answers, or of any conflicts. None if groups must be asked."""
    alike: Result | None = None
    """One result for all the groups that did not fail, if their own results would say no more."""


def ask_in_batch(question: Callable[..., Any], groups: Groups) -> Batch | None:
    """Ask a question of all groups at once, or return None if each must be asked alone."""
    with suppress(ApartError):
        return WAYS[question](groups) if question in WAYS else None
    return None


def _all_fit(result: Result) -> Batch:
    report = report_of(result)
    return Batch([], (report.rows, report.columns))


def _solve(groups: Groups, side: SideBySide | None = None) -> Batch:
    side = side or choose.for_groups(groups, groups.model, groups.of_job)
    wait = side.waits()
    failed = side.in_group_with(wait < 0)
    others = Schedule(groups.model, side.plan(wait, ~failed), "edf", whole=False)
    if not failed.any():
        return _all_fit(others)._replace(alike=others)
    clashes = side.clashes(wait)
    table = clashes and (clashes[0], clash_columns(*clashes[1:]))
    return Batch(groups.having(failed), table, others)


def _tighten(groups: Groups) -> Batch:
    side = choose.for_groups(groups, groups.model, groups.of_job, bounds=True)
    solved = _solve(groups, side)
    if solved.failed:
        return solved._replace(alike=None)
    windows = Windows(groups.model, *side.bounds(), "edf")
    return _all_fit(windows)._replace(alike=windows)


def _fit_most(groups: Groups) -> Batch:
    if groups.model.has_costs:
        raise ApartError
    kept = choose.for_groups(groups, groups.model, groups.of_job).most()
    return _all_fit(MostFitted(groups.model, Best(kept), "edf"))


def _least_late(groups: Groups) -> Batch:
    model = groups.model
    undated = model.with_deadlines(np.full(len(model), NEVER))
    side = choose.for_groups(groups, undated, groups.of_job)
    wait = side.waits(model.deadline)
    if (wait < 0).any():
        return Batch(groups.having(wait < 0))
    return _all_fit(LeastLate(model, Best(side.plan(wait, wait >= 0)), "edf"))


def _fewest_machines(groups: Groups) -> Batch:
    """Bisect on the machines, with each probe parting the groups that fit from the others."""
    model, start = groups.model, np.full(len(groups), NEVER)
    if not len(model) or model.features:
        raise ApartError
    machine, too_many = np.zeros_like(start), int(np.bincount(groups.of_job).max()) + 1
    waiting = [(np.arange(len(model)), int(model.calendar.capacity is None), too_many)]
    while waiting:
        rows, low, high = waiting.pop()
        if low < high and len(rows):
            probe = min(2 * low, (low + high) // 2)
            part = model.subset(rows).with_machines(probe)
            side = choose.for_groups(groups, part, groups.of_job[rows])
            wait = side.waits()
            fits = ~side.in_group_with(wait < 0)
            found = side.plan(wait, fits)
            start[rows[fits]], machine[rows[fits]] = found.start[fits], found.machines[fits]
            waiting += (rows[fits], low, probe), (rows[~fits], probe + 1, high)
    failed = groups.having(start == NEVER)
    return Batch(failed) if failed else _all_fit(Schedule(model, Plan(start, machine), "edf"))


WAYS: dict[Callable[..., Any], Callable[[Groups], Batch]] = {
    solve: _solve,
    tighten: _tighten,
    fit_most: _fit_most,
    least_late: _least_late,
    fewest_machines: _fewest_machines,
}
