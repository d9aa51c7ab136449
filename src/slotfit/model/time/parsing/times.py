"""A column of times as the user gave it: exact, but not yet on any common axis."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import tzinfo
from typing import Any, Literal, TypeAlias

from slotfit.kernels import Ints, Mask

TimeKind: TypeAlias = Literal["numbers", "dates", "times of day", "weekdays"]
# These are the types that results come back in. Where columns differ, the later one wins.
STYLES = ("int", "float", "Decimal", "Fraction", "datetime64[D]", "date", "datetime64", "datetime")


@dataclass(slots=True)
class Times:
    ticks: Ints
    """Numbers times `per_unit`, or microseconds since 1970, midnight or Monday."""
    describe: Callable[[int], str]
    """A function that gives the place and value of a row, for an error message."""
    kind: TimeKind | None = "numbers"
    """What sort of times the column holds, or None if every value is missing."""
    style: str = "int"
    per_unit: int = 1
    missing: Mask | None = None
    whole_day: Mask | None = None
    """The rows that are dates or weekdays without a time of day."""
    zoned: Mask | None = None
    """The rows whose ticks are UTC. The other rows are in wall-clock time."""
    zones: tuple[tzinfo, ...] = ()
    latest_start: bool = False
    """Whether this is a column of deadlines that bound the start instead of the finish."""
    in_range: bool = False
    """Whether the ticks are known to lie within ±2^62. Only then may they be held in 32 bits."""

    def given(self, rows: Mask) -> Mask:
        return rows if self.missing is None else rows & ~self.missing

    def name_source(self, source: str) -> None:
        """Begin errors with the name of the source, so that a line number has its file."""
        describe = self.describe
        self.describe = lambda row: f"{source} {describe(row)}"

    def take(self, rows: Ints) -> "Times":
        masks = {name: getattr(self, name) for name in ("missing", "whole_day", "zoned")}
        taken: dict[str, Any] = {k: mask[rows] for k, mask in masks.items() if mask is not None}
        if "missing" in taken and not taken["missing"].any():
            taken["missing"] = None
        describe = self.describe
        return replace(
            self, ticks=self.ticks[rows], describe=lambda k: describe(int(rows[k])), **taken
        )
