"""Small pieces of the sentences that results and errors are made of.

A message puts the names of arguments and functions in backticks, and a user's text through
`printable`. A front that has its own names for them works inside `telling_words_apart`, and shows
each message through `respelled`. There `reworded` can also call a job a shift, or a machine a room.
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
USERS_NOUN = "\ufdd1"  # This marks a user's own "job" or "machine", which is not reworded.
NOUN = re.compile(r"(?i)\b(?:(an?) )?(job|machine|release|deadline)(s?)\b")
_nouns: ContextVar[Mapping[str, str] | None] = ContextVar("nouns", default=None)


def printable(value: object, longest: int = LONGEST) -> str:
    """Return a user's text for a message: on one short line, with control codes spelled out."""
    text = visible(shortened(str(value), longest))
    if _nouns.get() is None:
        return text
    text = NOUN.sub(lambda found: found[0][:-2] + USERS_NOUN + found[0][-2:], text)
    return text.replace("`", USERS_BACKTICK)


def visible(text: str) -> str:
    """Return text in its final form for a terminal, a picture or a file."""
    return _unmarked(CONTROL.sub(lambda found: ascii(found[0])[1:-1], text))


def _unmarked(text: str) -> str:
    return text.replace(USERS_BACKTICK, "`").replace(USERS_NOUN, "")


def shortened(text: str, longest: int = LONGEST) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."


@contextmanager
def telling_words_apart(nouns: Mapping[str, str] | None = None) -> Iterator[None]:
    """Mark the users' text in messages made inside, until `respelled` or `visible` gets it.

    `nouns` has the words to use for "job", "machine", "release" and "deadline".
    """
    before = _nouns.set(nouns or _nouns.get() or {})
    try:
        yield
    finally:
        _nouns.reset(before)


def reworded(message: str) -> str:
    """Put slotfit's own words into the front's nouns. Users' text must be `printable`."""
    nouns = _nouns.get() or {}

    def noun(found: re.Match[str]) -> str:
        article, old, plural = found.groups()
        new = nouns.get(old.lower())
        if new is None:
            return found[0]
        text = new + plural
        if article:
            text = f"{'an' if new[0] in 'aeiou' else 'a'} {text}"
        return text.capitalize() if found[0][0].isupper() else text

    return NOUN.sub(noun, message) if nouns else message


def respelled(message: str, spellings: Mapping[str, str]) -> str:
    """Spell slotfit's own words in a message as a front does, and keep the user's words."""
    parts = re.split(r"`(\w+)`", message)
    parts[::2] = map(reworded, parts[::2])
    parts[1::2] = (spellings.get(name, f"`{name}`") for name in parts[1::2])
    return _unmarked("".join(parts))


def quoted(value: object) -> str:
    return f'"{printable(value)}"' if isinstance(value, str) else printable(value)


def kind_of(value: object) -> str:
    """Name a value's type with an article, as in "a list" or "an int"."""
    name = type(value).__name__
    return f"{'an' if name.lower().startswith((*'aeio', 'nd')) else 'a'} {name}"


def plain_value(value: Fraction) -> int | float | Fraction:
    """Return a number as an int if it is whole, or as a float if that prints exactly."""
    if value.denominator == 1:
        return int(value)
    return float(value) if Fraction(str(float(value))) == value else value


def nearest_spelling(name: str, known: Iterable[str]) -> str:
    """Suggest the known name that is nearest to an unknown one, or else list the known ones."""
    from difflib import get_close_matches

    folded = {each.casefold(): each for each in known}
    near = get_close_matches(name.casefold(), folded, 1)
    if near:
        return f"did you mean {quoted(folded[near[0]])}?"
    return f"there are {listed([*folded.values()]) or 'none'}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: Sequence[Any] | Any, name: Callable[[Any], str] = quoted, most: int = 12) -> str:
    """Name the first few items, and count the rest."""
    names = ", ".join(name(item) for item in items[:most])
    return names if len(items) <= most else f"{names} and {len(items) - most:,} more"


def chained(names: Sequence[Any], name: Callable[[Any], str], most: int = 12) -> str:
    """Join names as in "A -> B -> C", leaving out the middle of a long chain."""
    if len(names) <= most:
        return " -> ".join(map(name, names))
    head, tail = names[: most // 2], names[-(most // 2) :]
    return f"{chained(head, name)} -> ({len(names) - most:,} more) -> {chained(tail, name)}"


def some_of(names: Sequence[str], most: int) -> str:
    """Join the first few names with semicolons, since a name such as "Holm, Eva" has a comma."""
    shown = "; ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
