"""Equal-length jobs, one window each, on identical machines: P | r_j, d_j, p_j = p | -.

Earliest deadline first is exact if starts lie on a grid (`grid`). If not, the start times are found
first (`off_grid`). Precedence tightens the windows beforehand (`precedence`), and `shrink` finds a
conflict where counting cannot. Solving is O(n log n) on a grid, and on one machine.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from slotfit.kernels import Ints
from slotfit.kernels.edf.first_fit import first_fit
from slotfit.kernels.edf.hall import earliest_slots
from slotfit.model.evidence import Best, RawConflict, alone
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import CostFunction
from slotfit.model.reductions.domains import for_ever
from slotfit.model.time import NEVER
from slotfit.solvers.edf.grid import Grid, on_grid
from slotfit.solvers.edf.off_grid import OffGrid, UndecidedError
from slotfit.solvers.edf.overload import heaviest_on_time
from slotfit.solvers.edf.precedence import narrowed
from slotfit.solvers.edf.shrink import minimal_conflict
from slotfit.solvers.method import Method


class Edf(Method):
    """The method "edf". Its `most` and `bounds` are only for jobs on a grid, without costs."""

    name = "edf"

    def __init__(self, given: Model, plain: Model, search: Callable[[], Method]) -> None:
        """Take the `given` model, and its `plain` form: equal lengths, one window a job, no gap."""
        self._given, self._model, self._search = given, plain, search

    def attempt(self) -> Plan | Callable[[], RawConflict]:
        try:
            found = _attempt(self._model)
        except UndecidedError:
            self.name = "search"
            return self._search().attempt()
        return found if isinstance(found, Plan) else partial(self._explained, found)

    def _explained(self, find: Callable[[], RawConflict]) -> RawConflict:
        try:
            return find() if self._given is self._model else self._as_given(find())
        except UndecidedError:
            return self._search().conflict()

    def however_late(self) -> Plan | None:
        model = self._model
        if self._given is not model or model.links is not None or not on_grid(model):
            return None
        grid = Grid(model.with_deadlines(np.full(len(model), NEVER, np.int64)))
        positions = first_fit(grid.release, model.deadline, lambda due: grid.deadline[: len(due)])
        return None if isinstance(positions, int) else Plan(*grid.positions.locate(positions))

    def most(self, pricing: CostFunction | None) -> Best:
        best = heaviest_on_time(self._model)
        if self._given is self._model:
            return best
        return best._replace(clashes=list(map(self._as_given, best.clashes)))

    def bounds(self) -> tuple[Ints, Ints] | RawConflict:
        model, grid = self._model, Grid(self._model)
        earliest = earliest_slots(grid.release, grid.deadline)
        if earliest is None:
            return self.conflict()
        # A latest start is an earliest one with time running backwards. Jobs that can wait for ever
        # have none, and block no other job.
        bounded = (model.deadline != NEVER) | model.calendar.runs_out
        rows = slice(None) if bounded.all() else np.flatnonzero(bounded)
        mirrored = earliest_slots(-grid.deadline[rows], -grid.release[rows])
        assert mirrored is not None
        latest = np.full(len(model), NEVER)
        latest[rows] = grid.positions.locate(-mirrored - 1)[0]
        if self._given is not model:
            latest[latest >= for_ever(self._given)] = NEVER
        return grid.positions.locate(earliest)[0], latest

    def _as_given(self, conflict: RawConflict) -> RawConflict:
        """Restate a conflict for the given problem, whose last job needs no gap after it."""
        if len(conflict.jobs) == 1:
            return alone(self._given, int(conflict.jobs[0]))
        overhang = self._model.calendar.length - int(np.max(self._given.length))
        return conflict._replace(end=conflict.end - overhang)


def _attempt(model: Model) -> Plan | Callable[[], RawConflict]:
    calendar = model.calendar
    if model.links is None and on_grid(model):
        grid = Grid(model)
        found = grid.fit()
        return found if isinstance(found, Plan) else partial(grid.first_conflict, found)
    # With precedence, a proof on the grid holds only if jobs must start on it.
    must_be_on_grid = calendar.gridded or (calendar.length == 1 and calendar.regular)
    solver = Grid(model) if must_be_on_grid else OffGrid(model)
    windows = narrowed(solver.release, solver.deadline, model.links, solver.length)
    return solver.place(windows.release, windows.deadline) or partial(minimal_conflict, solver)
