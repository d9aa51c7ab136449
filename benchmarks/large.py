"""Ten million jobs of every shape, and the way up to a hundred million."""

import os
from functools import partial
from unittest.mock import patch

import numpy as np

from benchmarks import inputs, peers
from benchmarks.harness import (
    best_of,
    header,
    in_process,
    in_turn,
    ours,
    peak_memory,
    rounded,
    row,
    seconds,
)


def _on_one_core(*windows: np.ndarray, machines: int) -> np.ndarray | None:
    with patch.dict(os.environ, SLOTFIT_CORES="1"):
        return ours(*windows, machines=machines)


def _pair(ratios: np.ndarray) -> str:
    return ", ".join(f"{rounded(each)}×" for each in ratios)


def shapes(n: int = 10**7) -> None:
    header("shape", "one core", "two cores", "over the C++ heap", "over tuned C++")
    ratios: list[list[np.ndarray]] = [[], []]
    for shape in inputs.SHAPES:
        release, deadline = windows = inputs.windows(shape, n)
        machines = 1000 if "machines" in shape else 1
        runs = [
            partial(f, *windows, machines=machines) for f in (_on_one_core, ours, peers.cpp_heap)
        ]
        if machines == 1 and int(deadline.max()) - int(release.min()) < 2**31:
            runs.append(partial(peers.cpp_tuned, *windows))
        times, answers = zip(*in_turn(3, *runs), strict=True)
        assert all(np.array_equal(answers[0], answer) for answer in answers), shape
        own, cells = np.array(times[:2]), ["", ""]
        for k, time in enumerate(times[2:]):
            ratios[k].append(time / own)
            cells[k] = _pair(time / own)
        row(shape, *map(seconds, own), *cells)
    row("geometric mean", "", "", *(_pair(np.exp(np.log(each).mean(axis=0))) for each in ratios))


def _time_and_memory(shape: str, n: int) -> tuple[float, float]:
    release, deadline = inputs.windows(shape, n)
    runs = max(3, 10**8 // n // 2)
    peak, (time, start) = peak_memory(partial(best_of, runs, ours, release, deadline))
    assert ((release <= start) & (start < deadline)).all()
    start.sort()
    assert (start[1:] != start[:-1]).all()
    return time / n, peak / n


def scale() -> None:
    header("shape", "jobs", "time a job", "against a tenth as many", "peak bytes a job")
    for shape in ("narrow", "wide", "sparse bursts"):
        previous = None
        for n in (10**6, 10**7, 10**8):
            time, memory = in_process(900, _time_and_memory, shape, n)
            growth = f"{rounded(time / previous)}×" if previous else ""
            row(shape, f"{n:,}", f"{time * 1e9:.0f} ns", growth, f"{memory:.0f}")
            previous = time
