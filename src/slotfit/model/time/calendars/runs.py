"""A calendar's slots as runs: stretches of back-to-back slots with the same number of machines."""

from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.time.calendars.calendar import Calendar


class Runs(NamedTuple):
    start: Ints
    end: Ints
    machines: Ints
    """0 for slots that a capacity row closes."""


def list_runs(calendar: Calendar, low: int, high: int, cuts: Ints | None = None) -> Runs:
    """The slots within [low, high), with a run of its own for the slot around each of `cuts`."""
    opens, closes = calendar.periods(low, high)
    if not len(opens):
        return Runs(opens, closes, opens)
    # Cutting at 0 keeps the length of every run within 63 bits.
    cuts = np.concatenate([calendar.levels[0], [0], *([] if cuts is None else [cuts])])
    cuts = cuts[(cuts > opens[0]) & (cuts < closes[-1])]
    phase = opens[opens.searchsorted(cuts, "right") - 1] % calendar.length
    before, after = cuts - (cuts - phase) % calendar.length, cuts + (phase - cuts) % calendar.length
    inside = after <= closes[opens.searchsorted(cuts, "right") - 1]
    edges = np.unique(np.concatenate([opens, closes, before[inside], after[inside]]))
    start, end = edges[:-1], edges[1:]
    is_open = start < closes[opens.searchsorted(start, "right") - 1]
    start, end = start[is_open], end[is_open]
    return Runs(start, end, calendar.fewest_machines(start, end))


def hollowed(runs: Runs, length: int, jobs: int) -> Runs:
    """Close the middle of each long run: jobs packed from either end never get that far."""
    keep = jobs // np.maximum(runs.machines, 1) + 2
    is_long = (runs.end - runs.start) // length > 2 * keep
    margin = np.where(is_long, keep, 0) * length
    edges = np.column_stack([runs.start, runs.start + margin, runs.end - margin, runs.end])
    machines = np.column_stack([runs.machines, np.where(is_long, 0, runs.machines), runs.machines])
    start, end = edges[:, :-1].ravel(), edges[:, 1:].ravel()
    return Runs(start[start < end], end[start < end], machines.ravel()[start < end])
