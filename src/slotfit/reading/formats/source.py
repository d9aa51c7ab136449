"""The bytes of a file or of standard input, within limits."""

import gzip
import io
import os
import sys
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from slotfit.model.errors import InputError
from slotfit.model.wording import printable

MOST_BYTES = 4 * 2**30
MOST_CELLS = 5 * 10**8
# Real tables compress to about a tenth. A file past both of these limits is taken for a zip bomb.
ALWAYS_UNPACKED_UP_TO = 64 * 2**20
MOST_EXPANSION = 100
CHUNK = 2**24


@dataclass(frozen=True)
class InMemory:
    """A file held in memory. It is not a PathLike, so nothing can open its name by mistake."""

    name: str
    data: bytes = field(repr=False)

    def __str__(self) -> str:
        return self.name


def read_bytes(path: str | os.PathLike[str] | InMemory) -> bytes:
    """Return the content of a file, or of standard input for "-", unpacked if it is gzip."""
    data = path.data if isinstance(path, InMemory) else raw_bytes(path)
    packed = len(data)
    if data.startswith(b"\x1f\x8b"):
        try:
            data = _up_to(gzip.GzipFile(fileobj=io.BytesIO(data)), _most_unpacked(packed))
        except (OSError, EOFError, zlib.error):
            raise InputError("the gzip file is damaged or cut short; pack it again") from None
    require_size(len(data), packed)
    return data


def raw_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        if path == "-":
            if sys.stdin is None or sys.stdin.isatty():
                raise InputError("nothing is piped in; give a file's name instead of -")
            return _up_to(sys.stdin.buffer, MOST_BYTES)
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            require_size(size, size)
            return file.read() if size else _up_to(file, MOST_BYTES)
    except FileNotFoundError:
        folder = printable(Path(path).absolute().parent, 200)
        raise InputError(f"there is no such file in {folder}") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _up_to(stream: IO[bytes] | gzip.GzipFile, limit: int) -> bytes:
    content = io.BytesIO()
    for chunk in iter(lambda: stream.read(CHUNK), b""):
        content.write(chunk)
        if content.tell() > limit:
            break
    return content.getvalue()


def _most_unpacked(packed: int) -> int:
    return min(MOST_BYTES, max(ALWAYS_UNPACKED_UP_TO, MOST_EXPANSION * packed))


def require_size(unpacked: int, packed: int) -> None:
    if unpacked > MOST_BYTES:
        raise InputError("is larger than the limit of 4 GiB; split it, or pass arrays to Problem")
    if unpacked > _most_unpacked(packed):
        raise InputError(
            f"swells past the limit of {MOST_EXPANSION} times its packed size;"
            " if it is genuine, unpack it or save it as plain CSV"
        )


def require_cells(rows: int, columns: int, size: int) -> None:
    """Refuse a small file that spans a huge grid, because even an empty cell takes memory."""
    if rows * columns > min(MOST_CELLS, max(2 * 10**7, 20 * size)):
        raise InputError(
            f"spans {rows:,} rows by {columns:,} columns, which is past the limit for a file of"
            " its size; delete the empty rows and columns, and any stray cell far from the table"
        )
