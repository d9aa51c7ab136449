"""Where output goes: files that are replaced whole or not at all, and standard output."""

import io
import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from slotfit.errors import InputError
from slotfit.wording import CONTROL, printable


def output_format(path: str, forms: Sequence[str], fallback: str | None = None) -> str:
    for form in forms:
        if path.lower().endswith(f".{form}"):
            return form
    if fallback not in forms:
        endings = ", ".join(f".{form}" for form in forms)
        raise InputError(f"{printable(path, 200)}: the name must end in one of {endings}")
    return str(fallback)


def require_safe_target(path: str, inputs: Iterable[str | None]) -> None:
    """Fail before the work rather than after it."""
    target, name = Path(path), printable(path, 200)
    if os.path.isdir(target) or not os.path.isdir(target.absolute().parent):
        fault = "is a folder" if os.path.isdir(target) else "is in a folder that does not exist"
        raise InputError(f"{name} {fault}; choose another name")
    for source in filter(None, inputs):
        with suppress(OSError):
            if os.path.samestat(target.stat(), os.fstat(0) if source == "-" else os.stat(source)):
                raise InputError(f"{name} is an input, and would be lost; choose another name")


@contextmanager
def replacing(path: str) -> Iterator[IO[bytes]]:
    """Write beside the target, and move into place only if all went well."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".slotfit-{secrets.token_hex(6)}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A pipe or a device.
            with open(path, "wb") as file:
                yield file
            return
        with open(draft, "xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            yield file
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{printable(path, 200)} cannot be written: {error.strerror or error}; close it if it"
            " is open elsewhere, or choose another place"
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def standard_output() -> Iterator[IO[bytes]]:
    """A pipe gets the bytes as they are, and may close early; a terminal gets no control codes."""
    try:
        if sys.stdout.isatty():
            yield (text := io.BytesIO())
            for line in text.getvalue().decode().splitlines():
                print(CONTROL.sub(lambda found: printable(found[0]), line))
        else:
            yield sys.stdout.buffer
        sys.stdout.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"standard output cannot be written: {error.strerror}") from None
