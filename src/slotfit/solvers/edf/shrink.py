"""Find a minimal set of jobs that cannot be scheduled, where counting slots does not show one.

Binary search cuts the jobs down to a short interval. Then a deletion filter tries the set without
each job in turn, and leaves the job out if the rest still fail: one solve for each job.
"""

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.evidence import RawConflict
from slotfit.solvers.bisection import first_and_shortest
from slotfit.solvers.edf.grid import Grid, empty_window
from slotfit.solvers.edf.off_grid import OffGrid
from slotfit.solvers.edf.precedence import Narrowed, narrowed

SHRINK_LIMIT = 500  # Sets of more jobs than this skip the deletion filter.


def minimal_conflict(method: Grid | OffGrid) -> RawConflict:
    """Return the conflict of a problem that has no schedule."""
    model = method.model
    empty = method.empty(method.release, method.deadline)
    if empty.any():
        return empty_window(model, empty)

    windows = narrowed(method.release, method.deadline, model.links, method.length)
    rows = windows.with_chains(_core(method, windows))
    links = None if model.links is None else model.links.among(rows)

    def windows_of(kept: Ints) -> Narrowed:
        among = None if links is None else links.among(kept)
        jobs = rows[kept]
        return narrowed(method.release[jobs], method.deadline[jobs], among, method.length)

    kept, is_minimal = np.arange(len(rows)), len(rows) <= SHRINK_LIMIT
    if is_minimal:
        for job in range(len(rows) - 1, -1, -1):
            others = kept[kept != job]
            if len(others) and method.place(*windows_of(others)[:2]) is None:
                kept = others
    return _conflict(method, rows[kept], windows_of(kept), is_minimal)


def _core(method: Grid | OffGrid, windows: Narrowed) -> Ints:
    """Return jobs whose narrowed windows conflict: the first due, and then the last released."""
    release, deadline = windows.release, windows.deadline
    empty = np.flatnonzero(method.empty(release, deadline))
    if len(empty):
        return empty[[deadline[empty].argmin()]]

    def fails(rows: Ints) -> bool:
        return method.place(release[rows], deadline[rows]) is None

    return first_and_shortest(method.suspects(release, deadline), release, deadline, fails)


def _conflict(method: Grid | OffGrid, rows: Ints, windows: Narrowed, minimal: bool) -> RawConflict:
    model, release, deadline = method.model, windows.release, windows.deadline
    steps = () if method.empty(release, deadline).any() else method.steps(release, deadline)
    # A job whose window was narrowed may have been released, or be due, far from the trouble.
    start = model.release[rows][release == method.release[rows]].min()
    end = min(model.deadline[rows][deadline == method.deadline[rows]].max(), model.calendar.horizon)
    chain = windows.links_used(rows)
    return RawConflict(int(start), int(end), len(rows) - 1, rows, steps, chain, minimal)
