"""A maximum matching of jobs to slots, where each job has a few ranges of slots.

Place greedily, then look for augmenting paths: a job without a slot takes another's, which takes a
third's, and so on to a free one. A phase searches breadth first from all such jobs at once. It
looks at a slot once and skips it from then on, so it costs O(jobs + ranges + slots), however wide
the ranges are. A phase that finds no path has seen exactly the jobs that are too many for the
slots they reach. There are at most n phases, and usually a few.

A job whose person is already in a slot can only replace that job, its *rival*. This is
the flow job -> (person, slot) -> slot, without listing the middle layer.
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64
from cython import ulonglong as u64
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.slotfit.kernels.bitset import Bitset
from cython.cimports.slotfit.kernels.intrinsics import lowest_bit, prefetch
from cython.cimports.slotfit.kernels.matching.assignment import Assignment

from slotfit.kernels import Ints, Rows

AHEAD = cython.declare(i64, 12)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _absent(among: Bitset, low: i64, high: i64) -> i64:
    """Return the first number in [low, high) that is not in the set, or else `high` or more."""
    rest: u64 = ~among.words[low >> 6] >> (low & 63)
    if rest:  # Most ranges need only this one word.
        return low + lowest_bit(rest)
    return high if high <= (low | 63) + 1 else among.next_absent(low)


class MaximumMatching:
    """Job j may take the slots from low[k] up to high[k], for k from first[j] up to first[j+1]."""

    def __init__(self, first: Rows, low: Rows, high: Rows, room: Rows, person: Rows | None) -> None:
        jobs = len(first) - 1
        self.first, self.low, self.high = first, low, high
        self.assignment, self.seen = Assignment(jobs, room, person), Bitset(len(room))
        self.root = np.full(jobs, -1, np.int32)  # The unplaced job whose search reached each job.
        self.parent = np.empty(jobs, np.int32)  # The job that would take each job's place.
        self.former = np.full(jobs, -1, np.int32)  # The slot from which each job was taken out.
        self.queue, self.seen_slots = np.empty(jobs, np.int32), np.empty(len(room), np.int32)
        self.depth = np.empty(len(room), np.int32)  # How many moves each slot is from a root.
        # A job's hop, less `epoch`, is the next slot in which its person may be free. Raising
        # `epoch` makes every hop stale. `work` counts the jobs that the phases have queued.
        self.hop = np.zeros(jobs, np.int64)
        self.queued = self.seen_count = self.epoch = self.work = 0

    def slots(self) -> Rows:
        """Return each job's slot, or -1 for a job that has none."""
        return np.array(self.assignment.slot)

    def reached(self) -> tuple[Rows, Rows]:
        """Return the jobs and the slots that failed searches have seen."""
        return np.array(self.queue[: self.queued]), np.array(self.seen_slots[: self.seen_count])

    def forget(self) -> None:
        self._unmark(0, 0)

    def remove(self, jobs: i32[::1]) -> None:
        i: i64
        self._unmark(0, 0)
        for i in range(len(jobs)):
            self._take_out(jobs[i])

    def place_greedily(self, order: i32[::1], times: Ints | None) -> None:
        """Give each job in turn its earliest free slot, or without `times` its lowest."""
        in_order: cython.bint = times is None
        time: i64[::1] = times
        i: i64
        k: i64
        with cython.nogil:
            for i in range(len(order)):
                if i + 2 * AHEAD < len(order):
                    self._expect(order[i + AHEAD], order[i + 2 * AHEAD])
                job: i64 = order[i]
                best: i64 = -1
                for k in range(self.first[job], self.first[job + 1]):
                    low: i64 = self.low[k]
                    if best < 0 or (low < best if in_order else time[low] < time[best]):
                        slot: i64 = self._next(self.assignment.full, job, low, self.high[k])
                        if slot < self.high[k] and (
                            best < 0 or (slot < best if in_order else time[slot] < time[best])
                        ):
                            best = slot
                if best >= 0:
                    self.assignment.assign(job, best)
                    if self.assignment.has_people:
                        self._mark(job, -1)
            self._unmark(0, 0)

    def grow(self, jobs: Rows, ends: Ints) -> None:
        """Place as many of `jobs` as can be, those of earlier batches first. No other job is lost.

        The sets that fit form a matroid, so batches by falling weight give a heaviest one.
        """
        batch = np.repeat(np.arange(len(ends), dtype=np.int32), np.diff(ends, prepend=0))
        self._grow(jobs.copy(), batch, 0, len(jobs))

    def _grow(self, jobs: i32[::1], batch: i32[::1], begin: i64, end: i64) -> cython.void:
        """Try all jobs at once, then recurse on each half of those that compete for slots.

        The halves search apart from each other, so this costs about log n matchings in all.
        """
        i: i64
        queued: i64 = self.queued
        seen_count: i64 = self.seen_count
        for i in range(begin, end):
            self._put_back(jobs[i])
        found: cython.bint = True
        self.work = 0
        while found:
            PyErr_CheckSignals()
            with cython.nogil:
                if self.work < len(self.depth) or not self._sweep(jobs, begin, end):
                    found = self._phase(jobs, begin, end)
        if self.queued == queued or batch[begin] == batch[end - 1]:
            return
        crowded: i64 = begin
        for i in range(begin, end):
            if self.root[jobs[i]] >= 0:
                self._take_out(jobs[i])
                jobs[crowded], batch[crowded] = jobs[i], batch[i]
                crowded += 1
        self._unmark(queued, seen_count)
        # While the heavier halves fit, the rest is still too many, and need not be tried whole.
        while self.queued == queued and batch[begin] != batch[crowded - 1]:
            self._grow(jobs, batch, begin, (begin + crowded) // 2)
            begin = (begin + crowded) // 2
        self._grow(jobs, batch, begin, crowded)

    def _take_out(self, job: i64) -> cython.void:
        self.former[job] = self.assignment.slot[job]
        self.assignment.unassign(job)

    def _put_back(self, job: i64) -> cython.void:
        """Give the job its former slot again if that is free, which saves most searches."""
        slot: i64 = self.former[job]
        self.former[job] = -1
        if slot >= 0 and self.assignment.room[slot] and self.assignment.rival(job, slot) < 0:
            self.assignment.assign(job, slot)

    def _expect(self, soon: i64, later: i64) -> cython.void:
        """Prefetch the data of two later jobs, since jobs are visited in no order of memory."""
        prefetch(cython.address(self.first[later]))
        self.assignment.expect(soon)
        if self.first[soon] < self.first[soon + 1]:
            prefetch(cython.address(self.low[self.first[soon]]))
            prefetch(cython.address(self.high[self.first[soon]]))
            prefetch(cython.address(self.low[self.first[soon + 1] - 1]))
            prefetch(cython.address(self.high[self.first[soon + 1] - 1]))

    def _phase(self, jobs: i32[::1], begin: i64, end: i64) -> cython.bint:
        """Search from all unplaced jobs, and return whether any augmenting path was found.

        If none was, the jobs and slots that were seen lead nowhere, so they stay marked.
        """
        queued: i64 = self.queued
        seen_count: i64 = self.seen_count
        self._mark_roots(jobs, begin, end)
        found: cython.bint = False
        i: i64 = queued
        while i < self.queued:
            if i + 2 * AHEAD < self.queued:
                self._expect(self.queue[i + AHEAD], self.queue[i + 2 * AHEAD])
            job: i64 = self.queue[i]
            if self.assignment.slot[self.root[job]] < 0:
                slot: i64 = self._free_slot(job)
                if slot >= 0:
                    self._shift(job, slot)
                    found = True
            i += 1
        if found:
            self.work += self.queued - queued
            self._unmark(queued, seen_count)
        return found

    def _sweep(self, jobs: i32[::1], begin: i64, end: i64) -> cython.bint:
        """Move all free slots towards the roots at once. Return whether a root got one.

        Far from the roots, the few trees that are left hold all the slots, so a phase finds few
        paths. Here the search goes on to its end, and then each job, the deepest first, takes a
        free slot that is deeper than its own.
        """
        i: i64
        k: i64
        queued: i64 = self.queued
        seen_count: i64 = self.seen_count
        self._mark_roots(jobs, begin, end)
        i = queued
        while i < self.queued:
            if i + 2 * AHEAD < self.queued:
                self._expect(self.queue[i + AHEAD], self.queue[i + 2 * AHEAD])
            job: i64 = self.queue[i]
            for k in range(self.first[job], self.first[job + 1]):
                slot: i64 = _absent(self.seen, self.low[k], self.high[k])
                while slot < self.high[k]:
                    self.depth[slot] = self._depth_of(job) + 1
                    self._see(slot, job)
                    slot = _absent(self.seen, slot + 1, self.high[k])
            i += 1
        found: cython.bint = False
        for i in range(self.queued - 1, queued - 1, -1):
            if i >= 2 * AHEAD:
                self._expect(self.queue[i - AHEAD], self.queue[i - 2 * AHEAD])
            job = self.queue[i]
            for k in range(self.first[job], self.first[job + 1]):
                slot = _absent(self.assignment.full, self.low[k], self.high[k])
                if (
                    slot < self.high[k]
                    and self.depth[slot] > self._depth_of(job)
                    and self.assignment.rival(job, slot) < 0
                ):
                    found |= self.assignment.slot[job] < 0
                    self.assignment.unassign(job)
                    self.assignment.assign(job, slot)
                    break
        self._unmark(queued, seen_count)
        if not found:
            self.work = 0
        return found

    def _depth_of(self, job: i64) -> i64:
        return 0 if self.assignment.slot[job] < 0 else self.depth[self.assignment.slot[job]]

    def _mark_roots(self, jobs: i32[::1], begin: i64, end: i64) -> cython.void:
        i: i64
        for i in range(begin, end):
            if self.assignment.slot[jobs[i]] < 0:
                self._mark(jobs[i], -1)

    def _see(self, slot: i64, parent: i64) -> cython.void:
        """Skip the slot from now on, and queue the jobs in it."""
        self.seen.add(slot)
        self.seen_slots[self.seen_count] = slot
        self.seen_count += 1
        job: i64 = self.assignment.first_in[slot]
        while job >= 0:
            self._mark(job, parent)
            job = self.assignment.next_in[job]

    def _free_slot(self, job: i64) -> i64:
        """Return a slot with room for the job, or else queue the jobs in its way and return -1."""
        k: i64
        for k in range(self.first[job], self.first[job + 1]):
            slot: i64 = _absent(self.assignment.full, self.low[k], self.high[k])
            if slot < self.high[k] and self.assignment.rival(job, slot) < 0:
                return slot
        for k in range(self.first[job], self.first[job + 1]):
            slot = self._next(self.seen, job, self.low[k], self.high[k])
            while slot < self.high[k]:
                other: i64 = self.assignment.rival(job, slot)
                if other >= 0:
                    self._mark(other, job)
                elif self.assignment.room[slot]:
                    return slot
                else:
                    self._see(slot, job)
                slot = self._next(self.seen, job, slot + 1, self.high[k])
        return -1

    def _next(self, skipped: Bitset, job: i64, slot: i64, high: i64) -> i64:
        """Return the first slot from `slot` on that is not skipped or held by a marked rival."""
        slot = _absent(skipped, slot, high)
        if not self.assignment.has_people:
            return slot
        passed: i64 = slot
        while slot < high:
            other: i64 = self.assignment.rival(job, slot)
            if other < 0 or self.root[other] < 0:
                break
            slot = skipped.next_absent(max(slot + 1, self.hop[other] - self.epoch))
        while passed < slot:  # Let the rivals that were passed hop straight to this slot.
            other = self.assignment.rival(job, passed)
            passed = skipped.next_absent(max(passed + 1, self.hop[other] - self.epoch))
            self.hop[other] = slot + self.epoch
        return slot

    def _shift(self, job: i64, slot: i64) -> cython.void:
        """Move the job to the slot, its parent to where it was, and so on back to the root."""
        while job >= 0:
            vacated: i64 = self.assignment.slot[job]
            self.assignment.unassign(job)
            self.assignment.assign(job, slot)
            job, slot = self.parent[job], vacated

    def _mark(self, job: i64, parent: i64) -> cython.void:
        if self.root[job] < 0:
            self.root[job] = job if parent < 0 else self.root[parent]
            self.parent[job] = parent
            self.queue[self.queued] = job
            self.queued += 1

    def _unmark(self, queued: i64, seen_count: i64) -> cython.void:
        i: i64
        for i in range(queued, self.queued):
            self.root[self.queue[i]] = -1
        for i in range(seen_count, self.seen_count):
            self.seen.discard(self.seen_slots[i])
        self.queued, self.seen_count = queued, seen_count
        self.epoch += len(self.seen_slots) + 1
