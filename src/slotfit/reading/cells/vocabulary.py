"""Names of months and weekdays. Languages other than English are loaded only when needed."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Literal, TypeAlias

from slotfit.model.time.parsing.hours_syntax import MONTHS
from slotfit.model.time.parsing.weekdays import WEEKDAYS

Unit: TypeAlias = Literal["months", "days"]
Names: TypeAlias = frozenset[tuple[str, int]]

ENGLISH = {"months": MONTHS, "days": WEEKDAYS}
# In the first languages any abbreviation counts; in the others, only those in Unicode's CLDR.
FIRST_LANGUAGES = "de de_AT fr es it nl pt"
OTHER_LANGUAGES = "bg ca cs da el fi he hr hu id ja ko nb pl ro ru sk sl sv tr uk zh"
NOT_IN_CLDR = {"months": {("mrz", 2)}, "days": {("sonnabend", 5)}}


def tokens(text: str) -> list[str]:
    """The words and numbers, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.lower()[:80])
    plain = "".join(c for c in letters if not unicodedata.combining(c))
    return re.findall(r"[0-9]+|[^\W\d_]+", unicodedata.normalize("NFC", plain))


def month(word: str) -> int | None:
    """The month, from 1 for January, of a word from `tokens`."""
    found = _look_up(word, "months") if len(word) > 2 else None
    return None if found is None else found + 1


def weekday(word: str, *, english_only: bool = False) -> int | None:
    """The weekday, from 0 for Monday, of a word from `tokens`."""
    return _only(_english(word, "days")) if english_only else _look_up(word, "days")


def _look_up(word: str, unit: Unit) -> int | None:
    """A word that means different things, as "listopad" does in Czech and Croatian, is unknown."""
    return _only(next(filter(None, _meanings(word, unit)), set()))


def _meanings(word: str, unit: Unit) -> Iterator[set[int]]:
    yield _english(word, unit)
    names = _names(FIRST_LANGUAGES, unit) | NOT_IN_CLDR[unit]
    yield {k for name, k in names if name == word or (len(word) > 2 and name.startswith(word))}
    if len(word) > 2 or not word.isascii():  # "So" is Sunday in German and Saturday in Czech.
        yield {k for name, k in _names(OTHER_LANGUAGES, unit) if name == word}


def _english(word: str, unit: Unit) -> set[int]:
    names = ENGLISH[unit]
    return {k for k, name in enumerate(names) if len(word) > 1 and name.startswith(word)} or {
        k for k, name in enumerate(names) if unit == "days" and word in (f"{name}s", f"{name[:3]}s")
    }


def _only(meanings: set[int]) -> int | None:
    return min(meanings) if len(meanings) == 1 else None


@cache
def _names(languages: str, unit: Unit) -> Names:
    from babel import Locale

    names = set()
    for language in languages.split():
        forms = getattr(Locale.parse(language), unit)
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in forms[context][width].items():
                    words = [word for word in tokens(name) if word not in ("de", "d", "feira")]
                    if len(words) == 1 and not words[0].isdigit():
                        names.add((words[0], number - (unit == "months")))
    return frozenset(names)
