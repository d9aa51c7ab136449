"""What a user can say about how to read a table, and what the reader says back."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from typing import Any

from slotfit.errors import InputError
from slotfit.wording import quoted

NO = -1
"""In place of a cost, for a time that is not possible."""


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
    costs: dict[str, int] = field(init=False)
    """What `tick` says of each word: NO, or its cost times `cost_scale`, which makes all whole."""
    cost_scale: int = field(init=False)

    def __post_init__(self) -> None:
        if self.date_order not in (None, "dmy", "mdy", "ymd"):
            raise InputError(f"`date_order` is {quoted(self.date_order)}; give dmy, mdy or ymd")
        if self.decimal not in (None, ".", ","):
            raise InputError(f'`decimal` is {quoted(self.decimal)}; give "." or ","')
        if self.best not in (None, "highest", "lowest"):
            raise InputError(f"`best` is {quoted(self.best)}; give highest or lowest")
        if self.commas not in (None, "split", "keep"):
            raise InputError(f"`commas` is {quoted(self.commas)}; give split or keep")
        self.costs, self.cost_scale = _read_costs(self.tick or ())

    def for_another_file(self) -> "Reading":
        """One person writes dates one way, but may well save two files differently."""
        shared = ("date_order", "tick", "best", "last_answer", "commas", "notes", "warnings")
        return Reading(**{name: getattr(self, name) for name in shared})


def _read_costs(tick: str | Sequence[str] | Mapping[Any, Any]) -> tuple[dict[str, int], int]:
    if isinstance(tick, Mapping):
        tick = [f"{word}={cost}" for word, cost in tick.items()]
    costs: dict[str, Decimal | None] = {}
    for pair in map(str, tick if isinstance(tick, list | tuple) else [tick]):
        found = re.fullmatch(
            r"(?i)(.*\S)\s*=\s*(?:no|([0-9]{1,9}(?:[.,][0-9]{1,6})?))", pair.strip()
        )
        if not found:
            raise InputError(
                f"`tick` is {quoted(pair)}; give a word and its cost, such as P=0, V=2.5 or Q=no."
                " A cost is from 0 up, with at most 9 digits and 6 decimals"
            )
        cost = Decimal(found[2].replace(",", ".")) if found[2] else None
        if costs.setdefault(found[1], cost) != cost:
            raise InputError(f"`tick` gives {quoted(found[1])} two meanings; keep one")
    given = [cost for cost in costs.values() if cost]
    scale = next(10**k for k in range(7) if not any(cost * 10**k % 1 for cost in given))
    return {word: NO if cost is None else int(cost * scale) for word, cost in costs.items()}, scale
