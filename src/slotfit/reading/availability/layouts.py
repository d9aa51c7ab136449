"""Which columns hold availability, where there is no column of deadlines."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from slotfit.model.errors import InputError
from slotfit.model.wording import listed, quoted
from slotfit.reading.cells.headings import DAY_WORDS, is_known, is_name, is_stamp, singulars, words
from slotfit.reading.cells.lists import PART_OF_DAY, phrase_within, read_item, read_list, under
from slotfit.reading.cells.marks import as_usual, choice_in, is_tick, read_mark
from slotfit.reading.cells.phrases import Phrase
from slotfit.reading.cells.table import Table
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import is_range, without_midnight
from slotfit.reading.tables.days import days_beside
from slotfit.reading.tables.roles import named_column

ASKS_WHEN = re.compile(
    r"availab|\b(when|free|times|(time ?)?slots?|windows?|wann|quand|cu[aá]ndo|quando|wanneer)\b"
    r"|verfügbar|disponib|beschikbaar|créneau|termin|zeitfenster"
)
ASKS_WHEN_NOT = re.compile(
    r"unavailab|indisponib|\b(not (be )?(avail|free|able|work)|can ?not|can t|busy|conflicts?\b"
    r"|have (a )?class|(don|doesn|won|aren) t|nicht|pas dispo|no (puede|dispo))"
)
NUMBERED_DAY = re.compile(rf"\b(week|{'|'.join(sorted(DAY_WORDS))}) ?\d\d?\b")
TIME_WORDS = {"time", "start", "hour", "of", "day", "zeit", "uhrzeit", "heure"}
SAMPLE = 40


class Layout(NamedTuple):
    headings: dict[str, Phrase]
    """The columns that list windows, and what the heading of each says."""
    beside: str | None = None
    """A column that completes each row's windows: days if they have only times, or the reverse."""
    ends: Mapping[str, str] = MappingProxyType({})
    """For each column of starts, the column of their ends."""

    @property
    def columns(self) -> list[str]:
        return [*self.headings, *self.ends.values(), *filter(None, [self.beside])]


class ColumnSample(NamedTuple):
    name: str
    heading: Phrase | None
    question: str
    """The words of the heading that are no day or time."""
    lists: list[list[Phrase]]
    """The times listed in the first few cells; cells that are not understood are left out."""
    fits: bool

    @property
    def parts(self) -> tuple[bool, bool]:
        """Whether the column gives days, and whether it gives times."""
        phrases = [self.heading or Phrase(), *(p for each in self.lists for p in each)]
        return any(p.day for p in phrases), any(p.start or p.numbers for p in phrases)

    @property
    def is_list(self) -> bool:
        """Whether a cell holds a range or several times. Single dates occur in any table."""
        asks = bool(ASKS_WHEN.search(words(self.name)))
        return any(
            (len(each) > 1 or is_range(each[0]) or len(each[0].numbers) > 1)
            and (asks or not each[0].numbers or bool(each[0].day))
            for each in self.lists
        )


def find_layout(
    table: Table,
    free: Sequence[str],
    named: Sequence[str],
    reading: Reading,
    *,
    sure: bool,
    busy: bool,
) -> Layout | None:
    """Use the `named` columns, or else guess among the `free`. If `sure`, single times will do."""
    columns = [_inspect(table, name, reading) for name in table.flat_columns() if name in free]
    bare = [c for c in columns if c.fits and not c.heading and not is_stamp(c.name)]
    if named:
        chosen = [column for name in named for column in _named(columns, name)]
        chosen = list({column.name: column for column in chosen}.values())
        _refuse_unnamed_days(chosen)
        timed = Counter(c.heading for c in chosen if c.heading and not c.heading.day)
        twice = [c.name for c in chosen if timed[c.heading or Phrase()] > 1]
        if twice:
            reading.warn(
                f"{listed(twice, most=4)} repeat the same hours, which are taken for one day; if"
                " they are of several, write the day in each heading"
            )
    else:
        taken = [c for c in columns if not busy and ASKS_WHEN_NOT.search(words(c.name))]
        columns, bare = ([c for c in each if c not in taken] for each in (columns, bare))
        chosen = _headed_by_times(columns, reading) or _listing_times(bare, sure=sure)
        chosen = chosen or _headed_with_other_words(columns)
        lists = [c.name for c in taken if c.fits and (c.is_list or c.heading)]
        if not chosen and lists:
            raise InputError(
                f"the times under {listed(lists)} seem to be taken, not free; give this file as"
                " `busy`, with `people` and `until`, or name the columns with `windows`"
            )
    if not chosen or not table.frame.height:
        return None
    if len(chosen) == 2 and {c.parts for c in chosen} == {(True, False), (False, True)}:
        chosen, bare = chosen[:1], chosen[1:]
    parts = tuple(map(any, zip(*(column.parts for column in chosen), strict=True)))
    beside = [c for c in bare if c.parts == (not parts[0], not parts[1]) and _completes(c, named)]
    beside = [c for c in beside if any(p.day and p.day.dates for p in c.lists[0])] or beside
    headings = {column.name: column.heading or Phrase() for column in chosen}
    if len(beside) == 1:
        return Layout(headings, beside[0].name)
    own = {} if parts[0] else days_beside(table, {"deadline": chosen[0].name})
    return Layout(headings, own.get("end_day") or own.get("day"))


def _completes(column: ColumnSample, named: Sequence[str]) -> bool:
    heading = set(singulars(column.name))
    if column.name in named or column.is_list or ASKS_WHEN.search(words(column.name)):
        return True
    is_weekdays = all(p.day and p.day.weekday is not None for p in column.lists[0])
    plain = DAY_WORDS | {"of", "the", "week"} if column.parts[0] else TIME_WORDS
    if heading <= DAY_WORDS and not column.parts[0]:  # The column counts days.
        return False
    return heading <= plain or (is_weekdays and bool(heading & DAY_WORDS))


def _inspect(table: Table, name: str, reading: Reading) -> ColumnSample:
    heading, question = phrase_within(name)
    cells = table.text(name).drop_nulls().head(1000).unique(maintain_order=True).head(SAMPLE)
    texts = [text for text in without_midnight(cells) if not read_mark(as_usual(text, reading))]
    if heading:
        texts = [text for text in texts if not is_tick(text)]
    lists = list(filter(None, map(read_list, texts)))
    if heading and heading.numbers and not heading.start and lists:
        heading = None  # "Slot 1" above a list of times numbers a choice, and is no time.
    if heading:
        has_hours = bool(heading.day and heading.end) and any(each[0].end for each in lists)
        lists = [each for each in lists if under(heading, each[0])]
        fits = not texts or bool(lists) or has_hours or len(texts) < len(cells)
        fits = fits or any(map(PART_OF_DAY.search, texts))
    else:
        fits = bool(lists) and (2 * len(lists) >= len(texts) or bool(ASKS_WHEN.search(words(name))))
    return ColumnSample(name, heading, words(question), lists, fits)


def _named(columns: list[ColumnSample], name: str) -> list[ColumnSample]:
    """Return the column `name`, or else all columns of times whose headings begin with it."""
    names = [column.name for column in columns]
    own = [c for c in columns if c.heading and words(c.name).startswith(words(name) or "?")]
    if name not in names and own:
        return own
    return [columns[names.index(named_column(names, "windows", name))]]


def _headed_by_times(columns: list[ColumnSample], reading: Reading) -> list[ColumnSample]:
    """List the columns with a time in the heading, but not a lone "Dinner on Friday?"."""
    timed = [column for column in columns if column.heading]
    vague = [c.name for c in timed if _is_vague(c)]
    if vague[1:]:
        raise InputError(
            f"the headings {listed(vague, most=3)} do not say exactly when; write them like"
            " Monday 09:00-12:00 or 2026-05-04"
        )
    asked = Counter(column.question for column in timed)
    series = {c.question for c in timed if c.fits and (asked[c.question] > 1 or not c.question)}
    found = [c for c in timed if c.question in series or (c.lists and not c.heading.numbers)]  # type: ignore[union-attr]
    is_numbered = all(c.heading and c.heading.numbers and not c.heading.day for c in found)
    if is_numbered and (len(found) < 2 or columns[0].heading or not _starts_with_label(columns)):
        return []
    _refuse_unnamed_days([c for c in columns if c.heading or not c.lists])
    first: dict[Phrase | None, ColumnSample] = {}
    for column in found:
        other = first.setdefault(column.heading, column)
        if other.question != column.question:
            raise InputError(
                f"the columns {listed([other.name, column.name])} ask about the same time; give"
                " the words that begin the right headings as `windows`"
            )
    names = [column.name for column in columns]
    inner = columns[names.index(found[0].name) : names.index(found[-1].name)]
    for column in inner:
        is_like = not found[0].question or words(column.name).startswith(found[0].question)
        if not column.heading and is_like and re.search(r"\d", column.name):
            raise InputError(
                f"the heading {quoted(column.name)} is not understood; write it like those beside"
                " it, or like 2026-05-04 09:00-09:30"
            )
    left = [
        c.name
        for c in columns
        if c not in found and (c.heading or re.search(r"\d[:h/]|\d ?[ap]m|\]$", c.name))
    ]
    if left:
        reading.warn(
            f"{listed(left)} may hold availability, which the plan does not heed; if it should,"
            " write the headings like 2026-05-04 09:00-09:30, and name the columns with `windows`"
        )
    return found


def _refuse_unnamed_days(columns: list[ColumnSample]) -> None:
    """Refuse hours that repeat with no known day, as in `2-3 PM2`, or under `Day 1` and `Day 2`."""
    timed = {c.name for c in columns if c.heading and c.heading.start}
    first: dict[Phrase | None, str] = {}
    for column in columns:
        name, heading = column.name, column.heading
        stem = re.sub(r"[ ._(]*\d\)?$", "", name)
        twin = stem if stem != name and stem in timed and not read_item(name) else name
        has_days = any(phrase.day for each in column.lists for phrase in each)
        if NUMBERED_DAY.search(column.question) and column.parts[1] and not has_days:
            twin = first.setdefault(heading, name)
        if twin != name:
            raise InputError(
                f"the columns {listed([twin, name])} have the same hours, but do not say on which"
                " day; write it in each heading, like Monday 14:00-15:00 or 2026-05-04"
            )


def _headed_with_other_words(columns: list[ColumnSample]) -> list[ColumnSample]:
    """List the columns of ticks whose headings have other words too, as "Mon 9-10 (Lab)" has."""
    found = [c for c in columns if c.heading and c.heading.start and c.question and c.fits]
    return found if found[1:] else []


def _is_vague(column: ColumnSample) -> bool:
    """Tell whether a heading names a day but means less, like "Friday afternoon" or "Mon 20"."""
    is_part = PART_OF_DAY.search(column.name) or re.search(r"\b[AP]M\b", column.name)
    return bool(is_part and not column.parts[1]) or column.question.isdecimal()


def _starts_with_label(columns: list[ColumnSample]) -> bool:
    """Tell whether the first heading is known. If not, numbers beside it may be a row of data."""
    return is_name(columns[0].name) or is_known(columns[0].name)


def _listing_times(columns: list[ColumnSample], *, sure: bool) -> list[ColumnSample]:
    choices = [c for c in columns if choice_in(c.name) and not c.lists[0][0].numbers]
    others = [c for c in columns if c.is_list and c not in choices]
    if len({choice_in(c.name) for c in choices}) == len(choices) > 1 and not others:
        return choices
    asking = [c for c in columns if ASKS_WHEN.search(words(c.name))]
    found = [c for c in columns if c.is_list]
    found = [c for c in found if not c.lists[0][0].numbers] or found  # "5-10" may be any amount.
    if not found:
        single = [c for c in columns if not c.lists[0][0].numbers or c in asking]
        found = [c for c in single if c in asking and (sure or not is_known(c.name))]
        found = found or ([c for c in single if c.parts[1]] or single if sure else [])
    if len(found) == 2 and {c.parts for c in found} == {(True, False), (False, True)}:
        return found
    if len(found) > 1:
        found = [c for c in found if c in asking] or found
    if len(found) > 1:
        raise InputError(
            f"the columns {listed([c.name for c in found])} could each hold the windows; name the"
            " right one with `windows`, or each of them"
        )
    return found
