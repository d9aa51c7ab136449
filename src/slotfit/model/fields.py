"""Cut a dataclass to some of its jobs, or rescale its times, without listing its fields again.

A field says once, in its metadata, whether it is about jobs and whether it holds times. Its value
is an array, a number, something with `subset` or `rescaled`, or a tuple or a dict of such values.
"""

from collections.abc import Callable, Hashable
from dataclasses import fields, replace
from functools import cache
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.time.intervals import spread

JOBS, TIMES, FEATURE = {"jobs": True}, {"times": True}, {"feature": True}
NO_ROWS = np.empty(0, np.int64)
Scale: TypeAlias = Callable[[Any], Any]
"""A function that turns ticks, one or an array of them, into finer ticks."""
Pairs: TypeAlias = tuple[Ints, Ints]
Data = TypeVar("Data")


@cache
def marked(kind: Any, mark: str) -> tuple[str, ...]:
    return tuple(each.name for each in fields(kind) if mark in each.metadata)


def subset(data: Data, rows: Ints, **others: Any) -> Data:
    """Return a copy of a dataclass whose fields about jobs are cut to some ascending rows."""

    def cut(value: Any) -> Any:
        if type(value) is tuple:
            return tuple(map(cut, value))
        return value[rows] if isinstance(value, np.ndarray) else value.subset(rows)

    for name in marked(cast(Hashable, type(data)), "jobs"):
        if getattr(data, name) is not None:
            others[name] = cut(getattr(data, name))
    return replace(data, **others)  # type: ignore[type-var]


def rescaled(data: Data, scale: Scale, **others: Any) -> Data:
    def finer(value: Any) -> Any:
        if type(value) is tuple:
            return tuple(map(finer, value))
        if type(value) is int:
            return int(scale(value))
        if type(value) is dict:
            return {key: finer(each) for key, each in value.items()}
        return scale(value) if isinstance(value, np.ndarray) else value.rescaled(scale)

    for name in marked(cast(Hashable, type(data)), "times"):
        if getattr(data, name) is not None:
            others[name] = finer(getattr(data, name))
    return replace(data, **others)  # type: ignore[type-var]


def rows_of(job: Ints, rows: Ints) -> tuple[Ints, Ints]:
    """Find the entries of the ascending array `job` that are among `rows`.

    Return the index of each such entry in `rows`, and its index in `job`.
    """
    return spread(job.searchsorted(rows), job.searchsorted(rows, "right"))
