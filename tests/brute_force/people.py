"""Chosen people, limits and goals, spelled out from the manual, and every way to staff a plan."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import combinations, pairwise, product

import slotfit
from brute_force.draws import random_case
from brute_force.rules import ROOMS, Case
from brute_force.scales import Clock

STAFF = ["Kim", "Lee", "Ng", "Oz"]
GOALS = ["even-load", "even-hours", "least-cost", "short-waits", "fewest-days", "fewest-slots"]


@dataclass
class Staffed:
    """A plan is {job: (start, machine, crews)}, with one tuple of names for each need."""

    case: Case
    needs: list  # For each job, (names, count, role).
    costs: dict = field(default_factory=dict)  # From a name to (start, end, cost).
    limits: list = field(default_factory=list)  # (names, kind, amount, is_time, per)
    prefer: list = field(default_factory=list)  # (goal, names)

    def problem(self):
        scale = self.case.scale

        def limit(names, kind, amount, is_time, per):
            return slotfit.Limit(
                names, **{kind: scale.span(amount) if is_time else amount}, per=per
            )

        given = self.case.arguments()
        given["people"] = [
            [*named, *(slotfit.AnyOf(*need) for need in needs)]
            for named, needs in zip(self.case.people, self.needs, strict=True)
        ]
        for name, rows in self.costs.items():
            given["available"][name] = [
                slotfit.Window(scale.time(a), scale.time(b), cost=cost) for a, b, cost in rows
            ]
        prefer = [slotfit.Goal(*goal) for goal in self.prefer]
        return slotfit.Problem(
            **given, limits=[limit(*each) for each in self.limits], prefer=prefer
        )

    def names(self, given=None):
        candidates = {name for needs in self.needs for names, _, _ in needs for name in names}
        named = {name for own in self.case.people for name in own}
        return given or sorted(candidates or named or ROOMS[: self.case.machines * self.case.named])

    def period(self, start, per="day"):
        if per is None or not isinstance(self.case.scale, Clock):
            return 0
        day = self.case.scale.on_the_wall(start).date()
        return day - timedelta(day.weekday() * (per == "week"))

    def price(self, name, job, start):
        """None if the person is not there."""
        times = range(start, start + self.case.length[job])
        if name not in self.costs:
            return (
                0
                if all(self.case.covers(self.case.available.get(name), t) for t in times)
                else None
            )
        costs = [
            min((c for a, b, c in self.costs[name] if a <= t < b), default=None) for t in times
        ]
        return None if None in costs else max(costs) * self.case.weight[job]

    def duties(self, plan):
        found = defaultdict(list)
        for job, (start, machine, crews) in plan.items():
            room = [ROOMS[machine]] if self.case.named else []
            for name in [*self.case.people[job], *sum(crews, ()), *room]:
                found[name].append((start, start + self.case.length[job]))
        return defaultdict(list, {name: sorted(own) for name, own in found.items()})

    def rest(self, name):
        sizes = [
            size
            for who, kind, size, *_ in self.limits
            if kind == "rest" and name in self.names(who)
        ]
        return max(sizes, default=0)

    def holds(self, plan):
        duties = self.duties(plan)
        for name, own in duties.items():
            if any(later[0] < earlier[1] + self.rest(name) for earlier, later in pairwise(own)):
                return False
        for who, kind, amount, is_time, per in self.limits:
            for name in self.names(who) if kind == "most" else ():
                load = Counter()
                for start, end in duties[name]:
                    load[self.period(start, per)] += end - start if is_time else 1
                if max(load.values(), default=0) > amount:
                    return False
        return True

    def crews(self, job, start, may_stay_open):
        def ways(names, count, _):
            there = [name for name in sorted(names) if self.price(name, job, start) is not None]
            sizes = range(count + 1) if may_stay_open else [count]
            return [crew for size in sizes for crew in combinations(there, size)]

        return list(product(*(ways(*need) for need in self.needs[job])))

    def plans(self, jobs=None, *, may_stay_open=False):
        def staffed(times, plan):
            if len(plan) == len(times):
                yield plan
                return
            job, (start, machine) = times[len(plan)]
            for crews in self.crews(job, start, may_stay_open):
                if self.holds(more := plan | {job: (start, machine, crews)}):
                    yield from staffed(times, more)

        for times in self.case.schedules(jobs):
            yield from staffed(list(times.items()), {})

    def feasible(self, jobs=None):
        return next(self.plans(jobs), None) is not None

    def having(self, **changes):
        return replace(self, case=replace(self.case, **changes))

    def cost(self, plan):
        return sum(
            self.case.cost(job, range(start, start + self.case.length[job]), machine)
            + sum(self.price(name, job, start) for name in sum(crews, ()))
            for job, (start, machine, crews) in plan.items()
        )

    def short(self, plan):
        duties, least, minutes = self.duties(plan), Counter(), self.case.scale.distance_cost
        for who, kind, amount, is_time, _ in self.limits:
            for name in self.names(who) if kind == "least" else ():
                least[name, is_time] = max(least[name, is_time], amount)
        short = Counter()
        for (name, is_time), amount in least.items():
            has = sum(end - start if is_time else 1 for start, end in duties[name])
            short[name] += max(amount - has, 0) * (minutes if is_time else 1)
        return +short

    def value(self, goal, who, plan):
        duties, minutes = self.duties(plan), self.case.scale.distance_cost
        own = {name: duties[name] for name in self.names(who)}
        if goal == "even-load":
            return sum(len(each) ** 2 for each in own.values())
        if goal == "even-hours":
            return sum((minutes * sum(b - a for a, b in each)) ** 2 for each in own.values())
        if goal == "short-waits":
            return minutes * sum(
                later[0] - earlier[1] - self.rest(name)
                for name, each in own.items()
                for earlier, later in pairwise(each)
                if self.period(earlier[0]) == self.period(later[0])
            )
        if goal == "fewest-days":
            every = own.values() if own else [list(plan.values())]
            return sum(len({self.period(duty[0]) for duty in each}) for each in every)
        return len({at[0] for at in plan.values()}) if goal == "fewest-slots" else self.cost(plan)

    def score(self, plan):
        return self.short(plan).total(), *(self.value(*goal, plan) for goal in self.prefer)


def random_staffed(rng, features, *, shifts):
    """With `shifts`, jobs have fixed times, mostly the same or apart."""
    case = random_case(rng, unit=False, features=features)
    while len(case.jobs) > 3 + shifts:
        case = random_case(rng, unit=False, features=features)
    if isinstance(case.scale, Clock) and rng.random() < 0.7:
        case.scale = replace(case.scale, hour=21)  # Then midnight comes after three units.
    case.origin = 0
    if shifts:
        starts = [rng.choice([0, 3, 3, 6, 6, 1 if rng.random() < 0.3 else 0]) for _ in case.jobs]
        case.windows = [
            [(at, at + size, None, 0)] for at, size in zip(starts, case.length, strict=True)
        ]
        case.machines = 3 if case.named else rng.choice([2, 3, 3])
    staff = STAFF[: rng.randint(2, 4)]
    pools = [rng.sample(staff, rng.randint(1, len(staff))), staff]

    def need():
        return rng.choice(pools), rng.choice([1, 1, 1, 2]), rng.choice([None, None, "lead"])

    counts = [0, 1, 1, 1, 2] if rng.random() < 0.8 else [0]
    staffed = Staffed(case, [[need() for _ in range(rng.choice(counts))] for _ in case.jobs])
    people = {name for own in case.people for name in own}
    for name in sorted(
        {name for needs in staffed.needs for each in needs for name in each[0]} - people
    ):
        if rng.random() < 0.4:
            starts = [rng.randrange(6) for _ in range(rng.randint(1, 3))]
            staffed.costs[name] = [(at, at + rng.randint(2, 7), rng.randrange(3)) for at in starts]
    everyone = sorted({*staffed.names(), *people, *ROOMS[: case.machines * case.named]})

    def some():
        return rng.choice([None, None, rng.sample(everyone, rng.randint(1, len(everyone)))])

    on_clock = isinstance(case.scale, Clock)
    for kind in ("most", "most", "least", "rest") if everyone else ():
        if rng.random() < 0.3:
            is_time = kind == "rest" or (on_clock and rng.random() < 0.4)
            per = rng.choice([None, "day", "day", "week"]) if on_clock and kind == "most" else None
            staffed.limits.append((some(), kind, rng.randint(1, 2 + is_time), is_time, per))
    for goal in rng.sample(GOALS, rng.choice([0, 1, 1, 2, 2])):
        if goal in ("least-cost", "fewest-slots") or (goal == "fewest-days" and not everyone):
            staffed.prefer.append((goal, None))
        elif everyone:
            staffed.prefer.append((goal, some()))
    return staffed
