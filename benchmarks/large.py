"""Ten million jobs of every shape, and the way up to a hundred million."""

import re
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import inputs, peers
from benchmarks.harness import best_of, header, in_process, in_turn, ours, row, seconds


def shapes(n: int = 10**7) -> None:
    header("shape", "slotfit", "C++ heap", "speed-up")
    for shape in inputs.SHAPES:
        windows = inputs.windows(shape, n)
        machines = 1000 if "machines" in shape else 1
        (own, found), (other, wanted) = in_turn(
            5, *(partial(run, *windows, machines=machines) for run in (ours, peers.cpp_heap))
        )
        assert np.array_equal(found, wanted), shape
        row(shape, seconds(own), seconds(other), f"{other / own:.1f}×")


def _resident(field: str) -> int:
    found = re.search(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())
    assert found
    return int(found[1]) * 1024


def _time_and_memory(shape: str, n: int) -> tuple[float, float]:
    release, deadline = inputs.windows(shape, n)
    Path("/proc/self/clear_refs").write_text("5")  # Forget the peak of making the input.
    before = _resident("VmRSS")
    time, start = best_of(max(3, 10**8 // n // 2), ours, release, deadline)
    peak = _resident("VmHWM") - before
    assert ((release <= start) & (start < deadline)).all()
    start.sort()
    assert (start[1:] != start[:-1]).all()
    return time / n, peak / n


def scale() -> None:
    """Linux only, as it reads the peak memory from /proc."""
    header("shape", "jobs", "time a job", "against a tenth as many", "peak bytes a job")
    for shape in ("narrow", "wide", "sparse bursts"):
        previous = None
        for n in (10**6, 10**7, 10**8):
            time, memory = in_process(900, _time_and_memory, shape, n)
            growth = f"{time / previous:.2f}×" if previous else ""
            row(shape, f"{n:,}", f"{time * 1e9:.0f} ns", growth, f"{memory:.0f}")
            previous = time
