"""A column of times as the user gave it: exact, but not yet on any common axis."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import tzinfo
from typing import Any, Literal, TypeAlias

from slotfit.kernels import Ints, Mask

Kind: TypeAlias = Literal["numbers", "dates", "times of day", "weekdays"]
# The type that results come back in. Where columns differ, the later in this list wins.
STYLES = ("int", "float", "Decimal", "Fraction", "datetime64[D]", "date", "datetime64", "datetime")


@dataclass(slots=True)
class Times:
    ticks: Ints
    """A copy: numbers times `per_unit`, or microseconds since 1970, midnight or Monday."""
    describe: Callable[[int], str]
    """The place and value of a row, for an error message."""
    kind: Kind | None = "numbers"
    """None if every value is missing."""
    style: str = "int"
    per_unit: int = 1
    missing: Mask | None = None
    whole_day: Mask | None = None
    """Dates or weekdays without a time of day."""
    zoned: Mask | None = None
    """Ticks that are UTC. The others are wall-clock time."""
    zones: tuple[tzinfo, ...] = ()
    latest_start: bool = False
    """A deadline column that bounds the start instead of the finish."""
    in_range: bool = False
    """Whole numbers that are known to lie within ±2^62. Only these may be held in 32 bits."""

    def given(self, rows: Mask) -> Mask:
        return rows if self.missing is None else rows & ~self.missing

    def name_source(self, source: str) -> None:
        """Begin errors with it, so that a line number points to the right file."""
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
