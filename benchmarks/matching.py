"""The method "matching" beside SciPy, and its memory, and what weights and crowds cost."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching, maximum_flow

import slotfit
from benchmarks import inputs
from benchmarks.harness import (
    best_of,
    header,
    in_process,
    in_turn,
    peak_memory,
    rounded,
    row,
    seconds,
)

LIMIT = 20
REACH = 500  # How far a job's windows lie from its hidden place, in their own widths.
ROOMS = np.array(["Lab", "Hall", "Attic", "Studio"], object)


class Shape(NamedTuple):
    windows: int
    width: int
    load: float = 0.9
    machines: int = 1
    named: bool = False
    people: bool = False


SHAPES = {
    "three windows": Shape(3, 10),
    "ticks on a form": Shape(8, 1),
    "named machines": Shape(3, 10, machines=4, named=True),
    "people": Shape(3, 4, machines=4, people=True),
    "full load": Shape(8, 1, load=1),
    "infeasible": Shape(3, 10, load=1.5),
    "windows 10⁹ slots wide": Shape(3, 10**9),
}


class Input(NamedTuple):
    """One row a job and one column a window. Up to full load, a schedule is hidden in them."""

    shape: Shape
    start: np.ndarray
    room: np.ndarray
    person: np.ndarray


def drawn(shape: Shape, jobs: int) -> Input:
    random, size = np.random.default_rng(5), (jobs, shape.windows)
    slot, machine = np.divmod(inputs.shuffled(int(jobs / min(shape.load, 1))), shape.machines)
    slot, machine = (slot[:jobs] / max(shape.load, 1)).astype(int), machine[:jobs]
    offset, room = random.integers(-REACH, REACH, size), random.integers(0, shape.machines, size)
    offset[:, 0], room[:, 0] = 0, machine
    start = (slot - random.integers(0, shape.width, jobs))[:, None] + (offset + REACH) * shape.width
    order = start.argsort()  # Or the first column would give the hidden schedule away.
    start, room = (np.take_along_axis(each, order, 1) for each in (start, room))
    return Input(shape, start, room, slot // 20 * shape.machines + machine)


def _arguments(given: Input) -> dict[str, Any]:
    shape, start = given.shape, given.start.ravel()
    job = np.repeat(np.arange(len(given.start)), shape.windows)
    windows = {"job": job, "start": start, "end": start + shape.width}
    if shape.named:
        return {"windows": windows | {"machine": ROOMS[given.room.ravel()]}}
    people = given.person.astype(str).tolist() if shape.people else None
    return {"windows": windows, "machines": shape.machines, "people": people}


def _fit_most(arguments: dict[str, Any]) -> slotfit.MostFitted:
    return slotfit.fit_most(slotfit.Problem(**arguments))


def _by_scipy(given: Input) -> int:
    """How many jobs fit, from a graph with an edge for each job and slot."""
    shape, jobs = given.shape, len(given.start)
    slots = given.start[:, :, None] + np.arange(shape.width) + shape.width
    if shape.people:
        return _by_flow(slots.reshape(jobs, -1), given.person, shape.machines)
    if shape.named:
        slots = slots * shape.machines + given.room[:, :, None]
    first = np.arange(0, slots.size + 1, slots[0].size, dtype=np.int32)
    graph = csr_array((np.ones(slots.size, bool), slots.ravel().astype(np.int32), first))
    return int((maximum_bipartite_matching(graph, perm_type="column") >= 0).sum())


def _by_flow(slots: np.ndarray, person: np.ndarray, machines: int) -> int:
    """Source -> job -> (person, slot) -> slot -> sink."""
    jobs, horizon = len(slots), int(slots.max()) + 1
    pairs, pair = np.unique((person[:, None] * horizon + slots).ravel(), return_inverse=True)
    job, slot, between = np.split(
        2 + np.arange(jobs + horizon + len(pairs)), [jobs, jobs + horizon]
    )
    tail = np.concatenate([job * 0, np.repeat(job, slots.shape[1]), between, slot])
    head = np.concatenate([job, between[pair], slot[pairs % horizon], slot * 0 + 1])
    capacity = np.where(head == 1, machines, 1).astype(np.int32)
    ends = tail.astype(np.int32), head.astype(np.int32)
    return int(maximum_flow(csr_array((capacity, ends), (between[-1] + 1,) * 2), 0, 1).flow_value)


def _time_scipy(shape: Shape, jobs: int) -> tuple[float, int]:
    run: Callable[[], int] = partial(_by_scipy, drawn(shape, jobs))
    first = best_of(1, run)
    return min(first, best_of(2, run)) if first[0] < LIMIT / 5 else first


def beside_scipy(jobs: int = 10**6) -> None:
    header("input", "windows a job", "slots a window", "`fit_most`", "SciPy")
    for name, shape in SHAPES.items():
        arguments = _arguments(drawn(shape, jobs))
        own, result = best_of(3, _fit_most, arguments)
        assert result.method == "matching"
        slotfit.verify(slotfit.Problem(**arguments), result)
        if jobs * shape.windows * shape.width >= 2**31:
            peer = "too many edges"
        elif found := in_process(LIMIT, _time_scipy, shape, jobs):
            assert found[1] == len(result.schedule), name
            peer = f"{seconds(found[0])} ({rounded(found[0] / own)}×)"
        else:
            peer = f"over {LIMIT} s"
        row(name, shape.windows, f"{shape.width:,}", seconds(own), peer)


def distinct_weights(jobs: int = 200_000) -> None:
    header("input", "load", "equal weights", "distinct weights", "ratio")
    weights = np.ones(jobs, int), inputs.shuffled(jobs) + 1
    for name, load in product(("three windows", "ticks on a form"), (1.05, 1.5, 4)):
        given = _arguments(drawn(SHAPES[name]._replace(load=load), jobs))
        runs = (partial(_fit_most, given | {"weight": weight}) for weight in weights)
        (equal, _), (distinct, result) = in_turn(2, *runs)
        slotfit.verify(slotfit.Problem(**given, weight=weights[1]), result)
        row(name, f"{load:.0%}", seconds(equal), seconds(distinct), f"{rounded(distinct / equal)}×")


def _crowds(jobs: int) -> dict[str, dict[str, Any]]:
    random, noon = np.random.default_rng(5), 2 * jobs
    wide = {"deadline": np.full(jobs, 2 * noon), "target": noon}
    before, after = random.integers(1, jobs, (2, jobs))
    own = wide | {"release": noon - before, "deadline": noon + after}
    few = random.integers(1, 6, jobs)
    return {
        "equal weights": wide,
        "distinct weights": wide | {"weight": inputs.shuffled(jobs) + 1},
        "five weights, three machines": wide | {"weight": few, "machines": 3},
        "windows of their own": own,
        "as soon as released": wide | {"release": before // 2, "target": 0},
        "three popular times": wide | {"target": random.integers(1, 4, jobs) * jobs},
        "windows of their own, five weights": own | {"weight": few},
        "seven times side by side": wide | {"target": noon + random.integers(-3, 4, jobs)},
    }


def _least_cost(arguments: dict[str, Any]) -> Any:
    return slotfit.least_cost(slotfit.Problem(**arguments))


def one_time(sizes: tuple[int, ...] = (10**3, 10**4, 10**5, 10**6)) -> None:
    """A row ends once it is slow. `verify` reads all pairs, so it checks the first size only."""
    header("input", *(f"{jobs:,} jobs" for jobs in sizes))
    for name, smallest in _crowds(sizes[0]).items():
        last, result = best_of(3, _least_cost, smallest)
        slotfit.verify(slotfit.Problem(**smallest), result)
        cells = [seconds(last)]
        for before, jobs in pairwise(sizes):
            if last / before > 2e-5:
                break
            own = best_of(2, _least_cost, _crowds(jobs)[name])[0]
            cells.append(f"{seconds(own)} ({rounded(own / last)}×)")
            last = own
        row(name, *cells, *[""] * (len(sizes) - len(cells)))


def _bytes_a_window(shape: Shape, windows: int) -> float:
    arguments = _arguments(drawn(shape, windows // shape.windows))
    peak, result = peak_memory(partial(_fit_most, arguments))
    assert bool(len(result.dropped)) == (shape.load > 1)
    return peak / windows


def memory(windows: int = 10**7) -> None:
    header("input", "peak bytes a window")
    for name, shape in SHAPES.items():
        row(name, f"{in_process(900, _bytes_a_window, shape, windows):.0f}")
