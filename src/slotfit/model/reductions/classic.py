"""A problem as the classic one: equal lengths, one window a job, identical machines."""

from dataclasses import replace

import numpy as np

from slotfit.model.model import Model
from slotfit.model.reductions.domains import Spans, available_windows, domains, machine_availability
from slotfit.model.reductions.unit_jobs import shared_people, spacing_of
from slotfit.model.time.calendars.calendar import Calendar
from slotfit.model.time.intervals import joined

SUPPORTS = {"windows", "lengths", "machine_times", "people", "goals", "gap", "links"}


def as_classic(model: Model, *, whole: bool = False) -> Model | None:
    """Return a classic model that allows the same starts, or None if there is none.

    A gap becomes part of the length, and of every deadline. `whole` is as for `domains`.
    """
    if model.is_classic:
        return model
    if not model.features <= SUPPORTS:
        return None
    spacing = spacing_of(model)
    if spacing is None or machine_availability(model) is not None or len(shared_people(model)[0]):
        return None
    if model.windows is not None and not model.windows.joined:
        return None
    # For most problems, the first few jobs show that windows lie apart.
    if len(model) > 1000 and _single_windows(model.subset(np.arange(20)), whole) is None:
        return None
    spans = _single_windows(model, whole)
    if spans is None:
        return None
    release, deadline = model.release.copy(), model.release.copy()
    release[spans.job], deadline[spans.job] = spans.start, spans.end
    simple = Model(
        release, deadline, model.calendar, model.weight, model.links, model.axis, model.ids
    )
    if model.lengths is None and not model.gap:
        return simple
    simple = replace(simple, lengths=model.lengths, gap=model.gap)
    return _stretched(simple, spacing, whole)


def _single_windows(model: Model, whole: bool) -> Spans | None:
    spans = available_windows(model, whole=whole)
    spans = spans.parts(*joined(spans.job, spans.start, spans.end))
    return None if (spans.job[1:] == spans.job[:-1]).any() else spans


def _stretched(model: Model, spacing: int, whole: bool) -> Model | None:
    calendar, spans = model.calendar, domains(model, whole=whole)
    end = spans.end - model.length_of(spans.job) + spacing
    release, deadline = model.release.copy(), model.release.copy()
    release[spans.job[::-1]], deadline[spans.job] = spans.start[::-1], end
    if calendar.regular:
        longer = Calendar(spacing, calendar.machines)
    elif np.ptp(model.length) or calendar.levels[1].max() > 1 or not len(end):
        return None
    else:
        # Find the open times as the domain of one job whose window covers all the others.
        lengths = None if model.lengths is None else model.lengths[:1]
        span = spans.start.min(keepdims=True), spans.end.max(keepdims=True)
        found = domains(Model(*span, calendar, lengths=lengths), whole=True)
        opens, closes = found.start, found.end - int(np.min(model.length)) + spacing
        if (opens[1:] <= closes[:-1]).any():
            return None
        capacity = np.column_stack([opens, closes, np.ones_like(opens)])
        longer = Calendar(spacing, 0, capacity=capacity)
    return Model(release, deadline, longer, model.weight, model.links, model.axis, model.ids)
