"""The base of all goals. A goal is a rule whose amount is made as small as possible."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar, NamedTuple, Self

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.fields import NO_ROWS, Pairs, Scale
from slotfit.model.model import Model
from slotfit.model.rules.rule import Rule
from slotfit.model.rules.work import Work, totals


class Measure(NamedTuple):
    """A goal's amount, described for `kernels.local_search`, which lists the kinds."""

    kind: int
    owners: Ints = NO_ROWS
    size: int = 1
    least: Ints | None = None
    by_day: bool = False


@dataclass(frozen=True, eq=False)
class Aim(Rule):
    allows_merging = True
    is_public: ClassVar[bool] = True
    """Whether `prefer` may name the goal. Other goals stand for limits or parts of a question."""
    takes_names: ClassVar[bool] = True
    needs_names: ClassVar[bool] = True
    title: ClassVar[str] = ""
    """The goal's label in a list from which a planner picks."""

    @classmethod
    def of(cls, model: Model, owners: Ints) -> Self:
        """Make the goal that `prefer` names."""
        return cls(owners)

    @property
    def better(self) -> str:
        """What a planner might gain from a lower amount, for a plan that is not proved best."""
        raise NotImplementedError

    def say(self, work: Work) -> str:
        """Return the amount in a planner's words, or "" if it would mean nothing to one."""
        return ""

    def unit(self, model: Model) -> Fraction:
        """Return what an amount of 1 comes to in the user's numbers."""
        return Fraction(1)

    def step(self, model: Model, unit: int) -> int:
        """Return what 1 of the expression is worth, if the starts are `unit` apart."""
        return 1

    def bound(self, model: Model) -> int:
        """Return an amount that no plan of all the jobs can beat."""
        return 0

    def measure(self) -> Measure | None:
        """Describe the amount for the local search over times, or return None if it has no way."""
        return None

    def couples(self, jobs: int, involved: Pairs) -> Pairs:
        """Couple no jobs unless there are owners, since most amounts add up job by job."""
        return super().couples(jobs, involved) if len(self.owners) else (NO_ROWS, NO_ROWS)


@dataclass(frozen=True, eq=False)
class LoadGoal(Aim):
    """A sum over the owners of a convex function of their loads, which a flow can make least."""

    size: int = 1
    """Time counts in steps of this many ticks, of which every job's length is a multiple."""

    @classmethod
    def of(cls, model: Model, owners: Ints) -> Self:
        return cls(owners, int(np.gcd.reduce(np.broadcast_to(model.length, len(model)))) or 1)

    @property
    def counts_time(self) -> bool:
        return False

    def each(self, index: Ints, jobs: Ints, steps: Ints) -> Ints:
        """Return the amounts of owners, given by index, who have so many jobs and so much time."""
        raise NotImplementedError

    def loads(self, work: Work) -> tuple[Ints, Ints]:
        """Return each owner's jobs and steps of time."""
        own, size = work.of(self.owners), len(self.owners)
        steps = (own.end - own.start) // self.size
        return totals(own.index, 1, size), totals(own.index, steps, size)

    def amounts(self, work: Work) -> Ints:
        return self.each(np.arange(len(self.owners)), *self.loads(work))

    def rescaled(self, scale: Scale) -> Self:
        return replace(self, size=int(scale(self.size)))
