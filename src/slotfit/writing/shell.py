"""A command as one line to paste into this system's shell: cmd.exe on Windows, and else sh."""

import re
import shlex
import sys
from collections.abc import Iterable

NEEDS_NO_QUOTES = re.compile(r"[\w+\-./:\\]+")


def command_line(words: Iterable[str]) -> str:
    """Join the words of a command, with quotes around those that the shell would change."""
    if sys.platform == "win32":
        return " ".join(map(_for_cmd, words))
    return shlex.join(words)


def _for_cmd(word: str) -> str:
    """Quote a word for cmd.exe. It expands %NAME% even in quotes, so each % goes outside them."""
    if NEEDS_NO_QUOTES.fullmatch(word):
        return word
    return "^%".join(map(_in_quotes, word.split("%")))


def _in_quotes(text: str) -> str:
    """Put text in double quotes. Windows wants a quote doubled, and the backslashes before one."""
    text = re.sub(r'(\\+)(?="|\Z)', r"\1\1", text)
    return '"' + text.replace('"', '""') + '"'
