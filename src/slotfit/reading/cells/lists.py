"""Several phrases in one cell, such as `Mon, Wed 9-10, 14-15; Fri`, and phrases amid other words.

A comma may separate two phrases or lie within one, so the longest phrase is taken first.
"""

import re
from functools import lru_cache

from slotfit.model.time.parsing.weekdays import WEEKDAYS
from slotfit.reading.cells.dates import NOON, TimeOfDay, read_time
from slotfit.reading.cells.marks import without_remarks
from slotfit.reading.cells.phrases import Phrase, WrittenDay, read_day, read_phrase

NUMBERS = re.compile(r"([0-9]{1,15})(?:\.0)?(?:\s*(?:[-–—]|to)\s*([0-9]{1,15}))?")
NUMBERED = re.compile(r"(?i)(?:(?:time[ _]?)?slot|period)[ _]?([0-9]{1,9})")
COMMA = re.compile(r"\s*(?:,|&|\s/\s|(?<=[^\W\d]{2})/(?=[^\W\d]))\s*|\s(?:and|or|und|et|y)\s")
OFFSET = re.compile(
    r"(?<=T\d\d:\d\d:\d\d)(?:\.0+)?(Z|[-+]\d\d:?\d\d)|(?<=:\d\d)(Z|\+\d\d:?\d\d)"
    r"|\s\(?(?:GMT|UTC)([-+]\d\d?(?::?\d\d)?|)\b\)?"
)
ZONE = re.compile(r"\s\(?([ECMP][SD]?T|[CEW]ES?T|MES?Z|[BIJK]ST|AE[SD]T)\b\)?")
DAYS_THEN_TIMES = re.compile(r"([^\W\d]+)\.?\s*(?:[-–—]|\sto\s)\s*([^\W\d]+)\b\W*(.*)")
GROUPS = {
    "weekdays": "Mon-Fri",
    "weekends": "Sat-Sun",
    "weekend": "Sat-Sun",
    "daily": "Mon-Sun",
    "m-f": "Mon-Fri",
}
LETTERS = {"M": 0, "Tu": 1, "Th": 3, "T": 1, "W": 2, "R": 3, "F": 4, "Sa": 5, "Su": 6}
LETTER = "|".join(LETTERS)
PART_OF_DAY = re.compile(
    r"(?i)\b(?:(morning|vormittag|matin|mañana)|afternoon|evening|nachmittag|abend|après-midi|soir"
    r"|tarde)s?\b:?"
)
HHMM = r"\b([01]?\d|2[0-4])(00|15|30|45)\b"
# Other spellings, and their replacements that `read_phrase` understands.
RESPELLED = {
    r"(?i)^(?:section|session|slot|option|shift|group|block) \w{1,3}(?:[:)]| [-–]) ": "",
    r"(?i)^(\d[\d:.apm –-]*) (?:on )?((?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)$": r"\2 \1",
    r"(?<=[^\W\d])[:.]? (?:at|um|à) (?=\d)|(?<=[^\W\d]): ?|(?<=\d): |_": " ",
    r"(?<=\d) ?(?:hs|hrs|uur)\b\.?|(?<=\d)[〜～~]$|\s\([A-Za-z ]+ Time\)": "",
    rf"(?<![-./\d]){HHMM} ?[-–] ?{HHMM}$": r"\1:\2-\3:\4",
}
ITEM = re.compile(r"[^;,|\n]+")
SHORT_DAYS = {day[:size].title() for day in WEEKDAYS for size in (3, 4)}
# Amid other words, only such text is a time: "we" and "do" are no weekdays, and "1-5" is no range.
UNMISTAKABLE = re.compile(r"(?i)\d(:\d\d|h| ?[ap]\.?m)|[^\W\d]{5}|[^\W\d]{3}.*\d|\d.*[^\W\d]{3}")
MOST_PIECES, MOST_WORDS = 5, 14


@lru_cache(maxsize=2**14)
def read_item(text: str) -> Phrase | None:
    """Read one phrase, which may be plain numbers or have a time zone."""
    numbers = NUMBERS.fullmatch(text)
    if numbers:
        start, end = (read_time(re.sub(HHMM, r"\1:\2", part or "")) for part in numbers.groups())
        hours = Phrase(start=start, end=end) if start and (end or not numbers[2]) else Phrase()
        return hours._replace(numbers=tuple(int(part) for part in numbers.groups() if part))
    numbered = NUMBERED.fullmatch(text)
    if numbered:
        return Phrase(numbers=(int(numbered[1]),))
    part = PART_OF_DAY.search(text)
    if part:  # "Evening" alone is no time, but "evening 6-8" is.
        phrase = read_item(" ".join(text.replace(part[0], " ", 1).split()))
        if not phrase or not phrase.start:
            return None
        start, end = (time if part[1] else _after_noon(time) for time in (phrase.start, phrase.end))
        return phrase._replace(start=start, end=end, numbers=())
    clocks = [read_time("0:00" + ("".join(found) or "z")) for found in OFFSET.findall(text)]
    offsets = [clock.offset for clock in clocks if clock]
    zones = ZONE.findall(text)
    plain = OFFSET.sub("", ZONE.sub("", text))
    for spelling, known in RESPELLED.items():
        plain = re.sub(spelling, known, plain)
    phrase = read_phrase(plain)
    if not phrase or len(offsets) < len(clocks):
        return None
    if offsets and phrase.start:
        end = phrase.end and phrase.end._replace(offset=offsets[-1])
        phrase = phrase._replace(start=phrase.start._replace(offset=offsets[0]), end=end)
    return phrase._replace(zone=zones[0] if zones else "")


def _after_noon(time: TimeOfDay | None) -> TimeOfDay | None:
    if time and time.clock == "either" and time.ticks < NOON:
        return time._replace(ticks=time.ticks + NOON, clock="12")
    return time


def read_list(text: str) -> list[Phrase] | None:
    """Read the phrases in a cell. Return None if any part but a remark is not understood."""
    return _phrases(text) or (_phrases(without_remarks(text)) if "(" in text else None)


def _phrases(text: str) -> list[Phrase] | None:
    text = re.sub(r"""^[\[{]\s*["']|["']\s*[\]}]$""", "", re.sub(r"""["'], ?["']""", ";", text))
    phrases: list[Phrase] = []
    for part in filter(None, map(str.strip, re.split(r"[;|\n]", text))):
        whole = _single_entry(part)
        found = [whole] if whole else _between_commas(part)
        if not found:
            return None
        phrases += _pair_days_with_times(found, [last for last in phrases[-1:] if last.start])
    return phrases or None


def _single_entry(text: str) -> list[Phrase] | None:
    """Read one phrase, or one for each of the days in an entry like `Mon-Fri 9-17`."""
    first, _, rest = text.partition(" ")
    # Weekdays may be written as letters, as in MWF 9-11.
    if re.fullmatch(f"(?:{LETTER})+", first) and not read_day(first.lower()):
        times = read_item(rest)
        days = [LETTERS[letter] for letter in re.findall(LETTER, first)]
        return _on_weekdays(times, days) if times and times.start and not times.day else None
    text = f"{GROUPS.get(first.lower(), first)} {rest}".strip()
    run = DAYS_THEN_TIMES.fullmatch(text)
    times = read_item(run[3] or "0") if run else None
    if run and times:
        named = (read_day(word.lower()) for word in run.group(1, 2))
        since, until = (day.weekday if day else None for day in named)
        if since is not None and until is not None and not times.day:
            days = [(since + k) % 7 for k in range((until - since) % 7 + 1)]
            return _on_weekdays(times if run[3] else Phrase(), days)
    pieces = COMMA.split(text)
    if pieces[1:] and all(map(NUMBERS.fullmatch, pieces)):
        return None  # "9, 10, 14" is no date.
    last = read_item(pieces[-1])
    if pieces[1:] and last and last.day and last.day.weekday is not None:
        return None  # A weekday begins the next phrase.
    if re.search(r"\sand\s", text) and "between" not in text.lower():
        return None
    phrase = read_item(text)
    return [phrase] if phrase else None


def _on_weekdays(times: Phrase, days: list[int]) -> list[Phrase]:
    return [times._replace(day=WrittenDay(WEEKDAYS[day], day, {})) for day in days]


def _between_commas(text: str) -> list[list[Phrase]] | None:
    pieces = list(filter(None, map(str.strip, COMMA.split(text))))
    found, at = [], 0
    while at < len(pieces):
        for size in range(min(MOST_PIECES, len(pieces) - at), 0, -1):
            phrases = _single_entry(", ".join(pieces[at : at + size]))
            if phrases:
                found.append(phrases)
                at += size
                break
        else:
            return None
    return found


def _pair_days_with_times(items: list[list[Phrase]], days: list[Phrase]) -> list[Phrase]:
    """Pair days with times, as in `Mon, Wed 9-10, 14-15`. `days` serve until the list names one."""
    phrases: list[Phrase] = []
    waiting: list[Phrase] = []
    for item in items:
        first = item[0]
        if first.day and not first.start and not first.end_day:
            waiting += item
        elif first.start and not first.end_day:
            days = (waiting + item if first.day else waiting) or days
            phrases += [first._replace(day=each.day) for each in days] or item
            waiting = []
        else:
            phrases += waiting + item
            waiting, days = [], []
    return phrases + waiting


def combined(outer: Phrase, inner: Phrase) -> Phrase | None:
    """Join the day of one phrase with the times of another. Return None if they conflict."""
    if outer == inner:  # Some exports tick a column by repeating its heading.
        return outer
    if (outer.start or outer.numbers) and (inner.start or inner.numbers):
        return None
    days = [each for each in (outer, inner) if each.day]
    timed = inner if inner.start or inner.numbers else outer
    if outer.day and inner.day:
        if outer.end_day or inner.end_day:
            return None
        if outer.day.weekday is None and inner.day.weekday is None:
            return timed if outer.day.dates == inner.day.dates != {} else None
        day = read_day(f"{outer.day.text} {inner.day.text}")
        day = outer.day if outer.day.weekday == inner.day.weekday else day
        return timed._replace(day=day) if day else None
    if days and days[0].end_day and timed is not days[0] and timed.start:
        return None
    return timed._replace(day=days[0].day, end_day=days[0].end_day) if days else timed


def under(heading: Phrase, cell: Phrase) -> Phrase | None:
    """Combine a cell with its heading. Under `Monday (10am-2pm)`, it may name some of the hours."""
    if not (heading.start and heading.end and cell.start) or heading.end_day or heading == cell:
        return combined(heading, cell)
    opens = heading.start
    since, until = opens.ticks, heading.end.ticks
    if until <= since and heading.end.clock == "either":
        until += NOON

    def under_heading(time: TimeOfDay, earliest: int) -> TimeOfDay:
        later = NOON if time.clock == "either" and time.ticks < earliest else 0
        return TimeOfDay(time.ticks + later, time.offset or opens.offset, opens.clock)

    start = under_heading(cell.start, since)
    end = cell.end and under_heading(cell.end, start.ticks + 1)
    if not since <= start.ticks <= (end or start).ticks <= until or start.ticks == until:
        return None
    return combined(Phrase(heading.day), cell._replace(start=start, end=end, numbers=()))


@lru_cache(maxsize=2**12)
def phrase_within(heading: str) -> tuple[Phrase | None, str]:
    """Split a heading like `Free on Monday? [5pm-6pm]` into its time and its other words."""
    whole = read_item(heading)
    if whole:
        return whole, ""
    phrase, others = None, list[str]()
    for part in re.split(r"[\[\]]", heading[:400]):
        found, rest = _longest_phrase(part.split(), alone="[" in heading)
        if found and phrase:
            # In "Between 9am and 5pm [9am-10am]", the time in brackets is the more exact one.
            found = combined(phrase, found) or _longest_phrase(part.split(), alone=True)[0]
        phrase = found or phrase
        others += rest
    return phrase, " ".join(others)


def _longest_phrase(words: list[str], *, alone: bool) -> tuple[Phrase | None, list[str]]:
    whole = read_item(" ".join(words).strip("?:*")) if alone else None
    if whole:
        return whole, []
    for size in range(min(MOST_WORDS, len(words)), 0, -1):
        for at in range(len(words) - size + 1):
            text = " ".join(words[at : at + size]).strip("?:*,.-")
            found = read_item(text) if UNMISTAKABLE.search(text) or text in SHORT_DAYS else None
            if found:
                rest = words[:at] + words[at + size :]
                more, less = _longest_phrase(rest, alone=False)
                both = combined(found, more) if more else None
                return (both, less) if both else (found, rest)
    return None, words
