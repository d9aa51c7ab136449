"""Equal-length jobs that may start at any time, where plain earliest deadline first can fail.

First find the n start times, as early as any schedule can have them: by forbidden regions on one
machine, in O(n log n), and by Bellman-Ford on several, in O(n² log n) at worst. Those times are
then a grid like any other, and earliest deadline first says which job takes which.
"""

from collections.abc import Iterator

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.kernels.edf.first_fit import first_fit
from slotfit.kernels.off_grid.forbidden_regions import Regions
from slotfit.kernels.off_grid.start_times import Relaxation, earliest_starts
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.evidence import Step
from slotfit.model.fields import NO_ROWS
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.time.calendars.closures import closed_regions

# Blocks of up to this many jobs are always decided. A larger one may have to go to the search.
BLOCK_LIMIT = 10_000
LEAST_ROUNDS = 30
BATCH = 2048


class UndecidedError(Exception):
    """A block of jobs is not decided within the limit on rounds, so the search must take over."""


class OffGrid:
    def __init__(self, model: Model) -> None:
        self.model, calendar = model, model.calendar
        self.length, self.release = calendar.length, model.release
        self.deadline = np.minimum(model.deadline, calendar.horizon)
        self._machines = min(calendar.machines, len(model)) if calendar.regular else 1
        self._closed = NO_ROWS, NO_ROWS
        if not calendar.regular:
            self._closed = closed_regions(calendar, model.release, linked=model.links is not None)

    def empty(self, release: Ints, deadline: Ints) -> Mask:
        low, high = self._closed
        if len(low):
            region = low.searchsorted(release) - 1
            release = np.where(region >= 0, np.maximum(release, high[region]), release)
        return release + self.length > deadline

    def place(self, release: Ints, deadline: Ints) -> Plan | None:
        if self.empty(release, deadline).any():
            return None
        ascending, due, rows = _by_release(release, deadline)
        times = self._start_times(ascending, due)
        if not isinstance(times, np.ndarray):
            return None
        first = np.empty_like(release)
        first[rows] = times.searchsorted(ascending)
        index = first_fit(first, deadline, lambda due: np.full(len(due), len(times)))
        assert not isinstance(index, int)
        return Plan(times[index], index % self._machines if self._machines > 1 else None)

    def suspects(self, release: Ints, deadline: Ints) -> Ints:
        """Return some jobs that cannot be scheduled together, given that not all jobs can."""
        release, deadline, rows = _by_release(release, deadline)
        failed = self._start_times(release, deadline)
        assert isinstance(failed, slice)
        return np.sort(rows[failed]).astype(np.int64)

    def steps(self, release: Ints, deadline: Ints) -> tuple[Step, ...]:
        """Return the steps of a proof that these jobs have no schedule, by following the blame."""
        release, deadline, _ = _by_release(release, deadline)
        failed = self._relax(release, deadline)
        assert not isinstance(failed, np.ndarray)
        relaxation, job = failed
        visited: dict[int, int] = {}
        while job not in visited and relaxation.blame[job] >= 0:
            visited[job] = len(visited)
            job = int(relaxation.blame[job])
        jobs = np.array(list(visited)[visited.get(job, 0) :][::-1])
        due = np.sort(deadline)
        end = due[due.searchsorted(relaxation.until[jobs], "right") - 1]
        since = release[relaxation.blame[jobs]]
        return tuple(map(Step, since.tolist(), release[jobs].tolist(), end.tolist()))

    def _start_times(self, release: Ints, deadline: Ints) -> Ints | slice:
        """Return the start times of jobs in release order, or some jobs that do not fit."""
        if self._machines == 1:
            distinct, due = _ranks(deadline)
            regions = Regions(distinct, self.length, len(release) + len(self._closed[0]))
            stuck = regions.find(release, due, *self._closed)
            if stuck >= 0:
                return slice(stuck, None)
            return earliest_starts(release, self.length, 1, *regions.ascending())[0]
        times = np.empty_like(release)
        for block in _blocks(release, deadline):
            found = self._relax(release[block], deadline[block])
            if not isinstance(found, np.ndarray):
                return block
            times[block] = found
        return times

    def _relax(self, release: Ints, deadline: Ints) -> Ints | tuple[Relaxation, int]:
        """Return the start times, or a job from which the blame leads to a contradiction."""
        relaxation = Relaxation(release, deadline, self.length)
        rounds = max(LEAST_ROUNDS, (BLOCK_LIMIT + BATCH + 2) ** 2 // len(release))
        for done in range(1, rounds + 1):
            times, cause = earliest_starts(
                relaxation.bound, self.length, self._machines, *self._closed
            )
            if relaxation.holds(times, cause):
                return times
            if relaxation.stuck >= 0:
                return relaxation, relaxation.stuck
            # Looking for a cycle costs several rounds, so do it ever more rarely.
            if done.bit_count() == 1 or done > len(release):
                job = _on_a_cycle(relaxation.blame)
                if job is not None:
                    return relaxation, job
        raise UndecidedError


def _by_release(release: Ints, deadline: Ints) -> tuple[Ints, Ints, Ints]:
    ascending, order = radix_sort(release)
    return ascending, deadline[order], order.astype(np.int64)


def _ranks(values: Ints) -> tuple[Ints, Ints]:
    """Return the distinct values in ascending order, and the index of each value among them."""
    ascending, order = radix_sort(values)
    is_new = np.append(True, ascending[1:] != ascending[:-1])
    rank = np.empty_like(values)
    rank[order] = np.cumsum(is_new) - 1
    return ascending[is_new], rank


def _blocks(release: Ints, deadline: Ints) -> Iterator[slice]:
    """Cut the jobs where no window crosses, so that a hard block does not hold up the others."""
    cuts = np.flatnonzero(np.maximum.accumulate(deadline)[:-1] <= release[1:]) + 1
    cuts = np.append(cuts, len(release))
    begin = 0
    while begin < len(release):
        end = int(cuts[min(int(cuts.searchsorted(begin + BATCH)), len(cuts) - 1)])
        yield slice(begin, end)
        begin = end


def _on_a_cycle(blame: Ints) -> int | None:
    """Return a job on a cycle of blame, or None. All chains are followed at once, by doubling."""
    ahead = np.append(blame, -1)
    for _ in range(len(blame).bit_length()):
        ahead = ahead[ahead]
        if ahead.max() < 0:
            return None
    return int(ahead.max())
