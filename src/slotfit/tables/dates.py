"""One date or one time of day, as people write them."""

import re
import unicodedata
from datetime import date
from typing import NamedTuple

from slotfit.timeline import DAY, SECOND
from slotfit.timeline.zones import EPOCH

# English, German, French, Spanish, Italian, Dutch and Portuguese, without accents.
MONTHS = [
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
]
FILLERS = re.compile(
    r"(mo|mon|monday|tu|tue|tues|tuesday|we|wed|wednesday|th|thu|thur|thurs|thursday|fr|fri|friday"
    r"|sa|sat|saturday|su|sun|sunday|montag|di|dienstag|mi|mittwoch|do|donnerstag|freitag|samstag"
    r"|so|sonntag|st|nd|rd|er|of|the|at|um|de|a)"
)
TIME = re.compile(
    r"(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,6})0*)?)?)?\s*(?:([ap])\.?\s?m\.?|uhr|h)?"
    r"\s*(?:(z|utc|gmt)?(?:([-+−])(\d\d?)(?::?([0-5]\d))?)?)"
)


class TimeOfDay(NamedTuple):
    ticks: int
    offset: int | None


def read_time(text: str) -> TimeOfDay | None:
    if not (found := TIME.fullmatch(text.lower())):
        return None
    hour, minute, second = (int(part or 0) for part in found.group(1, 2, 3))
    if half := found[5]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (half == "p")
    ticks = (hour * 3600 + minute * 60 + second) * SECOND + int((found[4] or "").ljust(6, "0"))
    offset = (int(found[8] or 0) * 60 + int(found[9] or 0)) * 60 * SECOND
    if minute > 59 or second > 59 or ticks > DAY or offset >= DAY:
        return None
    return TimeOfDay(
        ticks, (offset if found[7] == "+" else -offset) if found[6] or found[7] else None
    )


def read_date(text: str) -> dict[str, int]:
    """Every way to read a date: its ticks, by the order ("dmy", "mdy", "ymd") that gives them.

    A date that leaves no doubt has the single key "any"; what is no date has none.
    """
    plain = unicodedata.normalize("NFKD", text.lower()[:80])
    tokens = re.findall(
        r"[0-9]+|[^\W\d_]+", "".join(c for c in plain if not unicodedata.combining(c))
    )
    numbers = [token for token in tokens if token.isascii() and token.isdigit()]
    words = [token for token in tokens if token not in numbers and not FILLERS.fullmatch(token)]
    if len(words) == 1 and len(numbers) == 2 and (month := _month(words[0])):
        year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
        return _valid({"any": (year, month, day)})
    if len(numbers) != 3 or set(words) - set("年月日년월일"):
        return {}
    first, second, third = numbers
    if len(first) == 4:
        return _valid({"any": (first, second, third)})
    orders = {
        "dmy": (third, second, first),
        "mdy": (third, first, second),
        "ymd": (first, second, third),
    }
    return _valid(orders)


def usual_orders(text: str) -> set[str]:
    """The orders that are assumed possible unasked: with dots the day comes first."""
    if re.search(r"\d\. ?\d", text):
        return {"dmy"}
    return {"dmy", "mdy", "ymd"} if re.fullmatch(r"\d\d-\d\d-\d\d", text) else {"dmy", "mdy"}


def _month(word: str) -> str | None:
    found = [k for k, names in enumerate(MONTHS, 1) if len(word) > 2 and f" {word}" in f" {names}"]
    return str(found[0]) if len(found) == 1 else None


def _valid(readings: dict[str, tuple[str, str, str]]) -> dict[str, int]:
    valid = {}
    for order, (year, month, day) in readings.items():
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        try:
            if len(year) in (2, 4) and len(day) <= 2:
                days = date(century + int(year), int(month), int(day)) - EPOCH.date()
                valid[order] = days.days * DAY
        except (ValueError, OverflowError):
            continue
    return valid
