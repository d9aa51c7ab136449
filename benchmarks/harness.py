"""Timing, and printing the results as Markdown."""

import multiprocessing
import re
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

import slotfit


def ours(release: np.ndarray, deadline: np.ndarray, **options: Any) -> np.ndarray | None:
    """What is timed for slotfit: building the Problem is included."""
    result = slotfit.solve(slotfit.Problem(release=release, deadline=deadline, **options))
    return result.start if result else None


def best_of(
    runs: int, function: Callable[..., Any], *arguments: Any, **options: Any
) -> tuple[float, Any]:
    """The least time of several runs in a row, and the last answer."""
    best, answer = np.inf, None
    for _ in range(runs):
        answer = None
        began = time.perf_counter()
        answer = function(*arguments, **options)
        best = min(best, time.perf_counter() - began)
    return best, answer


def in_turn(rounds: int, *rivals: Callable[[], Any]) -> list[tuple[float, Any]]:
    """`best_of` for each rival. They take turns, so that a slow spell of the machine hits all."""
    results = [(np.inf, None)] * len(rivals)
    for _ in range(rounds):
        for place, rival in enumerate(rivals):
            time, answer = best_of(1, rival)
            results[place] = min(time, results[place][0]), answer
    return results


def in_process(limit: float, function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function in a process of its own. None if it has not answered within the limit."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_call, args=(sender, function, arguments))
    process.start()
    sender.close()
    try:
        receiver.recv()  # Start-up and imports do not count against the limit.
        return receiver.recv() if receiver.poll(limit) else None
    finally:
        process.kill()
        process.join()


def _call(sender: Connection, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    sender.send("started")
    sender.send(function(*arguments))


def peak_memory(function: Callable[[], Any]) -> tuple[int, Any]:
    """The most bytes that a call adds, and its answer. Linux only, as it reads /proc."""
    Path("/proc/self/clear_refs").write_text("5")  # Forget the peak of making the input.
    before = _resident("VmRSS")
    answer = function()
    return _resident("VmHWM") - before, answer


def _resident(field: str) -> int:
    found = re.search(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())
    assert found
    return int(found[1]) * 1024


def header(*names: str) -> None:
    row(*names)
    row(*["---"] * len(names))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def rounded(value: float) -> str:
    """To two significant digits, which is all that a shared machine can repeat."""
    value = float(f"{value:.2g}")
    return f"{value:,.0f}" if value >= 10 else f"{value:#.2g}"


def seconds(value: float) -> str:
    scale, unit = (1, "s") if value >= 0.995 else (1e3, "ms") if value >= 995e-6 else (1e6, "µs")
    return f"{rounded(value * scale)} {unit}"
