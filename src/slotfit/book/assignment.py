"""Who is in which slot of a book, and the shortest chain of moves that makes room for one more.

This is one augmenting path of `kernels.matching`, on slots that are never listed in advance.
"""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple, TypeAlias

import numpy as np

from slotfit.book.jobs import ANY, Job, Span
from slotfit.book.machine_slots import MachineSlots
from slotfit.book.slot_set import SlotSet
from slotfit.kernels import Ints
from slotfit.model import Model
from slotfit.reductions.domains import ALWAYS
from slotfit.timeline.intervals import common, gaps, union

Position: TypeAlias = tuple[int, int, bool]
"""A start, a machine, and whether the slot is full once that seat is taken."""
Move: TypeAlias = tuple[Job, Position]


class Search(NamedTuple):
    reached: dict[Job, Job]
    """Each job that is in the way, and the one that would take its seat."""
    moves: list[Move]
    """From the job that takes a free seat back to the new one. Empty if there is no such chain."""


class Assignment:
    def __init__(self, model: Model, jobs: Sequence[Job]) -> None:
        """Each named machine is a lane of its own; machines without names share one."""
        calendar, times = model.calendar, model.machine_times
        self._length, self._named = calendar.length, model.machine_names is not None
        if self._named:
            calendar = replace(calendar, machines=1)
        self._lanes = [
            MachineSlots(calendar, times.get(k * model.machines_differ, ALWAYS))
            for k in range(len(model.machine_names or "1"))
        ]
        self._all = range(len(self._lanes))
        self._full = [SlotSet() for _ in self._all]
        self._held: list[dict[int, dict[int, Job]]] = [{} for _ in self._all]
        rooms = calendar.fewest_machines(np.array([job.start for job in jobs], np.int64)).tolist()
        for job, room in zip(jobs, rooms, strict=True):
            others = self._held[job.machine * self._named].get(job.start, ())
            self.seat(job, (job.start, job.machine, len(others) + 1 >= room))

    def seat(self, job: Job, seat: Position) -> None:
        """Leaves the job's old seat to whoever takes it next. Doing it twice does no harm."""
        job.start, job.machine, fills = seat
        lane = job.machine * self._named
        self._held[lane].setdefault(job.start, {})[job.machine] = job
        if fills:
            self._full[lane].add(job.start // self._length)

    def unassign(self, job: Job) -> None:
        """Doing it twice does no harm."""
        lane = job.machine * self._named
        self._full[lane].discard(job.start // self._length)
        held = self._held[lane].get(job.start, {})
        held.pop(job.machine, None)
        if not held:
            self._held[lane].pop(job.start, None)

    def search(self, new: Job) -> Search:
        if seat := self._free_position(new.spans):
            return Search({}, [(new, seat)])
        return self._breadth_first(new, defaultdict(SlotSet), ())

    def _breadth_first(self, new: Job, seen: dict[int, SlotSet], movable: Container[Job]) -> Search:
        """For a job whose slots are all full. It also ends at one that is known to be `movable`."""
        reached: dict[Job, Job] = {}
        queue = [new]
        for job in queue:
            for other in self._in_the_way(job.spans, seen):
                reached[other] = job
                if seat := (0, 0, False) if other in movable else self._free_position(other.spans):
                    moves = [(other, seat)]
                    while other is not new:
                        moves.append((reached[other], (other.start, other.machine, True)))
                        other = reached[other]
                    return Search(reached, moves)
                queue.append(other)
        return Search(reached, [])

    def _in_the_way(self, spans: Sequence[Span], seen: dict[int, SlotSet]) -> Iterator[Job]:
        for since, until, on in spans:
            for lane in self._all if on == ANY else (on,):
                for start, _ in self._lanes[lane].slots(since, until, seen[lane]):
                    seen[lane].add(start // self._length)
                    yield from self._held[lane][start].values()

    def _free_position(self, spans: Sequence[Span]) -> Position | None:
        """The earliest."""
        best = None
        for since, until, on in spans:
            for lane in self._all if on == ANY else (on,):
                for start, room in self._lanes[lane].slots(since, until, self._full[lane]):
                    if best is None or start < best[0]:
                        best = start, lane, room
                    break
        if best is None:
            return None
        start, lane, room = best
        held = self._held[lane].get(start, ())
        machine = len(held) if len(held) not in held else next(k for k in count() if k not in held)
        return start, lane + machine, len(held) + 1 >= room

    def offers(self, since: int, until: int) -> tuple[Ints, Ints]:
        """The runs of slots in between that have room, or could be given some."""
        seen: dict[int, SlotSet] = defaultdict(SlotSet)
        movable: set[Job] = set()
        found = []
        for lane in self._all:
            runs = np.array(list(self._lanes[lane].stretches(since, until)), np.int64).reshape(
                -1, 2
            )
            full = self._full_slots(lane, runs.tolist(), since, until)
            stuck = np.array([at for at in full if self._is_stuck(lane, at, seen, movable)], int)
            rest = gaps(stuck, stuck + self._length, since, until)
            found.append(common((runs[:, 0], runs[:, 1]), rest))
        return union(*map(np.concatenate, zip(*found, strict=True)))

    def _full_slots(self, lane: int, runs: list[list[int]], since: int, until: int) -> list[int]:
        length, held, full = self._length, self._held[lane], self._full[lane]
        if (until - since) // length < len(held):
            starts = [start for run in runs for start in range(run[0], run[1], length)]
        else:
            starts = sorted(start for start in held if since <= start <= until - length)
        return [start for start in starts if full.next_absent(start // length) > start // length]

    def _is_stuck(self, lane: int, start: int, seen: dict[int, SlotSet], movable: set[Job]) -> bool:
        """What a failed search has seen leads nowhere, and stays `seen` for the next."""
        probe = Job(None, -1, [(start, start + self._length, lane)])
        reached, moves = self._breadth_first(probe, seen, movable)
        movable.update(job for job, _ in moves[:-1])
        for job in reached if moves else ():
            seen[job.machine * self._named].discard(job.start // self._length)
        return not moves
