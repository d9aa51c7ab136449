"""iCalendar as a table with one row for each time that an event takes place."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from typing import Any
from urllib.parse import unquote
from zoneinfo import available_timezones

import polars as pl

from slotfit.model.errors import InputError
from slotfit.model.wording import counted, quoted
from slotfit.reading.cells.table import Table, tidied
from slotfit.reading.options import Reading

TEXTS = {
    "SUMMARY": "name",
    "LOCATION": "location",
    "DESCRIPTION": "description",
    "STATUS": "status",
    "X-SLOTFIT-ID": "id",
    "X-SLOTFIT-EXACT-ID": "exact_id",
    "X-SLOTFIT-MACHINE": "machine",
}
COLUMNS = (*TEXTS.values(), "start", "end")
REPEATING = {"RRULE", "RDATE", "RECURRENCE-ID"}
USED = {*TEXTS, *REPEATING, "DTSTART", "DTEND", "DURATION", "EXDATE", "TRANSP", "UID", "SEQUENCE"}


def is_calendar(data: bytes) -> bool:
    return bool(re.match(rb"(?i)\s*BEGIN:VCALENDAR", data))


def read_calendar(data: bytes, reading: Reading) -> Table:
    """Read the events, except cancelled ones and, in a file of busy times, those marked free."""
    events = _events(data, reading)
    kept = events.filter(~pl.col("is_ignored"))
    frame = kept.select("name", "start", "end", "location", "description")
    ignored = events.height - frame.height
    if ignored:
        reading.note(f"left out {counted(ignored, 'event')} marked as cancelled or as free")
    reading.zone = reading.zone if frame.height else None
    table = _as_table(frame)
    used = [c.name for c in table.frame if c.count() or c.name in ("name", "start", "end")]
    table.frame = table.frame.select(used)
    return table


def read_calendar_plan(data: bytes, reading: Reading) -> tuple[Table, pl.Series]:
    """Read a schedule as `write_ical` writes it. Also return each event's description."""
    dropped = pl.col("status").str.to_uppercase() == "CANCELLED"
    name = pl.col("name")
    name = pl.when(dropped).then(name.str.strip_prefix("Dropped: ")).otherwise(name)
    machine = pl.col("description").str.extract(r"(?m)^machine: (.*)$")
    events = _events(data, reading)
    frame = events.select(
        id=pl.col("id").replace("", None).fill_null(name),
        start=pl.when(~dropped).then("start"),
        end=pl.when(~dropped & (pl.col("end").str.len_chars() > 10)).then("end"),
        machine=machine.fill_null(_decoded(events["machine"])),
        status=pl.when(dropped).then(pl.lit("dropped")),
    )
    table = _as_table(frame if frame["machine"].count() else frame.drop("machine"))
    # The table's cells are trimmed, and an exact id must not be.
    table.frame = table.frame.with_columns(id=pl.coalesce(_decoded(events["exact_id"]), "id"))
    return table, events["description"]


def _decoded(texts: pl.Series) -> pl.Series:
    """Undo the percent-encoding of one of slotfit's own properties. An absent one is null."""
    return pl.Series([unquote(text) or None for text in texts], dtype=pl.String)


def _as_table(frame: pl.DataFrame) -> Table:
    return replace(tidied(frame, lambda row: f"event {quoted(frame[row, 0])}"), is_calendar=True)


def _events(data: bytes, reading: Reading) -> pl.DataFrame:
    from icalendar import Calendar

    if not re.search(rb"(?i)END:VCALENDAR\s*$", data[-200:]):
        raise InputError("is a calendar that is cut short; export it again")
    data = re.sub(rb"\r?\n[ \t]", b"", data)
    # The parser makes P1D and PT24H the same, so the days are kept in a property of their own.
    data = re.sub(rb"(?im)^DURATION\b.*:\+?P(\d+[DW])?", rb"X-DAYS:\1\r\n\g<0>", data)
    # Some versions of the parser change a text's own backslashes, and %2C. `_texts` restores them.
    data = re.sub(rb"%(?=[0-9A-Fa-f]{2})", b"%25", data).replace(b"\\\\", b"%5c")
    try:
        calendars = Calendar.from_ical(data, multiple=True)
        reading.zone = _zone(calendars)
        rows = [
            [*_texts(event), *_times(event), _is_ignored(event, reading)]
            for calendar in calendars
            for event in _occurrences(calendar, reading)
        ]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        raise InputError(f"is a damaged calendar, {quoted(error)}; export it again") from None
    schema = pl.Schema({**dict.fromkeys(COLUMNS, pl.String), "is_ignored": pl.Boolean})
    return pl.DataFrame(rows, schema, orient="row")


def _texts(event: Any) -> list[str]:
    return [unquote(str(event.get(name, ""))) for name in TEXTS]


def _is_ignored(event: Any, reading: Reading) -> bool:
    is_free = reading.busy and str(event.get("TRANSP")).upper() == "TRANSPARENT"
    return is_free or str(event.get("STATUS")).upper() == "CANCELLED"


def _zone(calendars: list[Any]) -> str | None:
    """Return the time zone shared by all events that are not in UTC, or else the calendar's."""
    starts = (event.get("DTSTART") for calendar in calendars for event in calendar.walk("VEVENT"))
    names = {getattr(start, "params", {}).get("TZID") for start in starts} - {None, "UTC"}
    names = names or {str(calendar.get("X-WR-TIMEZONE")) for calendar in calendars}
    return str(names.pop()) if len(names) == 1 and names <= available_timezones() else None


def _occurrences(calendar: Any, reading: Reading) -> Iterator[Any]:
    events = calendar.walk("VEVENT")
    for event in events:
        name = quoted(unquote(str(event.get("SUMMARY", ""))))
        faults = [part for part, _ in event.errors if not part or part.upper() in USED]
        if faults or "DTSTART" not in event:
            fault = faults[0] if faults else "DTSTART"
            raise InputError(f"event {name}: its {quoted(fault)} cannot be read; mend it")
        zone = event["DTSTART"].params.get("TZID")
        if zone and isinstance(event.start, datetime) and event.start.tzinfo is None:
            raise InputError(f"event {name}: the zone {quoted(zone)} is unknown; export it in UTC")
        _keep_length(event)
    if any("FREEBUSY" in part for part in calendar.walk("VFREEBUSY")):
        raise InputError("lists free and busy times, not events; export the events")
    changed = {event.get("UID") for event in events if "RECURRENCE-ID" in event}
    for event in events:
        if _is_ignored(event, reading) and event.get("UID") not in changed:
            event.pop("RRULE", None)
    series = {event.get("UID") for event in events if event.keys() & REPEATING}
    yield from (event for event in events if event.get("UID") not in series)
    if not series:
        return
    from slotfit.reading.formats.recurrence import repeating_events

    parts = calendar.subcomponents
    calendar.subcomponents = [p for p in parts if p.name != "VEVENT" or p.get("UID") in series]
    yield from repeating_events(calendar, reading)


def _keep_length(event: Any) -> None:
    """Store a length that survives a clock change: calendar days, and time that elapses."""
    start, end = (getattr(event.get(name), "dt", None) for name in ("DTSTART", "DTEND"))
    if end is None and "X-DAYS" in event:
        count = str(event["X-DAYS"]).upper() or "0D"
        days = timedelta(days=int(count[:-1]) * (7 if count[-1] == "W" else 1))
        event["X-LENGTH"] = (event["DURATION"].dt, days, event["DURATION"].dt - days)
    elif start and end and all(getattr(each, "tzinfo", None) for each in (start, end)):
        event["X-LENGTH"] = (end - start, timedelta(0), end.astimezone(UTC) - start.astimezone(UTC))


def _times(event: Any) -> tuple[str, str]:
    """Return an event's start and end. Whole days end on their last day, as a deadline does."""
    start, end = event.start, event.end
    length = event.get("X-LENGTH")
    if type(end) is date:
        end = max(start, end - timedelta(days=1))
    elif end.tzinfo and isinstance(length, tuple):
        on_clock, days, elapsed = length
        if end - start == on_clock:  # A time added by RDATE may have a length of its own.
            end = ((start + days).astimezone(UTC) + elapsed).astimezone(end.tzinfo)
    return start.isoformat(), end.isoformat()
