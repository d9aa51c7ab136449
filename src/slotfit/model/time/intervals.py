"""Union, intersection and complement of half-open intervals, on arrays, in O(n log n).

Many sets are handled at once: a `key` says which set each interval belongs to.
"""

from typing import Literal

import numpy as np

from slotfit.kernels import Ints


def spread(low: Ints, high: Ints) -> tuple[Ints, Ints]:
    """List the integers of all ranges [low, high). Return each one's range, and the integers."""
    sizes = np.maximum(high - low, 0)
    owner = np.repeat(np.arange(len(low)), sizes)
    return owner, np.arange(len(owner)) + (low - np.cumsum(sizes) + sizes)[owner]


def search(
    key: Ints, value: Ints, at_key: Ints, at_value: Ints, side: Literal["left", "right"] = "left"
) -> Ints:
    """Do what `searchsorted` does, for pairs that ascend by key and then by value."""
    distinct = np.unique(value)
    own = key * (len(distinct) + 1) + distinct.searchsorted(value)
    return own.searchsorted(at_key * (len(distinct) + 1) + distinct.searchsorted(at_value, side))


def joined(key: Ints, start: Ints, end: Ints, *, touching: bool = True) -> tuple[Ints, Ints, Ints]:
    """Unite the intervals of each key. Return one row of each part, its start and its end.

    No interval may be empty. Those that only touch are joined too, unless `touching` is false.
    """
    rows = np.arange(len(key))
    apart = np.greater if touching else np.greater_equal
    same = key[1:] == key[:-1]
    if np.where(same, apart(start[1:], end[:-1]), key[1:] > key[:-1]).all():
        return rows, start, end
    # Starts and ends may be sorted each on their own: the union stays the same.
    by_start, end = np.lexsort((start, key)), end[np.lexsort((end, key))]
    key, start = key[by_start], start[by_start]
    begins = np.append(True, (key[1:] != key[:-1]) | apart(start[1:], end[:-1]))
    return by_start[begins], start[begins], end[np.append(begins[1:], True)]


def union(start: Ints, end: Ints) -> tuple[Ints, Ints]:
    real = start < end
    return joined(np.zeros(int(real.sum()), np.int64), start[real], end[real])[1:]


def overlaps(
    key: Ints, start: Ints, end: Ints, periods: tuple[Ints, Ints, Ints]
) -> tuple[Ints, Ints, Ints, Ints]:
    """Cut each interval by its key's periods (key, opens, closes), which are sorted and disjoint.

    Return, for each piece, its interval, its period, its start and its end.
    """
    owner, opens, closes = periods
    row, period = spread(search(owner, closes, key, start, "right"), search(owner, opens, key, end))
    return row, period, np.maximum(start[row], opens[period]), np.minimum(end[row], closes[period])


def common(one: tuple[Ints, Ints], other: tuple[Ints, Ints]) -> tuple[Ints, Ints]:
    """Intersect two sets of intervals, each of which is sorted and disjoint."""
    return overlaps(np.zeros_like(one[0]), *one, (np.zeros_like(other[0]), *other))[2:]


def gaps(start: Ints, end: Ints, low: int, high: int) -> tuple[Ints, Ints]:
    """Return the parts of [low, high) that some sorted, disjoint intervals leave uncovered."""
    opens, closes = np.maximum(np.append(low, end), low), np.minimum(np.append(start, high), high)
    return opens[opens < closes], closes[opens < closes]


def covers(start: Ints, end: Ints, since: Ints, until: Ints) -> np.ndarray:
    """Return whether each [since, until) lies within one of some sorted, disjoint intervals."""
    before = start.searchsorted(since, "right") - 1
    return (before >= 0) & (until <= np.append(end, 0)[before])
