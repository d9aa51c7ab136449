"""Which job has which machine in each slot of one pool."""

from bisect import bisect_left, bisect_right

import numpy as np

from slotfit.kernels import Ints, Stored


class Held:
    """The first schedule stays in its arrays, and a slot is read from them when it is touched."""

    def __init__(self, start: Ints, machine: Ints, serial: Stored) -> None:
        """`start` and `serial` are in time order. `machine` is in the order of the serials."""
        self._start, self._machine, self._serial = start.data, machine.data, serial.data
        self.touched: dict[int, dict[int, int]] = {}

    def at(self, start: int) -> dict[int, int]:
        """The serial of the job on each machine that is taken."""
        if start in self.touched:
            return self.touched[start]
        serials = self._serial[self._first(start, start)]
        if held := {self._machine[serial]: serial for serial in serials}:
            self.touched[start] = held
        return held

    def put(self, start: int, machine: int, serial: int) -> None:
        self.touched.setdefault(start, self.at(start))[machine] = serial

    def free(self, start: int, machine: int) -> None:
        (held := self.at(start)).pop(machine, None)
        if not held and not self._start[self._first(start, start)]:
            self.touched.pop(start, None)

    def starts(self, first: int, last: int) -> list[int]:
        """The slots from `first` through `last` that hold a job, and some that did once."""
        touched = np.array([start for start in self.touched if first <= start <= last], np.int64)
        return list(np.union1d(self._start[self._first(first, last)], touched).tolist())

    def _first(self, first: int, last: int) -> slice:
        """The part of the first schedule that starts from `first` through `last`."""
        return slice(bisect_left(self._start, first), bisect_right(self._start, last))
