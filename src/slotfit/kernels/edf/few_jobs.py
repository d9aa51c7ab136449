"""First fit for a handful of jobs, where setting up a sort and a bitset costs more than O(n²)."""

import cython
import numpy as np
from cython import longlong as i64

from slotfit.kernels import Ints

FEW = 64


def first_fit_of_few(release: i64[::1], deadline: i64[::1]) -> Ints | int:
    """Return the same result as `first_fit`, for at most FEW jobs."""
    order = cython.declare(i64[64])
    taken = cython.declare(i64[64])  # The slots taken so far, in ascending order.
    result = np.empty(len(release), np.int64)
    start: i64[::1] = result
    job: i64
    k: i64
    at: i64
    later: i64
    for job in range(len(release)):
        at = job
        while at and deadline[order[at - 1]] > deadline[job]:
            order[at] = order[at - 1]
            at -= 1
        order[at] = job
    for k in range(len(release)):
        job, at = order[k], 0
        slot: i64 = release[job]
        while at < k and taken[at] <= slot:
            slot += taken[at] == slot
            at += 1
        if slot >= deadline[job]:
            return int(deadline[job])
        start[job] = slot
        for later in range(k, at, -1):
            taken[later] = taken[later - 1]
        taken[at] = slot
    return result
