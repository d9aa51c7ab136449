"""Stable ordering by 64-bit keys: buckets until the keys fit the cache, then a sort there.

Work returns to Python after each bucket, which is where Ctrl-C is heard.
"""

from collections.abc import Callable

import numpy as np

from slotfit.kernels import Ints, Rows
from slotfit.kernels.buckets import Buckets, ascending
from slotfit.kernels.cache_sort import Workspace

IN_CACHE = 1 << 17
Visit = Callable[[Ints, Rows], object]


def in_key_order(keys: Ints, values: Rows, visit: Visit) -> bool:
    """Show `visit` the keys in ascending batches with their values, which it may change.

    The changes land in `values`, at the rows that they belong to. If `visit` returns something
    true, stop there, leave `values` undefined and return True.
    """
    return bool(len(keys)) and _visit(keys, values, visit, Workspace(min(len(keys), IN_CACHE)))


def _visit(keys: Ints, values: Rows, visit: Visit, workspace: Workspace) -> bool:
    if len(keys) <= IN_CACHE:
        stop = bool(visit(*workspace.sort(keys, values)))
        workspace.unsort(values)
        return stop
    if ascending(keys):
        batches = (slice(begin, begin + IN_CACHE) for begin in range(0, len(keys), IN_CACHE))
        return any(visit(keys[batch], values[batch]) for batch in batches)
    buckets, dealt = Buckets(keys), np.empty_like(values)
    for some_keys, some_values in buckets.deal(values, np.empty_like(keys), dealt):
        if _visit(some_keys, some_values, visit, workspace):
            return True
    buckets.collect(dealt, values)
    return False


def radix_sort(keys: Ints) -> tuple[Ints, Rows]:
    """Return the keys in ascending order, and the row of each. Ties keep their order."""
    rows = np.arange(len(keys), dtype=np.int32)
    if len(keys) <= IN_CACHE:
        return Workspace(len(keys)).sort(keys, rows)
    ordered, order = np.empty_like(keys), np.empty_like(rows)
    workspace = Workspace(IN_CACHE)
    unsorted = Buckets(keys).deal(rows, ordered, order)
    while unsorted:
        some_keys, some_rows = unsorted.pop()
        if len(some_keys) <= IN_CACHE:
            some_keys[:], some_rows[:] = workspace.sort(some_keys, some_rows)
        elif not ascending(some_keys):
            unsorted += Buckets(some_keys.copy()).deal(some_rows.copy(), some_keys, some_rows)
    return ordered, order
