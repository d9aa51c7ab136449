"""The cheapest assignment of jobs to slots, by shortest augmenting paths (the Hungarian method).

Every full slot has a price, and every placed job is in the slot where its cost plus the price is
least; that is its dual value. To add a job, Dijkstra's algorithm finds the chain of moves to a free
slot that costs least at these prices. Raising the prices along the way keeps the rule true, and in
the end they prove that no assignment is cheaper.

Within a range, cost grows with the distance from the job's target. So a range is read outwards
from there, and only while it could beat the best free slot so far. Memory is O(jobs + ranges +
slots). Time follows how far jobs are pushed: O(n) searches, each at worst over all pairs.
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.slotfit.kernels.bitset import Bitset
from cython.cimports.slotfit.kernels.matching.assignment import Assignment
from cython.cimports.slotfit.kernels.matching.frontier import Frontier

from slotfit.kernels import Ints, Rows

FAR = cython.declare(i64, 2**62)


class Cheapest:
    """In its range k, job j pays base[k] + slope[j] * |time[slot] - target[j]| for a slot.

    `middle[k]` is the first slot of the range that is not before the target. A job may instead be
    left out for `penalty[j]`, unless that is negative. All sums must stay below 2^61.
    """

    def __init__(
        self,
        ranges: tuple[Rows, Rows, Rows, Rows, Ints],
        jobs: tuple[Ints, Ints, Ints],
        time: Ints,
        room: Rows,
        person: Rows | None,
    ) -> None:
        self.first, self.low, self.middle, self.high, self.base = ranges
        self.slope, self.target, self.penalty = jobs
        self.time, self.slots = time, len(room)
        self.assignment = Assignment(len(self.slope), room, person)
        self.paid = np.zeros(len(self.slope), np.int64)
        # The nodes of a search are the slots, and then the jobs. A job's price is its dual value.
        nodes = len(room) + len(self.slope)
        self.price, self.distance = np.zeros(nodes, np.int64), np.full(nodes, FAR, np.int64)
        # A node's parent is the job that would take its place, and pay what is `asked` there.
        self.parent, self.asked = np.empty(nodes, np.int32), np.empty(nodes, np.int64)
        self.queue, self.queued = np.empty(nodes, np.int32), 0
        # `mirrored` holds the settled nodes in reverse, so that a search can skip to the left.
        self.settled, self.mirrored, self.frontier = Bitset(nodes), Bitset(nodes), Frontier(nodes)

    def start_with(self, jobs: i32[::1], slot: i32[::1], paid: i64[::1], price: i64[::1]) -> None:
        """Place some jobs, and price their slots. Each must be where cost plus price is least."""
        i: i64
        for i in range(len(jobs)):
            self.assignment.assign(jobs[i], slot[i])
            self.paid[jobs[i]], self.price[slot[i]] = paid[i], price[i]
            self.price[self.slots + jobs[i]] = paid[i] + price[i]

    def place(self, order: i32[::1]) -> tuple[Rows, Ints, Ints]:
        """Add these jobs, which must fit. Return each job's slot or -1, and two sets of prices.

        The first set has each slot's price. The second has what each job's person costs on top.
        """
        i: i64
        for i in range(len(order)):
            if self.assignment.slot[order[i]] >= 0:
                continue
            PyErr_CheckSignals()
            self._search(order[i])
            if self.bound == FAR:
                raise OverflowError("a job has no path to a free slot")
            self._raise_prices()
            self._shift()
        slot, price = np.array(self.assignment.slot), np.array(self.price)
        on_top = price[self.slots :] - self.paid - price[slot]
        return slot, price[: self.slots], np.where(slot < 0, 0, on_top)

    def _search(self, job: i64) -> cython.void:
        self.now, self.bound, self.queued = 0, FAR, 0
        self._reach(self.slots + job, 0, -1, 0)
        done: i64 = 0
        while self.now < self.bound:
            if done == self.queued:
                if not self.frontier.size or self.frontier.keys[0] >= self.bound:
                    return
                self.now = self.frontier.keys[0]
                # Settle all ties at once, or each job that is reached would look at them again.
                while self.frontier.size and self.frontier.keys[0] == self.now:
                    self._settle(self.frontier.pop())
                continue
            node: i64 = self.queue[done]
            done += 1
            if node >= self.slots:
                self._look_around(node - self.slots)
                continue
            job = self.assignment.first_in[node]
            while job >= 0:
                on_top: i64 = self.price[self.slots + job] - self.paid[job] - self.price[node]
                self._reach(
                    self.slots + job, self.now + on_top, self.parent[node], self.asked[node]
                )
                job = self.assignment.next_in[job]

    def _look_around(self, job: i64) -> cython.void:
        k: i64
        if self.penalty[job] >= 0:
            self._end_at(job, -1, self.penalty[job])
        for k in range(self.first[job], self.first[job + 1]):
            slot: i64 = self.assignment.full.next_absent(self.middle[k])
            if slot < self.high[k] and self.assignment.rival(job, slot) < 0:
                self._end_at(job, slot, self._cost(job, k, slot))
        for k in range(self.first[job], self.first[job + 1]):
            slot = self._previous(self.middle[k] - 1)
            while slot >= self.low[k] and self._try(job, k, slot):
                slot = self._previous(slot - 1)
            slot = self._next(self.middle[k])
            while slot < self.high[k] and self._try(job, k, slot):
                slot = self._next(slot + 1)

    def _next(self, slot: i64) -> i64:
        """Skip settled slots, unless a job with the same person might still be reached there."""
        return slot if self.assignment.has_people else self.settled.next_absent(slot)

    def _previous(self, slot: i64) -> i64:
        last: i64 = len(self.price) - 1
        return slot if self.assignment.has_people else last - self.mirrored.next_absent(last - slot)

    def _try(self, job: i64, k: i64, slot: i64) -> cython.bint:
        """Follow the edge from a job to a slot. Return whether slots further out may be better."""
        cost: i64 = self._cost(job, k, slot)
        distance: i64 = self.now + cost - self.price[self.slots + job]
        if distance >= self.bound:
            return False
        rival: i64 = self.assignment.rival(job, slot) if self.assignment.has_people else -1
        if rival >= 0:
            distance += self.price[self.slots + rival] - self.paid[rival]
            self._reach(self.slots + rival, distance, job, cost)
        elif self.assignment.room[slot]:
            self._end_at(job, slot, cost)
        else:
            self._reach(slot, distance + self.price[slot], job, cost)
        return True

    def _cost(self, job: i64, k: i64, slot: i64) -> i64:
        away: i64 = self.time[slot] - self.target[job]
        return self.base[k] + self.slope[job] * max(away, -away)

    def _end_at(self, job: i64, slot: i64, cost: i64) -> cython.void:
        """Note a path that ends with this move, if it is shorter than `bound`, the best so far."""
        distance: i64 = self.now + cost - self.price[self.slots + job]
        if distance < self.bound:
            self.bound, self.last_job, self.last_slot, self.last_cost = distance, job, slot, cost

    def _reach(self, node: i64, distance: i64, parent: i64, asked: i64) -> cython.void:
        if distance < min(self.distance[node], self.bound):
            self.distance[node], self.parent[node], self.asked[node] = distance, parent, asked
            if distance == self.now:
                self._settle(node)
            else:
                self.frontier.offer(node, distance)

    def _settle(self, node: i64) -> cython.void:
        if not self.settled.has(node):
            self.settled.add(node)
            self.mirrored.add(len(self.price) - 1 - node)
            self.queue[self.queued] = node
            self.queued += 1

    def _raise_prices(self) -> cython.void:
        """Update the dual values of the settled nodes, and reset the search."""
        i: i64
        for i in range(self.queued):
            node: i64 = self.queue[i]
            self.price[node] += self.bound - self.distance[node]
            self.distance[node] = FAR
            self.settled.discard(node)
            self.mirrored.discard(len(self.price) - 1 - node)
        for i in range(self.frontier.size):
            self.distance[self.frontier.nodes[i]] = FAR
        self.frontier.clear()

    def _shift(self) -> cython.void:
        job: i64 = self.last_job
        slot: i64 = self.last_slot
        cost: i64 = self.last_cost
        while job >= 0:
            vacated: i64 = self.assignment.slot[job]
            self.assignment.unassign(job)
            if slot >= 0:
                self.assignment.assign(job, slot)
            self.paid[job] = cost
            node: i64 = self.slots + job
            job, slot, cost = self.parent[node], vacated, self.asked[node]
