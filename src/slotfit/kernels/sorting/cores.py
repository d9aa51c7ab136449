"""Share a large problem's work among the cores. The kernels release the GIL, so threads will do."""

import os
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from threading import Event, Thread
from typing import Any, TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
JOBS_A_THREAD = 1 << 18


def cores() -> int:
    """Return how many cores this process may use, or fewer if SLOTFIT_CORES says so."""
    there = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    wanted = os.environ.get("SLOTFIT_CORES", "").strip()
    if wanted and not (wanted.isdecimal() and int(wanted)):
        warnings.warn(f"SLOTFIT_CORES is {wanted!r}, not a number from 1 up; using 1", stacklevel=2)
        return 1
    return min(there or 1, int(wanted or 2**20))


def on_cores(
    chore: Callable[[Item], Outcome],
    items: Sequence[Item],
    jobs: int,
    on_fault: Callable[[], None] = lambda: None,
) -> list[Outcome]:
    """Apply `chore` to each item, on as many threads as a problem of so many `jobs` is worth.

    Items are begun in order. The caller's thread takes part, so Ctrl-C is handled between two
    items. If several items raise an exception, that of the first is passed on.
    """
    if jobs < 2 * JOBS_A_THREAD:
        return [chore(item) for item in items]
    outcomes: list[Any] = [None] * len(items)
    faults: dict[int, BaseException] = {}
    waiting = iter(range(len(items)))

    def work() -> None:
        k = -1
        try:
            while not faults:
                k = next(waiting, -1)
                if k < 0:
                    return
                outcomes[k] = chore(items[k])
        except BaseException as fault:
            faults[k if isinstance(fault, Exception) else -1] = fault
            on_fault()

    helpers = []
    with suppress(RuntimeError):  # Do with fewer threads if the system refuses one.
        for _ in range(min(cores(), len(items), jobs // JOBS_A_THREAD) - 1):
            helper = Thread(target=work, daemon=True)
            helper.start()
            helpers.append(helper)
    work()
    if -1 not in faults:  # After Ctrl-C, do not wait for the other threads.
        for helper in helpers:
            helper.join()
    if faults:
        raise faults[min(faults)]
    return outcomes


class Turns:
    """A gate that lets the chores of `on_cores` take one step each in the order of their items."""

    def __init__(self, items: int) -> None:
        self.is_over = False
        self._has_come = [Event() for _ in range(items + 1)]
        self._has_come[0].set()

    def take(self, item: int, step: Callable[..., object], *arguments: Any) -> None:
        """Wait for the item's turn and take its step. A step that returns a true value ends all."""
        self._has_come[item].wait()
        if self.is_over or step(*arguments):
            self.end()
        self._has_come[item + 1].set()

    def end(self) -> None:
        if not self.is_over:
            self.is_over = True
            for turn in self._has_come:
                turn.set()
