"""The jobs of a book: from a model to single jobs, and back."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm
from typing import Any, TypeAlias

import numpy as np

from slotfit.kernels import Ints
from slotfit.kernels.grouped import first_rows
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.errors import InputError, UnsupportedError
from slotfit.model.fields import NO_ROWS
from slotfit.model.model import Model, WindowList
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import TOO_FINE
from slotfit.model.reductions.domains import available_windows
from slotfit.model.reductions.unit_jobs import shared_people
from slotfit.model.time import LIMIT, NEVER
from slotfit.model.time.axis import ClockAxis

SUPPORTS = {"windows", "machine_times", "people"}
ANY = -1
MONDAY_IN_2024 = 1_704_067_200 * 10**6
JobSpan: TypeAlias = tuple[int, int, int]
"""A start, an end, and a named machine or ANY. A job runs wholly inside one of its spans."""
GivenWindow: TypeAlias = tuple[int, int, int, int | Fraction]
"""A window as it was given, with its cost."""


@dataclass(slots=True, eq=False)
class Job:
    id: Any
    serial: int
    """How many jobs came before this one. For a job of the first problem, that is its row."""
    spans: Sequence[JobSpan]
    start: int = 0
    machine: int = 0
    windows: Sequence[GivenWindow] = ()
    """The windows as given. A job of the first problem has none here, as its model has them."""


def bookable(model: Model) -> Model:
    """Return the model on its grid. Raise UnsupportedError if a book cannot hold it."""
    calendar, axis, others = model.calendar, model.axis, model.features - SUPPORTS
    for is_so, what, cure in (
        (model.links is not None, "precedence", "use `replan`"),
        (model.lengths is not None or model.gap, "lengths of their own or a gap", "use `replan`"),
        (model.chosen, "people to choose", "use `replan` or `rota`"),
        ("limits" in model.features, "`limits`", "use `replan`"),
        (model.goals, "goals, from `prefer` or a `least`", "use `replan`"),
        (others, " and ".join(sorted(others)), "use `replan`"),
        (model.unlimited, "unlimited machines", "give their number"),
        (not calendar.gridded and calendar.length > 1, "no grid", "give `slot`"),
        (len(shared_people(model)[0]), "people in common", "use `replan`"),
        (_waits_for_ever(model), "a person's hours and no deadline", "give them one"),
        (getattr(axis, "overrun", 0), "times past midnight and no dates", "give the dates"),
    ):
        if is_so:
            raise UnsupportedError(f"a book holds jobs of one slot, but these have {what}; {cure}")
    origin = calendar.origin
    if isinstance(axis, ClockAxis) and axis.zone and not (len(model) or calendar.origin_given):
        origin = axis.from_wall(MONDAY_IN_2024)  # With no job to go by, take any local midnight.
    return replace(model, calendar=replace(calendar, gridded=True, origin=origin))


def _waits_for_ever(model: Model) -> bool:
    people = model.people
    if people is None or model.calendar.runs_out:
        return False
    with_hours = np.isin(people.person, [k for k, there in people.times.items() if there.hours])
    return bool((model.deadline[people.job[with_hours]] == NEVER).any())


class BookJobs:
    """A book's jobs. Those of the first problem stay in arrays until they are touched.

    Ids are compared as text, as in files, where 1 and "1" are the same.
    """

    def __init__(self, model: Model, plan: Plan) -> None:
        self._first, self.start, self.machine = model, plan.start, plan.machines
        # MachineSlots handles each machine's availability, so leave it out here.
        on_some = model.windows is not None and model.windows.machine is not None
        anywhere = replace(model, machine_times={}, machines_differ=on_some)
        spans = available_windows(anywhere, whole=True)
        on = np.broadcast_to(ANY, len(spans.job)) if spans.machine is None else spans.machine
        self._spans = spans.start.data, spans.end.data, on.data
        self._first_span = first_rows(spans.job, len(model)).data
        self._ids = range(len(model)) if model.ids is None else tuple(model.ids)
        if model.ids is not None:  # Sorted hashes are much quicker to make than a dict.
            hashes = np.fromiter(map(hash, map(str, self._ids)), np.int64, len(model))
            self._hashes, self._hashed = (each.data for each in radix_sort(hashes))
        self._touched: dict[int, Job] = {}
        self._added: dict[str, Job] = {}
        self._gone: set[int] = set()

    def __len__(self) -> int:
        return len(self._ids) - len(self._gone) + len(self._added)

    def at(self, serial: int) -> Job:
        job = self._touched.get(serial)
        if job is None:
            start, end, on = self._spans
            own = self._first_span[serial : serial + 2]
            spans = [(start[k], end[k], on[k]) for k in range(*own)]
            position = self.start.item(serial), self.machine.item(serial)
            job = self._touched[serial] = Job(self._ids[serial], serial, spans, *position)
        return job

    def find(self, id: Any) -> Job | None:
        text = str(id)
        for row in self._rows_like(text):
            if row < len(self._ids) and row not in self._gone and str(self._ids[row]) == text:
                return self.at(row)
        return self._added.get(text)

    def _rows_like(self, text: str) -> Sequence[int]:
        """Return the rows of the first problem that may have this id."""
        if self._first.ids is None:
            return [int(text)] if text.isdecimal() and len(text) < 20 else []
        low = bisect_left(self._hashes, hash(text))
        return self._hashed[low : bisect_left(self._hashes, hash(text) + 1, low)]

    def add(self, job: Job) -> None:
        """Record a new job. Like `remove`, this is safe to repeat."""
        self._touched[job.serial] = self._added[str(job.id)] = job

    def remove(self, job: Job) -> None:
        if job.serial < len(self._ids):
            self._gone.add(job.serial)
        self._touched.pop(job.serial, None)
        self._added.pop(str(job.id), None)

    def snapshot(self) -> tuple[Model, Plan]:
        start, machine, added = self.start.copy(), self.machine.copy(), [*self._added.values()]
        for serial, job in self._touched.items():
            if serial < len(start):
                start[serial], machine[serial] = job.start, job.machine
        rows = np.delete(np.arange(len(start)), list(self._gone))
        start = np.append(start[rows], np.array([job.start for job in added], np.int64))
        machine = np.append(machine[rows], np.array([job.machine for job in added], np.int64))
        ids = [self._ids[row] for row in rows.tolist()]
        return model_with(self._first, added, rows, ids), Plan(start, machine)


def model_with(
    first: Model, jobs: Sequence[Job], rows: Ints = NO_ROWS, ids: Sequence[Any] = ()
) -> Model:
    """Return the first problem with only its `rows`, which have `ids`, and then `jobs`.

    The rows and the jobs together must ascend by their serials.
    """
    old = np.array([job.serial for job in jobs if job.serial < len(first)], np.int64)
    model, new = first.subset(np.append(rows, old)), len(jobs) - len(old)
    windows = _with_more(model.window_list(), jobs[len(old) :], len(model))
    blank = np.zeros(len(model) + new, np.int64)
    model = replace(model, stored_release=blank, stored_deadline=blank).with_windows(windows)
    model.ids = (*ids, *(job.id for job in jobs))
    if model.weight is not None:
        model.weight = np.append(model.weight, np.ones(new, np.int64))
    if model.target is not None:
        model.target = np.append(model.target, np.full(new, NEVER))
    return model if windows.machine is None else model.with_distinct_machines()


def _with_more(old: WindowList, jobs: Sequence[Job], since: int) -> WindowList:
    rows = [(row, *window) for row, job in enumerate(jobs, since) for window in job.windows]
    per_cost = lcm(old.per_cost, *{row[4].denominator for row in rows})
    cost = np.zeros_like(old.job) if old.cost is None else old.cost
    dearest = max([Fraction(int(cost.max(initial=1)), old.per_cost), *{row[4] for row in rows}])
    if dearest * per_cost > LIMIT:
        raise InputError(TOO_FINE)
    new = np.array([(*row[:4], int(row[4] * per_cost)) for row in rows], np.int64).reshape(-1, 5)
    machine = np.full_like(old.job, ANY) if old.machine is None else old.machine
    columns = old.job, old.start, old.end, machine, cost * (per_cost // old.per_cost)
    job, start, end, machine, cost = map(np.append, columns, new.T)
    on, at = machine if (machine != ANY).any() else None, cost if cost.any() else None
    return WindowList(job, start, end, on, at, per_cost, old.joined)
