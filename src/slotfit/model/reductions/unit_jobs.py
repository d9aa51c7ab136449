"""A problem as jobs of one slot each, if it is one, however it was typed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.fields import NO_ROWS
from slotfit.model.model import Model
from slotfit.model.reductions.domains import Spans, available_windows, domains, machine_availability
from slotfit.model.time import BEGINNING, NEVER
from slotfit.model.time.calendars.calendar import Calendar, Periods
from slotfit.model.time.intervals import joined

SUPPORTS = {"windows", "lengths", "machine_times", "people", "goals", "gap"}


class UnitJobs(NamedTuple):
    """A job may take any slot of the calendar that lies within one of its spans."""

    calendar: Calendar
    """A calendar with a grid. Where machines differ, it has only one machine."""
    spans: Spans
    person: Ints | None
    """The one person whom each job shares with others, or -1."""


def shared_people(model: Model) -> tuple[Ints, Ints]:
    """Return the pairs of a job and a person for whom it may have to wait."""
    people = model.people
    if people is None or model.calendar.levels[1].max() <= 1:
        return NO_ROWS, NO_ROWS
    shared = np.bincount(people.person)[people.person] > 1
    return people.job[shared], people.person[shared]


def unit_jobs(
    model: Model, *, priced: bool = False, points: Ints | None = None, whole: bool = False
) -> UnitJobs | None:
    """Put the problem on a grid of slots, or return None if that might lose a schedule.

    With `points`, a time or NEVER for each job, it must also lose no latest start, and none that
    is nearest to the job's point. Only with `whole` are long windows listed to their ends.
    """
    if not model.features <= SUPPORTS:
        return None
    job, needed = shared_people(model)
    machines_differ = machine_availability(model) is not None
    if (job[1:] == job[:-1]).any() or (machines_differ and len(job)):
        return None
    person = None
    if len(job):
        person = np.full(len(model), -1)
        person[job] = needed
    calendar = model.calendar
    if model.lengths is None and not model.gap and (calendar.gridded or calendar.length == 1):
        spans = available_windows(model, priced=priced, points=points, whole=whole)
        calendar = replace(calendar, gridded=True)
    else:
        spans = domains(model, priced=priced, points=points, whole=whole)
        found = _on_grids_of_their_own(model, spans, points, person is not None)
        if not found:
            return None
        calendar, spans = found
    calendar = replace(calendar, machines=1, capacity=None) if machines_differ else calendar
    return UnitJobs(calendar, spans, person)


def spacing_of(model: Model) -> int | None:
    """Return the least time between two starts on a machine, or None if it depends on the job."""
    calendar = model.calendar
    step = calendar.length if calendar.gridded else 1
    sizes = {-(-(int(size(model.length)) + model.gap) // step) * step for size in (np.min, np.max)}
    return sizes.pop() if len(sizes) == 1 else None


def _on_grids_of_their_own(
    model: Model, spans: Spans, points: Ints | None, has_people: bool
) -> tuple[Calendar, Spans] | None:
    """Give each stretch that the spans cover its own grid, as the ranges of a poll have.

    If every span begins on its grid, moving each start back to the grid spoils no schedule.
    """
    spacing = spacing_of(model)
    if spacing is None:
        return None
    calendar = model.calendar
    last = spans.end - model.length_of(spans.job)
    end = last + spacing
    opens, closes = joined(np.zeros_like(end), spans.start, end, touching=False)[1:]
    capacity = _without_closures(calendar)
    times = [spans.start, NO_ROWS if capacity is None else capacity[1:, 0]]
    if points is not None:
        own = points[spans.job]
        times += last, own[(spans.start <= own) & (own <= last)]
    for each in times:
        stretch = opens.searchsorted(each, "right") - 1
        inside = (stretch >= 0) & (each < np.append(closes, 0)[stretch])
        if ((each[inside] - opens[stretch[inside]]) % spacing).any():
            return None
    # The gap does not bind people, so two jobs of one person could share a slot.
    step = calendar.length if calendar.gridded else 1
    if has_people and np.min(model.length) <= spacing - step and (spans.start < last).any():
        return None
    machines = int(calendar.levels[1].max())
    # A period that opens at BEGINNING counts as always open, and takes its grid from the origin.
    periods = Periods(opens, closes)
    grids = Calendar(spacing, machines, True, BEGINNING, capacity=capacity, hours=periods)
    return grids, spans._replace(end=end)


def _without_closures(calendar: Calendar) -> Ints | None:
    """Return the capacity rows without the closures, which the spans already avoid."""
    changes, level = calendar.levels
    changes, level = changes[level > 0], level[level > 0]
    real = np.append(True, level[1:] != level[:-1])[: len(level)]
    changes, level = changes[real], level[real]
    if len(level) < 2:
        return None
    return np.column_stack([changes, np.append(changes[1:], NEVER), level])
