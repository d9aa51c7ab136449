"""The slots of one named machine, or of all that have no name, listed as they are reached.

A slot's number is its start divided by the length, rounded down. Slots never overlap, so no two
share one, whatever grid each opening period has.
"""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slotfit.model.time import BEGINNING, NEVER
from slotfit.model.time.calendars.calendar import Availability, Calendar
from slotfit.model.time.calendars.hours import CYCLE
from slotfit.model.time.calendars.runs import list_runs
from slotfit.model.time.calendars.unroll import PAGE
from slotfit.model.time.intervals import common, overlaps, union
from slotfit.questions.book.slot_set import SlotSet


class SlotRun(NamedTuple):
    """Slots that lie back to back, by their numbers."""

    first: int
    beyond: int
    phase: int
    room: int


class MachineSlots:
    def __init__(self, calendar: Calendar, there: Availability) -> None:
        self._calendar, self._there, self._length = calendar, there, calendar.length
        changes, level = calendar.levels
        staffed = union(changes[level > 0], np.append(changes[1:], NEVER)[level > 0])
        start, end = common(staffed, (there.start, there.end))
        # There is no slot outside these stretches, whatever the hours say.
        self._opens: list[int] = (start // self._length).tolist()
        self._closes: list[int] = (np.minimum(end, calendar.horizon) // self._length).tolist()
        self._page_size = max(PAGE // self._length, 1) if calendar.hours or there.hours else 2**64
        self._pages: dict[int, tuple[list[int], list[SlotRun]]] = {}

    def slots(self, since: int, until: int, skipped: SlotSet) -> Iterator[tuple[int, int]]:
        """Yield the start and room of each slot in between. Add closed slots to `skipped`."""
        length = self._length
        number, last = skipped.next_absent(since // length), until // length - 1
        while number <= last:
            run = self.run_from(number, last)
            if run is None:
                return
            start = number * length + run.phase
            if number < run.first:
                skipped.add(number, run.first - number)
            elif since <= start <= until - length:
                yield start, run.room
            number = skipped.next_absent(max(number + 1, run.first))

    def stretches(self, since: int, until: int) -> Iterator[tuple[int, int]]:
        """Yield the start and end of each run of whole slots between these times."""
        length = self._length
        number, last = since // length, until // length - 1
        while number <= last:
            run = self.run_from(number, last)
            if run is None:
                return
            start = max(run.first * length + run.phase, since + (run.phase - since) % length)
            end = min(run.beyond * length + run.phase, until - (until - run.phase) % length)
            if start < end:
                yield start, end
            number = run.beyond

    def run_from(self, number: int, last: int) -> SlotRun | None:
        """Return the run with this slot or else the next run, or None if none begins by `last`."""
        for k in range(bisect_right(self._closes, number), len(self._closes)):
            number = max(number, self._opens[k])
            # The hours repeat after a cycle, so stop looking there.
            stop = min(last, self._closes[k], number + CYCLE // self._length)
            while number <= stop:
                page = number // self._page_size
                ends, runs = self._pages.get(page) or self._list(page)
                at = bisect_right(ends, number)
                if at < len(runs):
                    return runs[at]
                number = (page + 1) * self._page_size
            if number > last:
                break
        return None

    def _list(self, page: int) -> tuple[list[int], list[SlotRun]]:
        length, size = self._length, self._page_size * self._length
        low, high = max(page * size, BEGINNING), min((page + 1) * size + length - 1, NEVER)
        start, end, room = list_runs(self._calendar, low, high)
        opens, closes = self._there.periods(low, high)
        periods = np.zeros_like(opens), opens, closes
        run, _, since, until = overlaps(np.zeros_like(start), start, end, periods)
        phase = start[run] % length
        first, beyond = -((phase - since) // length), (until - phase) // length
        is_usable = (first < beyond) & (room[run] > 0)
        table = np.column_stack([first, beyond, phase, room[run]])[is_usable]
        self._pages[page] = table[:, 1].tolist(), list(map(SlotRun._make, table.tolist()))
        return self._pages[page]
