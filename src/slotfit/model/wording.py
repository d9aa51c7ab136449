"""Small pieces of the sentences that results and errors are made of.

A message puts the names of arguments and functions in backticks, and a user's text through
`printable`. If a planner can meet it, it takes "job" and "machine" from `nouns`. A front chooses
the nouns with `telling_words_apart`, and shows each message through `respelled`.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import partial
from typing import Any

# Control codes move a terminal's cursor, direction overrides reorder what it shows, and XML
# cannot hold the last few.
CONTROL = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
LONGEST = 60
# In a front, this stands for a backtick in users' text until `respelled` or `visible` gets it.
USERS_BACKTICK = "\ufdd0"  # Unicode sets this code aside for a program's internal use.
FORMS = str, "{}s".format, lambda noun: f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
_words: ContextVar[Mapping[str, str] | None] = ContextVar("words", default=None)
_phrases: dict[str, Callable[[], str]] = {}


def _noun(noun: str, form: Callable[[str], str]) -> Any:
    """Return a property that gives the front's word for a noun of the library, in some form."""
    return property(lambda _: form((_words.get() or {}).get(noun, noun)))


class _Nouns:
    job, jobs, a_job = (_noun("job", form) for form in FORMS)
    machine, machines, a_machine = (_noun("machine", form) for form in FORMS)
    release, releases, a_release = (_noun("release", form) for form in FORMS)
    Machine = _noun("machine", str.capitalize)


nouns = _Nouns()


@contextmanager
def telling_words_apart(words: Mapping[str, str] | None = None) -> Iterator[None]:
    """Make the messages inside with these words for "job", "machine" and "release"."""
    before = _words.set(words or {})
    try:
        yield
    finally:
        _words.reset(before)


def phrase(template: str, *values: str) -> str:
    """Fill in a constant, or a text that files store, with the library's nouns. See `spoken`."""
    say = partial(template.format, *values, nouns=nouns)
    with telling_words_apart():
        _phrases[say()] = say
        return say()


def spoken(text: str) -> str:
    """Return a `phrase`, also one after a colon, in the front's nouns. Other text stays."""
    if text in _phrases:
        return _phrases[text]()
    lead, colon, rest = text.partition(": ")
    return lead + colon + spoken(rest) if colon else text


def in_nouns(key: str) -> str:
    """Return the key of a column, such as "old_machine", in words with the front's nouns."""
    return " ".join(getattr(nouns, word, word) for word in key.split("_"))


def printable(value: object, longest: int = LONGEST) -> str:
    """Return a user's text for a message: on one short line, with control codes spelled out."""
    text = visible(shortened(str(value), longest))
    return text if _words.get() is None else text.replace("`", USERS_BACKTICK)


def visible(text: str) -> str:
    """Return text in its final form for a terminal, a picture or a file."""
    return CONTROL.sub(lambda found: ascii(found[0])[1:-1], text).replace(USERS_BACKTICK, "`")


def shortened(text: str, longest: int = LONGEST) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."


def respelled(message: str, spellings: Mapping[str, str]) -> str:
    """Spell the names in backticks as a front does, and keep the user's words."""
    parts = re.split(r"`(\w+)`", message)
    parts[1::2] = (spellings.get(name, f"`{name}`") for name in parts[1::2])
    return "".join(parts).replace(USERS_BACKTICK, "`")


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
