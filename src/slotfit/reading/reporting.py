"""Run the reader for a caller of the library: refuse where it would hang, and pass notes on."""

import logging
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from slotfit.reading.options import Reading

log = logging.getLogger("slotfit")
THREADS = "/proc/self/task"

_started = False  # Whether Polars had started its threads when this process last forked.
_lost = False  # Whether this process was forked from one in which Polars had threads.


@contextmanager
def reporting(reading: Reading | None = None) -> Iterator[Reading]:
    """Yield a Reading. Afterwards, log its notes and pass on its warnings."""
    require_threads()
    reading = reading or Reading()
    yield reading
    for note in reading.notes:
        log.info("%s", note)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=4)


def require_threads() -> None:
    """Refuse to read in a forked process: Polars' threads are gone there, and it would hang."""
    if _lost:
        raise RuntimeError(
            "cannot read in a process that was forked after Polars had started its threads; start"
            ' the workers with multiprocessing.get_context("spawn"), or read in the parent and'
            " pass them the Problem"
        )


def _has_threads() -> bool:
    if "polars" not in sys.modules:
        return False
    if not os.path.isdir(THREADS):
        return "slotfit.reading.tables.load" in sys.modules
    for thread in os.listdir(THREADS):
        with suppress(OSError), open(f"{THREADS}/{thread}/comm", "rb") as file:
            # Importing Polars starts a thread too, but none that work depends on.
            if file.read().rstrip(b"0123456789\n") in (b"polars-", b"async-executor-"):
                return True
    return False


def _before_fork() -> None:
    global _started
    _started = _started or _has_threads()


def _in_child() -> None:
    global _lost
    _lost = _started


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_child=_in_child)
