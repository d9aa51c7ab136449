"""A plan: when each job starts, on which machine, and with which chosen people."""

from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.time import NEVER

UNKNOWN = -1  # This stands for a machine that a plan does not name.
OPEN = -1  # This stands for a place that nobody fills.


class Plan(NamedTuple):
    """A plan for a model. Each array has a row for every job, and times are ticks."""

    start: Ints
    """Each job's start, or NEVER for a job that is left out."""
    machine: Ints | None = None
    """Each job's machine, or None if every job is on machine 0."""
    chosen: Ints | None = None
    """The matrix of chosen people that `Chosen` describes, if there are people to choose."""

    @property
    def is_placed(self) -> Mask:
        return np.asarray(self.start != NEVER)

    @property
    def is_whole(self) -> bool:
        return bool(self.start.max(initial=0) < NEVER)

    @property
    def jobs(self) -> Ints:
        """The jobs that are placed."""
        return np.flatnonzero(self.is_placed)

    @property
    def machines(self) -> Ints:
        return np.zeros(len(self.start), np.int64) if self.machine is None else self.machine

    def take(self, rows: Ints | slice) -> "Plan":
        machine = None if self.machine is None else self.machine[rows]
        return Plan(self.start[rows], machine, None if self.chosen is None else self.chosen[rows])

    def copy(self) -> "Plan":
        """Return a plan with arrays of its own, which says every job's machine."""
        chosen = None if self.chosen is None else self.chosen.copy()
        return Plan(self.start.copy(), self.machines.copy(), chosen)

    def put(self, rows: Ints, part: "Plan") -> None:
        """Overwrite these rows with those of `part`."""
        self.start[rows] = part.start
        if self.machine is not None:
            self.machine[rows] = part.machines
        if self.chosen is not None and part.chosen is not None:
            self.chosen[rows] = part.chosen

    def among(self, jobs: int, rows: Ints) -> "Plan":
        """Return a plan of so many jobs that places only these rows, as this one does."""
        plan = empty_plan(jobs, None if self.chosen is None else self.chosen.shape[1])
        if self.machine is None:
            plan = plan._replace(machine=None)
        plan.put(rows, self)
        return plan


def empty_plan(jobs: int, places: int | None = None) -> Plan:
    """Return a plan in which no job is placed. `places` is the width of its matrix of people."""
    chosen = None if places is None else np.full((jobs, places), OPEN)
    return Plan(np.full(jobs, NEVER), np.full(jobs, UNKNOWN), chosen)
