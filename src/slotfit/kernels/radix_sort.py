"""Stable ordering by 64-bit keys: buckets until the keys fit the cache, then a sort there.

Work returns to Python after each bucket, which is where Ctrl-C is heard.
"""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from slotfit.kernels import Ints, Rows, Stored, wide
from slotfit.kernels.buckets import Buckets
from slotfit.kernels.cache_sort import Workspace

IN_CACHE = 1 << 17
PIECE = 1 << 16
SAMPLE = 1 << 10
Visit = Callable[[Ints, Rows], object]


class Values(Protocol):
    """An int32 array, or something that makes and takes its slices without holding them all."""

    def __getitem__(self, rows: slice, /) -> Rows: ...
    def __setitem__(self, rows: slice, values: Rows, /) -> None: ...


def in_key_order(keys: Stored, values: Values, visit: Visit) -> bool:
    """Show `visit` the keys in ascending batches with their values, which it may change.

    The changes land in `values`, at the rows that they belong to. If `visit` returns something
    true, stop there, leave `values` undefined and return True.
    """
    return bool(len(keys)) and _visit(keys, values, visit, Workspace(min(len(keys), IN_CACHE)))


def _visit(keys: Stored, values: Values, visit: Visit, workspace: Workspace) -> bool:
    if len(keys) <= IN_CACHE:
        batch = values[:]
        stop = bool(visit(*workspace.sort(wide(keys), batch)))
        workspace.unsort(batch)
        values[:] = batch
        return stop
    if _ascending(keys):
        for rows, piece in _pieces(keys):
            if visit(piece, batch := values[rows]):
                return True
            values[rows] = batch
        return False
    dealt_keys, dealt = np.empty(len(keys), np.int64), np.empty(len(keys), np.int32)
    buckets = _deal(keys, values, dealt_keys, dealt)
    for bucket in buckets.rewind():
        if _visit(dealt_keys[bucket], dealt[bucket], visit, workspace):
            return True
    del dealt_keys  # Whatever `values` writes next can then have its memory.
    for rows, piece in _pieces(keys):
        values[rows] = buckets.collect(piece, dealt)
    return False


def radix_sort(keys: Stored) -> tuple[Ints, Rows]:
    """Return the keys in ascending order, and the row of each. Ties keep their order."""
    rows = np.arange(len(keys), dtype=np.int32)
    if len(keys) <= IN_CACHE:
        return Workspace(len(keys)).sort(wide(keys), rows)
    ordered, order, done = np.empty(len(keys), np.int64), np.empty_like(rows), 0

    def append(some_keys: Ints, some_rows: Rows) -> bool:
        nonlocal done
        place = slice(done, done := done + len(some_keys))
        ordered[place], order[place] = some_keys, some_rows
        return done == len(keys)  # Nothing needs collecting.

    in_key_order(keys, rows, append)
    return ordered, order


def _pieces(keys: Stored) -> Iterator[tuple[slice, Ints]]:
    for begin in range(0, len(keys), PIECE):
        yield slice(begin, begin + PIECE), wide(keys[begin : begin + PIECE])


def _ascending(keys: Stored) -> bool:
    pieces = (keys[begin : begin + PIECE + 1] for begin in range(0, len(keys), PIECE))
    return all((piece[:-1] <= piece[1:]).all() for piece in pieces)


def _deal(keys: Stored, values: Values, to_keys: Ints, to_values: Rows) -> Buckets:
    # A sample sets the range, so that an outlier does not squeeze all others into one bucket.
    sample = keys[:: len(keys) // SAMPLE]
    buckets = Buckets(sample.min(), sample.max(), len(keys))
    for _, piece in _pieces(keys):
        buckets.count(piece)
    buckets.rewind()
    for rows, piece in _pieces(keys):
        buckets.deal(piece, values[rows], to_keys, to_values)
    return buckets
