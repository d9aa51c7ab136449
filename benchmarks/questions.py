"""The other questions beside `solve`, and the slowest known inputs off the grid."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import slotfit
from benchmarks import inputs
from benchmarks.harness import best_of, header, in_turn, ours, rounded, row, seconds

QUESTIONS = {
    "fit_most": slotfit.fit_most,
    "fit_most, weights": slotfit.fit_most,
    "least_late": slotfit.least_late,
    "fewest_machines": slotfit.fewest_machines,
    "tighten, overloaded": slotfit.tighten,
    "tighten, feasible": slotfit.tighten,
}
CHECKED = ("narrow", "wide", "staircase", "nested", "sparse bursts")


def _ask(question: Callable[[slotfit.Problem], Any], **arguments: Any) -> Any:
    return question(slotfit.Problem(**arguments))


def _solve_time(**arguments: Any) -> float:
    time, result = best_of(2, _ask, slotfit.solve, **arguments)
    slotfit.verify(slotfit.Problem(**arguments), result)
    return time


def _jobs(name: str, shape: str, n: int) -> dict[str, Any]:
    slots = inputs.shuffled(n)
    if "feasible" not in name:
        slots = slots * 2 // 3
    release, deadline = inputs.around(slots, 20 if shape == "narrow" else n // 20)
    weight = np.random.default_rng(4).integers(0, 1000, n) if "weights" in name else None
    return {"release": release, "deadline": deadline, "weight": weight}


def overloaded() -> None:
    header("question", "windows", "10⁶ jobs", "times `solve`", "10⁶ / 10⁵", "10⁷ / 10⁶")
    for shape in ("narrow", "wide"):
        feasible = partial(ours, *inputs.windows(shape, 10**6))
        for name, question in QUESTIONS.items():
            jobs = [_jobs(name, shape, n) for n in (10**5, 10**6, 10**7)]
            found = in_turn(5, feasible, *(partial(_ask, question, **each) for each in jobs))
            for each, (_, result) in zip(jobs, found[1:], strict=True):
                slotfit.verify(slotfit.Problem(**each), result)
            solve, less, time, more = (best for best, _ in found)
            ratios = (time / solve, time / less, more / time)
            row(name, shape, seconds(time), *(f"{rounded(ratio)}×" for ratio in ratios))
    print()
    checks()


def _verified(problem: slotfit.Problem, result: slotfit.Result) -> None:
    """On a copy, so that each run has to find the schedule that the check starts from."""
    slotfit.verify(problem, copy(result))


def checks(shapes: Sequence[str] = CHECKED, sizes: Sequence[int] = (10**6, 10**7)) -> None:
    header("question", "windows", "jobs", "asking", "`verify`", "ratio")
    for question, shape, n in product((slotfit.tighten, slotfit.offers), shapes, sizes):
        release, deadline = inputs.windows(shape, n)
        jobs = {"release": release, "deadline": deadline}
        ask = partial(_ask, question, **jobs)
        check = partial(_verified, slotfit.Problem(**jobs), ask())
        (asking, _), (checking, _) = in_turn(2, ask, check)
        times = seconds(asking), seconds(checking), f"{rounded(checking / asking)}×"
        row(question.__name__, shape, f"{n:,}", *times)


def _dominoes(n: int, machines: int, feasible: bool) -> inputs.Windows:
    """Each job has to wait for a tighter one, which it learns of only from the next pair."""
    pair = np.repeat(np.arange(n // (2 * machines)) * 21, machines)
    release, deadline = np.concatenate([pair, pair + 1]), np.concatenate([pair + 35, pair + 11])
    deadline[len(pair) - 1] -= 0 if feasible else 15
    return release, deadline


def _regions_under_wide_windows(n: int) -> inputs.Windows:
    tight, loose = np.arange(n // 2) * 25 + 1, np.arange(n // 2)
    return np.concatenate([tight, loose * 0]), np.concatenate([tight + 10, 13 * n + loose])


def tangles() -> None:
    header("input", "jobs", "machines", "`solve`")
    for name, machines, (release, deadline) in (
        ("wide windows over many forbidden regions", 1, _regions_under_wide_windows(10_000)),
        ("wide windows over many forbidden regions", 1, _regions_under_wide_windows(100_000)),
        ("a row of dominoes", 1, _dominoes(10_000, 1, True)),
        ("a row of dominoes", 2, _dominoes(10_000, 2, True)),
        ("a row of dominoes, infeasible", 2, _dominoes(10_000, 2, False)),
        ("random", 1, inputs.off_grid(10**6, 1)),
        ("random", 3, inputs.off_grid(10**6, 3)),
    ):
        time = _solve_time(release=release, deadline=deadline, length=10, machines=machines)
        row(name, f"{len(release):,}", machines, seconds(time))
    n = 10**6
    chain = np.column_stack([np.arange(1, n), np.arange(n - 1)])
    row(
        "one chain of precedence",
        f"{n:,}",
        1,
        seconds(_solve_time(deadline=np.full(n, n), precedence=chain)),
    )
