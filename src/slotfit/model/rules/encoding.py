"""A problem as CP-SAT's variables, as far as rules and goals build their expressions from them.

The search makes the variables, in a subclass. Nothing here imports CP-SAT.
"""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import UnsupportedError
from slotfit.model.model import Model
from slotfit.model.time.periods import period_of, period_starts
from slotfit.model.wording import nouns

MOST_PERIODS = 10_000
FEW_VALUES = 300


class Duty(NamedTuple):
    """A job that an owner may do. If `literal` is true, it starts from `first` through `last`."""

    literal: Any
    start: Any
    """The start in steps from zero. It is a plain number if the ticks `first` and `last` agree."""
    first: int
    last: int
    length: int


class Encoding(ABC):
    """The variables of a model for CP-SAT. Their times count in steps of `unit` from `zero`."""

    model: Model
    cp: Any
    """CP-SAT's model."""
    zero: int
    unit: int
    cost: Any
    """The total cost, as an expression."""
    most_machines: int
    """The most jobs that ever run at once."""

    def __init__(self) -> None:
        self._duties: dict[int, list[Duty]] = {}
        self._by_period: dict[tuple[int, int], dict[int, list[Duty]]] = {}

    @abstractmethod
    def occasions(self, job: int, pool: int | None = None) -> list[Duty]:
        """Return the ways in which the job can run, on one pool or any. At most one is taken."""

    @abstractmethod
    def pool_of(self, machine: int) -> int | None:
        """Return the pool of a machine that a rule tells apart, or None if no job can use it."""

    @abstractmethod
    def machine(self, job: int, pool: int) -> Any:
        """Return a literal that is true if the job runs on a machine of the pool."""

    @abstractmethod
    def starts_at(self, job: int, time: int) -> Any:
        """Return a literal that can be true only if the job starts then."""

    @abstractmethod
    def is_chosen(self, job: int, person: int) -> Any:
        """Return an expression that is 1 if the person is chosen for a job that is not merged."""

    def has(self, job: int, person: int) -> Any:
        """Return an expression that is 1 if the job is placed, and the person is in it."""
        if job not in self.named_jobs.get(person, ()):
            return self.is_chosen(job, person)
        return self.total([each.literal for each in self.occasions(job)])

    @abstractmethod
    def open_places(self, need: int) -> Any:
        """Return the number of the need's places that stay open."""

    @abstractmethod
    def total(self, terms: list[Any], factors: list[int] | None = None) -> Any: ...

    @abstractmethod
    def domain(self, intervals: list[list[int]]) -> Any: ...

    @abstractmethod
    def require_time(self) -> None:
        """Raise TimeLimitError if the time is up."""

    def steps(self, size: Any) -> Any:
        """Return a duration in steps. Rounding up is safe, as all starts lie on whole steps."""
        return -(-size // self.unit)

    def among(self, owners: Ints) -> list[int]:
        """Return those of the owners who can have a job here."""
        return list(np.intersect1d(owners, self._owners).tolist())

    @cached_property
    def _owners(self) -> Ints:
        return self.model.owners

    @cached_property
    def named_jobs(self) -> dict[int, list[int]]:
        """The jobs of each person who is needed by name."""
        jobs = defaultdict(list)
        for job, person in np.column_stack(self.model.named_people).tolist():
            jobs[person].append(job)
        return jobs

    def duties(self, owner: int) -> list[Duty]:
        """Return what the owner might do. The encoding of chosen people adds to this list."""
        if owner not in self._duties:
            self.require_time()
            pool = self.pool_of(~owner) if owner < 0 else None
            jobs = self.named_jobs.get(owner, ()) if pool is None else range(len(self.model))
            self._duties[owner] = [duty for job in jobs for duty in self.occasions(job, pool)]
        return self._duties[owner]

    def by_period(self, owner: int, period: int) -> dict[int, list[Duty]]:
        if (owner, period) not in self._by_period:
            self._by_period[owner, period] = self.split(self.duties(owner), period)
        return self._by_period[owner, period]

    def split(self, duties: list[Duty], period: int) -> dict[int, list[Duty]]:
        """Sort duties by the day or week of their start. One that spans several is split up."""
        axis, found = self.model.axis, defaultdict(list)
        ranges = np.array([(each.first, each.last) for each in duties], np.int64)
        ends = period_of(axis, ranges.ravel(), period)
        for duty, (first, last) in zip(duties, ends.reshape(-1, 2).tolist(), strict=True):
            if first == last:
                found[first].append(duty)
                continue
            if last - first > MOST_PERIODS:
                raise UnsupportedError(
                    f"{nouns.a_job}'s windows span more than the limit of {MOST_PERIODS:,} days"
                    " for rules and goals about days; narrow them"
                )
            changes = period_starts(axis, duty.first, duty.last, period).tolist()
            edges = [duty.first, *changes, duty.last + 1]
            parts = [self.within(duty, [(low, high - 1)]) for low, high in pairwise(edges)]
            self.cp.add(self.total([part.literal for part in parts]) == duty.literal)
            for number, part in enumerate(parts, first):
                found[number].append(part)
        return found

    def within(self, duty: Duty, times: list[tuple[int, int]]) -> Duty:
        """Return the duty with a new literal, which allows only starts in these closed ranges."""
        literal = self.cp.new_bool_var("")
        zero, unit = self.zero, self.unit
        steps = [[self.steps(first - zero), (last - zero) // unit] for first, last in times]
        domain = self.domain([each for each in steps if each[0] <= each[1]])
        self.cp.add_linear_expression_in_domain(duty.start, domain).only_enforce_if(literal)
        first, last = min(each[0] for each in times), max(each[1] for each in times)
        start = duty.start if first < last else steps[0][0]
        return Duty(literal, start, first, last, duty.length)

    def load(self, duties: list[Duty], size: int | None = None) -> tuple[Any, int]:
        """Return the number of duties taken, or their time in steps of `size`, and its maximum."""
        weights = [1 if size is None else each.length // size for each in duties]
        return self.total([each.literal for each in duties], weights), sum(weights)

    def any_taken(self, duties: list[Duty]) -> Any:
        """Return a literal that is true if any of the duties is taken."""
        taken = self.cp.new_bool_var("")
        for each in duties:
            self.cp.add_implication(each.literal, taken)
        return taken

    def keep_apart(self, duties: list[Duty], rest: int = 0) -> None:
        if any(each.first < each.last for each in duties):
            steps = self.steps
            interval = self.cp.new_optional_fixed_size_interval_var
            self.cp.add_no_overlap(
                interval(each.start, steps(each.length + rest), each.literal, "") for each in duties
            )
            return
        # At fixed times, it is enough that each maximal set of overlapping ones has at most one.
        running: list[Duty] = []
        for duty in sorted(duties, key=lambda each: each.first):
            self.require_time()
            still = [each for each in running if each.first + each.length + rest > duty.first]
            if 1 < len(running) > len(still):
                self.cp.add_at_most_one(each.literal for each in running)
            running = [*still, duty]
        self.cp.add_at_most_one(each.literal for each in running)

    def excess(self, amount: Any, most: int) -> Any:
        """Return a variable that is at least 0 and at least `amount`, which is at most `most`."""
        excess = self.cp.new_int_var(0, max(most, 0), "")
        self.cp.add(excess >= amount)
        return excess

    def square(self, amount: Any, most: int) -> Any:
        """Return a variable that is at least the square of an amount from 0 to `most`."""
        cp = self.cp
        value, square = cp.new_int_var(0, most, ""), cp.new_int_var(0, most * most, "")
        cp.add(value == amount)
        if most > FEW_VALUES:
            cp.add_multiplication_equality(square, [value, value])
        # The lines through neighbouring squares give the linear relaxation all that it needs.
        for k in range(0, most, math.ceil((most + 1) / (FEW_VALUES + 1))):
            cp.add(square >= (2 * k + 1) * value - k * (k + 1))
        return square
