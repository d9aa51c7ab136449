"""Build the bipartite graph in O(m log m) for m windows: each is a range of numbered slots.

Wide windows are never listed. Some best schedule has each job as near to an *anchor* (the start of
a window, its end, or a target) as the others allow, so only a few slots beside each anchor are
kept. With two for each, a search that reaches the last of them has found a free one.
"""

from functools import partial

import numpy as np

from slotfit.kernels import Ints, Rows
from slotfit.kernels.grouped import first_rows
from slotfit.kernels.matching.maximum import MaximumMatching
from slotfit.kernels.sorting.cores import on_cores
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.errors import InputError
from slotfit.model.reductions.domains import Spans
from slotfit.model.reductions.unit_jobs import UnitJobs
from slotfit.model.time import NEVER
from slotfit.model.time.calendars.calendar import Calendar, Periods
from slotfit.model.time.calendars.positions import (
    UNIT_POSITIONS,
    ListedPositions,
    Positions,
    number_positions,
)
from slotfit.model.time.calendars.runs import list_runs

SLOTS_A_WINDOW = 3  # With up to so many slots for each window, keeping all beats sorting.
MOST_SPANS = 2**28


class SlotLine:
    """Job j may take the slots from low[k] up to high[k], for k from first[j] up to first[j+1].

    Machines that differ lie one after the other on the line.
    """

    def __init__(self, jobs: int, unit: UnitJobs, aims: Ints | None = None, *, ends: bool = False):
        """Keep the slots around each job's `aims` (or NEVER) and, with `ends`, before each end."""
        calendar, spans = unit.calendar, unit.spans
        if len(spans.job) > MOST_SPANS:
            raise InputError(f"there are more windows than the limit of {MOST_SPANS:,}")
        aim = None if aims is None else aims[spans.job]
        if aim is not None:
            aim = np.where(aim == NEVER, spans.start, np.clip(aim, spans.start, spans.end))
        positions = _numbering(calendar, spans, aim)
        low, high = positions.first_from(spans.start), positions.count_before(spans.end)
        middle = low if aim is None else np.clip(positions.first_from(aim), low, high)
        if positions is not UNIT_POSITIONS and (low >= high).any():
            usable = low < high
            spans, low, middle, high = spans.take(usable), low[usable], middle[usable], high[usable]
        number, ranges = _kept([low, high] if aim is None else [low, high, middle], ends)
        self.machine: Ints | None = None
        if spans.machine is not None and len(number):
            shift = spans.machine * len(number)
            kept, ranges = _kept([each + shift for each in ranges], ends)
            self.machine, number = kept // len(number), number[kept % len(number)]
        self.low, self.high, self.middle = ranges[0], ranges[1], ranges[2 if aim is not None else 0]
        self.spans, self.time = spans, positions.locate(number)[0]
        job = np.require(spans.job, np.int64, ["C", "W"])
        self.first: Rows = first_rows(job, jobs).astype(np.int32)
        room = np.minimum(calendar.fewest_machines(self.time), max(jobs, 1))
        self.room: Rows = room.astype(np.int32)
        self.person: Rows | None = None if unit.person is None else unit.person.astype(np.int32)


def maximum_matching(
    ranges: tuple[Rows, Rows, Rows],
    room: Rows,
    person: Rows | None,
    time: Ints | None,
    without: int = -1,
) -> MaximumMatching:
    """Match all jobs but `without`. `time` has each slot's time, or is None if slots ascend."""
    first, low, high = ranges
    matching = MaximumMatching(first, low, high, room, person)
    # Take the jobs by the end of their last window, which is earliest deadline first.
    last = high.take(first[1:] - 1) - 1 if len(high) else first[1:]
    order = radix_sort(last if time is None else time[last])[1]
    order = order if without < 0 else order[order != without]
    matching.place_greedily(order, time)
    left = matching.slots() < 0
    if left.any():
        order = order[left[order]]
        matching.grow(order, np.array([len(order)]))
    return matching


def _numbering(calendar: Calendar, spans: Spans, aim: Ints | None) -> Positions:
    """Give each open slot one position, however many machines it has."""
    single = calendar.with_at_most(1)
    if single.is_plain or not len(spans.job):
        return UNIT_POSITIONS
    if isinstance(calendar.hours, Periods):
        runs = list_runs(single, int(spans.start.min()), int(spans.end.max()))
        return ListedPositions(runs, calendar.length)
    starts, ends = spans.start, spans.end
    if aim is not None:
        starts, ends = np.append(starts, aim), np.append(ends, aim)
    if calendar.hours:  # Hours are listed only as far as the windows could fill, so double them.
        starts, ends = np.repeat(starts, 2), np.repeat(ends, 2)
    return number_positions(single, starts, ends, linked=False)


def _kept(edges: list[Ints], ends: bool) -> tuple[Ints, list[Rows]]:
    """Return the slots to keep, and the `edges` (low, high and maybe middle) renumbered."""
    low, high = edges[:2]
    first, beyond = (int(low.min()), int(high.max())) if len(low) else (0, 0)
    if beyond - first <= SLOTS_A_WINDOW * len(low):
        return np.arange(first, beyond), on_cores(partial(_counted_from, first), edges, len(low))
    renumbered = [np.empty(len(low), np.int32) for _ in edges]
    ordered = [radix_sort(each) for each in edges]
    lows, highs, *aims = (values for values, _ in ordered)
    # Keep the slots that follow each anchor of `onward`, and those before each of `backward`.
    onward = [lows, *aims] if ends or not aims else aims
    backward = [highs, *aims] if ends else aims
    parts = [*map(_filled, onward), *(-1 - _filled(-values[::-1]) for values in backward)]
    kept = parts[0] if len(parts) == 1 else np.unique(np.concatenate(parts))
    kept = kept[kept.searchsorted(first) : kept.searchsorted(beyond)]
    for numbers, (values, rows) in zip(renumbered, ordered, strict=True):
        numbers[rows] = kept.searchsorted(values)
    return kept, renumbered


def _counted_from(first: int, slots: Ints) -> Rows:
    numbers = np.empty(len(slots), np.int32)
    np.subtract(slots, first, out=numbers, casting="unsafe")
    return numbers


def _filled(anchors: Ints) -> Ints:
    """Return the slots that two jobs at each ascending anchor would fill by first fit."""
    count = np.arange(0, 2 * len(anchors), 2)
    slots = np.repeat(np.maximum.accumulate(anchors - count) + count, 2)
    slots[1::2] += 1
    return slots
