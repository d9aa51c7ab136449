"""Bring jobs to a kernel in order of urgency, a batch at a time, and carry its answers back."""

from collections.abc import Callable

import numpy as np

from slotfit.kernels import Ints, Rows, Stored
from slotfit.kernels.sorting.busy_slots import Line, extremes
from slotfit.kernels.sorting.radix_sort import in_key_order
from slotfit.kernels.sorting.short_windows import ShortWindows, widest

# A slot costs one bit, so this many slots for each job are still cheaper than sorting the releases.
SLOTS_A_JOB = 32
WIDEST = 1024  # A short window may add this many slots to the line.
Deadlines = Callable[[Ints], Ints]


class Widths:
    """The values for `in_key_order`, which reads the widths of windows and writes waits."""

    def __init__(self, release: Stored, deadline: Stored) -> None:
        self._release, self._deadline = release, deadline
        self.starts = np.empty(len(release), np.int64)

    def __getitem__(self, rows: slice) -> Rows:
        release = self._release[rows]
        return (np.maximum(self._deadline[rows], release) - release).astype(np.int32, copy=False)

    def __setitem__(self, rows: slice, waits: Rows) -> None:
        np.add(self._release[rows], waits, out=self.starts[rows], dtype=np.int64)


class JobQueue(Widths):
    """Jobs in order of urgency. A kernel sees releases among `slots` slots, and returns waits."""

    def __init__(self, release: Stored, urgency: Stored, deadlines: Deadlines | None) -> None:
        super().__init__(release, urgency)
        self._deadlines = deadlines
        first, last = extremes(release)
        self._line: Line | ShortWindows
        is_sparse = last - first > (SLOTS_A_JOB - 1) * len(release)
        most = min(WIDEST, (2**31 - 1) // len(release))
        width = widest(release, urgency, most) if is_sparse and not deadlines else None
        if width is not None:
            self._line = ShortWindows(max(width, 1), len(release))
        else:
            self._line = Line(release, SLOTS_A_JOB, (first, last))
        self.slots: int = self._line.size

    def most_urgent_first(self, take: Callable[[Rows, Rows], int]) -> int | None:
        """Hand `take` releases and limits until a job is late, and return that job's urgency.

        `take` turns the releases into waits, with -1 for a late job, and returns how many are late.
        """
        failures = []

        def visit(keys: Ints, batch: Rows) -> bool:
            missed = take(batch, self._enter(keys, batch))
            if missed:
                failures.append(int(keys[batch.argmin()]))
            return bool(missed)

        return failures[0] if in_key_order(self._deadline, self, visit, self.starts) else None

    def __getitem__(self, rows: slice) -> Rows:
        if isinstance(self._line, Line):
            return self._line.releases(rows)
        return super().__getitem__(rows)

    def _enter(self, keys: Ints, batch: Rows) -> Rows:
        """Make sure that a batch holds releases on the line, and return its limits."""
        if isinstance(self._line, Line):
            return self._line.limits(self._deadlines(keys) if self._deadlines else keys)
        return self._line.enter(keys, batch)
