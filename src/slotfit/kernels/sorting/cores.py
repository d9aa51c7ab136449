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
    """Those that this process may use, or fewer if SLOTFIT_CORES says so."""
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
    """`map`, on as many threads as so many jobs are worth. Items are begun in order.

    The caller's thread takes part, so Ctrl-C is handled between two items. Of several exceptions,
    that of the first item is passed on.
    """
    if jobs < 2 * JOBS_A_THREAD:
        return [chore(item) for item in items]
    outcomes: list[Any] = [None] * len(items)
    faults: dict[int, BaseException] = {}
    waiting = iter(range(len(items)))

    def work() -> None:
        k = -1
        try:
            while not faults and (k := next(waiting, -1)) >= 0:
                outcomes[k] = chore(items[k])
        except BaseException as fault:
            faults[k if isinstance(fault, Exception) else -1] = fault
            on_fault()

    helpers = []
    with suppress(RuntimeError):  # No more threads can be had.
        for _ in range(min(cores(), len(items), jobs // JOBS_A_THREAD) - 1):
            (helper := Thread(target=work, daemon=True)).start()
            helpers.append(helper)
    work()
    for helper in helpers if -1 not in faults else ():
        helper.join()
    if faults:
        raise faults[min(faults)]
    return outcomes


class Turns:
    """Lets the chores of `on_cores` take one of their steps in the order of their items."""

    def __init__(self, items: int) -> None:
        self.is_over = False
        self._has_come = [Event() for _ in range(items + 1)]
        self._has_come[0].set()

    def take(self, item: int, step: Callable[..., object], *arguments: Any) -> None:
        """A step that returns something true is the last."""
        self._has_come[item].wait()
        if self.is_over or step(*arguments):
            self.end()
        self._has_come[item + 1].set()

    def end(self) -> None:
        if not self.is_over:
            self.is_over = True
            for turn in self._has_come:
                turn.set()
