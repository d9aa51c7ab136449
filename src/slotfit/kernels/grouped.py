"""Windows that come in the order of their jobs, summed up for each job in one pass.

NumPy's `bincount` and `reduceat` do the same, but take as long as the matching that follows.
"""

import cython
import numpy as np
from cython import longlong as i64

from slotfit.kernels import Ints


def first_rows(job: i64[::1], jobs: i64) -> Ints:
    """Return `first`, such that job j has the rows from first[j] up to first[j + 1]."""
    k: i64
    rows = np.zeros(jobs + 1, np.int64)
    first: i64[::1] = rows
    with cython.nogil:
        for k in range(len(job)):
            first[job[k] + 1] = k + 1
        for k in range(jobs):  # A job without rows ends where it begins.
            first[k + 1] = max(first[k], first[k + 1])
    return rows


def envelopes(first: i64[::1], start: i64[::1], end: i64[::1], default: i64) -> tuple[Ints, Ints]:
    """Return each job's least start and greatest end, or `default` for a job without rows."""
    job: i64
    k: i64
    both = np.empty((2, len(first) - 1), np.int64)
    out: i64[:, ::1] = both
    with cython.nogil:
        for job in range(len(first) - 1):
            least: i64 = default
            greatest: i64 = default
            if first[job] < first[job + 1]:
                least, greatest = start[first[job]], end[first[job]]
            for k in range(first[job] + 1, first[job + 1]):
                least, greatest = min(least, start[k]), max(greatest, end[k])
            out[0, job], out[1, job] = least, greatest
    return both[0], both[1]
