"""Which jobs should go, so that the rest are on time?"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.kernels.first_fit import first_fit
from slotfit.kernels.heaviest import heaviest
from slotfit.kernels.radix_sort import radix_sort
from slotfit.kernels.stretches import stretches
from slotfit.model import Clash, Placement
from slotfit.problem import Problem
from slotfit.results import MostFitted, Schedule
from slotfit.solvers.grid import Grid, alone
from slotfit.solvers.support import require_grid, require_no_precedence


def fit_most(problem: Problem) -> MostFitted:
    """Keep the jobs of greatest total weight that can all be on time. O(n log n).

    No schedule holds more jobs either, so a job of weight 0 is kept when there is room for it.

    Examples
    --------
    >>> print(fit_most(Problem(deadline=[1, 2, 2], weight=[1, 5, 3], ids=["A", "B", "C"])))
    2 of 3 jobs on time, weight 8; 1 dropped: A
    """
    model = problem._model
    require_no_precedence(model, "fit_most", "is NP-hard")
    require_grid(model, "fit_most")
    grid = Grid(model)
    order, due = grid.by_urgency()
    seats, stretch = stretches(grid.release, order, due)
    keep = seats < grid.deadline
    weight, rivals = model.weight, np.flatnonzero(stretch > 0)
    if weight is not None and len(rivals) and np.ptp(weight[rivals]):
        # Floats that are not negative sort as their bit patterns do.
        rank = weight[rivals].view(np.int64)
        keep[rivals] = heaviest(grid.release[rivals], grid.deadline[rivals], rank)
        seats = first_fit(grid.release, order[keep[order]], due[keep[order]])[0]
    kept = np.flatnonzero(keep)
    schedule = Schedule(problem, Placement(*grid.seats.locate(seats[kept]), kept))
    return MostFitted(schedule, np.flatnonzero(~keep), _Overloads(grid, stretch, keep))


@dataclass
class _Overloads:
    """The conflicts, made one by one only if somebody looks at them."""

    grid: Grid
    stretch: Ints
    keep: Mask

    def __iter__(self) -> Iterator[Clash]:
        rows = np.flatnonzero(self.stretch > 0)
        labels, order = radix_sort(self.stretch[rows])
        rows = rows[order]
        first = np.flatnonzero(np.diff(labels, prepend=0))
        clashes = self.grid.clashes(rows, first, np.add.reduceat(self.keep[rows], first, dtype=int))
        hopeless = np.flatnonzero(~self.keep & (self.stretch == 0))
        clashes += [alone(self.grid.model, row) for row in hopeless.tolist()]
        return iter(sorted(clashes, key=lambda clash: (clash.start, clash.end)))
