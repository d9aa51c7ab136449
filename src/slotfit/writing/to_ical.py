"""A schedule as iCalendar events (RFC 5545). A dropped job is a cancelled event at its release.

The lines are written by hand and in batches: a tree of objects takes ten times the time and memory.
"""

import json
import sys
import uuid
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import IO
from urllib.parse import quote

import numpy as np
import polars as pl

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.time import NEVER, SECOND, YEAR_1, YEAR_10000
from slotfit.model.time.axis import ClockAxis
from slotfit.model.wording import in_nouns, nouns, shortened, spoken, visible
from slotfit.writing.columns import instants
from slotfit.writing.frames import OutputTable, id_column
from slotfit.writing.names import in_one_cell, not_in
from slotfit.writing.output import Output

BATCH = 2**11
LONGEST_TEXT, LONGEST_LINE = 500, 75
HEAD = b"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//slotfit//slotfit//EN\r\n"
# A calendar must hold a component, so one without events gets this zone, which shows nothing.
NO_EVENTS = (
    b"BEGIN:VTIMEZONE\r\nTZID:UTC\r\nBEGIN:STANDARD\r\nDTSTART:19700101T000000\r\n"
    b"TZOFFSETFROM:+0000\r\nTZOFFSETTO:+0000\r\nEND:STANDARD\r\nEND:VTIMEZONE\r\n"
)
# SEQUENCE counts seconds from here, which its 31 bits can do until 2088.
FIRST_REVISION = datetime(2020, 1, 1, tzinfo=UTC)


def write_ical(output: Output, file: IO[bytes]) -> None:
    file.writelines(calendar(output.title, events(output)))


def calendar(name: str, parts: Iterable[bytes]) -> Iterator[bytes]:
    yield HEAD
    # NAME is the standard property, but programs read X-WR-CALNAME.
    yield _lines({"NAME": _escaped(name), "X-WR-CALNAME": _escaped(name)}).encode()
    parts = iter(parts)
    yield next(parts, NO_EVENTS)
    yield from parts
    yield b"END:VCALENDAR\r\n"


def events(output: Output) -> Iterator[bytes]:
    """Yield an event for each row. The user's other columns may be private, and are left out."""
    if not len(output.rows):
        return
    axis = _dated_axis(output)
    starts, ends = _times(output.rows)
    is_split = (starts % SECOND).any(where=(output.rows["start"] != NEVER).any())
    if is_split or ((ends - starts) % SECOND).any():
        raise InputError("a calendar holds whole seconds only; write CSV or Parquet")
    all_day, now = axis.in_dates(np.append(starts, ends)), datetime.now(UTC)
    revision = max(0, (now - FIRST_REVISION) // timedelta(seconds=1))
    stamp = f"DTSTAMP:{now:%Y%m%dT%H%M%SZ}\r\nSEQUENCE:{revision}"
    uids = _uids(output)
    for rows in output.rows.batches(BATCH):
        starts, ends = _times(rows)
        for begins, finishes, dropped, texts in zip(
            _moments(axis, starts, all_day),
            _moments(axis, ends, all_day),
            (rows["start"] == NEVER).tolist(),
            _texts(output, rows),
            strict=True,
        ):
            yield (
                f"BEGIN:VEVENT\r\nUID:{next(uids)}\r\n{stamp}\r\nDTSTART{begins}\r\nDTEND{finishes}\r\n"
                f"{texts}STATUS:{'CANCELLED' if dropped else 'CONFIRMED'}\r\nEND:VEVENT\r\n"
            ).encode()


def _texts(output: Output, rows: OutputTable) -> Iterator[str]:
    """Yield each event's lines of text. The X-SLOTFIT properties serve to read it back."""
    model, groups = output.model, output.groups
    frame = output.frame(rows, as_text=True, only=[groups.heading] if groups else [])
    kinds = {name: column.kind for name, column in rows.headed().items()}
    others = (cells for cells in frame if cells.name not in ("id", "start", "end"))
    details = [_details(cells, kinds.get(cells.name)) for cells in others]
    machines = frame["machine"] if "machine" in kinds else [None] * len(rows)
    assert rows.jobs is not None
    for job, name, start, machine, people, *lines in zip(
        rows.jobs, frame["id"], rows["start"], machines, rows.people(), *details, strict=True
    ):
        label = name if model.labels is None else model.label(job)
        company = in_one_cell(not_in(label, people))
        lines.append(company and _escaped(f"With {company}"))
        properties = {
            "SUMMARY": ("Dropped: " if start == NEVER else "") + _escaped(label),
            "LOCATION": _escaped(machine) if machine and model.machine_names else "",
            "DESCRIPTION": "\\n".join(filter(None, lines)),
            "X-SLOTFIT-ID": "" if label == name else _escaped(name),
            # Parsers differ on whether they undo the escapes of such properties.
            "X-SLOTFIT-EXACT-ID": "" if _is_shown_exactly(name) else quote(name),
            "X-SLOTFIT-MACHINE": quote(str(machine or "")) if nouns.machine != "machine" else "",
        }
        yield _lines(properties)


def _lines(properties: dict[str, str]) -> str:
    return "".join(_folded(f"{key}:{text}") + "\r\n" for key, text in properties.items() if text)


def _dated_axis(output: Output) -> ClockAxis:
    axis = output.model.axis
    if output.model.untimed:
        raise InputError("a calendar needs times, but these shifts have none; write CSV or XLSX")
    if not isinstance(axis, ClockAxis) or "machine" not in output.rows.columns:
        raise InputError("a calendar needs a schedule whose times have dates; write CSV or XLSX")
    if axis.kind != "dates":
        cure = "" if axis.kind == "weekdays" else "them dates, or weekdays and "
        raise InputError(
            f"a calendar needs dates, but the times are {axis.kind}; give {cure}a date as `origin`,"
            " or write CSV or XLSX"
        )
    return axis


def _times(rows: OutputTable) -> tuple[Ints, Ints]:
    start = np.where(rows["start"] == NEVER, rows.model.release[rows.jobs], rows["start"])
    return start, start + rows.model.length_of(rows.jobs)


def _uids(output: Output) -> Iterator[uuid.UUID]:
    """Give each job a lasting UID, so that importing a revised plan moves it, not doubles it."""
    source = output.source
    names = iter(id_column(output.model)) if source.id_column else _contents(source.frame)
    calendar = source.name.encode(errors="backslashreplace").decode()
    return (uuid.uuid5(uuid.NAMESPACE_URL, f"slotfit:{calendar}:{name}") for name in names)


def _contents(table: pl.DataFrame) -> Iterator[str]:
    """Identify rows without ids by their cells, since row numbers shift when rows are added."""
    seen: dict[int, int] = {}
    encode = json.JSONEncoder(default=str).encode
    for cells in table.iter_rows():
        content = encode(cells)
        count = seen[hash(content)] = seen.get(hash(content), 0) + 1
        yield f"{content}:{count}"


def _moments(axis: ClockAxis, ticks: Ints, all_day: bool) -> list[str]:
    """Format times in UTC, which no calendar can misread, or as local times if there is no zone."""
    form = ":%Y%m%dT%H%M%S" if axis.zone is None else ":%Y%m%dT%H%M%SZ"
    moments = np.clip(ticks if all_day else instants(axis, ticks), YEAR_1, YEAR_10000 - 1)
    column = pl.Series(moments).cast(pl.Datetime("us"))
    return column.dt.to_string(";VALUE=DATE:%Y%m%d" if all_day else form).to_list()


def _details(cells: pl.Series, kind: str | None) -> list[str | None]:
    """Return a column as lines of descriptions. People and machines stay whole, to read back."""
    heading, values, is_people = cells.name, cells.alias("").to_list(), kind == "names"
    if kind and not is_people:
        heading = in_nouns(heading)
        values = [each and spoken(each) for each in values] if heading == "status" else values
    longest = sys.maxsize if kind in ("names", "machine") else LONGEST_TEXT
    empty = "chosen:" if is_people and heading == "chosen" else None
    return [empty if each is None else _escaped(f"{heading}: {each}", longest) for each in values]


def _is_shown_exactly(text: str) -> bool:
    return len(text) <= LONGEST_TEXT and text.isprintable() and text == text.strip()


def _escaped(text: str, longest: int = LONGEST_TEXT) -> str:
    if len(text) > longest or not text.isprintable():
        text = visible(shortened(text, longest))
    return text.replace("\\", "\\\\").replace(";", "\\;").replace(",", "\\,")


def _folded(line: str) -> str:
    """Fold a line into pieces of at most 75 bytes, with the space that marks a continuation."""
    rest, pieces = line.encode(), []
    while len(rest) >= LONGEST_LINE:
        pieces.append(rest[: LONGEST_LINE - 1].decode(errors="ignore"))  # No letter is cut in two.
        rest = rest[len(pieces[-1].encode()) :]
    return "\r\n ".join([*pieces, rest.decode()]).removesuffix("\r\n ") if pieces else line
