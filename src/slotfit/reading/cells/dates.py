"""One date or one time of day, as people write them."""

import re
from datetime import date
from typing import Literal, NamedTuple

from slotfit.model.time import DAY, SECOND
from slotfit.model.time.zones import EPOCH
from slotfit.reading.cells.vocabulary import month, tokens, weekday

NOON = DAY // 2
FILLERS = set(tokens("st nd rd th er of the at um de a feira 年 月 日 년 월 일"))
TIME = re.compile(
    r"(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,6})0*)?)?)?\s*(?:([ap])(?:\.?\s?m)?\.?|uhr|h)?"
    r"\s*(?:(z|utc|gmt)?(?:([-+−])(\d\d?)(?::?([0-5]\d))?)?)"
)


class TimeOfDay(NamedTuple):
    ticks: int
    offset: int | None
    clock: Literal["12", "24", "either"]
    """It is "12" with am or pm, "24" with a leading zero or an hour above 12, else "either"."""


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
        ticks,
        (offset if found[7] == "+" else -offset) if found[6] or found[7] else None,
        "12" if half else "24" if hour > 12 or found[1][0] == "0" else "either",
    )


def read_date(text: str) -> dict[str, int]:
    """Every way to read a date: its ticks, by the order ("dmy", "mdy", "ymd") that gives them.

    An unambiguous date has the single key "any". Text that is not a date gives an empty dict.
    """
    parts = tokens(text)
    numbers = [token for token in parts if token.isascii() and token.isdigit()]
    words = [token for token in parts if token not in numbers and token not in FILLERS]
    if len(numbers) == 2:
        year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
        named = _month_among(words) if _valid({"any": (year, "1", day)}) else None
        return _valid({"any": (year, str(named), day)}) if named else {}
    if len(numbers) != 3 or any(weekday(word) is None for word in words):
        return {}
    if "mar" in words and not re.search(r"\d[-./]\d+[-./]\d", text):  # March, or mardi?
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
    """The orders to consider if the user gave none. With dots, the day comes first."""
    if re.search(r"\d\. ?\d", text):
        return {"dmy"}
    return {"dmy", "mdy", "ymd"} if re.fullmatch(r"\d\d-\d\d-\d\d", text) else {"dmy", "mdy"}


def read_weekday(text: str, *, english_only: bool = False) -> int | None:
    """A weekday without a date, from 0 for Monday."""
    words = [word for word in tokens(text) if word not in ("at", "um", "on", "feira")]
    return weekday(words[0], english_only=english_only) if len(words) == 1 else None


def _month_among(words: list[str]) -> int | None:
    """The month, if all the other words are weekdays."""
    words = [word for word in words if weekday(word, english_only=True) is None]
    for k in reversed(range(len(words))):
        others = words[:k] + words[k + 1 :]
        if (found := month(words[k])) and all(weekday(word) is not None for word in others):
            return found
    return None


def _valid(readings: dict[str, tuple[str, str, str]]) -> dict[str, int]:
    valid = {}
    for order, (year, number, day) in readings.items():
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        try:
            if len(year) in (2, 4) and len(day) <= 2:
                days = date(century + int(year), int(number), int(day)) - EPOCH.date()
                valid[order] = days.days * DAY
        except (ValueError, OverflowError):
            continue
    return valid
