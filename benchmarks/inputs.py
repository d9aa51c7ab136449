"""Seeded inputs. Windows are drawn around a hidden schedule, so that one is known to exist."""

import numpy as np

Windows = tuple[np.ndarray, np.ndarray]
SHAPES = (
    *("narrow", "in release order", "wide", "common release", "sparse bursts", "infeasible late"),
    *("all equal", "nested", "staircase", "reversed", "one far outlier", "clustered 62-bit keys"),
    *("clustered, wide", "a thousand machines"),
)


def around(slots: np.ndarray, reach: int) -> Windows:
    random = np.random.default_rng(1)
    before, after = (random.integers(0, reach, len(slots), np.int32) for _ in range(2))
    return slots - before, slots + 1 + after


def shuffled(n: int) -> np.ndarray:
    return np.random.default_rng(0).permutation(n)


def windows(shape: str, n: int) -> Windows:
    slots, random = shuffled(n), np.random.default_rng(2)
    match shape:
        case "narrow":
            return around(slots, 20)
        case "in release order" | "reversed":
            release, deadline = around(np.arange(n), 20)
            order = np.argsort(release, kind="stable")[:: -1 if shape == "reversed" else 1]
            return release[order], deadline[order]
        case "wide":
            return around(slots, n // 4)
        case "common release":
            return np.zeros(n, np.int64), around(slots, n // 4)[1]
        case "sparse bursts":
            gaps = np.sort(random.integers(0, 2**61, n // 100 + 1))
            return around(slots + gaps[slots // 100], 20)
        case "infeasible late":
            release, deadline = around(slots, 20)
            release[-3:], deadline[-3:] = n - 2, n
            return release, deadline
        case "all equal":
            return np.zeros(n, np.int64), np.full(n, n)
        case "nested":
            return -slots, slots + 1
        case "staircase":
            return slots, slots + 2
        case "one far outlier":
            return around(np.where(slots == 0, 2**61, slots), n // 4)
        case "clustered 62-bit keys" | "clustered, wide":
            centres = random.integers(-(2**61), 2**61, 10)
            return around(centres[slots % 10] + slots // 10, n // 40 if "wide" in shape else 20)
        case "a thousand machines":
            return around(slots // 1000, 20)
    raise ValueError(shape)


def off_grid(n: int, machines: int, length: int = 10) -> Windows:
    """One block at about 85% load, half of it in tight windows: the plain rule fails on these."""
    random = np.random.default_rng(3)
    steps = length + random.integers(0, 5, (-(-n // machines), machines))
    start = random.permutation(np.cumsum(steps, axis=0).ravel()[:n])
    reach = random.choice([2, 6 * length], n)
    return start - random.integers(0, reach), start + length + random.integers(0, reach)
