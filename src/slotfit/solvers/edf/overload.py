"""Keep the heaviest set of unit jobs that are on time: 1 | r_j, p_j = 1 | sum of w_j U_j.

The sets that fit form a matroid, so a greedy choice is exact. The intervals with more jobs than
positions prove that no more can be kept. O(n log n).
"""

from functools import partial

import numpy as np

from slotfit.kernels import Ints
from slotfit.kernels.edf.first_fit import first_fit, waits
from slotfit.kernels.edf.heaviest import heaviest
from slotfit.kernels.edf.stretches import OverloadedStretches
from slotfit.kernels.sorting.busy_slots import Line
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.evidence import Best, RawConflict, alone
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.solvers.edf.grid import Grid
from slotfit.solvers.method import LazyConflicts


def heaviest_on_time(model: Model) -> Best:
    """Return the heaviest set of jobs that fits. A job of weight 0 is kept too if it fits."""
    if not len(model):
        return Best(Plan(model.release.copy(), None))
    grid = Grid(model)
    line = Line(grid.release, 3)
    urgency, deadlines = grid.urgency()
    stretches = OverloadedStretches(line.size)
    wait = waits(line, urgency, deadlines, stretches.watch)
    first, last = map(line.original, stretches.found())
    keep = wait >= 0
    by_weight = model.weight is not None and len(first) > 0 and np.ptp(model.weight) > 0
    if by_weight:
        # Floats that are not negative sort as their bit patterns do.
        keep = heaviest(grid.release, grid.deadline, np.asarray(model.weight).view(np.int64))
    kept = np.flatnonzero(keep)
    release = grid.release[kept]
    positions = first_fit(release, urgency[kept], deadlines) if by_weight else release + wait[kept]
    assert not isinstance(positions, int)
    plan = Plan(*grid.positions.locate(positions)).among(len(model), kept)
    return Best(plan, LazyConflicts(partial(_conflicts, grid, first, last + 1)))


def _conflicts(grid: Grid, start: Ints, end: Ints) -> list[RawConflict]:
    """Return a conflict for each overloaded stretch of positions, and each job without any."""
    release, deadline = grid.release, grid.deadline
    stretch = start.searchsorted(release, "right") - 1
    inside = (stretch >= 0) & (deadline <= np.append(end, 0)[stretch])
    rows = np.flatnonzero(inside & (release < deadline))
    labels, order = radix_sort(stretch[rows])
    conflicts = grid.conflicts(rows[order], labels.searchsorted(np.arange(len(start))), end - start)
    hopeless = np.flatnonzero(release >= deadline).tolist()
    return conflicts + [alone(grid.model, row) for row in hopeless]
