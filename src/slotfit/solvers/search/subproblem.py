"""What a search works on: the possible starts, what they take up, and what is to be least."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model import fields
from slotfit.model.fields import JOBS
from slotfit.model.goals.aim import Measure
from slotfit.model.links import Links
from slotfit.model.model import Model, People
from slotfit.model.plan import UNKNOWN, Plan, empty_plan
from slotfit.model.reductions.cost_function import MOST, require_exact
from slotfit.model.reductions.demands import Starts
from slotfit.model.rules.shift_table import ShiftTable
from slotfit.model.time import DAY, NEVER
from slotfit.model.time.intervals import spread
from slotfit.model.time.periods import period_starts
from slotfit.solvers.matching.staffing import Relaxed

if TYPE_CHECKING:
    from slotfit.solvers.search.variables import Variables

ScoreVector: TypeAlias = tuple[int, ...]
"""A plan's value for each objective, the most important first. Less is better."""
OUT = -1  # The pool of a job that is not placed.


class Objective(ABC):
    """One part of the score. Its values add up over the parts that are planned apart."""

    needs_costs = False
    couples_all = False  # True for an objective that needs all jobs in one part.

    @abstractmethod
    def value(self, sub: "Subproblem", plan: Plan) -> int: ...

    @abstractmethod
    def encode(self, variables: "Variables") -> Any:
        """Return the objective's value as a linear expression, in multiples of `unit`."""

    def unit(self, sub: "Subproblem") -> int:
        return 1

    def bound(self, sub: "Subproblem") -> int:
        """Return a value that no plan of all the jobs can beat."""
        return 0

    def measure(self, sub: "Subproblem") -> Measure | None:
        """Return the objective in the local search's terms, or None if that cannot lower it."""
        return None

    def parts(self, sub: "Subproblem", table: ShiftTable) -> list[Any]:
        """Return the parts that measure the objective while people are chosen for fixed times."""
        return []

    def frozen(self, sub: "Subproblem", plan: Plan) -> Mask:
        """Mark the jobs that must stay put so that an objective without a measure cannot rise."""
        return np.ones(len(sub), bool)

    def tightened(self, sub: "Subproblem", plan: Plan, attempt: int) -> "Subproblem | None":
        """Return a subproblem in which every plan of all jobs has a lower value than `plan`."""
        return None

    def improvable(self, sub: "Subproblem", plan: Plan) -> Mask:
        """Mark the jobs that might do better. A part without any is left as it is."""
        return np.ones(len(sub), bool)

    def old_people(self, sub: "Subproblem") -> Ints | None:
        """Return the people whom the objective wants to keep in each job, if there are any."""
        return None


class Incumbent(NamedTuple):
    """The best plan so far, with what is known about better ones."""

    plan: Plan
    bound: ScoreVector = ()
    """A score that no plan can beat."""
    relaxed: Relaxed | None = None

    def take(self, rows: Ints) -> "Incumbent":
        relaxed = self.relaxed and self.relaxed._replace(plan=self.relaxed.plan.take(rows))
        return Incumbent(self.plan.take(rows), (), relaxed)

    def with_relaxed_bounds(self, sub: "Subproblem", score: ScoreVector) -> "Incumbent":
        """Raise the bounds to the relaxed plan's values, as long as `score` has met those."""
        if self.relaxed is None:
            return self
        bound, first = list(self.bound), len(score) - len(self.relaxed.is_known)
        for level, is_known in enumerate(self.relaxed.is_known, first):
            if is_known:
                least = sub.objectives[level].value(sub, self.relaxed.plan)
                bound[level] = max(bound[level], least)
                if score[level] > least:
                    break
        return self._replace(bound=tuple(bound))


class Uses(NamedTuple):
    """Where each job could hold a resource: a pool, or after those a person."""

    job: Ints
    resource: Ints
    first: Ints
    last: Ints
    size: Ints
    row: Ints
    """The row of the subproblem's `starts` that each use comes from."""


@dataclass(frozen=True)
class Subproblem:
    starts: Starts = field(metadata=JOBS)
    pools: list[range | list[int]]
    levels: tuple[Ints, Ints] | None
    on_machine: Ints = field(metadata=JOBS)
    on_people: Ints = field(metadata=JOBS)
    length: Ints = field(metadata=JOBS)
    step: Ints = field(metadata=JOBS)
    """How far apart each job's starts are."""
    slope: Ints = field(metadata=JOBS)
    target: Ints = field(metadata=JOBS)
    resolution: int
    """A job's start adds slope * |start - target| / resolution to its cost."""
    people: People = field(metadata=JOBS)
    """The named people whom two or more jobs need."""
    model: Model = field(metadata=JOBS)
    """The model gives the rules, goals and people. Where and when jobs may run is in `starts`."""
    objectives: tuple[Objective, ...]
    """The first objective is always the loss by leaving out jobs."""
    loss: Ints | None = field(default=None, metadata=JOBS)
    """What leaving out each job loses, if that is allowed."""
    counts_machines: bool = False
    limited: int = 0
    """The resource whose size `levels` gives."""
    per_person: Ints | None = field(default=None, metadata=JOBS)
    """A job also costs this many times the cost of each chosen person."""

    def __len__(self) -> int:
        return len(self.length)

    @property
    def links(self) -> Links | None:
        return self.model.links

    @cached_property
    def link_pairs(self) -> list[list[int]]:
        return np.column_stack(self.links).tolist() if self.links else []

    @cached_property
    def old_people(self) -> Ints | None:
        """The people of an old plan, whom some objective wants to keep in their jobs."""
        wanted = (objective.old_people(self) for objective in self.objectives)
        return next((people for people in wanted if people is not None), None)

    @property
    def is_fixed(self) -> bool:
        """Whether each job has one start and one pool, so that only people are left to choose."""
        return len(self.starts.job) == len(self) and (self.starts.first == self.starts.last).all()

    def plan(self, start: Ints, pool: Ints) -> Plan:
        """Return a plan with all places open. A pool's first machine stands for all of them."""
        machine = np.array([*(next(iter(each), UNKNOWN) for each in self.pools), UNKNOWN])[pool]
        return Plan(np.where(pool == OUT, NEVER, start), machine, self.empty_plan().chosen)

    def empty_plan(self) -> Plan:
        return empty_plan(len(self), self.model.chosen.width if self.model.chosen else None)

    def pool_of(self, plan: Plan) -> Ints:
        """Return each job's pool. It is OUT if the job is not placed, or its machine is in none."""
        if len(self.pools) == 1:
            return np.where(plan.is_placed, 0, OUT)
        machine, known = plan.machines, self._pool_of_machine
        is_known = plan.is_placed & (machine >= 0) & (machine < len(known))
        return np.where(is_known, known[machine * is_known], OUT)

    @cached_property
    def _pool_of_machine(self) -> Ints:
        pool = np.full(1 + max((max(each, default=0) for each in self.pools), default=0), OUT)
        for number, machines in enumerate(self.pools):
            pool[list(machines)] = number
        return pool

    @cached_property
    def begins(self) -> Ints:
        """Job j has the rows of `starts` from begins[j] up to begins[j + 1]."""
        return self.starts.job.searchsorted(np.arange(len(self) + 1))

    def rows(self, job: int) -> Ints:
        return np.arange(self.begins[job], self.begins[job + 1])

    @cached_property
    def hopeless(self) -> Ints:
        """The jobs that have no start at all."""
        return np.flatnonzero(np.diff(self.begins) == 0)

    @cached_property
    def hull(self) -> tuple[Ints, Ints]:
        """Each job's first start and last end. A job without starts borrows other jobs' times."""
        job, _, first, last, _ = self.starts
        release = np.full(len(self), first.max() if len(job) else 0)
        deadline = np.full(len(self), last.min() if len(job) else 0)
        np.minimum.at(release, job, first)
        np.maximum.at(deadline, job, last)
        return release, deadline + self.length

    @cached_property
    def uses(self) -> Uses:
        needing, person, starts = self.people.job, self.people.person, self.starts
        pair, row = spread(self.begins[needing], self.begins[needing + 1])
        size = np.append(self.on_machine[starts.job], self.on_people[needing[pair]])
        resource = np.append(starts.pool, len(self.pools) + person[pair])
        row = np.append(np.arange(len(starts.job)), row)
        return Uses(starts.job[row], resource, starts.first[row], starts.last[row], size, row)

    @cached_property
    def lattice(self) -> tuple[int, int]:
        """A time, and a step from it, such that some best schedule has all its starts on the steps.

        A job can be pushed back until it meets a first start, a change of capacity or another's
        end. If it has a target, or there are further rules or goals, it may go forwards too.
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
            sizes.append(np.array(self.model.durations, np.int64))
            if self.slope.any():
                times += last, np.clip(self.target[job], first, last)[self.slope[job] > 0]
            if self.model.chosen or self.model.rules_and_goals:
                times += last, self._moments(zero, int(self.hull[1].max()))
        apart = [(each - zero).view(np.uint64) for each in times]
        return zero, math.gcd(*(int(np.gcd.reduce(each)) for each in (*sizes, *apart))) or 1

    def _moments(self, low: int, high: int) -> Ints:
        """Return the other times at which a rule or a goal might want a job to start or end."""
        model = self.model
        times = [model.moments, *(each.moments for each in model.rules_and_goals)]
        if model.chosen and model.people:
            there = map(model.people.times.get, np.unique(model.chosen.candidates[1]).tolist())
            times += [edges for each in there if each for edges in each.periods(low, high)]
        minds_days = (not rule.rest and (not rule.cap or rule.cap.period) for rule in model.rules)
        if model.goals or any(minds_days):
            times.append(period_starts(model.axis, low, min(high, low + 400 * DAY), DAY))
        moments = np.concatenate(times)
        return moments[(low < moments) & (moments < high)]

    def count_starts(self) -> float:
        step = np.maximum(self.step[self.starts.job], self.lattice[1])
        return float(((self.starts.last * 1.0 - self.starts.first) // step + 1).sum())

    def each_start(self) -> Starts:
        """Return a row for each start on the lattice, at the least cost that the start has."""
        starts = self.starts
        step = np.maximum(self.step[starts.job], self.lattice[1])
        row, k = spread(np.zeros_like(step), (starts.last - starts.first) // step + 1)
        start = starts.first[row] + k * step[row]
        starts = starts.take(row)._replace(first=start, last=start)
        starts = starts.take(np.lexsort(starts[::-1]))
        keys = starts.job, starts.pool, starts.first
        return starts.take(np.flatnonzero(np.diff(keys, prepend=-1).any(axis=0)))

    def places(self, resource: Ints | int, time: Ints) -> Ints:
        """Return how many jobs each resource can take at each time."""
        most = np.array([*map(len, self.pools), 1])[np.minimum(resource, len(self.pools))]
        if self.levels is None:
            return most
        changes, level = self.levels
        now = level[changes.searchsorted(time, "right") - 1]
        return np.where(resource == self.limited, now, most)

    def distance(self, job: Ints, start: Ints) -> Ints:
        slope = self.slope[job]
        steps = np.abs(start - np.where(slope > 0, self.target[job], start)) // self.resolution
        require_exact(float((slope * steps.astype(float)).sum()))
        return np.asarray(slope * steps)

    def rows_of(self, plan: Plan) -> Ints:
        """Return the cheapest row of `starts` that holds each placed job."""
        job, pool, first, last, cost = self.starts
        at = plan.start[job]
        rows = np.flatnonzero((pool == self.pool_of(plan)[job]) & (first <= at) & (at <= last))
        rows = rows[np.lexsort((cost[rows], job[rows]))]
        return rows[np.diff(job[rows], prepend=-1) > 0]

    def costs(self, plan: Plan) -> Ints:
        rows, costs = self.rows_of(plan), np.zeros(len(self), np.int64)
        jobs = self.starts.job[rows]
        costs[jobs] = self.starts.cost[rows] + self.distance(jobs, plan.start[jobs])
        if self.per_person is not None and self.model.chosen and plan.chosen is not None:
            start, end = plan.start[jobs], plan.start[jobs] + self.length[jobs]
            people = self.model.chosen.job_costs(plan.chosen[jobs], start, end)
            costs[jobs] += self.per_person[jobs] * people
        return costs

    def score(self, plan: Plan) -> ScoreVector:
        return tuple(objective.value(self, plan) for objective in self.objectives)

    def least_costs(self) -> Ints:
        """Return what each job would cost if it were alone."""
        job, _, first, last, cost = self.starts
        least, step = np.full(len(self), MOST), self.step[job]
        aim = np.clip(self.target[job], first, last)
        for start in (aim - (aim - first) % step, aim + (first - aim) % step):
            np.minimum.at(least, job, cost + self.distance(job, start))
        return np.where(least == MOST, 0, least)

    def between(self, earliest: Ints, latest: Ints) -> "Subproblem":
        """Return the subproblem with only each job's starts from `earliest` through `latest`."""
        job, _, first, last, _ = self.starts
        low, high = np.maximum(first, earliest[job]), np.minimum(last, latest[job])
        step = self.step[job]
        low, high = low + (first - low) % step, high - (high - last) % step
        return replace(self, starts=self.starts._replace(first=low, last=high).take(low <= high))

    def among(self, rows: Ints) -> "Subproblem":
        """Return the subproblem of these jobs, which must be in ascending order."""
        return self if len(rows) == len(self) else fields.subset(self, rows)
