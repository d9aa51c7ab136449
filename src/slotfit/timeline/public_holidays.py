"""Public holidays, and opening hours with those in the place of PH."""

import re
import warnings
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from slotfit.timeline import DAY, YEAR_10000
from slotfit.timeline.parsing.weekdays import WEEKDAYS
from slotfit.timeline.zones import EPOCH, as_datetime

PH = re.compile(r"PH(?: ?([+-]\d+) ?days?)?")
NAMES = [name[:2].title() for name in WEEKDAYS]
DAYS = rf"\b(?:{'|'.join(NAMES)}|PH)\b"


@lru_cache(maxsize=1024)
def holidays_in(country: str, year: int) -> frozenset[int] | None:
    """Days since 1970, or None if they are not known."""
    from holidays import country_holidays

    try:
        known = country_holidays(country)
    except NotImplementedError:
        return None
    if not known.start_year <= year <= known.end_year:
        return None
    # Sweden's Christmas Eve is a holiday only in fact, and Canada's Thanksgiving is federal.
    wanted = {"public", "de_facto", *["government"] * (country == "CA")}
    kinds = wanted.intersection(known.supported_categories)
    with warnings.catch_warnings(action="error", category=UserWarning):
        try:
            days = set(country_holidays(country, years=year, categories=kinds))
        except UserWarning:  # The list would lack the holidays of a lunar calendar.
            return None
    if country == "AU":  # Each state, not the nation, gives a day for one lost to a weekend.
        states = (set(country_holidays(country, state, year)) for state in known.subdivisions)
        days |= set.intersection(*states)
    return frozenset((day - EPOCH.date()).days for day in days)


def with_holidays(rules: str, country: str, low: int, high: int) -> Iterator[tuple[str, int, int]]:
    """Cut [low, high) into stretches, each with rules that hold there and need no holidays.

    The parser takes no list of holidays, so on a holiday PH is written as its weekday. That holds
    on the next day too, into which a night may run. A PH that is left matches no day.
    """
    # The parser reads "PH Su" as "PH,Su", but "Mo Su" not at all.
    rules = re.sub(rf"({DAYS}(?:\[[^]]*\])?(?: ?[+-]\d+ ?days?)?) (?={DAYS})", r"\1,", rules)
    days: dict[int, set[int]] = {}
    for offset in {int(found[1] or 0) for found in PH.finditer(rules)}:
        first, last = (
            as_datetime(min(max(tick - offset * DAY, 0), YEAR_10000 - DAY)).year
            for tick in (low - DAY, high)
        )
        years = (holidays_in(country, year) or () for year in range(first, last + 1))
        days[offset] = {day + offset for year in years for day in year}
    cuts = {(day + k) * DAY for each in days.values() for day in each for k in range(3)}
    for start, end in pairwise([low, *sorted(cut for cut in cuts if low < cut < high), high]):

        def weekdays(found: re.Match[str], today: int = start // DAY) -> str:
            near = sorted(days[int(found[1] or 0)] & {today - 1, today})
            return ",".join(NAMES[(day + EPOCH.weekday()) % 7] for day in near) or found[0]

        yield PH.sub(weekdays, rules), start, end
