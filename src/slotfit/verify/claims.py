"""Read what a result claims from its public attributes, trusting none of them."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.time import NEVER
from slotfit.model.time.axis import ClockAxis, NumberAxis
from slotfit.model.time.cycles import as_ends, nearest_lap
from slotfit.model.time.parsing.columns import as_times
from slotfit.model.time.parsing.decimals import as_fraction
from slotfit.model.time.parsing.durations import microseconds
from slotfit.model.time.parsing.times import Times
from slotfit.model.wording import counted, nouns, quoted


class OffTheSlotsError(InputError):
    """A schedule has a start between the slots that its proof is about."""


def checked_rows(model: Model, rows: Any, name: str) -> Ints:
    array = np.asarray(rows)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise InputError(f"`{name}` is not a flat array of rows")
    if ((array < 0) | (array >= len(model))).any():
        raise InputError(f"`{name}` has rows that the problem's {counted(len(model), 'job')} lack")
    if (np.diff(array.astype(np.int64)) < 0).any():
        raise InputError(f"`{name}` does not ascend")
    return array.astype(np.int64)


def lowest_terms(times: Times) -> Times:
    """Put times on their coarsest scale, so that halves which were read as tenths are halves."""
    common = 1 if times.per_unit == 1 else int(np.gcd.reduce(times.ticks, initial=times.per_unit))
    return replace(times, ticks=times.ticks // common, per_unit=times.per_unit // common)


def in_ticks(model: Model, times: Times) -> Ints:
    times = lowest_terms(times)
    if times.kind not in (None, model.axis.kind):
        raise InputError(
            f"{times.describe(0)}: the {nouns.jobs}' times are {model.axis.kind}; these are not"
        )
    if times.missing is not None:
        raise InputError(f"{times.describe(int(times.missing.argmax()))}: a time is missing")
    if isinstance(model.axis, NumberAxis) and model.axis.per_unit % times.per_unit:
        raise InputError(f"{times.describe(0)}: finer than any time of the problem")
    return model.axis.ticks(times, NEVER)


def starts_of(model: Model, jobs: Ints, times: Times) -> Ints:
    """Convert starts to ticks. If the plan passes midnight, a job's window says which day it is."""
    axis, start = model.axis, in_ticks(model, times)
    if not isinstance(axis, ClockAxis) or not axis.overrun:
        return start
    latest = np.minimum(model.deadline[jobs], axis.end) - model.length_of(jobs)
    return nearest_lap(axis, start, model.release[jobs], latest)


def starts_in(model: Model, other: Model, ticks: Ints) -> Ints:
    """Convert another model's ticks to this model's. NEVER stays NEVER."""
    if model.axis == other.axis:
        return ticks
    known, own = ticks != NEVER, np.full(len(ticks), NEVER)
    own[known] = in_ticks(model, as_times(other.axis.values(ticks[known]), "start"))
    return own


def stretches(
    model: Model, starts: list[Any], ends: list[Any], overhang: int = 0
) -> tuple[Ints, Ints]:
    start, end = as_times(starts, "start"), as_ends(as_times(ends, "end"))
    return in_ticks(model, start), in_ticks(model, end) + overhang


def span_in_ticks(model: Model, span: Any, name: str = "lateness") -> int:
    axis = model.axis
    size = as_fraction(span) if isinstance(axis, NumberAxis) else microseconds(span)
    ticks = None if size is None else size * axis.per_unit
    if ticks is None or ticks.denominator != 1:
        raise InputError(f"`{name}` {quoted(span)} is no difference of the problem's times")
    return int(ticks)


def rests_on_search(claim: str) -> None:
    warnings.warn(
        f"`verify` cannot replay the search that says {claim}; all else is checked", stacklevel=2
    )
