"""Choosing people as a flow: from each need, through a person's times, days and weeks, to a sink.

Each unit of flow is one place. An arc lets a person fill one place at a time, and others carry
their limits. An open place takes an arc past them all. This is a semi-matching (Harvey, Ladner,
Lovász and Tamir). It is exact if every job has one start, and jobs either all overlap or lie apart.
For any other problem it is a relaxation, whose cuts still prove that places cannot be filled.

Needs with the same time and the same candidates form a *crew*, and share their arcs to the people.
"""

from collections.abc import Iterator

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.fields import Pairs
from slotfit.model.model import Model
from slotfit.model.reductions.domains import Spans
from slotfit.model.reductions.needs import available, crews_of, needs_of, slots_of
from slotfit.model.time import DAY, WEEK
from slotfit.model.time.intervals import spread
from slotfit.model.time.periods import period_of
from slotfit.solvers.matching.flow import Network


class JobTimes:
    """The jobs' times. Jobs of one `group` surely overlap, and nobody can do two of one `slot`."""

    def __init__(self, model: Model, spans: Spans) -> None:
        """Take the jobs' domains as `spans`. Every job must have at least one span."""
        self.length = np.zeros(len(model), np.int64) + model.length
        begins = spans.job.searchsorted(np.arange(len(model)))
        self.first = np.minimum.reduceat(spans.start, begins)
        self.last = np.maximum.reduceat(spans.end, begins) - self.length
        self.group = slots_of(model, self.first, self.last, self.length, rest=False)
        self.slot = self.group
        if model.rests:
            self.slot = slots_of(model, self.first, self.last, self.length)

    @property
    def are_fixed(self) -> bool:
        return bool((self.first == self.last).all())

    def lie_apart(self, by: int) -> bool:
        """Return whether each job has one start, and the groups lie at least `by` ticks apart."""
        order = np.argsort(self.first, kind="stable")
        ended = np.maximum.accumulate((self.first + self.length)[order])[:-1]
        is_new = np.diff(self.group[order]) != 0
        return self.are_fixed and bool((ended + by <= self.first[order[1:]])[is_new].all())


class StaffingNetwork:
    """The flow's network, in which need k is node k. Its slices say which arcs are which."""

    def __init__(
        self, model: Model, spans: Spans, shifts: JobTimes, old: Ints | None = None
    ) -> None:
        """Build the network. Each job's `old` people get arcs of their own, to be priced apart."""
        self.needs = needs = needs_of(model)
        self._arcs: list[Ints] = []
        self._nodes, places = len(needs.job), int(needs.count.sum())
        self.sink = sink = int(self._new_nodes(1)[0])
        people = len(model.people.names) if model.people else 1
        job = needs.job
        weight = np.ones(len(model)) if model.weight is None else model.weight
        self.crew, self.leader = crews_of(
            needs.pool,
            shifts.first[job],
            shifts.length[job],
            np.where(shifts.first[job] == shifts.last[job], -1, job),
            np.unique(weight, return_inverse=True)[1][job],
        )
        is_merged = np.bincount(self.crew)[self.crew] > 1
        self._members, hub = np.flatnonzero(is_merged), self.leader.copy()
        hub[is_merged[self.leader]] = self._new_nodes(int(is_merged[self.leader].sum()))
        self.need, self.person = self._candidates(model, spans, shifts, people)
        """The need and the person of each arc among `choices`."""
        self.is_direct = ~is_merged[self.need]
        """Whether each of those arcs serves its need alone, and not the need's whole crew."""
        if old is not None:
            member, column = np.nonzero(old[job[self._members]] >= 0)
            need = self._members[member]
            person = old[job[need], column]
            pairs = self.leader[self.crew[need]] * people + person
            can = np.isin(pairs, self.need * people + self.person)
            self.need = np.append(self.need, need[can])
            self.person = np.append(self.person, person[can])
            self.is_direct = np.append(self.is_direct, can[can])
        tail = np.where(self.is_direct, self.need, hub[self.crew[self.need]])
        # Each level merges the nodes of one person that have the same key.
        node, person, job = tail, self.person, needs.job[self.need]
        capacity = np.full(len(node), places + 1)
        self.choices = slice(0, len(node))
        for key, limit in _levels(model, shifts, people):
            pairs = np.unique(key, return_inverse=True)[1][job] * people + person
            _, one, merged = np.unique(pairs, return_index=True, return_inverse=True)
            nodes = self._new_nodes(len(one))
            self._add(node, nodes[merged], capacity)
            carried = np.bincount(merged, capacity, len(one)).astype(np.int64)
            node, person, job = nodes, person[one], job[one]
            capacity = np.where(key[job] < 0, carried, np.minimum(carried, limit[person]))
            capacity = np.minimum(capacity, places)
        own, self.load = spread(np.ones_like(capacity), capacity + 1)
        self.loaded = person[own]
        self.loads = self._add(node[own], sink, 1)
        """Each person has one of these arcs for a first job, one for a second, and so on."""
        self.pooled = self._add(self._members, hub[self.crew[self._members]], places + 1)
        jobs = self._new_nodes(len(model))
        self.open = self._add(np.arange(len(needs.job)), jobs[needs.job], needs.count)
        size = np.bincount(needs.job, needs.count, len(model)).astype(np.int64)
        # The places that there are no people for are open in any case, and share their first arc.
        hopeless = np.maximum(size - people, 1)
        own, self.missing = spread(hopeless, size + 1)
        capacity = np.where(self.missing == hopeless[own], self.missing, 1)
        self.gaps = self._add(jobs[own], sink, capacity)
        """Each job has one of these arcs for a first open place, one for a second, and so on."""
        supply = np.zeros(self._nodes, np.int64)
        supply[: len(needs.job)], supply[sink] = needs.count, -places
        tail, head, capacity = np.concatenate(self._arcs, axis=1)
        self.network = Network(tail, head, capacity, supply)

    def _candidates(self, model: Model, spans: Spans, shifts: JobTimes, people: int) -> Pairs:
        """Return the first need of each crew, with each person who could fill it."""
        job = self.needs.job[self.leader]
        crew, span = spread(spans.job.searchsorted(job), spans.job.searchsorted(job, "right"))
        need, length = self.leader[crew], shifts.length[job[crew]]
        times = spans.start[span], spans.end[span] - length, length
        row, person, _, _ = available(model, self.needs.pools, self.needs.pool[need], *times)
        return np.divmod(np.unique(need[row] * people + person), people)

    def chosen(self, flow: Ints) -> Pairs:
        """Return each need, in ascending order, with each person whom the flow gives it."""
        taken = np.flatnonzero(flow[self.choices])
        need = self.need[taken]
        members = np.repeat(self._members, flow[self.pooled])
        need[~self.is_direct[taken]] = members[np.argsort(self.crew[members], kind="stable")]
        order = np.argsort(need, kind="stable")
        return need[order], self.person[taken][order]

    def costs(self, arcs: slice, values: Ints | int) -> Ints:
        cost = np.zeros_like(self.network.tail)
        cost[arcs] = values
        return cost

    def _new_nodes(self, count: int) -> Ints:
        self._nodes += count
        return np.arange(self._nodes - count, self._nodes)

    def _add(self, tail: Ints, head: Ints | int, capacity: Ints | int) -> slice:
        first = sum(each.shape[1] for each in self._arcs)
        self._arcs.append(np.array(np.broadcast_arrays(tail, head, capacity), np.int64))
        return slice(first, first + len(tail))


def _levels(model: Model, shifts: JobTimes, people: int) -> Iterator[Pairs]:
    """Yield a key for each job, with the most jobs of one key that each person may have."""
    yield shifts.slot, np.ones(people, np.int64)
    shortest = int(shifts.length.min())
    if model.has_caps:
        for period in (DAY, WEEK):
            first = period_of(model.axis, shifts.first, period)
            last = period_of(model.axis, shifts.last, period)
            # A job that may start in several periods gets a negative key, which has no limit.
            key = np.where(first == last, first - first.min(), ~np.arange(len(first)))
            yield key, model.most_jobs(period, shortest)
    yield np.zeros_like(shifts.group), model.most_jobs(0, shortest)
