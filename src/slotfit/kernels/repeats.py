"""Find what repeats in the columns of a long table of windows, in one pass and with no sort."""

from collections.abc import Callable
from typing import Any

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64

from slotfit.kernels import Mask, Rows

MOST_COMPARED = cython.declare(i64, 32)


def numbered(cells: list[Any], key: Callable[[Any], Any]) -> tuple[list[Any], Rows]:
    """Return the different cells in order of appearance, and each cell's index among them.

    A cell that is not text is replaced by its `key` first.
    """
    k: i64
    numbers: dict[Any, Any] = {}
    rows = np.empty(len(cells), np.int32)
    which: i32[::1] = rows
    for k in range(len(which)):
        cell = cells[k]
        name = cell if type(cell) is str else key(cell)
        number = numbers.get(name)
        if number is None:
            number = numbers[name] = len(numbers)
        which[k] = number
    return list(numbers), rows


def may_repeat(first: i64[::1], start: i64[::1]) -> Mask:
    """Mark the rows whose start comes twice in their job, and all rows of a job with many."""
    job: i64
    i: i64
    k: i64
    rows = np.zeros(len(start), np.uint8)
    found: cython.uchar[::1] = rows
    with cython.nogil:
        for job in range(len(first) - 1):
            for k in range(first[job], first[job + 1]):
                if first[job + 1] - first[job] > MOST_COMPARED:
                    found[k] = True
                    continue
                for i in range(first[job], k):
                    if start[i] == start[k]:
                        found[i] = found[k] = True
    return rows.view(bool)
