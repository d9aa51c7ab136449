"""Opening hours: from OpenStreetMap syntax to periods of ticks."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.time import BEGINNING, DAY, YEAR_10000
from slotfit.model.time.public_holidays import with_holidays
from slotfit.model.time.zones import EPOCH, MICROSECOND, as_datetime, to_utc

YEAR_1900 = (datetime(1900, 1, 1) - EPOCH) // MICROSECOND  # The syntax knows no earlier date.
# Every combination of weekday and date occurs within one CYCLE.
CYCLE = 40 * 366 * DAY
NO_MORE_HOLIDAYS = 2101  # The lists of public holidays end before this year.


@lru_cache(maxsize=64)
def _parsed(rules: str) -> Any:
    from opening_hours import OpeningHours

    return OpeningHours(rules)


def after_year(year: int) -> int:
    """Return a time that is past the year in every zone, and past its last night."""
    return (datetime(year, 12, 31) - EPOCH) // MICROSECOND + 3 * DAY


@dataclass(frozen=True)
class Hours:
    rules: str
    zone: tzinfo | None
    """The zone of the ticks, or None if they are wall time."""
    country: str | None = None
    """The country whose public holidays PH stands for."""

    @property
    def names_days(self) -> bool:
        return re.search(r"[A-Z]|week|easter|\d{4}", self.rules) is not None

    @property
    def names_dates(self) -> bool:
        return re.search(r"[A-Z]([a-z]{2}|H)|\[|week|easter|\d{4}", self.rules) is not None

    def periods(self, low: int, high: int) -> tuple[Ints, Ints]:
        """Return the open periods that meet [low, high), and maybe a few more.

        The first start is the true one, or BEGINNING if it has always been open. The last end may
        be cut off, but not before `high`.
        """
        reach = 2 * DAY
        while True:
            since = max(low - reach, YEAR_1900)
            edges = self._edges(since, high + 2 * DAY)
            if edges and edges[0] == since and edges[1] <= low - DAY:
                edges = edges[2:]
            if not edges or edges[0] > since or since == YEAR_1900 or reach > CYCLE:
                break
            reach *= 8
        ticks = to_utc(np.array(edges, np.int64), self.zone)
        if edges and edges[0] == since:
            ticks[0] = BEGINNING
        return ticks[0::2], ticks[1::2]

    def _edges(self, low: int, high: int) -> list[int]:
        """List the starts and ends of open periods in turn, in wall time. Unknown is closed."""
        edges: list[int] = []
        if high <= low or low >= YEAR_10000:
            return edges
        stretches: Iterable[tuple[str, int, int]] = [(self.rules, low, high)]
        if self.country and "PH" in self.rules:
            stretches = with_holidays(self.rules, self.country, low, high)
        intervals = chain.from_iterable(
            _parsed(rules).intervals(as_datetime(start), as_datetime(end))
            for rules, start, end in stretches
        )
        for opens, closes, state, _ in intervals:
            if str(state) == "open":
                start = (opens - EPOCH) // MICROSECOND
                never_closes = closes in (None, datetime.max)
                end = YEAR_10000 if never_closes else (closes - EPOCH) // MICROSECOND
                if edges and edges[-1] == start:
                    edges[-1] = end
                else:
                    edges += start, end
        return edges

    @property
    def last_year(self) -> int | None:
        """The last year that the rules name."""
        return max(map(int, re.findall(r"\b\d{4}\b", self.rules)), default=None)

    @lru_cache(maxsize=64)  # noqa: B019  (This may scan 40 years, and an Hours is small.)
    def last_chance(self, length: int) -> int | None:
        """Return a time after which no period is `length` long, or None if there is no end."""
        year = max(self.last_year or 0, NO_MORE_HOLIDAYS if "PH" in self.rules else 0)
        settled = after_year(year or 1999)
        for span in (14 * DAY, 400 * DAY, CYCLE):
            start, end = self.periods(settled, settled + span + length)
            if (end - np.maximum(start, settled) >= length).any():
                return None
        return min(settled + length, YEAR_10000) if year else BEGINNING
