"""The jobs that each person or named machine might have, for the encodings of rules and goals."""

import math
from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from slotfit.model.errors import UnsupportedError
from slotfit.model.time.periods import period_of, period_starts

if TYPE_CHECKING:
    from slotfit.solvers.search.variables import Variables

MOST_PERIODS = 10_000
FEW_VALUES = 300


class Duty(NamedTuple):
    """If the literal is true, something starts from `first` through `last`, which are ticks."""

    literal: Any
    start: Any
    """In steps. A plain number if `first` is `last`."""
    first: int
    last: int
    length: int


class Duties:
    def __init__(self, variables: "Variables") -> None:
        self._variables, self._model = variables, variables.model
        self._of: dict[int, list[Duty]] = {}
        self._by_period: dict[tuple[int, int], dict[int, list[Duty]]] = {}

    @cached_property
    def _jobs(self) -> dict[int, list[int]]:
        """Of each person who is needed by name."""
        people, jobs = self._variables.sub.model.people, defaultdict(list)
        for job, person in np.column_stack(people[:2]).tolist() if people else ():
            jobs[person].append(job)
        return jobs

    def of(self, owner: int) -> list[Duty]:
        """The encoding of chosen people adds to this list."""
        if owner not in self._of:
            variables, sub = self._variables, self._variables.sub
            variables.budget.require_time()
            ways: list[tuple[int, int | None]] = [(job, None) for job in self._jobs.get(owner, ())]
            for pool, machines in enumerate(sub.pools if owner < 0 else ()):
                ways += [(job, pool) for job in range(len(sub))] * (~owner in machines)
            self._of[owner] = [duty for way in ways for duty in variables.occasions(*way)]
        return self._of[owner]

    def by_period(self, owner: int, period: int) -> dict[int, list[Duty]]:
        if (owner, period) not in self._by_period:
            self._by_period[owner, period] = self.split(self.of(owner), period)
        return self._by_period[owner, period]

    def split(self, duties: list[Duty], period: int) -> dict[int, list[Duty]]:
        """By the day or week in which they start. One that spans several gets a literal in each."""
        variables, axis, found = self._variables, self._variables.sub.model.axis, defaultdict(list)
        ends = period_of(axis, np.array([each[2:4] for each in duties], np.int64).ravel(), period)
        for duty, (first, last) in zip(duties, ends.reshape(-1, 2).tolist(), strict=True):
            if first == last:
                found[first].append(duty)
                continue
            if last - first > MOST_PERIODS:
                raise UnsupportedError(
                    f"a job's windows span more than the limit of {MOST_PERIODS:,} days for rules"
                    " and goals about days; narrow them"
                )
            changes = period_starts(axis, duty.first, duty.last, period).tolist()
            edges = [duty.first, *changes, duty.last + 1]
            parts = [self.within(duty, [(low, high - 1)]) for low, high in pairwise(edges)]
            self._model.add(variables.total([part.literal for part in parts]) == duty.literal)
            for number, part in enumerate(parts, first):
                found[number].append(part)
        return found

    def within(self, duty: Duty, times: list[tuple[int, int]]) -> Duty:
        """A new literal, which can be true only at starts from a `first` through a `last` here."""
        variables, literal = self._variables, self._model.new_bool_var("")
        zero, unit = variables.zero, variables.unit
        steps = [[variables.steps(first - zero), (last - zero) // unit] for first, last in times]
        domain = variables.domain([each for each in steps if each[0] <= each[1]])
        self._model.add_linear_expression_in_domain(duty.start, domain).only_enforce_if(literal)
        first, last = min(each[0] for each in times), max(each[1] for each in times)
        start = duty.start if first < last else steps[0][0]
        return Duty(literal, start, first, last, duty.length)

    def load(self, duties: list[Duty], size: int | None = None) -> tuple[Any, int]:
        """How many are taken or, with `size`, their time in such steps; and the most it can be."""
        weights = [1 if size is None else each.length // size for each in duties]
        return self._variables.total([each.literal for each in duties], weights), sum(weights)

    def any_taken(self, duties: list[Duty]) -> Any:
        """A literal that is true if any of them is taken."""
        taken = self._model.new_bool_var("")
        for each in duties:
            self._model.add_implication(each.literal, taken)
        return taken

    def keep_apart(self, duties: list[Duty], rest: int = 0) -> None:
        if any(each.first < each.last for each in duties):
            steps = self._variables.steps
            interval = self._model.new_optional_fixed_size_interval_var
            self._model.add_no_overlap(
                interval(each.start, steps(each.length + rest), each.literal, "") for each in duties
            )
            return
        # At fixed times, it is enough that each maximal set of overlapping ones has at most one.
        running: list[Duty] = []
        for duty in sorted(duties, key=lambda each: each.first):
            self._variables.budget.require_time()
            still = [each for each in running if each.first + each.length + rest > duty.first]
            if 1 < len(running) > len(still):
                self._model.add_at_most_one(each.literal for each in running)
            running = [*still, duty]
        self._model.add_at_most_one(each.literal for each in running)

    def square(self, amount: Any, most: int) -> Any:
        """At least the square of an amount from 0 to `most`."""
        model = self._model
        value, square = model.new_int_var(0, most, ""), model.new_int_var(0, most * most, "")
        model.add(value == amount)
        if most > FEW_VALUES:
            model.add_multiplication_equality(square, [value, value])
        # The lines through neighbouring squares give the linear relaxation all that it needs.
        for k in range(0, most, math.ceil((most + 1) / (FEW_VALUES + 1))):
            model.add(square >= (2 * k + 1) * value - k * (k + 1))
        return square
