"""Order precedence links, and push windows along them. O(n + links), without recursion."""

import cython
import numpy as np
from cython import longlong as i64

from slotfit.kernels import Ints


def ordered_links(before: i64[::1], after: i64[::1], jobs: i64) -> Ints:
    """Return the links so that those into a job precede those out of it (Kahn's algorithm).

    Links on or behind a cycle are left out.
    """
    result = np.empty(len(before), np.int64)
    order: i64[::1] = result
    waiting: i64[::1] = np.zeros(jobs, np.int64)
    first_out: i64[::1] = np.full(jobs, -1, np.int64)
    next_out: i64[::1] = np.empty(len(before), np.int64)
    link: i64
    found: i64 = 0
    done: i64 = 0
    with cython.nogil:
        for link in range(len(before)):
            waiting[after[link]] += 1
            next_out[link] = first_out[before[link]]
            first_out[before[link]] = link
        for link in range(len(before)):
            if not waiting[before[link]]:
                order[found] = link
                found += 1
        while done < found:
            job: i64 = after[order[done]]
            done += 1
            waiting[job] -= 1
            link = -1 if waiting[job] else first_out[job]
            while link >= 0:
                order[found] = link
                found += 1
                link = next_out[link]
    return result[:found]


def push(times: i64[::1], before: i64[::1], after: i64[::1], length: i64, ceiling: i64) -> Ints:
    """Raise, in place, each job's time to `length` past its predecessors', up to `ceiling`.

    Links come in topological order. Return the link that last raised each job, or -1.
    """
    result = np.full(len(times), -1, np.int64)
    cause: i64[::1] = result
    link: i64
    with cython.nogil:
        for link in range(len(before)):
            time: i64 = min(times[before[link]] + length, ceiling)
            if time > times[after[link]]:
                times[after[link]] = time
                cause[after[link]] = link
    return result


def trace(needed: cython.uchar[::1], cause: i64[::1], before: i64[::1], after: i64[::1]) -> None:
    """Mark, in place, the jobs from which `push` carried a time to a job already marked."""
    link: i64
    with cython.nogil:
        for link in range(len(before) - 1, -1, -1):
            if needed[after[link]] and cause[after[link]] == link:
                needed[before[link]] = 1
