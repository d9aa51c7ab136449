"""What jobs of any length ask of machines and people."""

from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.fields import rows_of
from slotfit.model.model import Model
from slotfit.model.reductions.domains import Spans, machine_availability


class Starts(NamedTuple):
    """Ranges of starts, by job: each runs from `first` through `last`, on a pool's machines."""

    job: Ints
    pool: Ints
    first: Ints
    last: Ints
    cost: Ints

    def take(self, rows: np.ndarray) -> "Starts":
        return Starts(*(column[rows] for column in self))

    def subset(self, rows: Ints) -> "Starts":
        job, own = rows_of(self.job, rows)
        return self.take(own)._replace(job=job)


class Demands(NamedTuple):
    starts: Starts
    pools: list[range | list[int]]
    """Sets of machines that are interchangeable for every job."""
    levels: tuple[Ints, Ints] | None
    """When the number of identical machines changes and to what, or None if it never does."""
    on_machine: Ints
    on_people: Ints
    """How soon after a job's start another may have its people, or in `on_machine` its machine."""


def demands(model: Model, spans: Spans) -> Demands:
    """Work out what the jobs ask of machines and people, given their domains as `spans`."""
    calendar, length = model.calendar, np.broadcast_to(model.length, len(model))
    zeros = np.zeros_like(spans.job)
    cost = zeros.copy() if spans.cost is None else spans.cost
    starts = Starts(spans.job, zeros, spans.start, spans.end - length[spans.job], cost)
    level, levels = calendar.levels[1], None
    pools: list[range | list[int]] = [range(min(int(level.max()), len(model)))]
    if spans.machine is not None:
        starts, pools = _pooled(starts, spans.machine, set(model.machines_told_apart.tolist()))
    # A level of 0 needs no entry of its own, because the spans already avoid closed times.
    if len(np.unique(level[level > 0])) > 1 and machine_availability(model) is None:
        levels = calendar.levels[0], np.minimum(level, len(model))
    # On one grid, the rest of a job's last slot is lost to the others.
    has_one_grid = calendar.gridded and len(np.unique(spans.start % calendar.length)) == 1
    step = calendar.length if has_one_grid and levels is None else 1
    on_machine, on_people = (-(-size // step) * step for size in (length + model.gap, length))
    return Demands(starts, pools, levels, on_machine, on_people)


def _pooled(
    starts: Starts, machine_of: Ints, apart: set[int]
) -> tuple[Starts, list[range | list[int]]]:
    table = np.column_stack(starts)
    order = np.lexsort((*table.T[::-1], machine_of))
    used, begins = np.unique(machine_of[order], return_index=True)
    alike: dict[bytes | int, list[int]] = {}
    for machine, rows in zip(used.tolist(), np.split(order, begins[1:]), strict=False):
        alike.setdefault(machine if machine in apart else table[rows].tobytes(), []).append(machine)
    leaders = np.array([machines[0] for machines in alike.values()], np.int64)
    starts = starts._replace(pool=leaders.searchsorted(machine_of))
    return starts.take(np.isin(machine_of, leaders)), [*alike.values()]
