"""One date or one time of day, as people write them.

The names of months and weekdays in languages other than English are loaded only when needed.
"""

import re
import unicodedata
from datetime import date
from functools import cache
from itertools import product
from typing import Literal, NamedTuple, TypeAlias

from slotfit.model.time import DAY, SECOND
from slotfit.model.time.parsing.hours_syntax import MONTHS
from slotfit.model.time.parsing.weekdays import WEEKDAYS
from slotfit.model.time.zones import EPOCH

NOON = DAY // 2
FILLERS = {
    "st",
    "nd",
    "rd",
    "th",
    "er",
    "of",
    "the",
    "at",
    "um",
    "de",
    "a",
    "feira",
    *"年月日년월일",
}
TIME = re.compile(
    r"(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,6})0*)?)?)?\s*(?:([ap])(?:\.?\s?m)?\.?|uhr|h)?"
    r"\s*(?:(z|utc|gmt)?(?:([-+−])(\d\d?)(?::?([0-5]\d))?)?)"
)
Unit: TypeAlias = Literal["months", "days"]

ENGLISH = {"months": MONTHS, "days": WEEKDAYS}
# Any abbreviation of a name counts in FIRST_LANGUAGES, but only Unicode's own in OTHER_LANGUAGES.
FIRST_LANGUAGES = "de de_AT fr es it nl pt"
OTHER_LANGUAGES = "bg ca cs da el fi he hr hu id ja ko nb pl ro ru sk sl sv tr uk zh"
NOT_IN_CLDR = {"months": {("mrz", 2)}, "days": {("sonnabend", 5)}}


class TimeOfDay(NamedTuple):
    ticks: int
    offset: int | None
    clock: Literal["12", "24", "either"]
    """The clock is "12" with am or pm, and "24" with a leading zero or an hour above 12."""


def read_time(text: str) -> TimeOfDay | None:
    found = TIME.fullmatch(text.lower())
    if not found:
        return None
    hour, minute, second = (int(part or 0) for part in found.group(1, 2, 3))
    half = found[5]  # The "a" of am, or the "p" of pm.
    if half:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if half == "p" else 0)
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
    """Return the ticks of a date in each order ("dmy", "mdy", "ymd") in which it is valid.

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
    if "mar" in words and not re.search(r"\d[-./]\d+[-./]\d", text):
        return {}  # The word "mar" may be March as well as the French Tuesday.
    first, second, third = numbers
    if len(first) == 4:
        return _valid({"any": (first, second, third)})
    day_first, month_first = (third, second, first), (third, first, second)
    return _valid({"dmy": day_first, "mdy": month_first, "ymd": (first, second, third)})


def usual_orders(text: str) -> set[str]:
    """Return the orders to try for a date if the user gave none. With dots, the day is first."""
    if re.search(r"\d\. ?\d", text):
        return {"dmy"}
    return {"dmy", "mdy", "ymd"} if re.fullmatch(r"\d\d-\d\d-\d\d", text) else {"dmy", "mdy"}


def read_weekday(text: str, *, english_only: bool = False) -> int | None:
    """Read a weekday without a date, as a number from 0 for Monday."""
    words = [word for word in tokens(text) if word not in ("at", "um", "on", "feira")]
    return weekday(words[0], english_only=english_only) if len(words) == 1 else None


def _month_among(words: list[str]) -> int | None:
    """Return the month that one of the words names, if all the others are weekdays."""
    words = [word for word in words if weekday(word, english_only=True) is None]
    for k in reversed(range(len(words))):
        others = words[:k] + words[k + 1 :]
        found = month(words[k])
        if found and all(weekday(word) is not None for word in others):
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


def tokens(text: str) -> list[str]:
    """List the words and numbers of a text, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.lower()[:80])
    plain = "".join(c for c in letters if not unicodedata.combining(c))
    return re.findall(r"[0-9]+|[^\W\d_]+", unicodedata.normalize("NFC", plain))


def month(word: str) -> int | None:
    """Return the month, from 1 for January, of a word from `tokens`."""
    found = _look_up(word, "months") if len(word) > 2 else None
    return None if found is None else found + 1


def weekday(word: str, *, english_only: bool = False) -> int | None:
    """Return the weekday, from 0 for Monday, of a word from `tokens`."""
    return _only(_english(word, "days")) if english_only else _look_up(word, "days")


def _look_up(word: str, unit: Unit) -> int | None:
    """Return the month or weekday of a word, unless it has two meanings, as "listopad" has."""
    found = _english(word, unit)
    is_long = len(word) > 2
    if not found:
        names = _names(FIRST_LANGUAGES, unit) | NOT_IN_CLDR[unit]
        found = {k for name, k in names if name == word or (is_long and name.startswith(word))}
    # Two Latin letters are too few here: "So" is Sunday in German and Saturday in Czech.
    if not found and (is_long or not word.isascii()):
        found = {k for name, k in _names(OTHER_LANGUAGES, unit) if name == word}
    return _only(found)


def _english(word: str, unit: Unit) -> set[int]:
    names = list(enumerate(ENGLISH[unit]))
    plurals = {k for k, name in names if unit == "days" and word in (f"{name}s", f"{name[:3]}s")}
    return {k for k, name in names if len(word) > 1 and name.startswith(word)} or plurals


def _only(meanings: set[int]) -> int | None:
    return min(meanings) if len(meanings) == 1 else None


@cache
def _names(languages: str, unit: Unit) -> frozenset[tuple[str, int]]:
    from babel import Locale

    names = set()
    for language in languages.split():
        forms = getattr(Locale.parse(language), unit)
        for context, width in product(("format", "stand-alone"), ("wide", "abbreviated")):
            for number, name in forms[context][width].items():
                words = [word for word in tokens(name) if word not in ("de", "d", "feira")]
                if len(words) == 1 and not words[0].isdigit():
                    names.add((words[0], number - 1 if unit == "months" else number))
    return frozenset(names)
