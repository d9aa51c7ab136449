"""The command line: options and printing only."""

import atexit
import gc
import os
from contextlib import suppress

from slotfit.cli import signals


def set_up_early() -> None:
    """Listen for Ctrl-C and prepare for a quick start, before the package's slow imports."""
    with suppress(ValueError):  # Only the main thread may set signal handlers.
        signals.listen()
    # Collect garbage rarely, and start no threads for linear algebra.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    cores = os.environ.get("SLOTFIT_CORES", "")
    if cores.isdecimal() and int(cores):
        os.environ.setdefault("POLARS_MAX_THREADS", cores)


def main() -> None:
    from slotfit.cli import streams

    signals.listen()
    streams.prepare()

    from slotfit.cli.app import run

    try:
        run()
    except SystemExit as ending:
        signals.exit_past_threads(ending)
        raise
