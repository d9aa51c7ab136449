"""Pass the reader's notes and guesses on to a caller of the library."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from slotfit.reading.formats.forking import require_threads
from slotfit.reading.options import Reading

log = logging.getLogger("slotfit")


@contextmanager
def reporting(reading: Reading | None = None) -> Iterator[Reading]:
    """Afterwards, log what the reader took as what, and warn of its guesses."""
    require_threads()
    yield (reading := reading or Reading())
    for note in reading.notes:
        log.info("%s", note)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=4)
