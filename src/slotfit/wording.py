"""Small pieces of the sentences that results and errors are made of.

A message puts the names of arguments and functions in backticks, and a user's text through
`printable`. A front that has its own names for them works inside `telling_words_apart`, and shows
each message through `respelled`.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any

# Control codes move a terminal's cursor, direction overrides reorder what it shows, and XML
# cannot hold the last few.
CONTROL = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
LONGEST = 60
USERS_BACKTICK = "\ufdd0"  # Unicode sets this code aside for a program's internal use.
_backtick = ContextVar("backtick", default="`")


def printable(value: object, longest: int = LONGEST) -> str:
    """A user's text as a part of a message: on one short line, with control codes spelled out."""
    return visible(shortened(str(value), longest)).replace("`", _backtick.get())


def visible(text: str) -> str:
    """Text in its final form, for a terminal, a picture or a file."""
    return CONTROL.sub(lambda found: ascii(found[0])[1:-1], text).replace(USERS_BACKTICK, "`")


def shortened(text: str, longest: int = LONGEST) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."


@contextmanager
def telling_words_apart() -> Iterator[None]:
    """Messages made inside hold a stand-in for users' backticks, until `respelled` or `visible`."""
    before = _backtick.set(USERS_BACKTICK)
    try:
        yield
    finally:
        _backtick.reset(before)


def respelled(message: str, spellings: Mapping[str, str]) -> str:
    """The message with slotfit's own words as a front spells them, and the user's as they were."""
    text = re.sub(r"`(\w+)`", lambda found: spellings.get(found[1], found[0]), message)
    return text.replace(USERS_BACKTICK, "`")


def quoted(value: object) -> str:
    return f'"{printable(value)}"' if isinstance(value, str) else printable(value)


def kind_of(value: object) -> str:
    """Its type with an article: "a list", "an int"."""
    name = type(value).__name__
    return f"{'an' if name.lower().startswith((*'aeio', 'nd')) else 'a'} {name}"


def plain_value(value: Fraction) -> int | float | Fraction:
    """A float only if that prints as the exact value."""
    if value.denominator == 1:
        return int(value)
    return float(value) if Fraction(str(float(value))) == value else value


def nearest_spelling(name: str, known: Iterable[str]) -> str:
    """The end of a message about a name that is not known."""
    from difflib import get_close_matches

    folded = {each.casefold(): each for each in known}
    near = get_close_matches(name.casefold(), folded, 1)
    return (
        f"did you mean {quoted(folded[near[0]])}?"
        if near
        else f"there are {listed([*folded.values()]) or 'none'}"
    )


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: Sequence[Any] | Any, name: Callable[[Any], str] = quoted, most: int = 12) -> str:
    """The first few items by name, and a count of the rest."""
    names = ", ".join(name(item) for item in items[:most])
    return names if len(items) <= most else f"{names} and {len(items) - most:,} more"


def chained(names: Sequence[Any], name: Callable[[Any], str], most: int = 12) -> str:
    """A -> B -> C, with the middle of a long chain left out."""
    if len(names) <= most:
        return " -> ".join(map(name, names))
    head, tail = names[: most // 2], names[-(most // 2) :]
    return f"{chained(head, name)} -> ({len(names) - most:,} more) -> {chained(tail, name)}"
