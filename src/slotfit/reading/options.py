"""What a user can say about how to read a table, and what the reader says back."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from typing import Any

from slotfit.model.errors import Doubt, InputError
from slotfit.model.wording import quoted
from slotfit.reading.declared import OPTIONS

WORD_AND_COST = re.compile(r"(?i)(.*\S)\s*=\s*(?:no|([0-9]{1,9}(?:[.,][0-9]{1,6})?))")
NO = -1
"""The mark that stands in place of a cost for a time that is not possible."""


@dataclass
class Reading:
    """How a file's cells are written. An option that is None is worked out from the file."""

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
    """How the file was understood, such as which column is the deadline."""
    warnings: list[str] = field(default_factory=list)
    """Guesses, and things that look like mistakes."""
    doubts: list[Doubt] = field(default_factory=list)
    """Questions that the page may put to the user, although the file could be read."""
    near: int | None = None
    """The date, in ticks, near which dates that are written without a year are put."""
    span: Callable[[], tuple[int | None, int | None]] = lambda: (None, None)
    """The first and last date for which events that repeat are wanted, as far as known."""
    slack: timedelta = timedelta(0)
    """How far past the last date of `span` repeating events are still wanted."""
    busy: bool = False
    """Whether the file lists busy times, so that events marked as free do not count."""
    for_rota: bool = False
    """Whether the file is a rota's poll, where a start without an end lasts until the next."""
    zone: str | None = None
    """The time zone of the calendar file that was read, if any."""
    costs: dict[str, int] = field(init=False)
    """Each word of `tick` with NO, or with its cost made whole by the factor `cost_scale`."""
    cost_scale: int = field(init=False)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            choices = OPTIONS[name].choices if name in OPTIONS else None
            if choices and value not in (None, *choices):
                *others, last = (each if each.isalpha() else quoted(each) for each in choices)
                raise InputError(f"`{name}` is {quoted(value)}; give {', '.join(others)} or {last}")
        self.costs, self.cost_scale = _read_costs(self.tick or ())

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    def for_another_file(self) -> "Reading":
        """Keep the options that hold for every file, and drop those about one, such as `sheet`."""
        shared = ("date_order", "tick", "best", "last_answer", "commas", "notes", "warnings")
        return Reading(**{name: getattr(self, name) for name in shared})


def _read_costs(tick: str | Sequence[str] | Mapping[Any, Any]) -> tuple[dict[str, int], int]:
    costs: dict[str, Decimal | None] = {}
    for pair in map(str, several(tick)):
        found = WORD_AND_COST.fullmatch(pair.strip())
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


def several(given: Any) -> list[Any]:
    """List the values of an option that may be repeated. A mapping gives KEY=VALUE texts."""
    if isinstance(given, Mapping):
        return [f"{name}={value}" for name, value in given.items()]
    values = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [value for value in values if value is not None and value != ""]
