"""Standard output and error, which may be closed, full, or unable to show a letter."""

import errno
import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TextIO

from slotfit.model.errors import InputError
from slotfit.model.wording import visible


def prepare() -> None:
    """Make writing to a closed standard output raise OSError, and to a closed error do nothing."""
    if sys.stdout is None:
        sys.stdout = _nowhere(1, os.O_RDONLY)
    if sys.stderr is None:
        sys.stderr = _nowhere(2, os.O_WRONLY)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _nowhere(descriptor: int, mode: int) -> TextIO:
    os.dup2(os.open(os.devnull, mode), descriptor)
    return open(descriptor, "w", encoding="utf-8", closefd=False)


def give_up(stream: TextIO) -> None:
    """Discard further output, so that Python's last flush cannot fail and alter the exit code."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def is_closed_pipe(error: OSError) -> bool:
    """Tell whether the reader of standard output has gone. Windows reports that as EINVAL."""
    if error.errno == errno.EINVAL:
        return stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)


def unwritable(error: OSError) -> InputError:
    give_up(sys.stdout)
    reason = "it is closed" if error.errno == errno.EBADF else error.strerror
    return InputError(f"standard output cannot be written: {reason}; send it somewhere else")


@contextmanager
def standard_output() -> Iterator[IO[bytes]]:
    """Yield standard output. A pipe may close early, and a terminal gets no control codes."""
    try:
        if sys.stdout.isatty():
            data = io.BytesIO()
            yield data
            _show(data.getvalue().decode())
        else:
            yield sys.stdout.buffer
        sys.stdout.flush()
    except OSError as error:
        if not is_closed_pipe(error):
            raise unwritable(error) from None
        give_up(sys.stdout)


def _show(text: str) -> None:
    for line in text.splitlines():
        print(visible(line))
    try:
        text.encode(sys.stdout.encoding)
    except UnicodeEncodeError:
        print(f"(Letters that {sys.stdout.encoding} lacks are shown as codes; -o FILE keeps them.)")
