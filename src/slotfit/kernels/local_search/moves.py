"""Simulated annealing over moves that keep every rule, and an ejection search for a first plan.

Every move is a chain. Some jobs are sent to new options. Each job that is then in the way goes the
same distance in the other direction, and so on. For jobs of one slot that is a shift, a swap or a
Kempe chain. A job keeps its chosen people where it can, and else gets others.
"""

import cython
import numpy as np
from cython import longlong as i64
from cython.cimports.libc.math import exp
from cython.cimports.slotfit.kernels.local_search.state import SearchState

from slotfit.kernels import Ints
from slotfit.kernels.local_search import JobArrays, ObjectiveArrays, ResourceArrays

FREE = cython.declare(i64, -1)
BARRED = cython.declare(i64, -2)
LONGEST_CHAIN = cython.declare(i64, 60)
FAR = cython.declare(i64, 2**62)


class LocalSearch(SearchState):  # type: ignore[misc]
    def __init__(
        self,
        tables: tuple[JobArrays, ResourceArrays, ObjectiveArrays, Ints],
        option: i64[::1],
        seed: i64,
    ) -> None:
        """Start from each job's `option`, as far as those fit together. -1 leaves a job out."""
        SearchState.__init__(self, *tables)
        self.seed, self.jobs, self.marks = seed, len(option), 0
        # A job in the queue is sent to the option that is its target.
        self.queue, self.target, self.seen = np.zeros((3, self.jobs), np.int64)
        self.busy_mark = np.zeros(len(self.head), np.int64)  # Marks the job's people in _staff.
        self.weight = np.ones(self.jobs, np.int64)  # How often each job was left without a place.
        self.rise = 0.0  # The size of a small step for the worse, which is the unit of temperature.
        job: i64
        for job in range(self.jobs):
            if option[job] >= 0 and self._rival(job, option[job], self.first_use[job + 1]) == FREE:
                self.lift(job)
                self.put(job, option[job])
        self.evaluate()
        self.keep()
        self.best_option, self.best_resource = np.array(self.option), np.array(self.resource)
        self.best = self.score[self.levels - 1]

    def result(self) -> tuple[int, Ints, Ints]:
        """Return the best value so far, with each job's option and each use's resource."""
        return self.best, np.array(self.best_option), np.array(self.best_resource)

    def anneal(self, steps: i64, temperature: cython.double, enough: i64) -> None:
        """Lower the last objective until it is `enough`, and let no earlier objective rise.

        A first call at a temperature of 0 measures how large the steps for the worse are.
        """
        last: i64 = self.levels - 1
        level: i64
        rises: i64 = 0
        with cython.nogil:
            while steps > 0 and self.best > enough:
                is_kept: cython.bint = self._move(self._pick(last)) and self.evaluate()
                steps -= 1 + self.changes
                for level in range(last):
                    is_kept &= self.score[level] <= self.old_score[level]
                rise: cython.double = self.score[last] - self.old_score[last]
                if self.scatter:
                    rise = self.scatter - self.old_scatter
                if is_kept and rise > 0:
                    if self.scatter:
                        self.rise = 0.3
                    elif not temperature:  # Keep a running estimate of a low quantile of the rises.
                        rises += 1
                        self.rise = (
                            self.rise * (1.09 if rise > self.rise else 0.5) if rises > 1 else rise
                        )
                    is_kept = temperature > 0 and self._random(2**30) < 2**30 * exp(
                        -rise / temperature / self.rise
                    )
                if not is_kept:
                    self.undo()
                    continue
                self.keep()
                if self.score[last] < self.best:
                    self._record(self.score[last])

    def fill(self, steps: i64) -> None:
        """Place the jobs that are left out, by ejecting the jobs that were left out least often."""
        job: i64
        with cython.nogil:
            while steps > 0:
                missing: i64 = 0
                for job in range(self.jobs):
                    if self.option[job] < 0:
                        self.queue[missing], missing = job, missing + 1
                if missing < self.best or not self.marks:
                    self._record(missing)
                if not missing:
                    break
                steps -= self._insert(self.queue[self._random(missing)])
                for _ in range(4):  # Move a few random jobs, so that the ejections do not recur.
                    if not (self._move(self._random(self.jobs)) and self.evaluate()):
                        self.undo()
                    self.keep()

    def _record(self, value: i64) -> cython.void:
        self.best, self.marks = value, self.marks + 1
        self.best_option[:], self.best_resource[:] = self.option, self.resource

    def _random(self, below: i64) -> i64:
        self.seed = self.seed * cython.cast(cython.ulonglong, 6364136223846793005) + 1
        return cython.cast(i64, self.seed >> 33) * below >> 31

    def _pick(self, level: i64) -> i64:
        """Return a random job, preferably one of a resource that adds to the objective."""
        job: i64 = 0
        use: i64
        for _ in range(8):
            job = self._random(self.jobs)
            for use in range(self.first_use[job], self.first_use[job + 1]):
                if self.resource[use] >= 0 and self.value(level, self.resource[use]):
                    return job
        return job

    def _move(self, job: i64) -> cython.bint:
        """Try a random move of the job, and return whether it could be carried out."""
        if self.option[job] < 0:
            return False
        self.queued = 0
        places: i64 = self.first_use[job + 1] - self.first_place[job]
        option: i64 = self._any_option(job)
        if places and (option == self.option[job] or self._random(2)):
            return self._exchange(job, self.first_place[job] + self._random(places))
        if self._random(4) or not self._shift_run(job, option):
            self._send(job, option)
        return self._chain()

    def _chain(self) -> cython.bint:
        done: i64 = 0
        while done < self.queued:
            job: i64 = self.queue[done]
            old: i64 = self.old_option[job]
            new: i64 = self.target[job]
            if new < 0:
                return False
            rival: i64 = self._rival(job, new, self.first_place[job])
            if rival == FREE:
                if not self._staff(job, new, False):
                    return False
                self.put(job, new)
                done += 1
                continue
            if rival == BARRED or self.job_mark[rival] == self.move or self.queued > LONGEST_CHAIN:
                return False
            own: i64 = self.option[rival]
            pool: i64 = self.pool[old if self.pool[own] == self.pool[new] else own]
            distance: i64 = self._time(old) - self._time(new)  # A sum of two times may overflow.
            back: i64 = self._option_at(rival, self._time(own) + distance, pool)
            self._send(rival, back if back >= 0 or self.queued > 2 else self._any_option(rival))
        return True

    def _shift_run(self, job: i64, option: i64) -> cython.bint:
        """Change a run of jobs of one of the job's resources, from its start to the option's.

        Either the job goes to the far end and the others close up, or the run is turned round, or
        all of it is shifted.
        """
        first: i64 = self.first_use[job]
        owner: i64 = self.resource[first + self._random(self.first_use[job + 1] - first)]
        now: i64 = self._time(self.option[job])
        low: i64 = min(now, self._time(option))
        high: i64 = max(now, self._time(option))
        use: i64 = self.head[owner] if owner >= 0 else -1
        begin: i64 = now
        end: i64 = now
        way: i64 = self._random(3)
        for _ in range(LONGEST_CHAIN):
            if use < 0:
                break
            other: i64 = self.job_of[use]
            start: i64 = self._time(self.option[other])
            if way == 2 or low <= start <= high:
                begin, end = min(begin, start), max(end, start + self.length[other])
                self.queue[self.queued], self.queued = other, self.queued + 1
            use = self.after[use]
        count: i64 = self.queued
        self.queued = 0
        if use >= 0 or not count:
            return False
        room: i64 = self.length[job] + self.rest[owner]
        for use in range(count):
            other = self.queue[use]
            start = self._time(self.option[other])
            if way == 0:
                start = begin + (end - start) - self.length[other]
            elif way == 2:
                start += self._time(option) - now
            elif other == job:
                start = end - self.length[job] if now == low else begin
            else:
                start += -room if now == low else room
            self._send(other, self._option_at(other, start, self.pool[self.option[other]]))
        return True

    def _exchange(self, job: i64, place: i64) -> cython.bint:
        """Give the place to another person, who may hand one of their own places back in return."""
        old: i64 = self.resource[place]
        low: i64 = self.low[place]
        if old < 0:
            return False
        new: i64 = self.candidates[low + self._random(self.high[place] - low)]
        at: i64 = self.moment[self.option[job]]
        if new == old or self.price[self.kind[job], new, at] < 0:
            return False
        use: i64 = self.head[new]
        swapped: i64 = -1
        skip: i64 = self._random(2 * self.tally[new, 0] + 2)
        # Swap with the new person's job at this time or, half the time, with any job of theirs.
        while use >= 0:
            other: i64 = self.job_of[use]
            if not skip or (self.room[new, at] <= 0 and self.holder[new, at] == other):
                swapped = use
                skip = -1
            use, skip = self.after[use], skip - 1
        self._send(job, self.option[job])
        self.resource[place] = new
        if swapped >= 0:
            other = self.job_of[swapped]
            if other == job or swapped < self.first_place[other]:
                return False
            self._send(other, self.option[other])
            for use in range(self.low[swapped], self.high[swapped]):
                if self.candidates[use] == old:
                    self.resource[swapped] = old
        return self._chain()

    def _staff(self, job: i64, option: i64, may_eject: cython.bint) -> cython.bint:
        """Keep each chosen person who can come then, and choose others for the rest."""
        at: i64 = self.moment[option]
        use: i64
        k: i64
        if self.first_place[job] == self.first_use[job + 1]:
            return True
        self.marks += 1
        for use in range(self.first_use[job] + 1, self.first_use[job + 1]):
            person: i64 = self.resource[use]
            if (
                use >= self.first_place[job]
                and person >= 0
                and (may_eject or self._trouble(job, person, at) > 1)
            ):
                least: i64 = FAR if may_eject else 2**20
                person = -1
                for k in range(self.low[use], self.high[use]):
                    trouble: i64 = self._trouble(job, self.candidates[k], at)
                    trouble = (
                        FAR
                        if trouble == FAR
                        else trouble * 2**19 + self._random(2**19 + 2**18 * (trouble == 0))
                    )
                    if trouble < least:
                        least, person = trouble, self.candidates[k]
                if person < 0:
                    return False
                self.resource[use] = person
            if person >= 0:
                self.busy_mark[person] = self.marks
        return True

    def _trouble(self, job: i64, person: i64, at: i64) -> i64:
        """Rate a person for the job: 0 if free next to another job, 1 if free, and else more."""
        if self.busy_mark[person] == self.marks or self.price[self.kind[job], person, at] < 0:
            return FAR
        if not self.is_free(job, person, at):
            return 2 + self.weight[self.holder[person, at]]
        if self.touch_mark[person] != self.move and self.tally[person, 0] >= self.limits[person, 0]:
            return 2
        after: i64 = min(self.until(job, person, at), len(self.moments) - 1)
        return self.room[person, max(at - 1, 0)] > 0 and self.room[person, after] > 0

    def _insert(self, job: i64) -> i64:
        """Give the job the option whose rivals weigh least, eject those, and return the effort."""
        first: i64 = self.first_option[job]
        count: i64 = self.first_option[job + 1] - first
        best: i64 = -1
        least: i64 = FAR
        k: i64
        self.weight[job] += 1
        self.lift(job)
        for k in range(min(count, 100)):
            option: i64 = first + (k if count <= 100 else self._random(count))
            if self._staff(job, option, True):
                trouble: i64 = self._rivals_weight(job, option) * 1024 + self._random(1024)
                if trouble < least:
                    least, best = trouble, option
        rival: i64 = BARRED
        if best >= 0 and self._staff(job, best, True):
            rival = self._rival(job, best, self.first_use[job + 1])
        while rival >= 0:
            self.lift(rival)
            rival = self._rival(job, best, self.first_use[job + 1])
        if rival == FREE:
            self.put(job, best)
        while not self.evaluate():  # Somebody is past a limit, so one of their jobs goes.
            use: i64 = self.head[self.broken]
            for _ in range(self._random(self.tally[self.broken, 0])):
                use = self.after[use]
            self.lift(self.job_of[use])
        self.keep()
        return 10 + min(count, 100) // 4 + self.jobs // 100

    def _rivals_weight(self, job: i64, option: i64) -> i64:
        at: i64 = self.moment[option]
        total: i64 = 0
        use: i64
        k: i64
        self.marks += 1
        for use in range(self.first_use[job], self.first_use[job + 1]):
            owner: i64 = self.pool[option] if use == self.first_use[job] else self.resource[use]
            for k in range(at, self.until(job, owner, at) if owner >= 0 else at):
                if self.room[owner, k] <= 0 and self.seen[self.holder[owner, k]] != self.marks:
                    self.seen[self.holder[owner, k]] = self.marks
                    total += self.weight[self.holder[owner, k]]
        for k in range(self.first_link[job], self.first_link[job + 1]):
            if self._linked_rival(job, option, k) >= 0:
                total += self.weight[self._linked_rival(job, option, k)]
        return total

    def _rival(self, job: i64, option: i64, uses_end: i64) -> i64:
        """Return a job that blocks the option by a link or by a use before `uses_end`, or FREE."""
        at: i64 = self.moment[option]
        use: i64
        k: i64
        for k in range(self.first_link[job], self.first_link[job + 1]):
            if self._linked_rival(job, option, k) >= 0:
                return self._linked_rival(job, option, k)
        for use in range(uses_end - 1, self.first_use[job] - 1, -1):
            owner: i64 = self.pool[option] if use == self.first_use[job] else self.resource[use]
            for k in range(at, self.until(job, owner, at) if owner >= 0 else at):
                if self.room[owner, k] <= 0:
                    return self._holder(owner, k)
        return FREE

    def _linked_rival(self, job: i64, option: i64, link: i64) -> i64:
        other: i64 = max(self.linked[link], ~self.linked[link])
        if self.option[other] < 0:
            return FREE
        lead: i64 = self._time(option) - self._time(self.option[other])
        fits: cython.bint = (
            lead >= self.length[other] if self.linked[link] >= 0 else -lead >= self.length[job]
        )
        return FREE if fits else other

    def _holder(self, owner: i64, moment: i64) -> i64:
        """Return a job that holds a full resource at the moment: a random one, if several do."""
        if self.capacity[owner, moment] <= 1:
            return self.holder[owner, moment] if self.capacity[owner, moment] else BARRED
        job: i64 = self._random(self.jobs)
        use: i64
        for _ in range(self.jobs):
            job = job + 1 if job + 1 < self.jobs else 0
            at: i64 = self.moment[self.option[job]] if self.option[job] >= 0 else FAR
            if at <= moment < self.until(job, owner, at):
                for use in range(self.first_use[job], self.first_use[job + 1]):
                    if self.resource[use] == owner:
                        return job
        return BARRED

    def _send(self, job: i64, option: i64) -> cython.void:
        self.lift(job)
        self.queue[self.queued], self.target[job] = job, option
        self.queued += 1

    def _time(self, option: i64) -> i64:
        return self.moments[self.moment[option]]

    def _any_option(self, job: i64) -> i64:
        first: i64 = self.first_option[job]
        return first + self._random(self.first_option[job + 1] - first)

    def _option_at(self, job: i64, time: i64, pool: i64) -> i64:
        """Return the job's option at this time, preferably on this pool, or -1 if it has none."""
        low: i64 = self.first_option[job]
        high: i64 = self.first_option[job + 1]
        while low < high:
            middle: i64 = (low + high) // 2
            if self._time(middle) < time or (
                self._time(middle) == time and self.pool[middle] < pool
            ):
                low = middle + 1
            else:
                high = middle
        if low < self.first_option[job + 1] and self._time(low) == time:
            return low
        return low - 1 if low > self.first_option[job] and self._time(low - 1) == time else -1
