"""What a search works on: the possible starts, what they take up, and what is to be least."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model import Links, Model
from slotfit.reductions.cost_function import MOST, CostFunction, require_exact
from slotfit.reductions.demands import Starts, demands
from slotfit.reductions.domains import Spans
from slotfit.reductions.unit_jobs import shared_people
from slotfit.solvers.connected import grouped, groups_of
from slotfit.timeline import NEVER
from slotfit.timeline.intervals import joined, overlaps, spread

OUT = -1


class Candidate(NamedTuple):
    start: Ints
    pool: Ints
    """OUT for a job that is not placed."""

    def take(self, rows: Ints) -> "Candidate":
        return Candidate(self.start[rows], self.pool[rows])


class Score(NamedTuple):
    """What a plan is judged by, in this order. Less is better."""

    loss: int = 0
    machines: int = 0
    cost: int = 0


class Found(NamedTuple):
    plan: Candidate
    bound: Score
    """No plan scores less."""


class Uses(NamedTuple):
    """Where each job could hold a resource: a pool, or after those a person."""

    job: Ints
    resource: Ints
    first: Ints
    last: Ints
    size: Ints
    row: Ints
    """Of the task's starts."""


@dataclass(frozen=True)
class Subproblem:
    starts: Starts
    pools: list[range | list[int]]
    levels: tuple[Ints, Ints] | None
    on_machine: Ints
    on_people: Ints
    length: Ints
    step: Ints
    """How far apart each job's starts are."""
    slope: Ints
    target: Ints
    resolution: int
    """A start costs slope * |start - target| / grain more."""
    people: tuple[Ints, Ints]
    links: Links | None
    loss: Ints | None = None
    """What leaving out each job loses, if that is allowed."""
    counts_machines: bool = False
    limited: int = 0
    """The resource whose size `levels` gives."""

    def __len__(self) -> int:
        return len(self.length)

    @cached_property
    def begins(self) -> Ints:
        """Each job's first row of `starts`, and their end."""
        return self.starts.job.searchsorted(np.arange(len(self) + 1))

    @cached_property
    def hull(self) -> tuple[Ints, Ints]:
        """Each job's first start and last end. For one without starts, any times of the others."""
        job, _, first, last, _ = self.starts
        release = np.full(len(self), first.max() if len(job) else 0)
        deadline = np.full(len(self), last.min() if len(job) else 0)
        np.minimum.at(release, job, first)
        np.maximum.at(deadline, job, last)
        return release, deadline + self.length

    @cached_property
    def uses(self) -> Uses:
        (needing, person), starts = self.people, self.starts
        pair, row = spread(self.begins[needing], self.begins[needing + 1])
        size = np.append(self.on_machine[starts.job], self.on_people[needing[pair]])
        resource = np.append(starts.pool, len(self.pools) + person[pair])
        row = np.append(np.arange(len(starts.job)), row)
        return Uses(starts.job[row], resource, starts.first[row], starts.last[row], size, row)

    @cached_property
    def lattice(self) -> tuple[int, int]:
        """A time, and a step from it, such that some best schedule has all its starts on the steps.

        A job can be pushed back until it meets a first start, a change of capacity or another's
        end; if it has a target, forwards too.
        """
        job, _, first, last, _ = self.starts
        if not len(job):
            return 0, 1
        zero, sizes, times = int(first.min()), [self.step[self.step > 1]], [first]
        if self.levels is not None:
            changes = self.levels[0]
            times.append(changes[(zero < changes) & (changes < self.hull[1].max())])
        if (self.step[job[first < last]] == 1).any():
            sizes += self.on_machine, self.on_people, self.length
            if self.slope.any():
                times += last, np.clip(self.target[job], first, last)[self.slope[job] > 0]
        apart = [(each - zero).view(np.uint64) for each in times]
        return zero, math.gcd(*(int(np.gcd.reduce(each)) for each in (*sizes, *apart))) or 1

    def places(self, resource: Ints, time: Ints) -> Ints:
        """How many jobs each resource can take at each time."""
        most = np.array([*map(len, self.pools), 1])[np.minimum(resource, len(self.pools))]
        if self.levels is None:
            return most
        changes, level = self.levels
        return np.where(
            resource == self.limited, level[changes.searchsorted(time, "right") - 1], most
        )

    def distance(self, job: Ints, start: Ints) -> Ints:
        slope = self.slope[job]
        steps = np.abs(start - np.where(slope > 0, self.target[job], start)) // self.resolution
        require_exact(float((slope * steps.astype(float)).sum()))
        return np.asarray(slope * steps)

    def rows_of(self, plan: Candidate) -> Ints:
        """The cheapest row of `starts` for each job that is placed."""
        job, pool, first, last, cost = self.starts
        at = plan.start[job]
        rows = np.flatnonzero((pool == plan.pool[job]) & (first <= at) & (at <= last))
        rows = rows[np.lexsort((cost[rows], job[rows]))]
        return rows[np.diff(job[rows], prepend=-1) > 0]

    def costs(self, plan: Candidate) -> Ints:
        rows, costs = self.rows_of(plan), np.zeros(len(self), np.int64)
        jobs = self.starts.job[rows]
        costs[jobs] = self.starts.cost[rows] + self.distance(jobs, plan.start[jobs])
        return costs

    def score(self, plan: Candidate) -> Score:
        """Where no job may be left out, the loss is how many are."""
        is_out, cost = plan.pool == OUT, self.costs(plan).sum()
        loss = is_out.sum() if self.loss is None else self.loss[is_out].sum()
        used = range(len(self.pools) * self.counts_machines)
        return Score(int(loss), sum(self._peak(plan, pool) for pool in used), int(cost))

    def _peak(self, plan: Candidate, pool: int) -> int:
        start, size = plan.start[plan.pool == pool], self.on_machine[plan.pool == pool]
        ended = np.sort(start + size).searchsorted(np.sort(start), "right")
        return int((np.arange(1, len(start) + 1) - ended).max(initial=0))

    def least_costs(self) -> Ints:
        """What each job would cost if it were alone."""
        job, _, first, last, cost = self.starts
        least, step = np.full(len(self), MOST), self.step[job]
        aim = np.clip(self.target[job], first, last)
        for start in (aim - (aim - first) % step, aim + (first - aim) % step):
            np.minimum.at(least, job, cost + self.distance(job, start))
        return np.where(least == MOST, 0, least)

    def among(self, rows: Ints) -> "Subproblem":
        """For ascending rows."""
        if len(rows) == len(self):
            return self
        job, own = spread(self.begins[rows], self.begins[rows + 1])
        needing, pair = spread(*(self.people[0].searchsorted(rows + k) for k in (0, 1)))
        columns = ("on_machine", "on_people", "length", "step", "slope", "target")
        return replace(
            self,
            **{name: getattr(self, name)[rows] for name in columns},
            starts=self.starts.take(own)._replace(job=job),
            people=(needing, self.people[1][pair]),
            links=self.links.among(rows) if self.links and len(rows) else None,
            loss=None if self.loss is None else self.loss[rows],
        )

    def parts(self, is_wanted: Mask) -> list[Ints]:
        """The sets of jobs that are never in each other's way: those with a wanted job, by size."""
        if not is_wanted.any():
            return []
        job, resource, first, last, size, _ = self.uses
        if self.levels is None:
            is_scarce = self.places(resource, first) < len(self)
            job, resource, first, last, size = (each[is_scarce] for each in self.uses[:5])
        rows, opens, closes = joined(resource, first, last + size, touching=False)
        stretch = (
            len(self) + overlaps(resource, first, last + size, (resource[rows], opens, closes))[1]
        )
        one, other = self.links or (job[:0], job[:0])
        label = groups_of(len(self) + len(rows), np.append(job, one), np.append(stretch, other))
        label = label[: len(self)] * (not self.counts_machines)
        rows = np.flatnonzero(np.isin(label, label[is_wanted]))
        return sorted((rows[part] for part in grouped(label[rows])), key=len)


def subproblem_of(model: Model, spans: Spans, pricing: CostFunction | None = None) -> Subproblem:
    """For spans that are `domains`."""
    calendar, nothing = model.calendar, np.zeros(len(model), np.int64)
    step = calendar.length if calendar.gridded else 1
    if pricing is None:
        pricing, spans = CostFunction(nothing, nothing, nothing, nothing), spans._replace(cost=None)
    else:
        # A job cannot stay at an old start that is off today's grid.
        wish, can_stay = pricing.target[spans.job], np.zeros(len(model), bool)
        is_inside = (spans.start <= wish) & (wish < spans.end)
        can_stay[spans.job[is_inside & (wish % step == spans.start % step)]] = True
        staying = replace(pricing, target=np.where(can_stay, pricing.target, NEVER))
        spans = staying.bases(spans, model.length_of(spans.job))
    asked, people, limited = demands(model, spans), shared_people(model), 0
    if asked.levels is not None and spans.machine is not None:
        # Each job holds its own machine, and also one place of a resource that counts them all.
        job, person = np.append(people[0], np.arange(len(model))), people[1]
        everyone = int(person.max(initial=-1)) + 1
        order = np.argsort(job, kind="stable")
        people = job[order], np.append(person, nothing + everyone)[order]
        limited = len(asked.pools) + everyone
    return Subproblem(
        *asked,
        nothing + model.length,
        nothing + step,
        pricing.slope,
        pricing.target,
        pricing.resolution,
        people,
        model.links,
        limited=limited,
    )
