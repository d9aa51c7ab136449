"""A schedule that is built one job at a time, with a profile of what each resource has left."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from slotfit.model.plan import Plan
from slotfit.solvers.search.limits import require_few_windows
from slotfit.solvers.search.subproblem import OUT, Subproblem

FAR = 2**65


class FreeCapacity:
    """How many more jobs a resource can take: `free[k]` from `times[k]` until the next time."""

    __slots__ = ("free", "times")

    def __init__(self, free: list[int], changes: list[int]) -> None:
        self.free, self.times = [*free, 1], [-FAR, *changes, FAR]

    def later(self, start: int, size: int, last: int) -> int:
        """Return the first start from `start` on that has room throughout, or one past `last`."""
        times, free = self.times, self.free
        k = bisect_right(times, start) - 1
        while start <= last and times[k] < start + size:
            k += 1
            if free[k - 1] <= 0:
                start = times[k]
        return start

    def earlier(self, start: int, size: int, first: int) -> int:
        times, free = self.times, self.free
        k = bisect_left(times, start + size)
        while start >= first and times[k] > start:
            k -= 1
            if free[k] <= 0:
                start = times[k] - size
        return start

    def full_from(self, time: int) -> int:
        k = bisect_right(self.times, time) - 1
        return next((self.times[i] for i in range(k, len(self.free)) if self.free[i] <= 0), FAR)

    def change(self, start: int, end: int, by: int) -> None:
        times, free = self.times, self.free
        low, high = self._cut(start), self._cut(end)
        free[low:high] = [count + by for count in free[low:high]]
        for k in (high, low):  # Merge equal steps, so that a full stretch is skipped at once.
            if free[k] == free[k - 1]:
                del times[k], free[k]

    def _cut(self, time: int) -> int:
        k = bisect_left(self.times, time)
        if self.times[k] != time:
            self.times.insert(k, time)
            self.free.insert(k, self.free[k - 1])
        return k


def knows_all_rules(sub: Subproblem) -> bool:
    """Return False if a place that looks free here may not be."""
    return not (sub.model.chosen or sub.model.rules)


class PartialSchedule:
    def __init__(self, sub: Subproblem) -> None:
        require_few_windows(len(sub.starts.job))
        # A job's rows become lists when it is first placed, so that the time limit covers that.
        self._subproblem, starts = sub, sub.starts
        table = np.column_stack([starts.pool, starts.first, starts.last, starts.cost])
        facts = np.column_stack([sub.on_machine, sub.on_people, sub.step, sub.slope, sub.target])
        self._rows = cache(lambda job: table[sub.begins[job] : sub.begins[job + 1]].tolist())
        self._jobs = cache(lambda job: facts[job].tolist())
        self._length: list[int] = sub.length.tolist()
        self._people, self._after, self._before = (defaultdict(list) for _ in range(3))
        for job, person in np.column_stack([sub.people.job, sub.people.person]).tolist():
            self._people[job].append(len(sub.pools) + person)
        for before, after in sub.link_pairs:
            self._after[after].append(before)
            self._before[before].append(after)
        self.clear()

    def clear(self) -> None:
        sub = self._subproblem
        self.start, self.pool = [0] * len(sub), [OUT] * len(sub)
        self._rooms: dict[int, FreeCapacity] = defaultdict(lambda: FreeCapacity([1], []))
        for pool, machines in enumerate(sub.pools):
            self._rooms[pool] = FreeCapacity([len(machines)], [])
        if sub.levels is not None:
            changes, level = sub.levels
            self._rooms[sub.limited] = FreeCapacity(level.tolist(), changes[1:].tolist())

    def plan(self) -> Plan:
        return self._subproblem.plan(np.array(self.start, np.int64), np.array(self.pool, np.int64))

    def put(self, job: int, start: int, pool: int) -> None:
        self.start[job], self.pool[job] = start, pool
        for room, size in self._needs(job, pool):
            room.change(start, start + size, -1)

    def lift(self, job: int) -> None:
        for room, size in self._needs(job, self.pool[job]):
            room.change(self.start[job], self.start[job] + size, 1)
        self.pool[job] = OUT

    def put_best(self, job: int) -> None:
        """Put the job in its cheapest free place, and of those the earliest, if it has one."""
        _, _, step, slope, target = self._jobs(job)
        best = None
        for pool, first, last, cost in self._rows_left(job):
            if best and (cost, first) >= best[:2] and not slope:
                continue
            needs, aim = self._needs(job, pool), min(max(target, first), last) if slope else first
            found = [_first_free(needs, aim + (first - aim) % step, last, step)]
            if slope:
                found.append(_last_free(needs, first, aim - (aim - first) % step, step))
            for start in found:
                if first <= start <= last:
                    distance = slope * abs(start - target) // self._subproblem.resolution
                    place = cost + distance, start, pool
                    best = min(best, place) if best else place
        if best:
            self.put(job, *best[1:])

    def is_free(self, job: int, start: int, pool: int) -> bool:
        step = self._jobs(job)[2]
        rows = (row for row in self._rows_left(job) if row[0] == pool)
        allowed = any(start in range(first, last + 1, step) for _, first, last, _ in rows)
        return allowed and _first_free(self._needs(job, pool), start, start, step) == start

    def free_runs(self, job: int) -> Iterator[tuple[int, int, int, int]]:
        """Yield the pool, the first and last start, and the cost of each run of free places."""
        step = self._jobs(job)[2]
        for pool, start, last, cost in self._rows_left(job):
            needs = self._needs(job, pool)
            start = _first_free(needs, start, last, step)
            while start <= last:
                end = min(last, *(room.full_from(start) - size for room, size in needs))
                end -= (end - start) % step
                yield pool, start, end, cost
                start = _first_free(needs, end + step, last, step)

    def _needs(self, job: int, pool: int) -> list[tuple[FreeCapacity, int]]:
        on_machine, on_people, _, _, _ = self._jobs(job)
        people = [(self._rooms[person], on_people) for person in self._people.get(job, ())]
        return [*people, (self._rooms[pool], on_machine)]

    def _rows_left(self, job: int) -> list[tuple[int, int, int, int]]:
        """Return the job's rows of starts, cut to keep its links with the jobs placed so far."""
        if job not in self._after and job not in self._before:
            return self._rows(job)  # type: ignore[no-any-return]
        start, length, step = self.start, self._length, self._jobs(job)[2]
        ends = [start[k] + length[k] for k in self._after.get(job, ()) if self.pool[k] != OUT]
        starts = [start[k] for k in self._before.get(job, ()) if self.pool[k] != OUT]
        low, high = max(ends, default=-FAR), min(starts, default=FAR) - length[job]
        rows = []
        for pool, first, last, cost in self._rows(job):
            first = max(first, low + (first - low) % step)
            last = min(last, high - (high - last) % step)
            if first <= last:
                rows.append((pool, first, last, cost))
        return rows


def _first_free(needs: list[tuple[FreeCapacity, int]], start: int, last: int, step: int) -> int:
    """Return the first start from `start` on with room for all `needs`, or one past `last`."""
    tried = None
    while tried != start <= last:
        tried = start
        for room, size in needs:
            start = room.later(start, size, last)
        start += (tried - start) % step
    return start


def _last_free(needs: list[tuple[FreeCapacity, int]], first: int, start: int, step: int) -> int:
    tried = None
    while tried != start >= first:
        tried = start
        for room, size in needs:
            start = room.earlier(start, size, first)
        start -= (start - tried) % step
    return start
