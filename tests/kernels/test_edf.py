"""The fast path must equal the plain heap rule on every shape of input."""

import numpy as np
import pytest
from asking import ask
from hypothesis import given, settings
from hypothesis import strategies as st

from slotfit import InputError, Problem, solve
from slotfit.kernels.edf.heap_rule import heap_rule
from slotfit.kernels.sorting import cores, radix_sort
from slotfit.model.time.parsing import columns

BIG = 2**62


def windows_of_every_shape(n):
    random = np.random.default_rng(n)
    slots, rising = random.permutation(n), np.arange(n)

    def around(slots, width):
        return slots - random.integers(0, width, n), slots + 1 + random.integers(0, width, n)

    yield around(slots, 20)
    yield around(slots, 32)
    yield slots - 63, slots + 1  # As wide as one word.
    yield slots - 64, slots + 1
    yield slots // 2 - 63, slots // 2 + 1
    yield around(slots, n // 4)
    yield around(slots // 3, 9)
    yield around(rising, 20)
    yield around(rising, 900)
    yield around(rising // 3, 9)
    yield around(rising + rising // 100 * 2**40, 20)
    yield around(np.minimum(rising, n - 30), 20)
    yield around(np.sort(random.integers(-BIG // 2, BIG // 2, n))[slots // 100] + slots, 20)
    yield around(np.where(slots, slots, BIG // 2), 20)
    yield around(random.integers(-BIG // 2, BIG // 2, 9)[slots % 9] + slots, 5000)
    yield np.zeros(n, int), np.full(n, n)
    yield -rising, rising + 1
    yield rising[::-1], rising[::-1] + 2


@pytest.mark.parametrize("n", [63, 64, 65, 4096, 4097, 20_000])
@pytest.mark.parametrize("machines", [1, 3])
def test_fast_path_equals_the_heap_rule(monkeypatch, n, machines):
    monkeypatch.setattr(radix_sort, "IN_CACHE", 2048)  # So that these sizes count as large.
    monkeypatch.setattr(radix_sort, "PIECE", 1000)
    monkeypatch.setattr(columns, "LARGE", 2048)
    monkeypatch.setattr(columns, "PIECE", 1000)
    monkeypatch.setattr(cores, "JOBS_A_THREAD", 1024)
    monkeypatch.setattr(cores, "cores", lambda: 3)
    monkeypatch.setattr(radix_sort, "STRIPE", 2500)
    for release, deadline in windows_of_every_shape(n):
        result = ask(solve, Problem(release=release, deadline=deadline, machines=machines))
        wanted = heap_rule(release.tolist(), deadline.tolist(), machines)
        assert (result.start.tolist() if result else None) == wanted


def test_free_slots_climb_four_levels():
    n = 64**3 + 2
    assert np.array_equal(solve(Problem(deadline=np.full(n, n))).start, np.arange(n))


def test_an_error_on_another_core_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(cores, "JOBS_A_THREAD", 1)
    with pytest.raises(InputError, match="release, row 1"):
        Problem(release=np.array([0, np.nan]), deadline=[1, 2])


def test_solving_works_where_no_thread_can_start(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(cores, "JOBS_A_THREAD", 1)
    monkeypatch.setattr("threading.Thread.start", refuse)
    result = ask(solve, Problem(release=np.array([0, 0, 1]), deadline=[3, 1, 3]))
    assert result.start.tolist() == [1, 0, 2]


TIMES = st.integers(-3, 6) | st.integers(-BIG, BIG) | st.sampled_from([-BIG, BIG - 1, BIG])


@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(st.lists(st.tuples(TIMES, TIMES).map(sorted), max_size=12), st.integers(1, 4) | st.just(BIG))
def test_extreme_times_equal_the_heap_rule(windows, machines):
    release, deadline = [w[0] for w in windows], [w[1] for w in windows]
    result = ask(solve, Problem(release=release, deadline=deadline, machines=machines))
    assert (result.start.tolist() if result else None) == heap_rule(release, deadline, machines)
