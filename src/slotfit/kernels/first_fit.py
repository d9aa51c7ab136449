"""Earliest deadline first without the heap.

Take the jobs in (deadline, row) order and give each the first free slot at or after its release.
A job then yields only to jobs that the heap would also prefer, so the schedule is the same.
"""

from collections.abc import Callable

import numpy as np

from slotfit.kernels import Ints, Rows
from slotfit.kernels.busy_slots import Line, extremes
from slotfit.kernels.free_slots import FreeSlots
from slotfit.kernels.radix_sort import in_key_order
from slotfit.kernels.short_windows import ShortWindows

# A slot costs one bit, so this many a job are still cheaper than sorting the releases.
SLOTS_A_JOB = 32
Deadlines = Callable[[Ints], Ints]
Watch = Callable[[Rows, Rows, Rows], None]


def first_fit(release: Ints, urgency: Ints, deadlines: Deadlines | None = None) -> Ints | int:
    """Return each row's slot or, if some job finds none in time, the urgency of the first such.

    Urgency is the deadline itself, unless `deadlines` maps it to one, never lowering the order.
    O(n log n).
    """
    if not len(release):
        return release.copy()
    size, jobs, enter = _renumbered(release, urgency, deadlines)
    free, failures = FreeSlots(size), []

    def place(keys: Ints, batch: Rows) -> bool:
        if missed := free.take(batch, enter(keys, batch)):
            failures.append(int(keys[batch.argmin()]))
        return bool(missed)

    return failures[0] if in_key_order(urgency, jobs, place) else np.add(release, jobs)


def _renumbered(
    release: Ints, urgency: Ints, deadlines: Deadlines | None
) -> tuple[int, Rows, Callable[[Ints, Rows], Rows]]:
    """A number of slots, a value for each job, and how a batch gets its releases and limits."""
    first, last = extremes(release)
    if deadlines is None and last - first > (SLOTS_A_JOB - 1) * len(release):
        short = ShortWindows(release, urgency)
        if short.size:
            return short.size, short.widths, short.enter
    line = Line(release, SLOTS_A_JOB, (first, last))
    return (
        line.size,
        line.release,
        lambda keys, _: line.limits(deadlines(keys) if deadlines else keys),
    )


def waits(
    line: Line, urgency: Ints, deadlines: Deadlines | None, watch: Watch | None = None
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

    result: Rows = line.release
    in_key_order(urgency, result, place)
    return result
