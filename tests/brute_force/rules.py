"""The rules, spelled out from the manual one time unit at a time, and every schedule under them."""

from dataclasses import dataclass, field, replace
from datetime import date
from itertools import combinations, count
from math import inf
from typing import NamedTuple

import slotfit
from brute_force.scales import Clock, Numbers

ROOMS = ["Aula", "Lab", "Hall"]
CYCLE = 6


class Hours(NamedTuple):
    """Opening hours that come round every CYCLE hours by the wall clock."""

    opens: int
    closes: int
    only_on: str | None = None

    def __str__(self):
        day = f"{date.fromisoformat(self.only_on):%Y %b %d} " if self.only_on else ""
        laps = range(0, 24, CYCLE)
        return day + ",".join(f"{k + self.opens:02}:00-{k + self.closes:02}:00" for k in laps)

    def cover(self, wall):
        is_the_day = self.only_on in (None, wall.date().isoformat())
        return is_the_day and self.opens <= wall.hour % CYCLE < self.closes


@dataclass
class Case:
    windows: list  # For each job, (start, end, machines or None, cost).
    length: list
    weight: list
    target: list
    people: list
    machines: int = 1
    named: bool = False
    slot: int | None = None
    gap: int = 0
    capacity: list = field(default_factory=list)
    available: dict = field(default_factory=dict)  # From a name to pairs or to Hours.
    links: list = field(default_factory=list)
    origin: int | None = None
    hours: Hours | None = None
    scale: Numbers | Clock = field(default_factory=Numbers)

    @property
    def jobs(self):
        return range(len(self.windows))

    def problem(self):
        return slotfit.Problem(**self.arguments())

    def arguments(self):
        span = self.scale.span

        def time(units):
            return None if units is None else self.scale.time(units)

        def timed(rows):
            return [(time(start), time(end), *rest) for start, end, *rest in rows]

        return dict(  # noqa: C408
            ids=[f"j{job}" for job in self.jobs],
            windows=[[slotfit.Window(*row) for row in timed(own)] for own in self.windows],
            length=list(map(span, self.length)),
            weight=self.weight,
            target=list(map(time, self.target)),
            people=self.people,
            machines=ROOMS[: self.machines] if self.named else self.machines,
            slot=self.slot and span(self.slot),
            gap=span(self.gap),
            capacity=timed(self.capacity),
            available={
                name: str(there) if isinstance(there, Hours) else timed(there)
                for name, there in self.available.items()
            },
            precedence=self.links,
            origin=time(self.origin),
            hours=self.hours and str(self.hours),
            timezone=self.scale.zone,
        )

    def open_at(self, time):
        rows = (machines for since, to, machines in self.capacity[::-1] if since <= time < to)
        return next(rows, self.machines)

    def covers(self, periods, time):
        if isinstance(periods, Hours):
            return periods.cover(self.scale.on_the_wall(time))
        return periods is None or any(start <= time < end for start, end in periods)

    def cost(self, job, times, machine):
        """Infinite outside the job's windows."""
        usable = [row for row in self.windows[job] if row[2] is None or ROOMS[machine] in row[2]]
        cost = max(min((c for a, b, _, c in usable if a <= t < b), default=inf) for t in times)
        away = 0 if self.target[job] is None else abs(times[0] - self.target[job])
        return cost if cost == inf else self.weight[job] * (cost + away * self.scale.distance_cost)

    def options(self, job):
        """The cost of each (start, machine) that the job could have if it were alone."""
        found = {}
        for start in range(max((window[1] for window in self.windows[job]), default=0)):
            times = range(start, start + self.length[job])
            for machine in range(max([self.machines, *(row[2] for row in self.capacity)])):
                cost = self.cost(job, times, machine)
                if cost < inf and all(rule(self, job, times, machine) for rule in ALONE):
                    found[start, machine] = cost
        return found

    def fits(self, plan, job, start, machine):
        """Whether one of the job's options goes with a plan of other jobs."""
        times = range(start, start + self.length[job])
        others = [(j, range(at, at + self.length[j]), on) for j, (at, on) in plan.items()]
        return all(rule(self, job, times, machine, others) for rule in TOGETHER)

    def schedules(self, jobs=None):
        """Every schedule of these jobs, as {job: (start, machine)}."""
        options = {job: self.options(job) for job in (self.jobs if jobs is None else jobs)}
        jobs = sorted(options, key=lambda job: len(options[job]))

        def extend(plan):
            if len(plan) == len(jobs):
                yield plan
                return
            for place in options[job := jobs[len(plan)]]:
                if self.fits(plan, job, *place):
                    yield from extend(plan | {job: place})

        return extend({})

    def feasible(self, jobs=None):
        return next(self.schedules(jobs), None) is not None

    def least_cost(self, jobs=None):
        costs = [self.options(job) for job in self.jobs]
        return min(sum(costs[job][at] for job, at in plan.items()) for plan in self.schedules(jobs))

    def most(self):
        """The weight, the number and the cost of the best set of jobs."""
        sets = [
            kept
            for size in range(len(self.jobs) + 1)
            for kept in combinations(self.jobs, size)
            if all(before in kept for before, after in self.links if after in kept)
            if self.feasible(kept)
        ]
        worth = {kept: (sum(self.weight[job] for job in kept), len(kept)) for kept in sets}
        best = max(worth.values())
        return *best, min(self.least_cost(kept) for kept in sets if worth[kept] == best)

    def allowing(self, lateness):
        def moved(own):
            due = max((window[1] for window in own), default=0)
            return [
                (a, due + lateness if b == due else min(b, due + lateness), *rest)
                for a, b, *rest in own
            ]

        return replace(self, windows=list(map(moved, self.windows)))

    def with_one_at(self, start):
        size = self.slot or self.length[0]
        more = {
            "windows": [(start, start + size, None, 0)],
            "length": size,
            "weight": 1,
            "target": None,
            "people": [],
        }
        return replace(self, **{name: [*getattr(self, name), own] for name, own in more.items()})


def within_hours(case, job, times, machine):
    return all(case.covers(case.hours, time) for time in times)


def on_the_grid(case, job, times, machine):
    """Each opening period starts a grid of its own, unless the origin lies in it."""
    point = case.origin or 0
    if case.hours:
        opens = next(t for t in count(times[0], -1) if not case.covers(case.hours, t - 1))
        closes = next(t for t in count(times[0]) if not case.covers(case.hours, t))
        point = case.origin if case.origin in range(opens, closes) else opens
    return (times[0] - point) % (case.slot or 1) == 0


def machine_is_open(case, job, times, machine):
    """A job may outlast its machine's capacity row, unless there are gaps or all fill a slot."""
    is_whole = case.gap or set(case.length) == {case.slot}
    return all(case.open_at(t) > (machine if is_whole or t == times[0] else 0) for t in times)


def all_are_there(case, job, times, machine):
    names = [*case.people[job], *([ROOMS[machine]] if case.named else [])]
    return all(case.covers(case.available.get(name), time) for name in names for time in times)


def machine_is_free(case, job, times, machine, others):
    return not any(on == machine and _meet(times, busy, case.gap) for _, busy, on in others)


def people_are_free(case, job, times, machine, others):
    needed = set(case.people[job])
    return not any(_meet(times, busy) and needed & {*case.people[j]} for j, busy, _ in others)


def in_order(case, job, times, machine, others):
    return not any(
        ((other, job) in case.links and busy.stop > times.start)
        or ((job, other) in case.links and times.stop > busy.start)
        for other, busy, _ in others
    )


def within_capacity(case, job, times, machine, others):
    return not case.capacity or all(
        sum(time in busy for _, busy, _ in others) < case.open_at(time) for time in times
    )


def _meet(one, other, gap=0):
    return one.start < other.stop + gap and other.start < one.stop + gap


# What a job must keep to by itself, and beside the (job, times, machine) that are placed already.
ALONE = [within_hours, on_the_grid, machine_is_open, all_are_there]
TOGETHER = [machine_is_free, people_are_free, in_order, within_capacity]
