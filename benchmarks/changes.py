"""Costs and planning again beside two assignment solvers, and a live book beside solving again."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from pylmcf import Graph
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

import slotfit
from benchmarks import inputs
from benchmarks.harness import best_of, header, in_turn, rounded, row, seconds

# Windows a job, slots a window, and load.
FORMS = {"three windows": (3, 10, 0.9), "single ticks": (8, 1, 0.9), "nearly full": (3, 10, 0.99)}
CALLS = 20_000


def _windows(jobs: int, count: int, width: int, load: float) -> tuple[np.ndarray, np.ndarray]:
    """The starts of each job's windows, and a hidden schedule that lies in them."""
    random = np.random.default_rng(5)
    hidden = inputs.shuffled(int(jobs / load))[:jobs] + count * (width + 70)
    start = np.cumsum(random.integers(width + 1, width + 70, (jobs, count)), axis=1)
    own = start[np.arange(jobs), random.integers(0, count, jobs)] + random.integers(0, width, jobs)
    return start + (hidden - own)[:, None], hidden


def _problem(start: np.ndarray, width: int, **more: Any) -> slotfit.Problem:
    job = np.repeat(np.arange(len(start)), start.shape[1])
    windows = {"job": job, "start": start.ravel(), "end": start.ravel() + width}
    return slotfit.Problem(windows=windows, **more)


def _scipy(slots: np.ndarray, cost: np.ndarray) -> int:
    rows = np.arange(0, slots.size + 1, slots.shape[1], dtype=np.int32)
    graph = csr_array((cost.ravel() + 1.0, slots.ravel().astype(np.int32), rows))
    return int(graph[min_weight_full_bipartite_matching(graph)].sum()) - len(slots)


def _lemon(slots: np.ndarray, cost: np.ndarray) -> int:
    jobs, times = len(slots), int(slots.max()) + 1
    source = np.append(np.repeat(np.arange(jobs), slots.shape[1]), jobs + np.arange(times))
    target = np.append(jobs + slots.ravel(), np.full(times, jobs + times))
    graph = Graph(jobs + times + 1, source, target)
    graph.set_node_supply(np.repeat([1, 0, -jobs], [jobs, times, 1]))
    graph.set_edge_capacities(np.ones_like(source))
    graph.set_edge_costs(np.append(cost.ravel(), np.zeros(times, np.int64)))
    graph.solve()
    return int(graph.total_cost())


def _least_cost(start: np.ndarray, width: int, _: np.ndarray) -> tuple[Callable[..., Any], ...]:
    target = start[:, 1] + width // 2
    return (
        partial(_problem, start, width, target=target),
        slotfit.least_cost,
        lambda slots: np.abs(slots - target[:, None]),
    )


def _replan(start: np.ndarray, width: int, hidden: np.ndarray) -> tuple[Callable[..., Any], ...]:
    """In the old plan, one job in fifty stands where it can no longer be."""
    before = hidden.copy()
    before[::50] = np.roll(before[::50], 1)
    old = slotfit.solve(slotfit.Problem(release=before, deadline=before + 1))
    return (
        partial(_problem, start, width),
        partial(slotfit.replan, old=old),
        lambda slots: (slots != before[:, None]).astype(np.int64),
    )


def _compare(question: Callable[..., Any], jobs: int, form: str) -> list[str]:
    count, width, load = FORMS[form]
    start, hidden = _windows(jobs, count, width, load)
    problem, ask, cost_of = question(start, width, hidden)
    own, result = best_of(3, lambda: ask(problem()))
    slotfit.verify(problem(), result)

    def peer(solver: Callable[[np.ndarray, np.ndarray], int]) -> int:
        slots = (start[:, :, None] + np.arange(width)).reshape(jobs, -1)
        return solver(slots, cost_of(slots))

    cells = [seconds(own)]
    for solver in (_scipy, _lemon):
        other, optimum = best_of(1, peer, solver)
        assert optimum == result.bound
        cells.append(f"{seconds(other)} ({rounded(other / own)}×)")
    return cells


def assignments() -> None:
    header("question", "jobs", "windows", "slotfit", "SciPy", "LEMON")
    for question, jobs in ((_least_cost, 30_000), (_replan, 100_000)):
        for form in FORMS:
            row(f"`{question.__name__[1:]}`", f"{jobs:,}", form, *_compare(question, jobs, form))


def _opening(jobs: int) -> None:
    """Building the `Problem` counts on both sides."""
    slots = inputs.shuffled(jobs * 10 // 9)[:jobs]
    header("jobs", "`solve`", "`Book`", "solves", "first `remove` and `add`")
    for name, spread, more in (
        ("90% load", slots, {}),
        ("far apart", slots * 1000, {}),
        ("a thousand machines", slots // 1000, {"machines": 1000}),
        ("four named machines", slots // 4, {"machines": list("ABCD")}),
        ("with ids", slots, {"ids": [f"job {k}" for k in range(jobs)]}),
    ):
        release, deadline = inputs.around(spread, 10)
        problem = partial(slotfit.Problem, release=release, deadline=deadline, **more)
        calls = (partial(_called, each, problem) for each in (slotfit.solve, slotfit.Book))
        (again, _), (opening, live) = in_turn(3, *calls)
        first, _ = best_of(1, live.remove, more.get("ids", [0])[0])
        second, booking = best_of(
            1, live.add, "new", release=int(release[0]), deadline=int(deadline[0])
        )
        assert booking
        row(
            name,
            seconds(again),
            seconds(opening),
            f"{rounded(opening / again)}×",
            seconds(first + second),
        )
    print()


def _called(function: Callable[..., Any], problem: Callable[[], slotfit.Problem]) -> Any:
    return function(problem())


def book() -> None:
    """A random job is cancelled and another asks for a random time, so the load stays."""
    jobs, random = 10**6, np.random.default_rng(6)
    _opening(jobs)
    release, deadline = inputs.around(inputs.shuffled(jobs * 10 // 9)[:jobs], 10)
    problem = partial(slotfit.Problem, release=release, deadline=deadline)
    again, _ = best_of(3, lambda: slotfit.solve(problem()))
    live = slotfit.Book(problem())
    spent: dict[str, list[float]] = {"remove": [], "fits": [], "add": []}

    def timed(name: str, *arguments: Any, **times: int) -> Any:
        began = time.perf_counter()
        answer = getattr(live, name)(*arguments, **times)
        spent[name].append(time.perf_counter() - began)
        return answer

    chains = []
    asked = zip(*inputs.around(random.integers(0, jobs * 10 // 9, CALLS), 10), strict=True)
    for old, (since, until) in zip(random.permutation(jobs).tolist(), asked, strict=False):
        timed("remove", old)
        window = {"release": int(since), "deadline": int(until)}
        fits, booking = timed("fits", **window), timed("add", jobs + old, **window)
        assert fits == bool(booking)
        chains += [len(booking.moved)] if booking else []
    slotfit.verify(live.problem, live.schedule)
    header("call", "median", "times as fast as `solve`", "99th percentile", "worst")
    for name, times in spent.items():
        median, *slow = np.percentile(times, [50, 99, 100])
        row(f"`{name}`", seconds(median), f"{rounded(again / median)}×", *map(seconds, slow))
    print(
        f"\nSolving again takes {seconds(again)}. Of"
        f" {len(chains):,} bookings, {np.count_nonzero(chains):,} moved others; the longest chain"
        f" moved {max(chains)}."
    )
