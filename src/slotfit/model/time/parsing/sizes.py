"""How long things last: the slot, each job, and the gap between two."""

from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError, asking, length_doubt
from slotfit.model.time import LONGEST
from slotfit.model.time.parsing.columns import unwrapped, with_none
from slotfit.model.time.parsing.durations import microseconds, plain_number
from slotfit.model.wording import nouns, quoted

DURATIONS = "such as 15min, 1h30m or 1d"
Size = Fraction | int


class Sizes(NamedTuple):
    """The arguments `slot`, `length` and `gap` as given, with each distinct length listed once."""

    slot: object
    lengths: list[Any]
    which: Ints | None
    """Each job's index into `lengths`, or None if there is one length for all."""
    gap: object

    @property
    def first(self) -> object:
        return self.lengths[0] if self.slot is None and self.lengths else self.slot

    @property
    def style(self) -> str:
        kinds = {type(size) for size in (self.slot, self.gap, *self.lengths)}
        return "Fraction" if Fraction in kinds else "Decimal" if Decimal in kinds else "int"

    def exact(self, on_clock: bool) -> list[Size]:
        """Return the gap, the slot or else the longest length, and the lengths, all exactly."""
        read = _on_clock if on_clock else _plain
        lengths = [read(self._place(k), size) for k, size in enumerate(self.lengths)]
        gap = self.gap
        is_none = gap is None or plain_number(gap) == 0 or microseconds(gap) == 0
        unit = max(lengths) if self.slot is None and lengths else read("`slot`", self.slot)
        return [0 if is_none else read("`gap`", gap), unit, *lengths]

    def _place(self, k: int) -> str:
        if self.which is None:
            return "`length`"
        place = "`length`"
        if len(self.lengths) < 99:  # Finding the row takes a pass over all jobs.
            place += f", row {int((self.which == k).argmax())},"
        if self.lengths[k] is None:
            raise InputError(f"{place} is missing; give every {nouns.job} one")
        return place


def as_sizes(slot: object, length: Any, gap: object) -> Sizes:
    if length is None or isinstance(length, int | str) or not np.iterable(length):
        return Sizes(slot, [] if length is None else [length], None, gap)
    values, missing, _ = unwrapped(length, "length")
    form = "`length` must be one value, or a flat sequence with one a job"
    if values.ndim != 1:
        raise InputError(form)
    if values.dtype.kind in "iufm" and not np.any(missing):
        distinct, which = np.unique(values, return_inverse=True)
        return Sizes(slot, list(distinct), which, gap)
    number: dict[Any, int] = {}
    items = with_none(values, missing)
    try:
        which = np.array([number.setdefault(item, len(number)) for item in items], np.int64)
    except TypeError:
        raise InputError(form) from None
    return Sizes(slot, list(number), which, gap)


def sizes_in_ticks(
    sizes: Sizes, exact: list[Size], per_unit: int, jobs: int
) -> tuple[int, int, Ints | None]:
    """Return the gap, the calendar's length, and each job's length unless all are that long."""
    gap, unit, *lengths = (int(size * per_unit) for size in exact)
    if max(gap, unit, *lengths) > LONGEST:
        is_slot = sizes.slot is not None and unit > LONGEST
        name = "gap" if gap > LONGEST else "slot" if is_slot else "length"
        raise InputError(f"`{name}` is more than 2^60 of the times' last digit")
    if all(length == unit for length in lengths):
        return gap, unit, None
    which = np.zeros(jobs, np.int64) if sizes.which is None else sizes.which
    return gap, unit, np.array(lengths, np.int64)[which]


def _plain(name: str, size: object) -> Size:
    if size is None:
        return 1
    number = plain_number(size)
    if number is None and microseconds(size) is not None:
        raise InputError(
            f"{name} {quoted(size)} is a clock duration, but the times are plain numbers;"
            " give a number in their unit, or write the times like 09:30 or 2026-05-04 09:30"
            " (in a spreadsheet, format the cells as dates)"
        )
    if number is None or number <= 0:
        raise InputError(f"{name} {quoted(size)} is not a positive number")
    return number


def _on_clock(name: str, size: object) -> int:
    if size is None:
        raise asking(
            f"clock times need to know how long {nouns.a_job} lasts: give `slot` ({nouns.jobs}"
            f" start on a grid) or `length` ({nouns.jobs} start at any time), {DURATIONS}",
            length_doubt(),
        )
    span = microseconds(size)
    if span is None and plain_number(size) is not None:
        raise InputError(f"{name} {quoted(size)} needs a unit with clock times, {DURATIONS}")
    if span is None or span <= 0 or span.denominator != 1:
        raise InputError(f"{name} {quoted(size)} is not a positive duration {DURATIONS}")
    return int(span)
