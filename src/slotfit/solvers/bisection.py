"""Binary search on a yes-or-no question whose answer changes only once."""

from collections.abc import Callable

import numpy as np

from slotfit.kernels import Ints
from slotfit.kernels.sorting.radix_sort import radix_sort


def least_true(holds: Callable[[int], bool], low: int, high: int) -> int:
    """Return the least value from `low` on for which `holds` is true, as it must be for `high`.

    Doubling steps come first, so the cost is O(log(answer - low)) calls however far `high` is.
    """
    step = 1
    while low < high:
        probe = min(low + step - 1, (low + high) // 2)
        if holds(probe):
            high = probe
        else:
            low = probe + 1
        step *= 2
    return high


def first_and_shortest(
    rows: Ints, release: Ints, deadline: Ints, fails: Callable[[Ints], bool]
) -> Ints:
    """Shrink a set of jobs that `fails`: keep those due first, and of those the last released."""
    for key in (deadline, -release):
        order = rows[radix_sort(key[rows])[1]]
        rows = order[: least_true(lambda size: fails(order[:size]), 1, len(order))]  # noqa: B023
    return np.sort(rows)
