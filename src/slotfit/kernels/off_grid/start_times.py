"""The earliest sequence of start times for equal-length jobs, on any number of machines.

Number the starts in time order. Start k comes no earlier than start k - 1, nor than the end of
job k - machines, nor than a bound of its own: at first, the k-th release. These are difference
constraints, and `Relaxation` is Bellman-Ford on them. Each round takes the earliest times that the
bounds allow, then hands out the starts from the right: jobs by falling release, each to the last
free start that ends by its deadline. No schedule can do with later numbers, so each job's release
becomes a bound on the start that it got. When no job starts before its release, the times work.
A round is O(n log n) by path halving, and n + 1 rounds decide.
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64

from slotfit.kernels import Ints
from slotfit.kernels.sorting.radix_sort import radix_sort

# Later than any deadline, and a length can still be added.
TOO_LATE = cython.declare(i64, 2**62 + 2**61 + 1)


def earliest_starts(
    bound: i64[::1], length: i64, machines: i64, low: i64[::1], high: i64[::1]
) -> tuple[Ints, Ints]:
    """Return the earliest times, and for each the index of the bound that it descends from.

    No job starts strictly between low[i] and high[i]; those regions ascend. O(n + regions).
    """
    arrays = np.empty(len(bound), np.int64), np.empty(len(bound), np.int64)
    start: i64[::1] = arrays[0]
    cause: i64[::1] = arrays[1]
    k: i64
    region: i64 = 0
    with cython.nogil:
        for k in range(len(bound)):
            time: i64 = bound[k]
            cause[k] = k
            if k and start[k - 1] > time:
                time, cause[k] = start[k - 1], cause[k - 1]
            if k >= machines and start[k - machines] + length > time:
                time, cause[k] = start[k - machines] + length, cause[k - machines]
            while region < len(low) and low[region] < time:
                time = max(time, high[region])
                region += 1
            start[k] = min(time, TOO_LATE)
    return arrays


@cython.final
@cython.cclass
class Relaxation:
    """Bounds on the start times of jobs that are numbered by ascending release.

    `blame[j]` is the job whose release last pushed job j to an earlier start, or -1, and
    `until[j]` is the time up to which the starts were then full. Following the blame from a job
    that found no start, or round a cycle, proves that no schedule exists.
    """

    bound = cython.declare(object, visibility="readonly")
    blame = cython.declare(object, visibility="readonly")
    until = cython.declare(object, visibility="readonly")
    stuck = cython.declare(i64, visibility="readonly")
    length: i64
    release: i64[::1]
    due: i64[::1]
    by_deadline: i32[::1]
    number: i64[::1]  # The number of the earliest start that each job has been handed.
    setter: i64[::1]  # The job whose release is each bound.
    limit: i64[::1]  # How many starts end by each job's deadline.
    free: i64[::1]  # A union-find that leads each start, counted from 1, to the last free one.
    run_end: i64[::1]  # For each free start, the last of the taken starts that follow it.

    def __init__(self, release: Ints, deadline: Ints, length: i64) -> None:
        n = len(release)
        self.release, self.length, self.stuck = release, length, -1
        self.due, self.by_deadline = radix_sort(deadline)
        self.bound = release.copy()
        self.blame, self.until = np.full(n, -1, np.int64), np.zeros(n, np.int64)
        self.number, self.setter = np.arange(n, dtype=np.int64), np.arange(n, dtype=np.int64)
        self.limit = np.empty(n, np.int64)
        self.free, self.run_end = np.empty(n + 1, np.int64), np.empty(n + 1, np.int64)

    def holds(self, start: i64[::1], cause: i64[::1]) -> cython.bint:
        """Return whether these start times work. If not, raise the bounds or set `stuck`."""
        bound: i64[::1] = self.bound
        blame: i64[::1] = self.blame
        until: i64[::1] = self.until
        job: i64
        works: cython.bint = True
        with cython.nogil:
            self._reset(start, cause)
            for job in range(len(start) - 1, -1, -1):
                number: i64 = self._last_free(self.limit[job]) - 1
                end: i64 = self.run_end[number + 1]
                if number < self.number[job]:
                    self.number[job] = number
                    blame[job] = cause[end]
                    until[job] = start[end] + self.length - 1
                if number < 0:
                    self.stuck, works = job, False
                    break
                if start[number] < self.release[job]:
                    works = False
                    bound[number], self.setter[number] = self.release[job], job
                self.free[number + 1] = number
                self.run_end[self._last_free(number)] = end
        return works

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _reset(self, start: i64[::1], cause: i64[::1]) -> cython.void:
        """Free every start, count each job's limit, and turn causes from bounds into jobs."""
        k: i64
        ended: i64 = 0
        for k in range(len(start)):
            cause[k] = self.setter[cause[k]]
            while ended < len(start) and start[ended] + self.length <= self.due[k]:
                ended += 1
            self.limit[self.by_deadline[k]] = ended
        for k in range(len(start) + 1):
            self.free[k] = k
            self.run_end[k] = k

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _last_free(self, k: i64) -> i64:
        while self.free[k] != k:
            self.free[k] = self.free[self.free[k]]
            k = self.free[k]
        return k
