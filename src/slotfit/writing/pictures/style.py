"""Colours and fonts. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from matplotlib import font_manager, rcParams

MACHINES = ("#0072B2", "#009E73", "#56B4E9", "#CC79A7", "#000000", "#E69F00")
TROUBLE, TROUBLE_LIGHT = "#D55E00", "#F6D5BC"
WINDOW, CLOSED, INK = "#C9D8E3", "#ECECEC", "#333333"


def as_text(texts: Iterable[str]) -> dict[str, Any]:
    """Return text properties under which users' text is drawn as it is, in whatever script."""
    unusual = frozenset(letter for text in texts for letter in text if not letter.isascii())
    family = [*rcParams["font.family"], *_fonts(unusual)]
    return {"parse_math": False, "usetex": False, "family": family}


@cache
def _fonts(letters: frozenset[str]) -> list[str]:
    """Return installed fonts that have the letters which the default font lacks."""
    default = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    lacking = set(map(ord, letters)) - default.get_charmap().keys()
    found = []
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda font: "Sans" not in font.name):
        if not lacking:
            break
        if entry.name not in found and not entry.name.startswith("Last Resort"):
            try:
                covered = lacking & font_manager.get_font(entry.fname).get_charmap().keys()
            except (OSError, RuntimeError):
                continue
            if covered:
                found.append(entry.name)
                lacking -= covered
    return found
