"""The events of an iCalendar file that repeat, one for each time that they take place."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import takewhile
from typing import Any
from zoneinfo import ZoneInfo

import recurring_ical_events
from dateutil.rrule import rrulestr

from slotfit.model.errors import InputError
from slotfit.model.time.zones import as_datetime
from slotfit.model.wording import quoted
from slotfit.reading.options import Reading

MOST_REPEATS = 100_000
MOST_PASSED = 500_000  # Occurrences before the wanted dates must be stepped through too.
MARGIN = timedelta(days=2)  # This margin is wider than the difference between any two zones.


def repeating_events(calendar: Any, reading: Reading) -> Iterator[Any]:
    """Yield the occurrences of repeating events within `reading.span`, in order of time."""
    first, last = (None if tick is None else as_datetime(tick) for tick in reading.span())
    since = datetime(1000, 1, 1) if first is None else first - min(reading.slack, MARGIN)
    until = datetime(9990, 1, 1)
    until = until if last is None else min(last, until) + reading.slack
    zone = ZoneInfo(reading.zone) if reading.zone else UTC
    is_shown = "X-WR-TIMEZONE" in calendar and reading.zone
    count = 0
    excluded: set[tuple[str, float]] = set()
    for event in calendar.walk("VEVENT"):
        excluded |= _take_exclusions(event)
        for rule in _values(event, "RRULE"):
            _mend_end(rule, event.start, zone if is_shown else None)
            if last is None and not rule.keys() & {"COUNT", "UNTIL"}:
                raise _fault(event, "repeats for ever; give the plan's last day as `until`")
            count += _count(event, rule, since, until, MOST_REPEATS - count)
    found = recurring_ical_events.of(calendar).between(since - MARGIN, until + MARGIN)
    for event in sorted(found, key=lambda event: _moment(event.start, zone).timestamp()):
        if (event.get("UID"), _moment(event["RECURRENCE-ID"].dt, zone).timestamp()) in excluded:
            continue
        if str(event.end)[:10] >= str(since)[:10] and str(event.start)[:10] <= str(until)[:10]:
            yield event


def _values(event: Any, name: str) -> list[Any]:
    found = event.get(name, [])
    return found if isinstance(found, list) else [found]


def _take_exclusions(event: Any) -> set[tuple[str, float]]:
    """Remove and return the EXDATEs: the library mixes local time with UTC, and drops too much."""
    times = [each.dt for line in _values(event, "EXDATE") for each in line.dts]
    if "UID" not in event or not all(getattr(t, "tzinfo", None) for t in (event.start, *times)):
        return set()
    event.pop("EXDATE", None)
    return {(event["UID"], each.timestamp()) for each in times}


def _mend_end(rule: Any, start: date, shown: tzinfo | None) -> None:
    """Mend a rule's end: an UNTIL without UTC is local time, and a date includes its whole day."""
    if rule.get("COUNT", [0])[0] < 0:  # Some programs write -1 for no count.
        del rule["COUNT"]
    if "UNTIL" in rule and isinstance(start, datetime):
        until = rule["UNTIL"][0]
        if not isinstance(until, datetime):
            until = datetime.combine(min(until, date(9999, 1, 1)), time(23, 59, 59))
        zone = shown if shown and str(start.tzinfo) in ("None", "UTC") else start.tzinfo
        rule["UNTIL"] = [_moment(until, zone).astimezone(UTC) if zone else until]


def _count(event: Any, rule: Any, since: datetime, until: datetime, most: int) -> int:
    """Count a rule's occurrences without building events, so as to refuse too many quickly."""
    if {"SECONDLY", "MINUTELY"} & set(rule.get("FREQ", ())):
        raise _fault(event, "repeats more often than the limit of once an hour")
    start = _moment(event.start, None).replace(tzinfo=None)
    times = rrulestr(rule.to_ical().decode(), dtstart=start, ignoretz=True)
    last = until + MARGIN
    count = 0
    for passed, each in enumerate(takewhile(lambda when: when <= last, times)):
        count += since <= each <= until
        if count > most or passed > MOST_PASSED:
            limit = f"{MOST_REPEATS:,} times" if count > most else f"{MOST_PASSED:,} earlier times"
            raise _fault(event, f"repeats past the limit of {limit}; shorten the series")
    return count


def _moment(when: date, zone: tzinfo | None) -> datetime:
    """Return a date or time as a datetime, in `zone` unless it has a zone of its own."""
    moment = when if isinstance(when, datetime) else datetime.combine(when, time())
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def _fault(event: Any, text: str) -> InputError:
    return InputError(f"event {quoted(str(event.get('SUMMARY', '')))} {text}")
