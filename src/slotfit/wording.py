"""Small pieces of the sentences that results and errors are made of."""

import re
from collections.abc import Callable, Sequence
from typing import Any

# Control codes move a terminal's cursor, and direction overrides reorder what it shows.
CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
LONGEST = 60


def printable(value: object, longest: int = LONGEST) -> str:
    """A user's text on one short line, with control codes spelled out."""
    text = str(value)
    if len(text) > longest:
        text = text[: longest - 3] + "..."
    return CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def quoted(value: object) -> str:
    return f'"{printable(value)}"' if isinstance(value, str) else printable(value)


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
