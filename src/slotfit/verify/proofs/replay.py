"""Check a conflict's proof step by step: tighten the windows by precedence, then count jobs."""

from collections.abc import Iterator
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.model.results.schedule import Conflict
from slotfit.model.time import NEVER
from slotfit.model.time.calendars.calendar import Calendar
from slotfit.verify.capacity import CapacityProfile
from slotfit.verify.claims import checked_rows, stretches


class _Interval:
    """The time between a conflict's start and end: in positions on a grid, else in ticks.

    A window that reaches beyond it is widened without limit, which only makes a proof harder.
    """

    def __init__(self, calendar: Calendar, low: Ints, high: Ints) -> None:
        self._calendar, self._low, self._high = calendar, low, high
        self._profile = CapacityProfile(calendar, low, np.minimum(high, calendar.horizon))
        self.length = 1 if calendar.gridded else calendar.length

    def windows(self, start: Ints, end: Ints) -> tuple[NDArray[Any], NDArray[Any]]:
        end = np.minimum(end, self._calendar.horizon)
        first, last = start.astype(object), end.astype(object)
        if self._calendar.gridded:
            begun = np.minimum(start + self._calendar.length - 1, self._high)
            first = self._profile.holds(self._low, begun)
            last = self._profile.holds(self._low, end)
        first[start < self._low], last[end > self._high] = -inf, inf
        return first, last

    def holds(self, start: NDArray[Any], end: NDArray[Any]) -> NDArray[Any]:
        room = np.where(start < end, inf, 0).astype(object)
        known = (start != -inf) & (end != inf) & (start < end)
        start, end = start[known], end[known]
        if self._calendar.gridded:
            room[known] = end - start
        else:
            room[known] = self._profile.holds(start.astype(np.int64), end.astype(np.int64))
        return room


def replay_violations(model: Model, conflict: Conflict, overhang: int) -> Iterator[str]:
    jobs = checked_rows(model, conflict.jobs, "jobs")
    index = {job: k for k, job in enumerate(jobs.tolist())}
    if len(index) != len(jobs) or conflict.slots != len(jobs) - 1:
        yield f"{conflict.slots} is not one less than the number of different jobs"
    chain = [tuple(pair) for pair in np.asarray(conflict.chain).tolist()]
    links = set(zip(*(side.tolist() for side in model.links or ()), strict=True))
    for pair in chain:
        if pair not in links or pair[0] not in index or pair[1] not in index:
            yield f"the chain has {pair}, which is no link between the conflict's jobs"
            return
    low, high = stretches(model, [conflict.start], [conflict.end], overhang)
    interval = _Interval(model.calendar, low, high)
    release, deadline = interval.windows(model.release[jobs], model.deadline[jobs])
    pairs = [(index[before], index[after]) for before, after in chain]
    for before, after in pairs:
        release[after] = max(release[after], release[before] + interval.length)
    for before, after in reversed(pairs):
        deadline[before] = min(deadline[before], deadline[after] - interval.length)
    if not conflict.steps:
        if not (interval.holds(release, deadline) == 0).any():
            yield "the chain leaves every job room to run"
        return
    since, start, end = (list(times) for times in zip(*conflict.steps, strict=True))
    first, last = interval.windows(*stretches(model, start, end))
    previous = interval.windows(*stretches(model, since, end))[0]
    if (previous[1:] != first[:-1]).any():
        yield "the steps do not follow on from each other"
        return
    room = interval.holds(previous, last)
    if not _contradiction(release, deadline, previous[0], first, last, room):
        yield "the steps end in no contradiction: these jobs may fit"


def _contradiction(
    release: NDArray[Any],
    deadline: NDArray[Any],
    since: int,
    start: NDArray[Any],
    end: NDArray[Any],
    room: NDArray[Any],
) -> bool:
    """Carry a bound on how many jobs start before a time from step to step, until it is negative.

    If at most b jobs start before a step's `since`, at most b + room end by its `end`. Take away
    those that must run inside [start, end), and at most the rest start before `start`.
    """
    release, deadline, start, end = (
        np.clip(times, -NEVER, NEVER).astype(np.int64) for times in (release, deadline, start, end)
    )
    inside = [
        np.count_nonzero((release >= a) & (deadline <= b)) for a, b in zip(start, end, strict=True)
    ]
    # A cycle of steps that lowers the bound can be repeated until the bound is negative.
    bound = 0 if start[-1] == since else np.count_nonzero(release < since)
    return bool(min(inside) > 0 and int(bound) + room.sum() - int(sum(inside)) < 0)
