"""Stable ordering by 64-bit keys: buckets until the keys fit the cache, then a sort there.

Dealing, sorting and collecting are shared among the cores. Only the visits take turns.
"""

import threading
from collections.abc import Callable
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from slotfit.kernels import Ints, Rows, Stored, Values, Visit, wide
from slotfit.kernels.sorting.buckets import Buckets
from slotfit.kernels.sorting.cache_sort import Workspace
from slotfit.kernels.sorting.cores import Turns, on_cores

IN_CACHE = 1 << 17
PIECE = 1 << 16
STRIPE = 1 << 19
SAMPLE = 1 << 10


def in_key_order(keys: Stored, values: Values, visit: Visit, scratch: Ints | None = None) -> bool:
    """Show `visit` the keys in ascending batches with their values, which it may change.

    The changes land in `values`, at the rows that they belong to. If `visit` returns something
    true, stop there, leave `values` undefined and return True. `scratch` is memory for as many
    keys, which is free again by the time that `values` is written.
    """
    keys = keys if keys.dtype == np.int32 else wide(keys)
    if len(keys) <= IN_CACHE:
        return bool(len(keys)) and _in_cache(keys, values, slice(None), visit, Workspace(len(keys)))
    pieces = _cut(slice(0, len(keys)), PIECE)
    if all(_ascending(keys[rows.start : rows.stop + 1]) for rows in pieces):
        return _batches(keys, values, pieces, visit)
    room: Any = np.empty_like(keys) if scratch is None else scratch.view(keys.dtype)[: len(keys)]
    return _by_buckets(keys, values, visit, room)


def radix_sort(keys: Stored) -> tuple[Ints, Rows]:
    """Return the keys in ascending order, and the row of each. Ties keep their order."""
    rows = np.arange(len(keys), dtype=np.int32)
    if len(keys) <= IN_CACHE:
        return Workspace(len(keys)).sort(wide(keys), rows)
    ordered, order, done = np.empty(len(keys), np.int64), np.empty_like(rows), 0

    def append(some_keys: Ints, some_rows: Rows) -> bool:
        nonlocal done
        place = slice(done, done + len(some_keys))
        done = place.stop
        ordered[place], order[place] = some_keys, some_rows
        return done == len(keys)  # Stopping at the end skips the pass that collects the values.

    in_key_order(keys, rows, append)
    return ordered, order


def _by_buckets(keys: Stored, values: Values, visit: Visit, dealt_keys: Stored) -> bool:
    # A sample sets the range, so that an outlier does not squeeze all others into one bucket.
    sample = keys[:: len(keys) // SAMPLE]
    buckets = Buckets(sample.min(), sample.max(), len(keys))
    stripes = _cut(slice(0, len(keys)), STRIPE)
    counts = np.array(on_cores(lambda rows: buckets.count(keys[rows]), stripes, len(keys)))
    ends = counts.T.cumsum().reshape(counts.T.shape).T  # Keys lie by bucket, then by stripe.
    dealt = np.empty(len(keys), np.int32)

    def each_piece(step: Callable[[slice, Ints], None]) -> None:
        def go_through(k: int) -> None:
            cursor = ends[k] - counts[k]
            for rows in _cut(stripes[k], PIECE):
                step(rows, cursor)

        on_cores(go_through, range(len(stripes)), len(keys))

    def deal(rows: slice, cursor: Ints) -> None:
        buckets.deal(keys[rows], values[rows], cursor, dealt_keys, dealt)

    def collect(rows: slice, cursor: Ints) -> None:
        values[rows] = buckets.collect(keys[rows], cursor, dealt)

    each_piece(deal)
    bounds = zip((ends[0] - counts[0]).tolist(), ends[-1].tolist(), strict=True)
    filled = [slice(begin, end) for begin, end in bounds if begin < end]
    for fits, run in groupby(filled, lambda rows: rows.stop - rows.start <= IN_CACHE):
        if fits:
            stops = _batches(dealt_keys, dealt, list(run), visit)
        else:
            stops = any(in_key_order(dealt_keys[rows], dealt[rows], visit) for rows in run)
        if stops:
            return True
    each_piece(collect)
    return False


def _batches(keys: Stored, values: Values, batches: list[slice], visit: Visit) -> bool:
    """Sort and visit batches that fit the cache. Each must have greater keys than the last."""
    turns, own = Turns(len(batches)), threading.local()

    def sort_and_visit(k: int) -> None:
        if not hasattr(own, "workspace"):
            own.workspace = Workspace(max(rows.stop - rows.start for rows in batches))
        if not turns.is_over:
            in_turn = partial(turns.take, k, visit)
            _in_cache(keys, values, batches[k], in_turn, own.workspace)

    size = batches[-1].stop - batches[0].start
    on_cores(sort_and_visit, range(len(batches)), size, on_fault=turns.end)
    return turns.is_over


def _in_cache(
    keys: Stored, values: Values, rows: slice, visit: Visit, workspace: Workspace
) -> bool:
    batch = values[rows]
    stops = bool(visit(*workspace.sort(keys[rows], batch)))
    workspace.unsort(batch)
    values[rows] = batch
    return stops


def _cut(rows: slice, size: int) -> list[slice]:
    return [slice(k, min(k + size, rows.stop)) for k in range(rows.start, rows.stop, size)]


def _ascending(keys: Stored) -> bool:
    return bool((keys[:-1] <= keys[1:]).all())
