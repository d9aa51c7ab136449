"""The time limit of one call, and the callback that reports its progress."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from datetime import timedelta
from types import SimpleNamespace
from typing import TypeAlias

from slotfit.model.errors import InputError, TimeLimitError
from slotfit.model.plan import Plan
from slotfit.model.time import SECOND
from slotfit.model.time.parsing.durations import microseconds, plain_number
from slotfit.model.wording import quoted

TimeLimit: TypeAlias = float | str | timedelta | None
DEFAULT_LIMIT = 60
BEST_SO_FAR = "best so far"  # A search begins its messages with this once it has a plan.
Watcher: TypeAlias = Callable[[str], bool | None]
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
Viewer: TypeAlias = Callable[[Callable[[], Plan]], None]
_viewer: ContextVar[Viewer | None] = ContextVar("viewer", default=None)


@contextmanager
def watching(watcher: Watcher, viewer: Viewer | None = None) -> Iterator[None]:
    """Let any search in the block tell `watcher` how it stands, several times a second.

    That happens on the caller's thread. An exception stops the search and is passed on. If the
    watcher returns True while the search has a plan, the time is up, and that plan is the answer.
    `viewer` is given each better plan of a search for goals, as a function that makes it.
    """
    before = _watcher.set(watcher), _viewer.set(viewer)
    try:
        yield
    finally:
        _watcher.reset(before[0])
        _viewer.reset(before[1])


def is_watched() -> bool:
    return _watcher.get() is not None


def show_best(make: Callable[[], Plan]) -> None:
    viewer = _viewer.get()
    if viewer:
        viewer(make)


class TimeBudget:
    def __init__(self, limit: TimeLimit) -> None:
        """Take the limit as seconds, as a duration such as "2min", or as None for no limit."""
        self.limit = limit if type(limit) is int and limit > 0 else _seconds(limit)
        self.end = time.monotonic() + self.limit
        self._shared = SimpleNamespace(message="", is_enough=False)  # `share` does not copy this.

    def left(self) -> float:
        return 0 if self._shared.is_enough else max(self.end - time.monotonic(), 0)

    def goes_on(self) -> bool:
        """Return whether there is time left. The watcher is called, and may raise to stop."""
        self.tell()
        return self.left() > 0

    def require_time(self) -> None:
        if not self.goes_on():
            raise TimeLimitError(self.limit)

    def share(self, part: float) -> "TimeBudget":
        """Return a budget that runs out after this fraction of the time that is left."""
        shorter = copy(self)
        shorter.end = time.monotonic() + self.left() * part
        return shorter

    def tell(self, message: str | None = None) -> None:
        """Send the watcher a progress message, or the last one again."""
        shared = self._shared
        shared.message = shared.message if message is None else message
        watcher = _watcher.get()
        if watcher and watcher(shared.message):
            shared.is_enough |= shared.message.startswith(BEST_SO_FAR)


def _seconds(limit: TimeLimit) -> float:
    if limit is None or limit == math.inf:
        return math.inf
    span = microseconds(limit)
    seconds = plain_number(limit) if span is None else span / SECOND
    if seconds is None or seconds <= 0:
        raise InputError(
            f"`time_limit` is {quoted(limit)}; give seconds, or a duration such as 5min"
        )
    return float(seconds)
