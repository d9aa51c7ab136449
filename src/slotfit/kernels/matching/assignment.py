"""Who is in which slot: the state that the matching and the cheapest assignment both change.

A slot holds as many jobs as it has room, and of the jobs that need the same person at most one.
The pairs of a person and a slot are never listed; those in use are found by hashing.
"""

import cython
import numpy as np
from cython import longlong as i64
from cython import ulonglong as u64
from cython.cimports.slotfit.kernels.bitset import Bitset
from cython.cimports.slotfit.kernels.intrinsics import prefetch

from slotfit.kernels import Rows


class Assignment:
    """Slots that start out empty. Every change and look-up takes O(1)."""

    def __init__(self, jobs: int, room: Rows, person: Rows | None) -> None:
        """Take each slot's room, which is at least 1, and each job's person or -1."""
        self.slot = np.full(jobs, -1, np.int32)
        self.room, self.full = room.copy(), Bitset(len(room))
        self.first_in = np.full(len(room), -1, np.int32)
        # A slot's jobs form a linked list. A lone job keeps -1 as both links, to spare the cache.
        self.next_in, self.previous_in = np.full((2, jobs), -1, np.int32)
        self.has_people = person is not None
        if person is not None:
            self.person, self.next_in_bucket = person, np.empty(jobs, np.int32)
            self.bucket = np.full(2 << jobs.bit_length(), -1, np.int32)

    def expect(self, job: i64) -> cython.void:
        """Prefetch the memory that assigning this job will write to."""
        prefetch(cython.address(self.slot[job]))
        if self.has_people:
            prefetch(cython.address(self.person[job]))
            prefetch(cython.address(self.next_in_bucket[job]))

    def assign(self, job: i64, slot: i64) -> cython.void:
        self.slot[job] = slot
        following: i64 = self.first_in[slot]
        self.first_in[slot] = job
        if following >= 0:
            self.next_in[job], self.previous_in[following] = following, job
        self.room[slot] -= 1
        if not self.room[slot]:
            self.full.add(slot)
        if self.needs_person(job):
            bucket: i64 = self._hash(job, slot)
            self.next_in_bucket[job] = self.bucket[bucket]
            self.bucket[bucket] = job

    def unassign(self, job: i64) -> cython.void:
        slot: i64 = self.slot[job]
        if slot < 0:
            return
        self.slot[job] = -1
        previous: i64 = self.previous_in[job]
        following: i64 = self.next_in[job]
        self.previous_in[job] = self.next_in[job] = -1
        if previous >= 0:
            self.next_in[previous] = following
        else:
            self.first_in[slot] = following
        if following >= 0:
            self.previous_in[following] = previous
        self.room[slot] += 1
        self.full.discard(slot)
        if self.needs_person(job):
            link: cython.p_int = cython.address(self.bucket[self._hash(job, slot)])
            while link[0] != job:
                link = cython.address(self.next_in_bucket[link[0]])
            link[0] = self.next_in_bucket[job]

    def needs_person(self, job: i64) -> cython.bint:
        return self.has_people and self.person[job] >= 0

    def rival(self, job: i64, slot: i64) -> i64:
        """Return the job that has this job's person in the slot, or -1."""
        if not self.needs_person(job):
            return -1
        other: i64 = self.bucket[self._hash(job, slot)]
        while other >= 0 and (self.slot[other] != slot or self.person[other] != self.person[job]):
            other = self.next_in_bucket[other]
        return other

    def _hash(self, job: i64, slot: i64) -> i64:
        # Neighbouring slots of one person share a line of the cache.
        scattered: u64 = cython.cast(u64, self.person[job]) * cython.cast(u64, 0x9E3779B1)
        return (scattered + cython.cast(u64, slot)) & (self.bucket.shape[0] - 1)
