"""Bring jobs to a kernel in order of urgency, a batch at a time, and carry its answers back."""

from collections.abc import Callable

import numpy as np

from slotfit.kernels import Ints, Rows, Stored, wide
from slotfit.kernels.sorting.busy_slots import Line, extremes
from slotfit.kernels.sorting.radix_sort import in_key_order
from slotfit.kernels.sorting.short_windows import ShortWindows

# A slot costs one bit, so this many a job are still cheaper than sorting the releases.
SLOTS_A_JOB = 32
Deadlines = Callable[[Ints], Ints]


class JobQueue:
    """Sorts jobs by urgency. The kernel sees releases among `slots` slots, and returns waits."""

    def __init__(self, release: Stored, urgency: Stored, deadlines: Deadlines | None) -> None:
        self._release, self._urgency, self._deadlines = release, urgency, deadlines
        self.starts = np.empty(len(release), np.int64)
        first, last = extremes(release)
        self._line: Line | ShortWindows
        is_sparse = last - first > (SLOTS_A_JOB - 1) * len(release)
        if (
            is_sparse
            and not deadlines
            and (short := ShortWindows(wide(release), wide(urgency))).size
        ):
            self._line = short
        else:
            self._line = Line(release, SLOTS_A_JOB, (first, last))
        self.slots: int = self._line.size

    def most_urgent_first(self, take: Callable[[Rows, Rows], int]) -> int | None:
        """Hand `take` releases and limits, until a job misses. Returns that job's urgency.

        `take` turns the releases into waits, with -1 for a miss, and says how many missed.
        """
        failures = []

        def visit(keys: Ints, batch: Rows) -> bool:
            if missed := take(batch, self._enter(keys, batch)):
                failures.append(int(keys[batch.argmin()]))
            return bool(missed)

        return failures[0] if in_key_order(self._urgency, self, visit) else None

    def __getitem__(self, rows: slice) -> Rows:
        if isinstance(self._line, Line):
            return self._line.releases(rows)
        return self._line.widths(wide(self._release[rows]), wide(self._urgency[rows]))

    def __setitem__(self, rows: slice, waits: Rows) -> None:
        np.add(wide(self._release[rows]), waits, out=self.starts[rows])

    def _enter(self, keys: Ints, batch: Rows) -> Rows:
        """Make sure that a batch holds releases on the line, and return its limits."""
        if isinstance(self._line, Line):
            return self._line.limits(self._deadlines(keys) if self._deadlines else keys)
        return self._line.enter(keys, batch)
