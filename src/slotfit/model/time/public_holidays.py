"""Public holidays, and opening hours with those in the place of PH."""

import re
import warnings
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from slotfit.model.errors import InputError
from slotfit.model.time import DAY, YEAR_10000
from slotfit.model.time.parsing.weekdays import WEEKDAYS
from slotfit.model.time.zones import EPOCH, as_datetime
from slotfit.model.wording import listed, printable, quoted

PH = re.compile(r"PH(?: ?([+-]\d+) ?days?)?")
NAMES = [name[:2].title() for name in WEEKDAYS]
DAYS = rf"\b(?:{'|'.join(NAMES)}|PH)\b"


def checked_country(country: object) -> str:
    """Return the code of a country, such as GB, or of one of its regions, such as GB-ENG."""
    nation, dash, region = printable(country).strip().partition("-")
    nation = nation.upper()
    if not re.fullmatch("[A-Z]{2}", nation):
        raise InputError(
            f"`country` {quoted(country)} has no list of public holidays here; give a code such as"
            ' DE, US or GB-ENG, or write the dates into `hours` (as in "Dec 25 off")'
        )
    if not dash:
        return nation
    codes = {code.casefold(): code for code in regions_of(nation)}
    code = codes.get(f"{nation}-{region}".casefold())
    if code is None:
        known = listed([*codes.values()], str, most=60) or "none"
        raise InputError(f"`country` {quoted(country)} is no known region; {nation} has {known}")
    return code


def regions_of(nation: str) -> list[str]:
    """List the codes of a country's regions. A code that is itself a region's has none."""
    from holidays import country_holidays

    try:
        return [f"{nation}-{region}" for region in country_holidays(nation).subdivisions]
    except NotImplementedError:
        return []


@lru_cache(maxsize=1024)
def holidays_in(country: str, year: int) -> frozenset[int] | None:
    """Return the holidays of a country or region as days since 1970, or None if not known."""
    from holidays import country_holidays

    nation, _, region = country.partition("-")
    try:
        known = country_holidays(nation)
    except NotImplementedError:
        return None
    if not known.start_year <= year <= known.end_year:
        return None
    wanted = {"public", "de_facto"}  # Sweden's Christmas Eve is a holiday only in fact.
    if country == "CA":  # Canada's Thanksgiving is federal.
        wanted.add("government")
    kinds = wanted.intersection(known.supported_categories)
    with warnings.catch_warnings(action="error", category=UserWarning):
        try:
            days = set(country_holidays(nation, region or None, year, categories=kinds))
        except UserWarning:  # The list would lack the holidays of a lunar calendar.
            return None
    if country == "AU":  # Each state, not the nation, gives a day for one lost to a weekend.
        states = (set(country_holidays(country, state, year)) for state in known.subdivisions)
        days |= set.intersection(*states)
    return frozenset((day - EPOCH.date()).days for day in days)


def require_holidays(country: str, first: int, last: int) -> None:
    """Refuse any year from the wall time `first` to `last` whose holidays are not known."""
    for year in range(as_datetime(first).year, as_datetime(last).year + 1):
        if holidays_in(country, year) is None:
            raise InputError(
                f"the public holidays of {country} in {year} are not known here; write the"
                ' dates into `hours` (as in "Dec 25 off") instead of PH'
            )


def regional_warning(country: str, first: int, last: int) -> str | None:
    """Word a warning if most of a country's regions have holidays that its own list lacks.

    Unless most of them share a day, one must fall between the wall times `first` and `last`.
    """
    regions = regions_of(country)
    observers: dict[int, list[str]] = {}
    for year in range(as_datetime(first).year, as_datetime(last).year + 1)[:2]:
        national = holidays_in(country, year) or frozenset()
        for region in regions:
            for day in (holidays_in(region, year) or national) - national:
                observers.setdefault(day, []).append(region)
    in_plan = [day for day in observers if first // DAY <= day <= last // DAY]
    shared = [day for day in observers if 2 * len(observers[day]) > len(regions)]
    most_have_some = 2 * len(set().union(*observers.values())) > len(regions)
    if not shared and not (most_have_some and in_plan):
        return None
    day = max(sorted(in_plan or shared), key=lambda day: len(observers[day]))
    return (
        f"PH leaves out the holidays that regions of {country} add to its list, such as"
        f" {as_datetime(day * DAY).date()} in {listed(observers[day], str, most=3)}; to count"
        f" them, give your region as `country`, as in {observers[day][0]}"
    )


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
