"""A calendar's slots as runs: stretches of back-to-back slots with the same number of machines."""

from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.time.calendars.calendar import Calendar


class SlotRuns(NamedTuple):
    start: Ints
    end: Ints
    machines: Ints
    """The number of machines in each run, which is 0 where a capacity row closes the slots."""


def list_runs(calendar: Calendar, low: int, high: int, cuts: Ints | None = None) -> SlotRuns:
    """List the slots within [low, high), with a run of its own for the slot around each cut."""
    opens, closes = calendar.periods(low, high)
    if not len(opens):
        return SlotRuns(opens, closes, opens)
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
    return SlotRuns(start, end, calendar.fewest_machines(start, end))


def hollowed(runs: SlotRuns, length: int, jobs: int) -> SlotRuns:
    """Close the middle of each long run: jobs packed from either end never get that far."""
    keep = jobs // np.maximum(runs.machines, 1) + 2
    is_long = (runs.end - runs.start) // length > 2 * keep
    margin = np.where(is_long, keep, 0) * length
    edges = np.column_stack([runs.start, runs.start + margin, runs.end - margin, runs.end])
    machines = np.column_stack([runs.machines, np.where(is_long, 0, runs.machines), runs.machines])
    start, end = edges[:, :-1].ravel(), edges[:, 1:].ravel()
    return SlotRuns(start[start < end], end[start < end], machines.ravel()[start < end])
