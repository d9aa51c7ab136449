"""Output files, which are replaced whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from slotfit.model.errors import InputError
from slotfit.model.wording import printable

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def output_format(path: str, forms: Sequence[str], fallback: str | None = None) -> str:
    for form in forms:
        if path.lower().endswith(f".{form}"):
            return form
    if fallback not in forms:
        endings = ", ".join(f".{form}" for form in forms)
        raise InputError(f"{printable(path, 200)}: the name must end in one of {endings}")
    return str(fallback)


def require_safe_target(path: str, inputs: Iterable[str | None]) -> None:
    """Refuse an output path that is an input or cannot be written, before any solving."""
    target, name = Path(path), printable(path, 200)
    if os.path.isdir(target) or not os.path.isdir(target.absolute().parent):
        fault = "is a folder" if os.path.isdir(target) else "is in a folder that does not exist"
        raise InputError(f"{name} {fault}; choose another name")
    for source in filter(None, inputs):
        with suppress(OSError):
            if os.path.samestat(target.stat(), os.fstat(0) if source == "-" else os.stat(source)):
                raise InputError(f"{name} is an input, and would be lost; choose another name")
    # A rename ignores the target's permissions, and so does root, so check the mode here.
    is_writable = os.access(target, os.W_OK) and target.stat().st_mode & 0o222
    if os.path.exists(target) and not is_writable:
        raise InputError(f"{name} is write-protected; allow writing to it, or choose another name")


@contextmanager
def replacing(path: str) -> Iterator[IO[bytes]]:
    """Yield a file beside the target, and move it into place only if all went well."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".slotfit-{secrets.token_hex(6)}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(
            path
        ):  # A pipe or device cannot be replaced.
            with open(path, "wb") as file:
                yield file
            return
        with open(temporary, "xb") as file:
            if target.exists():
                shutil.copymode(target, temporary)
            yield file
        temporary.replace(target)
    except OSError as error:
        cure = "make room" if error.errno in NO_ROOM else "close it if it is open elsewhere"
        raise InputError(
            f"{printable(path, 200)} cannot be written: {error.strerror or error}; {cure}, or"
            " choose another place"
        ) from None
    finally:
        with suppress(OSError):
            temporary.unlink()
