"""Bounds and offers of the classic problem are accepted if brute force agrees, and only then."""

import copy
import random
from itertools import groupby

import numpy as np
import pytest

from slotfit import Problem, VerificationError, offers, solve, tighten, verify
from slotfit.verify.proofs import bounds, hall

TIMES = 12


def accepts(problem, result, **changes):
    result = copy.copy(result)
    vars(result).update(changes)
    try:
        verify(problem, result)
    except VerificationError:
        return False
    return True


def every_schedule(windows, room):
    if not windows:
        yield ()
        return
    for slot in range(*windows[0]):
        if room[slot]:
            less = [*room[:slot], room[slot] - 1, *room[slot + 1 :]]
            yield from ((slot, *rest) for rest in every_schedule(windows[1:], less))


def draw(rng, size):
    """A problem in slots of `size`, the machines of each slot, and all its schedules."""
    while True:
        room = [rng.choice([1, 1, 1, 1, 2, 0]) for _ in range(TIMES)]
        room = room if rng.random() < 0.5 else [1] * TIMES
        places = [slot for slot in range(TIMES) for _ in range(room[slot])]
        hidden = rng.sample(places, min(len(places), rng.randint(6, 11)))
        reach = [0, 0, 0, 1, 1, 2, 5]
        windows = [
            (max(at - rng.choice(reach), 0), min(at + 1 + rng.choice(reach), TIMES))
            for at in hidden
        ]
        if len(schedules := np.array(list(every_schedule(windows, room))) * size) < 3000:
            release, deadline = np.array(windows).T * size
            rows = [(k * size, k * size + size, n) for k, n in enumerate(room) if n != 1]
            problem = Problem(
                release=release, deadline=deadline, slot=size, origin=0, capacity=rows or None
            )
            return problem, room, schedules


def schedule_at(problem, start, size):
    """The check must not depend on which schedule it is given."""
    found = solve(problem)
    found.start, found.end = start, start + size
    found.machine = np.array([list(start[:job]).count(at) for job, at in enumerate(start)])
    return found


@pytest.mark.parametrize("size", [1, 3])
def test_only_the_true_bounds(rng, size):
    narrowed = 0
    for _ in range(15):
        problem, _, schedules = draw(rng, size)
        result = tighten(problem)
        result.schedule = schedule_at(problem, rng.choice(schedules), size)
        true = {"earliest": schedules.min(axis=0), "latest": schedules.max(axis=0)}
        assert accepts(problem, result, **true)
        narrowed += np.count_nonzero(true["earliest"] > problem.release)
        for name, times in true.items():
            for job in range(len(times)):
                for step in (-size, size, rng.choice([-2, 2, -3 * size, 3 * size])):
                    wrong = times + step * (np.arange(len(times)) == job)
                    assert not accepts(problem, result, **true | {name: wrong})
    assert narrowed > 8


@pytest.mark.parametrize("size", [1, 3])
def test_only_the_true_offers(rng, size):
    def stretches(slots):
        runs = [list(run) for is_in, run in groupby(range(TIMES), slots.__contains__) if is_in]
        return [(run[0] * size, (run[-1] + 1) * size) for run in runs]

    for _ in range(30):
        problem, room, schedules = draw(rng, size)
        result = offers(problem, 0, TIMES * size)
        result.schedule = schedule_at(problem, rng.choice(schedules), size)
        free = {k for k in range(TIMES) if (schedules == k * size).sum(axis=1).min() < room[k]}
        assert accepts(problem, result, stretches=stretches(free))
        for slot in range(TIMES):
            assert not accepts(problem, result, stretches=stretches(free ^ {slot}))


@pytest.mark.parametrize("seed", range(3))
def test_long_and_nested_ranges_as_the_graph_has_them(seed, monkeypatch):
    monkeypatch.setattr(hall, "AT_ONCE", 50)
    rng, jobs = random.Random(seed), 700
    hidden = np.array(rng.sample(range(jobs + seed), jobs))
    before, after = (
        np.array([rng.choice([0] * 30 + [1, 1, 2, 9, 300]) for _ in hidden]) for _ in "ab"
    )
    problem = Problem(release=hidden - before, deadline=hidden + 1 + after)
    result = tighten(problem)
    result.schedule = schedule_at(problem, hidden, 1)
    verify(problem, result)
    result.earliest, result.latest = (
        hidden + [rng.randint(-n, n) for n in before + after] for _ in "ab"
    )

    def faults():
        with pytest.raises(VerificationError) as caught:
            verify(problem, result)
        return caught.value.violations

    found = faults()
    monkeypatch.setattr(bounds.HallIntervals, "suit", lambda *_: False)
    assert found == faults()
    assert len(found) > 50


def test_full_slots_across_all_of_time():
    size = 2**60
    release = np.array([-4, -4, -2, -1, 0, 1, 2, -4]) * size
    deadline = np.array([-2, -2, -1, 0, 1, 2, 3, 4]) * size
    problem = Problem(release=release, deadline=deadline, slot=size)
    result = tighten(problem)
    assert result.earliest[-1] == 3 * size
    assert accepts(problem, result)
    assert not accepts(problem, result, earliest=np.append(result.earliest[:-1], 2 * size))
