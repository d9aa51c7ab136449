"""A schedule that is changed a few jobs at a time, and whose score is kept up by each change.

A move lifts some jobs and puts them down again. Then `evaluate` counts only the owners whom it
touched, and the move is kept or undone. All of that takes time in proportion to those owners' jobs.
"""

import cython
import numpy as np
from cython import longlong as i64

from slotfit.kernels import Ints
from slotfit.kernels import local_search as measures
from slotfit.kernels.local_search import JobArrays, ObjectiveArrays, ResourceArrays

JOBS = cython.declare(i64, measures.JOBS)
TIME = cython.declare(i64, measures.TIME)
WAITS = cython.declare(i64, measures.WAITS)
DAYS = cython.declare(i64, measures.DAYS)
LACK = cython.declare(i64, measures.LACK)
COST = cython.declare(i64, measures.COST)
DISTINCT = cython.declare(i64, measures.DISTINCT)


class SearchState:
    def __init__(
        self, jobs: JobArrays, resources: ResourceArrays, objectives: ObjectiveArrays, people: Ints
    ) -> None:
        """Start with no job placed. `people` has each use's resource, or -1 for an open place."""
        self.length, self.kind, self.factor, self.first_option = jobs[:4]
        self.moment, self.pool, self.cost, self.first_use, self.first_place = jobs[4:9]
        self.low, self.high, self.first_link, self.linked = jobs[9:]
        self.moments, self.day, self.week, capacity, self.reach, self.pause = resources[:6]
        self.rest, self.limits, self.candidates, self.price, self.is_watched = resources[6:]
        self.measure, self.size, self.owns, self.key, self.least = objectives
        count, owners, self.levels = len(jobs.length), len(capacity), len(objectives.measure)
        self.capacity, self.room, self.holder = capacity, capacity.copy(), np.zeros_like(capacity)
        self.option, self.resource = np.full(count, -1), people.copy()
        # Each resource's uses form a doubly linked list.
        self.job_of = np.repeat(np.arange(count), np.diff(jobs.first_use))
        self.head, (self.after, self.before) = np.full(owners, -1), np.full((2, len(people)), -1)
        self.score, self.old_score = np.zeros((2, self.levels), np.int64)
        # Most moves leave a DISTINCT count as it is. `scatter` is a smooth form of it.
        self.scatter = self.old_scatter = 0.0
        self.starting = np.zeros_like(objectives.key)
        self.tally, self.old_tally = np.zeros((2, owners, 4), np.int64)
        self.days, self.weeks = np.zeros((2, len(resources.moments), 5), np.int64)
        # These arrays undo a move. A mark is the number of the last move that changed its row.
        self.changed, self.old_option, self.job_mark = np.zeros((3, count), np.int64)
        self.old_resource = people.copy()
        self.touched, self.touch_mark = np.zeros((2, owners), np.int64)
        self.changes, self.touches, self.move, self.count, self.broken = 0, 0, 1, 0, -1

    def until(self, job: i64, resource: i64, at: i64) -> i64:
        return self.reach[self.kind[job], self.pause[resource], at]

    def is_free(self, job: i64, resource: i64, at: i64) -> cython.bint:
        moment: i64
        for moment in range(at, self.until(job, resource, at)):
            if self.room[resource, moment] <= 0:
                return False
        return True

    def lift(self, job: i64) -> cython.void:
        use: i64
        if self.job_mark[job] != self.move:
            self.job_mark[job], self.old_option[job] = self.move, self.option[job]
            self.changed[self.changes] = job
            self.changes += 1
            for use in range(self.first_use[job], self.first_use[job + 1]):
                self.old_resource[use] = self.resource[use]
        if self.option[job] >= 0:
            self._take(job, -1)
            self.option[job] = -1

    def put(self, job: i64, option: i64) -> cython.void:
        """Place a job that was lifted in this move. All the resources that it uses must be free."""
        self.option[job], self.resource[self.first_use[job]] = option, self.pool[option]
        self._take(job, 1)

    def _take(self, job: i64, sign: i64) -> cython.void:
        at: i64 = self.moment[self.option[job]]
        cost: i64 = self.cost[self.option[job]]
        use: i64
        k: i64
        for use in range(self.first_use[job], self.first_use[job + 1]):
            owner: i64 = self.resource[use]
            if owner < 0:
                continue
            for k in range(at, self.until(job, owner, at)):
                self.room[owner, k] -= sign
                if sign > 0:
                    self.holder[owner, k] = job
            if use >= self.first_place[job]:
                cost += self.factor[job] * self.price[self.kind[job], owner, at]
            if sign > 0:
                self.after[use], self.before[use] = self.head[owner], -1
                self.head[owner] = use
            elif self.before[use] >= 0:
                self.after[self.before[use]] = self.after[use]
            else:
                self.head[owner] = self.after[use]
            if self.after[use] >= 0:
                self.before[self.after[use]] = use if sign > 0 else self.before[use]
            if self.is_watched[owner] and self.touch_mark[owner] != self.move:
                self.touch_mark[owner], self.touched[self.touches] = self.move, owner
                self.touches += 1
                for k in range(4):
                    self.old_tally[owner, k] = self.tally[owner, k]
        for k in range(self.levels):
            if self.measure[k] == COST:
                self.score[k] += sign * cost
            elif self.measure[k] == DISTINCT:
                old: i64 = self.starting[k, self.key[k, at]]
                self.starting[k, self.key[k, at]] = old + sign
                self.score[k] += (old + sign > 0) - (old > 0)
                if k == self.levels - 1:
                    self.scatter += (old + sign) / (old + sign + 1.5) - old / (old + 1.5)

    def evaluate(self) -> cython.bint:
        """Update the score, and return whether all limits hold. If not, `broken` names an owner."""
        k: i64
        level: i64
        self.broken = -1
        for k in range(self.touches):
            owner: i64 = self.touched[k]
            for level in range(self.levels):
                self.score[level] -= self.value(level, owner)
            if not self._count(owner):
                self.broken = owner
            for level in range(self.levels):
                self.score[level] += self.value(level, owner)
        return self.broken < 0

    def _count(self, owner: i64) -> cython.bint:
        """Tally an owner's jobs, time, waits and days, and return whether their limits hold."""
        jobs: i64 = 0
        time: i64 = 0
        span: i64 = 0
        days: i64 = 0
        holds: cython.bint = True
        use: i64 = self.head[owner]
        self.count += 1  # A day or a week whose mark is an older count is still empty.
        while use >= 0:
            length: i64 = self.length[self.job_of[use]]
            at: i64 = self.moment[self.option[self.job_of[use]]]
            start: i64 = self.moments[at]
            day: cython.p_longlong = cython.address(self.days[self.day[at], 0])
            week: cython.p_longlong = cython.address(self.weeks[self.week[at], 0])
            if day[0] != self.count:
                day[0], day[1], day[2], day[3], day[4] = self.count, 0, 0, start, start
                days += 1
            if week[0] != self.count:
                week[0], week[1], week[2] = self.count, 0, 0
            span -= day[4] - day[3]
            day[1], day[2] = day[1] + 1, day[2] + length
            week[1], week[2] = week[1] + 1, week[2] + length
            day[3], day[4] = min(day[3], start), max(day[4], start + length)
            span += day[4] - day[3]
            holds &= day[1] <= self.limits[owner, 2] and day[2] <= self.limits[owner, 3]
            holds &= week[1] <= self.limits[owner, 4] and week[2] <= self.limits[owner, 5]
            jobs, time, use = jobs + 1, time + length, self.after[use]
        self.tally[owner, JOBS], self.tally[owner, TIME], self.tally[owner, DAYS] = jobs, time, days
        self.tally[owner, WAITS] = span - time - (jobs - days) * self.rest[owner]
        return holds and jobs <= self.limits[owner, 0] and time <= self.limits[owner, 1]

    def value(self, level: i64, owner: i64) -> i64:
        """Return an owner's share of the objective at this level."""
        measure: i64 = self.measure[level]
        if not self.owns[level, owner]:
            return 0
        if measure == WAITS or measure == DAYS:  # noqa: SIM109
            return self.tally[owner, measure]
        jobs: i64 = self.tally[owner, JOBS]
        steps: i64 = self.tally[owner, TIME] // self.size[level]
        if measure == LACK:
            missing: i64 = max(self.least[owner, 0] - jobs, 0)
            return missing * self.least[owner, 2] + max(self.least[owner, 1] - steps, 0)
        return jobs * jobs if measure == JOBS else steps * steps

    def keep(self) -> cython.void:
        level: i64
        for level in range(self.levels):
            self.old_score[level] = self.score[level]
        self.move, self.changes, self.touches, self.old_scatter = self.move + 1, 0, 0, self.scatter

    def undo(self) -> cython.void:
        k: i64
        i: i64
        for k in range(self.changes):
            self.lift(self.changed[k])
        for k in range(self.changes):
            job: i64 = self.changed[k]
            for i in range(self.first_use[job], self.first_use[job + 1]):
                self.resource[i] = self.old_resource[i]
            if self.old_option[job] >= 0:
                self.put(job, self.old_option[job])
        for k in range(self.touches):
            for i in range(4):
                self.tally[self.touched[k], i] = self.old_tally[self.touched[k], i]
        for k in range(self.levels):
            self.score[k] = self.old_score[k]
        self.keep()
