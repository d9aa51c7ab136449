"""Earliest deadline first without the heap.

Take the jobs in (deadline, row) order and give each the first free slot at or after its release.
A job then yields only to jobs that the heap would also prefer, so the schedule is the same.
"""

from collections.abc import Callable

import numpy as np

from slotfit.kernels import Ints, Rows, Stored, wide
from slotfit.kernels.busy_slots import Line, extremes
from slotfit.kernels.free_slots import FreeSlots
from slotfit.kernels.radix_sort import in_key_order
from slotfit.kernels.second_core import meanwhile
from slotfit.kernels.short_windows import ShortWindows

# A slot costs one bit, so this many a job are still cheaper than sorting the releases.
SLOTS_A_JOB = 32
PAGE = 512  # 64-bit values in the smallest page of memory.
Deadlines = Callable[[Ints], Ints]
Watch = Callable[[Rows, Rows, Rows], None]


def first_fit(release: Stored, urgency: Stored, deadlines: Deadlines | None = None) -> Ints | int:
    """Return each row's slot or, if some job finds none in time, the urgency of the first such.

    Urgency is the deadline itself, unless `deadlines` maps it to one, never lowering the order.
    O(n log n).
    """
    if not len(release):
        return wide(release).copy()
    jobs = _Jobs(release, urgency, deadlines)
    free, failures = FreeSlots(jobs.size), []

    def place(keys: Ints, batch: Rows) -> bool:
        if missed := free.take(batch, jobs.enter(keys, batch)):
            failures.append(int(keys[batch.argmin()]))
        return bool(missed)

    return failures[0] if in_key_order(urgency, jobs, place) else jobs.slots


class _Jobs:
    """What travels with each deadline: a release on a renumbered line, and back comes a wait."""

    def __init__(self, release: Stored, urgency: Stored, deadlines: Deadlines | None) -> None:
        self._release, self._urgency, self._deadlines = release, urgency, deadlines
        self._new_slots = meanwhile(lambda: _touched(len(release)), len(release))
        self._slots: Ints | None = None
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
        self.size: int = self._line.size

    @property
    def slots(self) -> Ints:
        # Not a cached_property: in Python 3.11 its lock would make all solves wait for this one.
        if self._slots is None:
            self._slots = self._new_slots()
        return self._slots

    def __getitem__(self, rows: slice) -> Rows:
        if isinstance(self._line, Line):
            return self._line.releases(rows)
        return self._line.widths(wide(self._release[rows]), wide(self._urgency[rows]))

    def enter(self, keys: Ints, batch: Rows) -> Rows:
        """Make sure that a batch holds releases on the line, and return its limits."""
        if isinstance(self._line, Line):
            return self._line.limits(self._deadlines(keys) if self._deadlines else keys)
        return self._line.enter(keys, batch)

    def __setitem__(self, rows: slice, waits: Rows) -> None:
        np.add(wide(self._release[rows]), waits, out=self.slots[rows])


def _touched(size: int) -> Ints:
    array = np.empty(size, np.int64)
    array[::PAGE] = 0
    return array


def waits(
    line: Line, urgency: Stored, deadlines: Deadlines | None, watch: Watch | None = None
) -> Rows:
    """Run first fit to the end, and return how long each row waits; -1 if it misses.

    A row that misses takes no slot, which leaves as many jobs on time as is possible. After each
    batch `watch` is shown its releases, its limits and its waits, and may change the waits.
    """
    free = FreeSlots(line.size)

    def place(keys: Ints, slots: Rows) -> None:
        first, limits = slots.copy(), line.limits(deadlines(keys) if deadlines else keys)
        free.take(slots, limits)
        if watch:
            watch(first, limits, slots)

    result = line.releases(slice(None))
    in_key_order(urgency, result, place)
    return result
