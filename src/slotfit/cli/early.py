"""What the command sets up before anything slow is loaded. The package imports this first.

Any other program that imports slotfit is left alone.
"""

import atexit
import gc
import os
import sys
from contextlib import suppress

from slotfit.cli import signals


def _is_the_command() -> bool:
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":  # Python is still looking for the module.
        return sys.orig_argv[-len(sys.argv) :][:1] == ["slotfit"]
    return os.path.basename(program) in ("slotfit", "slotfit.exe")


if _is_the_command():
    with suppress(ValueError):  # Only the main thread may set signal handlers.
        signals.listen()
    # For a quick start: collect garbage rarely, and start no threads for linear algebra.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if (cores := os.environ.get("SLOTFIT_CORES", "")).isdecimal() and int(cores):
        os.environ.setdefault("POLARS_MAX_THREADS", cores)
