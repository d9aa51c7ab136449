"""slotfit beside its peers on the same inputs, each in a process with a time limit."""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks import inputs, peers
from benchmarks.harness import best_of, header, in_process, ours, rounded, row, seconds

LIMIT = 20
RUNNERS = {
    "slotfit": ours,
    "C++ heap": peers.cpp_heap,
    "Python heapq": peers.python_heap,
    "SciPy matching": peers.scipy_matching,
    "CP-SAT": peers.cp_sat,
}


def _timed(
    run: Callable[..., Any], windows: inputs.Windows, options: dict[str, int]
) -> tuple[float, Any]:
    first = best_of(1, run, *windows, **options)
    return (
        first
        if first[0] > LIMIT / 5
        else min(first, best_of(2, run, *windows, **options), key=lambda t: t[0])
    )


def _checked_time(name: str, windows: inputs.Windows, **options: int) -> float | None:
    found = in_process(LIMIT, _timed, RUNNERS[name], windows, options)
    if found is None:
        return None
    (release, deadline), start = windows, np.array(found[1])
    length, machines = options.get("length", 1), options.get("machines", 1)
    ordered = np.sort(start)
    assert (release <= start).all(), name
    assert (start + length <= deadline).all(), name
    assert (ordered[machines:] - ordered[:-machines] >= length).all(), name
    return found[0]


def _against(time: float | None, own: float) -> str:
    return f"over {LIMIT} s" if time is None else f"{seconds(time)} ({rounded(time / own)}×)"


def unit_jobs() -> None:
    peers.compiled()
    still_in = list(RUNNERS)
    header("jobs", *RUNNERS)
    for n in (10**power for power in range(2, 8)):
        windows = inputs.around(inputs.shuffled(n) * 10 // 9, 20)
        times = {name: _checked_time(name, windows) for name in still_in}
        still_in = [name for name, time in times.items() if time is not None]
        own, *others = map(times.get, RUNNERS)
        assert own is not None
        row(f"{n:,}", seconds(own), *(_against(time, own) for time in others))


def off_grid() -> None:
    header("jobs", "machines", "slotfit", "CP-SAT")
    for n in (100, 1000, 10_000):
        for machines in (1, 3):
            windows = inputs.off_grid(n, machines)
            own, other = (
                _checked_time(name, windows, length=10, machines=machines)
                for name in ("slotfit", "CP-SAT")
            )
            assert own is not None
            row(f"{n:,}", machines, seconds(own), _against(other, own))
