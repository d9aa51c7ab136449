"""One algorithm a file, on contiguous integer arrays. No kernel knows of clocks or ids.

Files that import cython are compiled, release the GIL and check no bounds: their callers pass
arrays that slotfit owns and has validated.
"""

from collections.abc import Callable
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
# Row numbers have 32 bits, which halves the memory traffic and allows up to 2**31 - 1 jobs.
Rows: TypeAlias = NDArray[np.int32]
Mask: TypeAlias = NDArray[np.bool_]
# Times that fit are kept in 32 bits, and widened a piece at a time: on large problems, touching
# fresh memory costs more than the work done in it.
Stored: TypeAlias = NDArray[np.int64] | NDArray[np.int32]
Visit: TypeAlias = Callable[[Ints, Rows], object]


class Values(Protocol):
    """An int32 array, or something that makes and takes its slices without holding them all."""

    def __getitem__(self, rows: slice, /) -> Rows: ...
    def __setitem__(self, rows: slice, values: Rows, /) -> None: ...


def wide(values: Stored) -> Ints:
    return values.astype(np.int64, copy=False)
