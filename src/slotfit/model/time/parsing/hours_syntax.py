"""Opening hours: from everyday spellings to the OpenStreetMap syntax."""

import re
from itertools import pairwise

from slotfit.model.errors import InputError
from slotfit.model.time.parsing.weekdays import WEEKDAYS
from slotfit.model.wording import quoted

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
SYNONYMS = {
    "weekdays": "Mo-Fr",
    "weekends": "Sa-Su",
    "daily": "Mo-Su",
    "and": ",",
    "to": "-",
    "ph": "PH",
}
CLOCK = r"(\d\d?)(?:[:.](\d\d))?\s*(?:([ap])\.?m\b\.?)?"
# Bare numbers after a month or "week" are days and weeks, not hours.
RANGE = re.compile(
    rf"(\b(?:{'|'.join(m[:3] for m in MONTHS)}|week) )?(?<![\d:\[]){CLOCK} ?- ?{CLOCK}(?![\d:])",
    re.I,
)
COMMENT = re.compile(r'(\b(?:open|closed|off|unknown)\s*)?"[^"]*"(\s*(?:closed|off)\b)?', re.I)
TIME = r"\d\d?:\d\d"
SPAN = rf"{TIME}(?: ?- ?{TIME})? ?\+?"
SPANS = re.compile(rf"(?P<spans>{SPAN}(?: ?, ?{SPAN})*) ?(?P<state>open|closed|off|unknown)?")
NOON, FIRST_HOUR = 12 * 60, 7 * 60
EXAMPLE = '"Mon-Fri 9:00-12:00,13:00-17:00; Sat 9:00-12:00"'


def standard_syntax(text: object, notes: list[str] | None = None) -> str:
    """Check the `hours` argument, and return it in OpenStreetMap syntax. Guesses go to `notes`."""
    from opening_hours import validate

    if not isinstance(text, str) or len(text) > 10_000:
        raise InputError(f"`hours` must be text such as {EXAMPLE}")
    rules = COMMENT.sub(lambda found: f" {found[1] or found[2] or 'unknown'} ", text)
    found = re.search(r"\b(SH|sunrise|sunset|dawn|dusk)\b", rules, re.I)
    if found:
        raise InputError(
            f"`hours` uses {found[0]}, which depends on the place; write the dates or times out"
            ' (as in "Dec 25 off"), or close those days with `capacity`'
        )
    rules = re.sub(r"[A-Za-z]+", _standard_word, " ".join(rules.split()))
    is_standard = validate(rules)
    if not is_standard:
        rules = re.sub(r"\s*[-–—]\s*", "-", rules).replace(" ,", ",")
        rules = re.sub(r"(?<=[a-z]): ", " ", rules)
        rules = re.sub(r"(?<=[a-z]), (?=(Mo|Tu|We|Th|Fr|Sa|Su)\b)", ",", rules)
    rules = _by_day(rules, [] if notes is None else notes, is_standard=is_standard)
    if not is_standard:
        rules = RANGE.sub(_standard_range, rules)
        rules = " ".join(re.sub(r"(?<=:\d\d)[ ,]+(?=\d\d:)", ",", rules).split())
    if not rules or not validate(rules):
        raise InputError(f"`hours` {quoted(text)} is not understood; write it like {EXAMPLE}")
    rules = SPANS.sub(_without_open_ends, rules)
    later = (SPANS.match(rule.strip()) for rule in rules.split(";")[1:])
    if any(rule and rule["state"] not in ("off", "closed") for rule in later):
        raise InputError(
            f"`hours` {quoted(text)}: a rule after a semicolon replaces the one before it, and this"
            f" one names no days; join the times of one day with commas, as in {EXAMPLE}"
        )
    return rules


def _by_day(rules: str, notes: list[str], *, is_standard: bool) -> str:
    """Read "9:00-5:00" and "9-12, 1-5" on a 12-hour clock, unless an hour rules that out."""
    ranges = [
        found
        for found in RANGE.finditer(rules)
        if (found[3] and found[6]) or not (is_standard or _is_days(found))
    ]
    hours = [found[k] for found in ranges for k in (2, 5) if not found[k + 2]]
    spans = {found: (_minutes(found, 2), _minutes(found, 5)) for found in ranges}
    joined = {a: b for a, b in pairwise(ranges) if not rules[a.end() : b.start()].strip(", ")}
    unmarked = {found: span for found, span in spans.items() if not found[7]}
    if any(map(_is_24_hour, hours)):
        notes += (
            f"`hours` {quoted(found[0].strip())} taken to run past midnight, on a 24-hour clock"
            for found, (start, end) in unmarked.items()
            if end <= start and not _is_24_hour(found[2]) and not _is_24_hour(found[5])
        )
        return rules
    goes_back = any(spans[b][0] < min(FIRST_HOUR, spans[a][0]) for a, b in joined.items())
    if not goes_back and all(end > max(start, FIRST_HOUR - 1) for start, end in unmarked.values()):
        return rules
    taken = {}
    for found, (start, end) in unmarked.items():
        if end < start <= NOON and not found[6]:  # `_standard_range` refuses this as ambiguous.
            continue
        is_morning = found in joined and end >= FIRST_HOUR  # An example is 6-11 in "6-11, 1-5".
        if start < min(FIRST_HOUR, end) and not found[4] and not is_morning:
            start += NOON
        if 0 <= start - end < NOON:
            end += NOON
        if (start, end) != spans[found]:
            times = "-".join(f"{time // 60:02}:{time % 60:02}" for time in (start, end))
            space = " " if found[0].endswith(" ") else ""
            taken[found.start()] = f"{found[1] or ''}{times}{space}"
            notes.append(f"`hours` {quoted(found[0].strip())} taken as {times}, on a 12-hour clock")
    return RANGE.sub(lambda found: taken.get(found.start(), found[0]), rules)


def _is_24_hour(hour: str) -> bool:
    return hour.startswith("0") or int(hour) > 12


def _is_days(found: re.Match[str]) -> bool:
    return bool(found[1]) and not any(found[k] for k in (3, 4, 6, 7))


def _minutes(found: re.Match[str], group: int) -> int:
    hour, minute, half = found.group(group, group + 1, group + 2)
    hours = int(hour) % 12 + (12 if half == "p" else 0) if half else int(hour)
    return hours * 60 + int(minute or 0)


def _without_open_ends(found: re.Match[str]) -> str:
    """Remove times such as "17:00+", which open nothing since nobody knows how long they last."""
    if "+" not in found[0]:
        return found[0]
    spans, state = re.sub(r"[ +]", "", found["spans"]).split(","), found["state"] or ""
    bounded = [span for span in spans if "-" in span]
    if state not in ("off", "closed"):
        spans, state = (bounded, state) if bounded else (spans, "unknown")
    times = ",".join(span if "-" in span else f"{span}-24:00" for span in spans)
    return f"{times} {state}".strip()


def _standard_word(found: re.Match[str]) -> str:
    word = found[0].lower()
    for names, size in ((WEEKDAYS, 2), (MONTHS, 3)):
        for name in names:
            if len(word) >= size and f"{name}s".startswith(word):
                return name[:size].title()
    return SYNONYMS.get(word, word)


def _standard_range(found: re.Match[str]) -> str:
    if _is_days(found):
        return found[0]
    start, end = _minutes(found, 2) // 60, _minutes(found, 5) // 60
    start_half, end_half = found[4], found[7]
    if not start_half and end_half == "p" and start + 12 < end:
        start += 12
    if not end_half and not found[6] and end < start <= 12:
        raise InputError(
            f"`hours`: {quoted(found[0])} could end by day or by night; write 9:00-17:00"
        )
    return f"{found[1] or ''}{start:02}:{found[3] or '00'}-{end:02}:{found[6] or '00'}"
