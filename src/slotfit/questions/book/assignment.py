"""Incremental bipartite matching: which job has which slot, and how to make room for one more.

A breadth-first search finds the shortest augmenting path, which moves the fewest jobs. It visits
each full slot at most once, and slots are listed only when it reaches them.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple, TypeAlias

import numpy as np

from slotfit.kernels import Ints, Stored
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.model import Model
from slotfit.model.reductions.domains import ALWAYS
from slotfit.model.time.intervals import common, gaps, union
from slotfit.questions.book.jobs import ANY, BookJobs, Job, JobSpan
from slotfit.questions.book.machine_slots import MachineSlots
from slotfit.questions.book.slot_set import SlotSet, tally

Position: TypeAlias = tuple[int, int, bool]
"""A start, a machine, and whether the slot is full once that position is taken."""
Move: TypeAlias = tuple[Job, Position]


class PathSearch(NamedTuple):
    reached: dict[Job, Job]
    """Each job that is in the way, and the one that would take its position."""
    moves: list[Move]
    """The moves from a free position back to the new job. Empty if there is no such path."""


class Held:
    """A pool's jobs by slot. The first schedule stays in arrays until a slot is touched."""

    def __init__(self, start: Ints, machine: Ints, serial: Stored) -> None:
        """Take `start` and `serial` in time order, and `machine` in the order of the serials."""
        self._start, self._machine, self._serial = start.data, machine.data, serial.data
        self.touched: dict[int, dict[int, int]] = {}

    def at(self, start: int) -> dict[int, int]:
        """Return the serial of the job on each machine that is taken in this slot."""
        if start in self.touched:
            return self.touched[start]
        serials = self._serial[self._first(start, start)]
        held = {self._machine[serial]: serial for serial in serials}
        if held:
            self.touched[start] = held
        return held

    def put(self, start: int, machine: int, serial: int) -> None:
        self.touched.setdefault(start, self.at(start))[machine] = serial

    def free(self, start: int, machine: int) -> None:
        held = self.at(start)
        held.pop(machine, None)
        if not held and not self._start[self._first(start, start)]:
            self.touched.pop(start, None)

    def starts(self, first: int, last: int) -> list[int]:
        """Return the slots from `first` through `last` that hold a job, and some that once did."""
        touched = np.array([start for start in self.touched if first <= start <= last], np.int64)
        return list(np.union1d(self._start[self._first(first, last)], touched).tolist())

    def _first(self, first: int, last: int) -> slice:
        """Return the part of the first schedule that starts from `first` through `last`."""
        return slice(bisect_left(self._start, first), bisect_right(self._start, last))


class SlotMatching:
    def __init__(self, model: Model, jobs: BookJobs) -> None:
        """Make each named machine a pool of its own, or one pool of all machines without names."""
        calendar, times = model.calendar, model.machine_times
        self._length, self._named = calendar.length, model.machine_names is not None
        if self._named:
            calendar = replace(calendar, machines=1)
        self._pools = [
            MachineSlots(calendar, times.get(k if model.machines_differ else 0, ALWAYS))
            for k in range(len(model.machine_names) if model.machine_names else 1)
        ]
        self._all = range(len(self._pools))
        self._full = [SlotSet() for _ in self._all]
        self._jobs = jobs
        self._held: list[Held] = []
        start, serial = radix_sort(jobs.start)
        ends = [len(start)]
        if self._named:
            pool, order = radix_sort(jobs.machine[serial])
            start, serial = start[order], serial[order]
            ends = pool.searchsorted(self._all, "right").tolist()
        for full, own in zip(self._full, map(slice, [0, *ends], ends), strict=True):
            self._held.append(Held(start[own], jobs.machine, serial[own]))
            slots, load = tally(start[own])
            full.fill(slots[load >= calendar.fewest_machines(slots)] // self._length)

    def assign(self, job: Job, position: Position) -> None:
        """Put the job in the position, and leave its old one for the next move. Safe to repeat."""
        job.start, job.machine, fills = position
        pool = job.machine if self._named else 0
        self._held[pool].put(job.start, job.machine, job.serial)
        if fills:
            self._full[pool].add(job.start // self._length)

    def unassign(self, job: Job) -> None:
        """Free the job's position. Safe to repeat."""
        pool = job.machine if self._named else 0
        self._full[pool].discard(job.start // self._length)
        self._held[pool].free(job.start, job.machine)

    def search(self, new: Job) -> PathSearch:
        position = self._free_position(new.spans)
        if position:
            return PathSearch({}, [(new, position)])
        return self._breadth_first(new, defaultdict(SlotSet), ())

    def _breadth_first(
        self, new: Job, seen: dict[int, SlotSet], movable: Container[Job]
    ) -> PathSearch:
        """Make room for a job whose slots are all full. A `movable` job ends the search too."""
        reached: dict[Job, Job] = {}
        queue = [new]
        for job in queue:
            for other in self._in_the_way(job.spans, seen):
                reached[other] = job
                free = (0, 0, False) if other in movable else self._free_position(other.spans)
                if free:
                    moves = [(other, free)]
                    while other is not new:
                        moves.append((reached[other], (other.start, other.machine, True)))
                        other = reached[other]
                    return PathSearch(reached, moves)
                queue.append(other)
        return PathSearch(reached, [])

    def _in_the_way(self, spans: Sequence[JobSpan], seen: dict[int, SlotSet]) -> Iterator[Job]:
        for since, until, on in spans:
            for pool in self._all if on == ANY else (on,):
                for start, _ in self._pools[pool].slots(since, until, seen[pool]):
                    seen[pool].add(start // self._length)
                    yield from map(self._jobs.at, self._held[pool].at(start).values())

    def _free_position(self, spans: Sequence[JobSpan]) -> Position | None:
        """Return the earliest free position in the spans, if there is one."""
        best = None
        for since, until, on in spans:
            for pool in self._all if on == ANY else (on,):
                for start, room in self._pools[pool].slots(since, until, self._full[pool]):
                    if best is None or start < best[0]:
                        best = start, pool, room
                    break
        if best is None:
            return None
        start, pool, room = best
        held = self._held[pool].at(start)
        machine = len(held) if len(held) not in held else next(k for k in count() if k not in held)
        return start, pool + machine, len(held) + 1 >= room

    def offers(self, since: int, until: int) -> tuple[Ints, Ints]:
        """Return the runs of slots between these times that have room, or could be given some."""
        seen: dict[int, SlotSet] = defaultdict(SlotSet)
        movable: set[Job] = set()
        found = []
        for pool in self._all:
            stretches = list(self._pools[pool].stretches(since, until))
            runs = np.array(stretches, np.int64).reshape(-1, 2)
            full = self._full_slots(pool, runs.tolist(), since, until)
            stuck = np.array([at for at in full if self._is_stuck(pool, at, seen, movable)], int)
            rest = gaps(stuck, stuck + self._length, since, until)
            found.append(common((runs[:, 0], runs[:, 1]), rest))
        return union(*map(np.concatenate, zip(*found, strict=True)))

    def _full_slots(self, pool: int, runs: list[list[int]], since: int, until: int) -> list[int]:
        length, held, full = self._length, self._held[pool], self._full[pool]
        if (until - since) // length < len(held.touched):
            starts = [start for run in runs for start in range(run[0], run[1], length)]
        else:
            starts = held.starts(since, until - length)
        return [start for start in starts if full.next_absent(start // length) > start // length]

    def _is_stuck(self, pool: int, start: int, seen: dict[int, SlotSet], movable: set[Job]) -> bool:
        """Return whether a full slot cannot be freed. The slots of a failed search stay `seen`."""
        probe = Job(None, -1, [(start, start + self._length, pool)])
        reached, moves = self._breadth_first(probe, seen, movable)
        movable.update(job for job, _ in moves[:-1])
        if moves:
            for job in reached:
                seen[job.machine if self._named else 0].discard(job.start // self._length)
        return not moves
