"""The fewest slots that hold all jobs, with several machines (Chang, Gabow and Khuller).

First each deadline is brought forward until no slot is the last chance of more jobs than it has
machines. That is first fit with time running backwards, and the caller does it. Then the jobs come
in the order of these deadlines. Each takes the first open slot from its release on that has room.
If there is none, it opens a slot as late as it can, where that serves the most others. O(n log n).
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64
from cython.cimports.slotfit.kernels.bitset import Bitset

from slotfit.kernels import Ints


@cython.final
@cython.cclass
class OpenSlots:
    times: i64[::1]
    load: i32[::1]
    full: Bitset
    count: i64
    machines: i64

    def __init__(self, jobs: i64, machines: i64) -> None:
        self.times, self.load = np.empty(jobs, np.int64), np.zeros(jobs, np.int32)
        self.full, self.count, self.machines = Bitset(jobs), 0, machines

    def take(self, latest: i64[::1], slack: i32[::1]) -> None:
        """Give each job a slot, and overwrite its `slack` with that slot's number.

        Jobs come by ascending `latest` start, and each is released `slack` before that start.
        """
        k: i64
        with cython.nogil:
            for k in range(len(latest)):
                first: i64 = _first_from(self.times, self.count, latest[k] - slack[k])
                slot: i64 = self.full.next_absent(first)
                if slot == self.count:
                    self.times[slot] = latest[k]
                    self.count += 1
                slack[k] = slot
                self.load[slot] += 1
                if self.load[slot] == self.machines:
                    self.full.add(slot)

    def opened(self) -> Ints:
        """Return the time of each open slot, in ascending order."""
        return np.asarray(self.times[: self.count])

    def machine_of(self, slot: i32[::1]) -> Ints:
        """Return each job's machine, counted from 0 within its slot. Doing so empties the slots."""
        machine: i64[::1] = np.empty(len(slot), np.int64)
        k: i64
        with cython.nogil:
            for k in range(len(slot) - 1, -1, -1):
                self.load[slot[k]] -= 1
                machine[k] = self.load[slot[k]]
        return np.asarray(machine)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _first_from(times: i64[::1], count: i64, time: i64) -> i64:
    """Return the index of the first of `times` from `time` on, searching from the end."""
    low: i64 = count - 1
    high: i64 = count
    while low >= 0 and times[low] >= time:
        low, high = 2 * low - count, low
    low = max(low + 1, 0)
    while low < high:
        middle: i64 = (low + high) // 2
        if times[middle] < time:
            low = middle + 1
        else:
            high = middle
    return low
