"""Ranges whose start and end stand in two columns, where a row holds more than one window."""

from collections.abc import Mapping

from slotfit.reading.availability.layouts import Layout
from slotfit.reading.cells.headings import CLOSING, OPENING, says_day, words
from slotfit.reading.cells.lists import phrase_within, read_list
from slotfit.reading.cells.phrases import Phrase
from slotfit.reading.cells.table import Table
from slotfit.reading.cells.vocabulary import tokens
from slotfit.reading.tables.column_types import holds

SAMPLE = 200


def several_pairs(table: Table) -> Layout | None:
    """As in `Monday from, Monday to, Tuesday from, ...` or `start 1, end 1, start 2, ...`."""
    starts, ends = (_by_other_words(table, side) for side in (OPENING, CLOSING))
    said = {rest: phrase_within(rest.title())[0] or Phrase() for rest in starts if rest in ends}
    found = [rest for rest in said if said[rest].day or any(map(str.isdigit, rest))]
    if len(found) < 2:
        return None
    headings = {starts[rest]: Phrase(said[rest].day) for rest in found}
    return Layout(headings, ends={starts[rest]: ends[rest] for rest in found})


def _by_other_words(table: Table, side: frozenset[str]) -> dict[str, str]:
    found = {}
    for name in table.frame.columns:
        own = tokens(words(name))
        if side.intersection(own):
            found[" ".join(word for word in own if word not in side)] = name
    return found


def pair_with_days(table: Table, columns: Mapping[str, str], *, as_hours: bool) -> Layout | None:
    """Columns of start and end beside a list of days; with `as_hours`, 9 and 17 beside any day."""
    start, end, day = (columns.get(role) for role in ("release", "deadline", "day"))
    if not start or not end or start == end or "end_day" in columns:
        return None
    is_hours = as_hours and holds(table, start) == holds(table, end) == "numbers"
    for name in [day] if day else filter(says_day, table.frame.columns):
        lists = [read_list(text) or [] for text in table.text(name).head(SAMPLE).drop_nulls()]
        days = [each for each in lists if each and all(p.day and not p.start for p in each)]
        is_times = holds(table, start) == "times"
        if days and (is_hours or (is_times and max(map(len, days)) > 1)):
            return Layout({start: Phrase()}, name, {start: end})
    return None
