"""What a user can say about how to read a table, and what the reader says back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from slotfit.errors import InputError
from slotfit.wording import quoted


@dataclass
class Reading:
    """How cells are written. What is None is worked out from the file."""

    sheet: str | int | None = None
    encoding: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    tick: str | Sequence[str] | Mapping[Any, Any] | None = None
    """What a poll's own words mean: each as "WORD=COST", or a mapping."""
    best: str | None = None
    last_answer: bool = False
    commas: str | None = None
    notes: list[str] = field(default_factory=list)
    """What was taken as what."""
    warnings: list[str] = field(default_factory=list)
    """Guesses, and things that look like mistakes."""
    near: int | None = None
    """A date, in ticks, shortly before those that have no year."""
    span: Callable[[], tuple[int | None, int | None]] = lambda: (None, None)
    """The first and last date for which events that repeat are wanted, as far as known."""
    slack: timedelta = timedelta(0)
    """How much longer they are wanted."""
    busy: bool = False
    """Whether the file tells times taken, so that events marked as free do not count."""
    zone: str | None = None
    """The one that a calendar was written in."""

    def __post_init__(self) -> None:
        if self.date_order not in (None, "dmy", "mdy", "ymd"):
            raise InputError(f"`date_order` is {quoted(self.date_order)}; give dmy, mdy or ymd")
        if self.decimal not in (None, ".", ","):
            raise InputError(f'`decimal` is {quoted(self.decimal)}; give "." or ","')
        if self.best not in (None, "highest", "lowest"):
            raise InputError(f"`best` is {quoted(self.best)}; give highest or lowest")
        if self.commas not in (None, "split", "keep"):
            raise InputError(f"`commas` is {quoted(self.commas)}; give split or keep")

    def for_another_file(self) -> "Reading":
        """One person writes dates one way, but may well save two files differently."""
        shared = ("date_order", "tick", "best", "last_answer", "commas", "notes", "warnings")
        return Reading(**{name: getattr(self, name) for name in shared})
