"""Unit jobs on one machine, 1 | r_j, d_j, p_j = 1 | -: earliest deadline first without a heap.

Take the jobs in (deadline, row) order and give each the first free slot at or after its release. A
job then yields only to jobs that `heap_rule` also prefers, so the schedule is the same. O(n log n).
"""

from collections.abc import Callable

from slotfit.kernels import Ints, Rows, Stored, wide
from slotfit.kernels.edf.free_slots import FreeSlots
from slotfit.kernels.edf.sliding_word import WIDEST, SlidingWord
from slotfit.kernels.sorting.busy_slots import Line
from slotfit.kernels.sorting.job_queue import Deadlines, JobQueue, Widths
from slotfit.kernels.sorting.radix_sort import in_key_order
from slotfit.kernels.sorting.short_windows import widest

Watch = Callable[[Rows, Rows, Rows], None]


def first_fit(release: Stored, urgency: Stored, deadlines: Deadlines | None = None) -> Ints | int:
    """Return each job's slot or, if a job finds none in time, the urgency of the first such job.

    A job's urgency is its deadline, unless `deadlines` is given. That function then maps urgencies
    to deadlines, and keeps their order.
    """
    if not len(release):
        return wide(release).copy()
    if not deadlines and widest(release, urgency, WIDEST) is not None:
        widths, word = Widths(release, urgency), SlidingWord()
        has_missed = in_key_order(urgency, widths, word.take, widths.starts)
        return word.missed if has_missed else widths.starts
    jobs = JobQueue(release, urgency, deadlines)
    free = FreeSlots(jobs.slots)
    first_to_miss = jobs.most_urgent_first(free.take)
    return jobs.starts if first_to_miss is None else first_to_miss


def waits(
    line: Line, urgency: Stored, deadlines: Deadlines | None, watch: Watch | None = None
) -> Rows:
    """Run first fit to the end, and return how long each job waits, or -1 if it is late.

    A late job takes no slot, which leaves as many jobs on time as is possible. After each batch,
    `watch` is called with the batch's releases, deadlines and waits, and may change the waits.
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
