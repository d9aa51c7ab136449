"""Simulated annealing over moves that keep every rule, and an ejection search for a first plan.

Every move is a chain. Some jobs are sent to new options. Each job that is then in the way goes the
same distance in the other direction, and so on. For jobs of one slot that is a shift, a swap or a
Kempe chain. A job keeps its chosen people where it can, and else gets others.
"""

import cython
import numpy as np
from cython import longlong as i64
from cython.cimports.libc.math import exp
from cython.cimports.slotfit.kernels.local_search.state import State

from slotfit.kernels import Ints

FREE = cython.declare(i64, -1)
BARRED = cython.declare(i64, -2)
LONGEST_CHAIN = cython.declare(i64, 60)
FAR = cython.declare(i64, 2**62)


@cython.final
@cython.cclass
class LocalSearch:
    state: State
    seed: cython.ulonglong
    jobs: i64
    queue: i64[::1]
    target: i64[::1]  # The option that a job in the queue is sent to.
    queued: i64
    busy_mark: i64[::1]  # Who is in the job that is being staffed.
    seen: i64[::1]
    marks: i64
    weight: i64[::1]  # How often each job has been left without a place.
    best_option: i64[::1]
    best_resource: i64[::1]
    best: i64
    rise: cython.double  # A small step for the worse, in which temperatures count.

    def __init__(self, state: State, option: i64[::1], seed: i64) -> None:
        """Start from these options, as far as they fit together. -1 leaves a job out."""
        self.state, self.seed, self.jobs, self.marks, self.rise = state, seed, len(option), 0, 0
        self.queue, self.target, self.seen = np.zeros((3, self.jobs), np.int64)
        self.busy_mark, self.weight = (
            np.zeros(len(state.head), np.int64),
            np.ones(self.jobs, np.int64),
        )
        job: i64
        for job in range(self.jobs):
            if option[job] >= 0 and self._rival(job, option[job], state.first_use[job + 1]) == FREE:
                state.lift(job)
                state.put(job, option[job])
        state.evaluate()
        state.keep()
        self.best_option, self.best_resource = np.array(state.option), np.array(state.resource)
        self.best = state.score[state.levels - 1]

    def result(self) -> tuple[int, Ints, Ints]:
        """The best value so far, with its options and its resources."""
        return self.best, np.array(self.best_option), np.array(self.best_resource)

    def anneal(self, steps: i64, temperature: cython.double, enough: i64) -> None:
        """Lower the last objective, and let none before it rise. It stops at `enough`.

        A first call at a temperature of 0 measures how large the steps are.
        """
        state: State = self.state
        last: i64 = state.levels - 1
        level: i64
        rises: i64 = 0
        with cython.nogil:
            while steps > 0 and self.best > enough:
                is_kept: cython.bint = self._move(self._pick(last)) and state.evaluate()
                steps -= 1 + state.changes
                for level in range(last):
                    is_kept &= state.score[level] <= state.old_score[level]
                rise: cython.double = state.score[last] - state.old_score[last]
                if state.scatter:
                    rise = state.scatter - state.old_scatter
                if is_kept and rise > 0:
                    if state.scatter:
                        self.rise = 0.3
                    elif not temperature:  # A running estimate of a low quantile of the rises.
                        rises += 1
                        self.rise = (
                            self.rise * (1.09 if rise > self.rise else 0.5) if rises > 1 else rise
                        )
                    is_kept = temperature > 0 and self._random(2**30) < 2**30 * exp(
                        -rise / temperature / self.rise
                    )
                if not is_kept:
                    state.undo()
                    continue
                state.keep()
                if state.score[last] < self.best:
                    self._record(state.score[last])

    def fill(self, steps: i64) -> None:
        """Place the jobs that are left out. Each ejects those that were least often so."""
        state: State = self.state
        job: i64
        with cython.nogil:
            while steps > 0:
                missing: i64 = 0
                for job in range(self.jobs):
                    if state.option[job] < 0:
                        self.queue[missing], missing = job, missing + 1
                if missing < self.best or not self.marks:
                    self._record(missing)
                if not missing:
                    break
                steps -= self._insert(self.queue[self._random(missing)])
                for _ in range(4):  # Stir the others, so that the same ejections do not recur.
                    if not (self._move(self._random(self.jobs)) and state.evaluate()):
                        state.undo()
                    state.keep()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _record(self, value: i64) -> cython.void:
        self.best, self.marks = value, self.marks + 1
        self.best_option[:], self.best_resource[:] = self.state.option, self.state.resource

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _random(self, below: i64) -> i64:
        self.seed = self.seed * cython.cast(cython.ulonglong, 6364136223846793005) + 1
        return cython.cast(i64, self.seed >> 33) * below >> 31

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pick(self, level: i64) -> i64:
        """A random job, but rather one of an owner who adds to the objective."""
        job: i64 = 0
        use: i64
        for _ in range(8):
            job = self._random(self.jobs)
            for use in range(self.state.first_use[job], self.state.first_use[job + 1]):
                if self.state.resource[use] >= 0 and self.state.value(
                    level, self.state.resource[use]
                ):
                    return job
        return job

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _move(self, job: i64) -> cython.bint:
        """Whether a random move of the job could be carried out."""
        if self.state.option[job] < 0:
            return False
        self.queued = 0
        places: i64 = self.state.first_use[job + 1] - self.state.first_place[job]
        option: i64 = self._any_option(job)
        if places and (option == self.state.option[job] or self._random(2)):
            return self._exchange(job, self.state.first_place[job] + self._random(places))
        if self._random(4) or not self._shift_run(job, option):
            self._send(job, option)
        return self._chain()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _chain(self) -> cython.bint:
        done: i64 = 0
        while done < self.queued:
            job: i64 = self.queue[done]
            old: i64 = self.state.old_option[job]
            new: i64 = self.target[job]
            if new < 0:
                return False
            rival: i64 = self._rival(job, new, self.state.first_place[job])
            if rival == FREE:
                if not self._staff(job, new, False):
                    return False
                self.state.put(job, new)
                done += 1
                continue
            if (
                rival == BARRED
                or self.state.job_mark[rival] == self.state.move
                or self.queued > LONGEST_CHAIN
            ):
                return False
            own: i64 = self.state.option[rival]
            pool: i64 = self.state.pool[
                old if self.state.pool[own] == self.state.pool[new] else own
            ]
            back: i64 = self._option_at(
                rival, self._time(own) + self._time(old) - self._time(new), pool
            )
            self._send(rival, back if back >= 0 or self.queued > 2 else self._any_option(rival))
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _shift_run(self, job: i64, option: i64) -> cython.bint:
        """Change a run of jobs of one of the job's resources, from its start to the option's.

        Either the job goes to the far end and the others close up, or the run is turned round, or
        all of it is shifted.
        """
        first: i64 = self.state.first_use[job]
        owner: i64 = self.state.resource[
            first + self._random(self.state.first_use[job + 1] - first)
        ]
        now: i64 = self._time(self.state.option[job])
        low: i64 = min(now, self._time(option))
        high: i64 = max(now, self._time(option))
        use: i64 = self.state.head[owner] if owner >= 0 else -1
        begin: i64 = now
        end: i64 = now
        way: i64 = self._random(3)
        for _ in range(LONGEST_CHAIN):
            if use < 0:
                break
            other: i64 = self.state.job_of[use]
            start: i64 = self._time(self.state.option[other])
            if way == 2 or low <= start <= high:
                begin, end = min(begin, start), max(end, start + self.state.length[other])
                self.queue[self.queued], self.queued = other, self.queued + 1
            use = self.state.after[use]
        count: i64 = self.queued
        self.queued = 0
        if use >= 0 or not count:
            return False
        room: i64 = self.state.length[job] + self.state.rest[owner]
        for use in range(count):
            other = self.queue[use]
            start = self._time(self.state.option[other])
            if way == 0:
                start = begin + end - start - self.state.length[other]
            elif way == 2:
                start += self._time(option) - now
            elif other == job:
                start = end - self.state.length[job] if now == low else begin
            else:
                start += -room if now == low else room
            self._send(
                other, self._option_at(other, start, self.state.pool[self.state.option[other]])
            )
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _exchange(self, job: i64, place: i64) -> cython.bint:
        """Give the place to another person, and perhaps one of theirs to the one who had it."""
        old: i64 = self.state.resource[place]
        low: i64 = self.state.low[place]
        if old < 0:
            return False
        new: i64 = self.state.candidates[low + self._random(self.state.high[place] - low)]
        at: i64 = self.state.moment[self.state.option[job]]
        if new == old or self.state.price[self.state.kind[job], new, at] < 0:
            return False
        use: i64 = self.state.head[new]
        swapped: i64 = -1
        skip: i64 = self._random(2 * self.state.tally[new, 0] + 2)
        while use >= 0:  # Their job at this time if they have one, or half the time a random one.
            other: i64 = self.state.job_of[use]
            if not skip or (self.state.room[new, at] <= 0 and self.state.holder[new, at] == other):
                swapped = use
                skip = -1
            use, skip = self.state.after[use], skip - 1
        self._send(job, self.state.option[job])
        self.state.resource[place] = new
        if swapped >= 0:
            other = self.state.job_of[swapped]
            if other == job or swapped < self.state.first_place[other]:
                return False
            self._send(other, self.state.option[other])
            for use in range(self.state.low[swapped], self.state.high[swapped]):
                if self.state.candidates[use] == old:
                    self.state.resource[swapped] = old
        return self._chain()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _staff(self, job: i64, option: i64, may_eject: cython.bint) -> cython.bint:
        """Keep each chosen person who can come then, and choose others for the rest."""
        at: i64 = self.state.moment[option]
        use: i64
        k: i64
        if self.state.first_place[job] == self.state.first_use[job + 1]:
            return True
        self.marks += 1
        for use in range(self.state.first_use[job] + 1, self.state.first_use[job + 1]):
            person: i64 = self.state.resource[use]
            if (
                use >= self.state.first_place[job]
                and person >= 0
                and (may_eject or self._trouble(job, person, at) > 1)
            ):
                least: i64 = FAR if may_eject else 2**20
                person = -1
                for k in range(self.state.low[use], self.state.high[use]):
                    trouble: i64 = self._trouble(job, self.state.candidates[k], at)
                    trouble = (
                        FAR
                        if trouble == FAR
                        else trouble * 2**19 + self._random(2**19 + 2**18 * (trouble == 0))
                    )
                    if trouble < least:
                        least, person = trouble, self.state.candidates[k]
                if person < 0:
                    return False
                self.state.resource[use] = person
            if person >= 0:
                self.busy_mark[person] = self.marks
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _trouble(self, job: i64, person: i64, at: i64) -> i64:
        """0 if free and with a job just before or after; 1 if free; more if busy or at a limit."""
        if (
            self.busy_mark[person] == self.marks
            or self.state.price[self.state.kind[job], person, at] < 0
        ):
            return FAR
        if not self.state.is_free(job, person, at):
            return 2 + self.weight[self.state.holder[person, at]]
        if (
            self.state.touch_mark[person] != self.state.move
            and self.state.tally[person, 0] >= self.state.limits[person, 0]
        ):
            return 2
        after: i64 = min(self.state.until(job, person, at), len(self.state.moments) - 1)
        return self.state.room[person, max(at - 1, 0)] > 0 and self.state.room[person, after] > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _insert(self, job: i64) -> i64:
        """Give the job the option whose rivals weigh least, and eject them. Returns the effort."""
        first: i64 = self.state.first_option[job]
        count: i64 = self.state.first_option[job + 1] - first
        best: i64 = -1
        least: i64 = FAR
        k: i64
        self.weight[job] += 1
        self.state.lift(job)
        for k in range(min(count, 100)):
            option: i64 = first + (k if count <= 100 else self._random(count))
            if self._staff(job, option, True):
                trouble: i64 = self._rivals_weight(job, option) * 1024 + self._random(1024)
                if trouble < least:
                    least, best = trouble, option
        rival: i64 = BARRED
        if best >= 0 and self._staff(job, best, True):
            rival = self._rival(job, best, self.state.first_use[job + 1])
        while rival >= 0:
            self.state.lift(rival)
            rival = self._rival(job, best, self.state.first_use[job + 1])
        if rival == FREE:
            self.state.put(job, best)
        while not self.state.evaluate():  # Somebody is past a limit, so one of their jobs goes.
            use: i64 = self.state.head[self.state.broken]
            for _ in range(self._random(self.state.tally[self.state.broken, 0])):
                use = self.state.after[use]
            self.state.lift(self.state.job_of[use])
        self.state.keep()
        return 10 + min(count, 100) // 4 + self.jobs // 100

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _rivals_weight(self, job: i64, option: i64) -> i64:
        at: i64 = self.state.moment[option]
        total: i64 = 0
        use: i64
        k: i64
        self.marks += 1
        for use in range(self.state.first_use[job], self.state.first_use[job + 1]):
            owner: i64 = (
                self.state.pool[option]
                if use == self.state.first_use[job]
                else self.state.resource[use]
            )
            for k in range(at, self.state.until(job, owner, at) if owner >= 0 else at):
                if (
                    self.state.room[owner, k] <= 0
                    and self.seen[self.state.holder[owner, k]] != self.marks
                ):
                    self.seen[self.state.holder[owner, k]] = self.marks
                    total += self.weight[self.state.holder[owner, k]]
        for k in range(self.state.first_link[job], self.state.first_link[job + 1]):
            if self._linked_rival(job, option, k) >= 0:
                total += self.weight[self._linked_rival(job, option, k)]
        return total

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _rival(self, job: i64, option: i64, uses_end: i64) -> i64:
        """A job that is in the way of the option, by a link or by one of the job's first uses."""
        at: i64 = self.state.moment[option]
        use: i64
        k: i64
        for k in range(self.state.first_link[job], self.state.first_link[job + 1]):
            if self._linked_rival(job, option, k) >= 0:
                return self._linked_rival(job, option, k)
        for use in range(uses_end - 1, self.state.first_use[job] - 1, -1):
            owner: i64 = (
                self.state.pool[option]
                if use == self.state.first_use[job]
                else self.state.resource[use]
            )
            for k in range(at, self.state.until(job, owner, at) if owner >= 0 else at):
                if self.state.room[owner, k] <= 0:
                    return self._holder(owner, k)
        return FREE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _linked_rival(self, job: i64, option: i64, link: i64) -> i64:
        other: i64 = max(self.state.linked[link], ~self.state.linked[link])
        if self.state.option[other] < 0:
            return FREE
        lead: i64 = self._time(option) - self._time(self.state.option[other])
        fits: cython.bint = (
            lead >= self.state.length[other]
            if self.state.linked[link] >= 0
            else -lead >= self.state.length[job]
        )
        return FREE if fits else other

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _holder(self, owner: i64, moment: i64) -> i64:
        """A job that holds a resource at a moment when it is full: a random one, if several do."""
        if self.state.capacity[owner, moment] <= 1:
            return (
                self.state.holder[owner, moment] if self.state.capacity[owner, moment] else BARRED
            )
        job: i64 = self._random(self.jobs)
        use: i64
        for _ in range(self.jobs):
            job = job + 1 if job + 1 < self.jobs else 0
            at: i64 = (
                self.state.moment[self.state.option[job]] if self.state.option[job] >= 0 else FAR
            )
            if at <= moment < self.state.until(job, owner, at):
                for use in range(self.state.first_use[job], self.state.first_use[job + 1]):
                    if self.state.resource[use] == owner:
                        return job
        return BARRED

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _send(self, job: i64, option: i64) -> cython.void:
        self.state.lift(job)
        self.queue[self.queued], self.target[job] = job, option
        self.queued += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _time(self, option: i64) -> i64:
        return self.state.moments[self.state.moment[option]]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _any_option(self, job: i64) -> i64:
        first: i64 = self.state.first_option[job]
        return first + self._random(self.state.first_option[job + 1] - first)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _option_at(self, job: i64, time: i64, pool: i64) -> i64:
        """The job's option at this time, on this pool if it can be; or -1."""
        low: i64 = self.state.first_option[job]
        high: i64 = self.state.first_option[job + 1]
        while low < high:
            middle: i64 = (low + high) // 2
            if self._time(middle) < time or (
                self._time(middle) == time and self.state.pool[middle] < pool
            ):
                low = middle + 1
            else:
                high = middle
        if low < self.state.first_option[job + 1] and self._time(low) == time:
            return low
        return low - 1 if low > self.state.first_option[job] and self._time(low - 1) == time else -1
