"""A schedule as iCalendar events. A dropped job is a cancelled event at its release."""

import uuid
from datetime import UTC, date, datetime
from typing import IO

import icalendar
import numpy as np

from slotfit.errors import InputError
from slotfit.kernels import Ints
from slotfit.tables.formats import instants
from slotfit.tables.report import Report
from slotfit.timeline import NEVER, SECOND
from slotfit.timeline.axis import ClockAxis
from slotfit.timeline.zones import as_datetime
from slotfit.wording import printable


def write_ical(report: Report, file: IO[bytes]) -> None:
    axis, model, rows = report.jobs.problem._axis, report.jobs.problem._model, report.rows
    if not isinstance(axis, ClockAxis) or axis.kind != "dates" or "start" not in rows.ticks:
        raise InputError("a calendar needs a schedule whose times have dates; write CSV or XLSX")
    dropped = rows.ticks["start"] == NEVER
    start = np.where(dropped, model.release[rows.ticks["row"]], rows.ticks["start"])
    if ((start % SECOND).any() and not dropped.all()) or model.calendar.length % SECOND:
        raise InputError("a calendar holds whole seconds only; write CSV or Parquet")
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//slotfit//slotfit//EN")
    calendar.add("version", "2.0")
    now, ends = datetime.now(UTC), _moments(axis, start + model.calendar.length)
    details = report.frame(as_text=True).drop("start", "end").iter_rows(named=True)
    for fields, begins, finishes, gone in zip(
        details, _moments(axis, start), ends, dropped, strict=True
    ):
        name = fields.pop("id")
        event = icalendar.Event()
        # A job keeps its UID, so that importing a revised plan moves it instead of doubling it.
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_URL, f"slotfit:{report.name}:{name}")))
        event.add("dtstamp", now)
        event.add("dtstart", begins)
        event.add("dtend", finishes)
        event.add("summary", ("Dropped: " if gone else "") + printable(name, 500))
        event.add("status", "CANCELLED" if gone else "CONFIRMED")
        lines = (printable(f"{key}: {x}", 500) for key, x in fields.items() if x is not None)
        event.add("description", "\n".join(lines))
        calendar.add_component(event)
    file.write(calendar.to_ical())


def _moments(axis: ClockAxis, ticks: Ints) -> list[date]:
    """In UTC if the zone is known, which no calendar can misread; else floating local time."""
    if axis.in_dates(ticks):
        return [as_datetime(tick).date() for tick in ticks.tolist()]
    zone = None if axis.zone is None else UTC
    return [as_datetime(tick).replace(tzinfo=zone) for tick in instants(axis, ticks).tolist()]
