"""How marks look, and how much room words take, in every format alike."""

import textwrap
from collections.abc import Iterable
from typing import NamedTuple
from unicodedata import combining, east_asian_width

from slotfit.model.wording import spoken
from slotfit.writing.names import not_in
from slotfit.writing.timetable.layout import Block, Sheet

NARROWEST, WIDEST, WIDEST_MARGIN, MOST_LINES = 8, 20, 32, 3
CREW_LINES = 12


class MarkStyle(NamedTuple):
    name: str
    sign: str
    fill: str
    edge: str


PLAIN = MarkStyle("plain", "", "#E3EEF7", "#5B8DB3")
# A mark is always spelled out, too, so it survives a grey printer.
MARK_STYLES = {
    "late": MarkStyle("late", "▲", "#FBDDC8", "#A84300"),
    "moved": MarkStyle("moved", "→", "#FFF0B8", "#7A5C00"),
    "added": MarkStyle("added", "+", "#D3F0E2", "#00684B"),
    "if need be": MarkStyle("maybe", "◇", "#F3E2EE", "#8E3F6B"),
}
OTHER = MarkStyle("other", "•", "#E9E6F7", "#6A62A8")
DROPPED = MarkStyle("gone", "×", "#FFFFFF", "#A84300")


def style_of(mark: str) -> MarkStyle:
    return MARK_STYLES.get(mark, OTHER) if mark else PLAIN


def signed(mark: str) -> str:
    return mark and f"{style_of(mark).sign} {spoken(mark)}"


def label_of(block: Block) -> str:
    return f"… {block.entry.label}" if block.continued else block.entry.label


def small_print(block: Block) -> list[str]:
    """Return the lines under a block's label."""
    entry = block.entry
    lines = [signed(entry.mark), block.hours, ", ".join(not_in(entry.label, entry.people))]
    return list(filter(None, lines)) + _crew_lines(entry.crew)


def _crew_lines(names: list[str]) -> list[str]:
    """Put each name on a line, or several if there are many. Those that do not fit are counted."""
    lines: list[list[str]] = []
    for name in names:
        if lines and len(names) > MOST_LINES and width_of("; ".join([*lines[-1], name])) <= WIDEST:
            lines[-1].append(name)
        else:
            lines.append([name])
    if len(lines) > CREW_LINES:
        lines[CREW_LINES - 1 :] = [[f"and {sum(map(len, lines[CREW_LINES - 1 :])):,} more"]]
    return list(map("; ".join, lines))


def width_of(text: str) -> int:
    """Return how many Latin letters wide the text is."""
    if text.isascii():
        return len(text)
    return sum(1 + (east_asian_width(c) in "WF") for c in text if not combining(c))


def wrapped(text: str, width: int, most: int) -> list[str]:
    """Wrap the text into at most `most` lines, each about `width` Latin letters wide."""
    if width_of(text) <= width:
        return [text] if text else []
    letters = max(width * len(text) // width_of(text), 2)
    lines = textwrap.wrap(text, letters)
    if len(lines) > most:
        lines[most - 1 :] = [" ".join(lines[most - 1 :])[: letters - 1] + "…"]
    return lines


class TextSize(NamedTuple):
    """The space that a sheet's text needs: widths in letters, and heights in lines."""

    lane: int
    margin: int
    label_lines: int
    small_lines: int


def text_size(sheet: Sheet) -> TextSize:
    blocks = [block for day in sheet.days for block in day.blocks]
    labels, notes = set(map(label_of, blocks)), list(map(small_print, blocks))
    names = [width_of(lane) for day in sheet.days for lane in day.lanes]
    names += (len(day.title) // len(day.lanes) for day in sheet.days)
    small = [width_of(line) * 5 // 6 for lines in notes for line in lines]
    marks = (len(signed(block.entry.mark)) * 5 // 6 for block in blocks)
    lane = min(max(NARROWEST, _usual(map(width_of, labels)), _usual(small), *names, *marks), WIDEST)
    lines = max((len(wrapped(label, lane, MOST_LINES)) for label in labels), default=1)
    margin = min(max(len(band.label) for band in sheet.bands), WIDEST_MARGIN)
    return TextSize(lane, margin, max(lines, 1), max(map(len, notes), default=0))


def _usual(sizes: Iterable[int]) -> int:
    """Return a size that serves nearly all, so that one long label does not widen every lane."""
    ordered = sorted(sizes)
    return ordered[len(ordered) * 19 // 20] if ordered else 0
