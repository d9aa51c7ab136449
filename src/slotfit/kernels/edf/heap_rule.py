"""Earliest deadline first as in the textbook. The faster kernels must give the same schedule."""

import heapq
from collections.abc import Sequence


def heap_rule(
    release: Sequence[int], deadline: Sequence[int], machines: int = 1
) -> list[int] | None:
    """Return each unit job's start, or None if no schedule exists. O(n log n).

    >>> heap_rule(release=[0, 0, 1], deadline=[3, 1, 3])
    [1, 0, 2]
    """
    unreleased = sorted(range(len(release)), key=release.__getitem__, reverse=True)
    waiting: list[tuple[int, int]] = []
    start = [0] * len(release)
    while unreleased or waiting:
        if not waiting:
            now = release[unreleased[-1]]
        while unreleased and release[unreleased[-1]] <= now:
            job = unreleased.pop()
            heapq.heappush(waiting, (deadline[job], job))
        for _ in range(min(machines, len(waiting))):
            due, job = heapq.heappop(waiting)
            if due <= now:
                return None
            start[job] = now
        now += 1
    return start
