"""Random cases: a classic problem, to which each feature is added or not, independently."""

from brute_force.rules import CYCLE, ROOMS, Case, Hours
from brute_force.scales import Clock

HORIZON = 9
PEOPLE = ["Kim", "Lee", "Ng"]


class Draw:
    """A case in the making. Each name in FEATURES is a method that adds that feature."""

    def __init__(self, rng, unit):
        self.rng, self.unit = rng, unit
        jobs, machines = rng.randint(1, 5 if unit else 4), rng.choice([1, 1, 2, 2, 3])
        self.size = rng.choice([1, 1, 2])
        self.align = self.size if unit and rng.random() < 0.7 else 1
        self.horizon = rng.choice([4, 6, HORIZON]) if machines < 3 else 4
        self.case = Case(
            windows=[[self._window()] for _ in range(jobs)],
            length=[self.size] * jobs,
            weight=[1] * jobs,
            target=[None] * jobs,
            people=[[]] * jobs,
            machines=machines,
        )

    def _span(self, longest, shortest=1):
        start = self.rng.randrange(0, self.horizon, self.align)
        return start, start + self.rng.randint(shortest, longest)

    def _window(self):
        shortest = self.size if self.rng.random() < 0.9 else 1
        slack = 1 if self.unit else self.rng.choice([1, 3, 5])
        return *self._span(self.size + slack, shortest), None, 0

    def _each_job(self, draw):
        return [draw() for _ in self.case.jobs]

    def _each_window(self, change):
        self.case.windows = [[change(*window) for window in own] for own in self.case.windows]

    def _clock(self):
        if not isinstance(self.case.scale, Clock):
            self.case.scale = Clock("2027-03-01")
        return self.case.scale

    def _hours(self):
        opens, day = self.rng.randrange(3), self._clock().day
        closes = self.rng.randint(opens + 1, CYCLE - (opens == 0))
        return Hours(opens, closes, day if self.rng.random() < 0.2 else None)

    def _names(self):
        people = sorted({name for own in self.case.people for name in own})
        return [*ROOMS[: self.case.machines * self.case.named], *people]

    def several_windows(self):
        for own in self.case.windows:
            own += [self._window() for _ in range(self.rng.choice([0, 1, 1, 2]))]
            if self.rng.random() < 0.03:
                own.clear()

    def costs(self):
        self._each_window(lambda start, end, on, _: (start, end, on, self.rng.randrange(3)))

    def named_machines(self):
        self.case.named = True

    def windows_on_machines(self):
        self.case.named, rooms, rng = True, ROOMS[: self.case.machines], self.rng

        def some():
            return rng.choice([None, rng.sample(rooms, rng.randint(1, len(rooms)))])

        self._each_window(lambda start, end, _, cost: (start, end, some(), cost))

    def weights(self):
        self.case.weight = self._each_job(lambda: self.rng.choice([0, 1, 1, 2, 5]))

    def targets(self):
        self.case.target = self._each_job(lambda: self.rng.choice([None, self._span(1)[0]]))

    def people(self):
        counts = [0, 1, 1] if self.unit else [0, 1, 1, 2]
        names = PEOPLE[: max(counts) + 1]
        self.case.people = self._each_job(lambda: self.rng.sample(names, self.rng.choice(counts)))

    def available(self):
        for name in self._names():
            if self.rng.random() < 0.5:
                for_good = [(self.horizon + 2, 999)] * self.rng.randrange(2)
                self.case.available[name] = [self._span(5), self._span(3), *for_good]

    def capacity(self):
        if not self.case.named:  # Problem refuses the two together.
            rows = range(self.rng.randint(1, 2))
            self.case.capacity = [(*self._span(3), self.rng.randrange(3)) for _ in rows]

    def slot(self):
        self.case.slot = self.rng.choice([self.size, self.size, self.rng.randint(1, 3)])

    def gap(self):
        self.case.gap = self.rng.choice([1, 1, 2])

    def unequal_lengths(self):
        if not self.unit:
            self.case.length = self._each_job(lambda: self.rng.randint(1, 3))

    def precedence(self):
        if not self.unit and len(order := self.rng.sample(self.case.jobs, len(self.case.jobs))) > 1:
            pairs = (self.rng.sample(order, 2) for _ in range(2))
            self.case.links = sorted({tuple(sorted(pair, key=order.index)) for pair in pairs})

    def origin(self):
        self.case.origin = self.rng.randrange(3)

    def zone(self):
        """Mostly on a night when the clocks change."""
        days = ["2027-03-28", "2027-10-31", "2027-06-01"]
        self.case.scale = Clock(self.rng.choice(days), "Europe/Berlin")

    def opening_hours(self):
        self.case.hours = self._hours()

    def available_hours(self):
        for name in self._names():
            if self.rng.random() < 0.4:
                self.case.available[name] = self._hours()


ON_NUMBERS = [
    Draw.several_windows,
    Draw.costs,
    Draw.named_machines,
    Draw.windows_on_machines,
    Draw.weights,
    Draw.targets,
    Draw.people,
    Draw.available,
    Draw.capacity,
    Draw.slot,
    Draw.gap,
    Draw.unequal_lengths,
    Draw.precedence,
]
FEATURES = [*ON_NUMBERS, Draw.origin, Draw.zone, Draw.opening_hours, Draw.available_hours]


def random_case(rng, *, unit, features=ON_NUMBERS):
    """With `unit`, mostly jobs of one slot; else anything."""
    # Cases with few features reach the fast methods, and those with many the search.
    draw, share = Draw(rng, unit), rng.choice([0.2, 0.35, 0.5])
    for feature in features:
        if rng.random() < share:
            feature(draw)
    return draw.case
