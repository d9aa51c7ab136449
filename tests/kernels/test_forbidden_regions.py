"""Forbidden regions must equal their definition, followed one job at a time in exact integers."""

from collections import Counter

import numpy as np
import pytest

from slotfit.kernels.off_grid.forbidden_regions import Regions

BIG = 2**62


def by_definition(windows, length, closed):
    """The last job from which on there is no schedule, or else the merged regions."""
    regions = [(low, high) for low, high in closed if high > windows[0][0]]  # the rest stop no job
    for job, (release, _) in reversed(list(enumerate(windows))):
        critical = BIG
        for due in sorted((due for _, due in windows[job:]), reverse=True):
            critical = min(critical, due) - length
            critical = next((low for low, high in regions if low < critical < high), critical)
        if critical < release:
            return job
        if critical - length + 1 < release:
            regions = merged([*regions, (critical - length, release)])
    return regions


def by_kernel(windows, length, closed):
    release, deadline = np.array(windows, np.int64).T.copy()
    distinct, due = np.unique(deadline, return_inverse=True)
    regions = Regions(distinct, length, len(windows) + len(closed))
    stuck = regions.find(release, due, *np.array(closed, np.int64).reshape(-1, 2).T.copy())
    return stuck if stuck >= 0 else list(zip(*regions.ascending(), strict=True))


def merged(regions):
    apart = []
    for low, high in sorted(regions):
        if apart and low < apart[-1][1]:
            apart[-1] = apart[-1][0], max(high, apart[-1][1])
        else:
            apart.append((low, high))
    return apart


@pytest.mark.parametrize("length", [1, 2, 7, 1000, 2**52 + 1])
@pytest.mark.parametrize("closures", [0, 0.3])
def test_tight_and_wide_windows_among_closures(rng, length, closures):
    seen = Counter()
    for _ in range(100):
        jobs, gap = rng.randint(1, 30), rng.choice([2, length, 2 * length])
        time = rng.choice([100 * length - BIG, -9 * length, BIG - 400 * length])
        windows, closed = [], []
        for _ in range(jobs):
            time += rng.randrange(gap)
            if rng.random() < closures:
                since, time = time, time + rng.randint(1, 3 * length)
                closed.append((since - length, time))
            before, after = (rng.randrange(rng.choice([1, length, jobs * length])) for _ in "ab")
            shift = rng.randint(-2 * length, 2 * length) if rng.random() < 2 / jobs else 0
            windows.append((time + shift - before, time + shift + length + after))
            time += length
        given = sorted(windows), length, merged(closed)
        expected = by_definition(*given)
        assert by_kernel(*given) == expected
        seen[type(expected)] += 1
    assert min(seen[int], seen[list]) >= 3, seen


@pytest.mark.parametrize("length", [3, 2**59 + 3, 2**60])
def test_packings_from_one_end_of_time_to_the_other(rng, length):
    for _ in range(300):
        early, late = ([end * (BIG - rng.randrange(2 * length)) for _ in "abc"] for end in (-1, 1))
        windows = sorted((release, rng.choice(late)) for release in early)
        since, until = -BIG + rng.randrange(2 * length), BIG - rng.randrange(2 * length)
        given = windows, length, [(since - length, until)]
        assert by_kernel(*given) == by_definition(*given)
