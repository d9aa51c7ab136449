"""Ctrl-C, kill and a closed terminal end the command at any moment with "interrupted".

Only while a search has a plan does the first Ctrl-C take that plan instead.
"""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

INTERRUPTED = 130
_unwinds = _signalled = _has_plan = _takes_plan = False


def listen() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:  # nohup has a signal ignored.
            signal.signal(number, _stop)


@contextmanager
def unwinding() -> Iterator[None]:
    """Make a signal raise KeyboardInterrupt in this block, so that unfinished files are removed."""
    global _unwinds
    _unwinds = True
    try:
        yield
    finally:
        _unwinds = False
        if _signalled:  # A library may have swallowed the exception, or turned it into another.
            raise KeyboardInterrupt


def offer_plan(has_plan: bool) -> bool:
    """Note whether a search has a plan to give, and return whether the user has asked for it."""
    global _has_plan
    _has_plan = has_plan
    return _takes_plan


def exit_past_threads(ending: SystemExit) -> None:
    """End the process at once if other threads still work, such as a search that was cut short.

    Waiting for them would make Ctrl-C slow, and Python's shutdown can abort while they run.
    """
    if threading.active_count() > 1 and isinstance(ending.code, int):
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        os._exit(ending.code)


def _stop(number: int, _: object) -> None:
    global _signalled, _takes_plan
    if number == signal.SIGINT and _has_plan and not _takes_plan:
        _takes_plan = True
        return
    if not _unwinds and not _signalled:
        with suppress(OSError):
            os.write(2, b"interrupted\n")
        os._exit(INTERRUPTED)
    _signalled = True
    # A second signal must not break into the tidying up.
    if _unwinds and not isinstance(sys.exception(), KeyboardInterrupt):
        raise KeyboardInterrupt
