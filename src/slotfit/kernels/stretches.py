"""Every overloaded stretch at once, from the jobs that first fit had to leave out.

Each slot in the window of a job left out holds a job that is due no later. Widen the window to
cover those jobs' windows too, and so on: the stretch that results is full of jobs that cannot
leave it. Stretches that overlap are one. Sweeping from the right visits each slot once: O(n).
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64

from slotfit.kernels import Ints, Rows
from slotfit.kernels.busy_slots import renumbered
from slotfit.kernels.free_slots import FreeSlots


def stretches(release: Ints, order: Rows, due: Ints) -> tuple[Ints, Ints]:
    """Return each row's slot under first fit, and its stretch.

    A row that is left out has a slot that is not before its deadline. Stretches count from 1 at
    the right; 0 is for rows in none, and for empty windows. `due` holds the ascending deadlines of
    the rows in `order`.
    """
    by_row, stretch = np.empty_like(release), np.zeros_like(release)
    if len(release):
        line = renumbered(release, 3)
        first, limits = line.release.take(order), line.limits(due)
        slots = first.copy()
        if FreeSlots(line.size).take(slots, limits):
            _sweep(first, limits, slots, order, np.empty(line.size, np.int32), stretch)
        by_row[order] = np.where(slots < limits, line.original(slots), due)
    return by_row, stretch


def _sweep(
    first: i64[::1],
    limits: i64[::1],
    slots: i64[::1],
    rows: i32[::1],
    holder: i32[::1],
    stretch: i64[::1],
) -> None:
    job: i64
    count: i64 = 0
    left: i64 = len(holder)
    with cython.nogil:
        for job in range(len(first)):
            if slots[job] < limits[job]:
                holder[slots[job]] = job
        for job in range(len(first) - 1, -1, -1):
            if slots[job] < limits[job] or first[job] >= limits[job]:
                continue
            if limits[job] <= left:
                count += 1
                left = limits[job]
            stretch[rows[job]] = count
            reach: i64 = first[job]
            while left > reach:
                left -= 1
                stretch[rows[holder[left]]] = count
                reach = min(reach, first[holder[left]])
