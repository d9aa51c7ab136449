"""The radix sort must equal a stable sort on every shape of input."""

import itertools

import numpy as np
import pytest

from slotfit.kernels.sorting import radix_sort

BIG = 2**62
LARGE = 2 * radix_sort.IN_CACHE + 77


def keys_of_every_shape(n):
    random = np.random.default_rng(n)
    yield random.integers(-(2**63), 2**63, n)
    yield random.integers(0, 50, n)
    yield random.permutation(n)
    yield np.arange(n)
    yield np.arange(n)[::-1].copy()
    for disorder in (9, radix_sort.PIECE, radix_sort.PIECE + 999):
        yield (np.arange(n) + random.integers(0, disorder, n)) // 3
    yield random.permutation(n).astype(np.int32)
    yield random.permutation(n).astype(np.uint32)
    yield np.append(random.permutation(n - 1), BIG)
    yield random.choice(random.integers(-BIG, BIG, 2), n) + random.integers(0, 999, n)
    yield 2 ** random.integers(0, 62, n) + random.integers(0, 9, n)
    yield np.where(np.arange(n) % 2, random.integers(-9, 9, n), 0)


@pytest.mark.parametrize("n", [1, 2, 33, 1000, LARGE])
def test_radix_sort_is_a_stable_sort(n):
    for keys in keys_of_every_shape(n):
        ordered, rows = radix_sort.radix_sort(keys)
        assert np.array_equal(rows, np.argsort(keys, kind="stable"))
        assert np.array_equal(ordered, keys[rows])


def test_every_small_order_of_keys_takes_a_right_path(monkeypatch):
    monkeypatch.setattr(radix_sort, "IN_CACHE", 4)
    monkeypatch.setattr(radix_sort, "PIECE", 2)
    monkeypatch.setattr(radix_sort, "SAMPLE", 4)
    for keys in map(np.array, itertools.product(range(3), repeat=7)):
        assert np.array_equal(radix_sort.radix_sort(keys)[1], np.argsort(keys, kind="stable"))
