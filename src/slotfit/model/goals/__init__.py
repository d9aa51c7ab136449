"""The data of each goal: whom it concerns, its value for a schedule, and how that is said.

Like a rule, a goal is three files of one name: this one, its encoding in `solvers/search/goals/`,
and its check in `verify/goals/`.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar, NamedTuple, Self

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.constraints import OnOwners, Scale
from slotfit.model.time import SECOND
from slotfit.model.time.axis import Axis, NumberAxis

UNKNOWN = -1  # In place of a machine that an old plan does not tell.


class Duties(NamedTuple):
    """Who does what: a row for each owner of each job, in the order of owner and start."""

    owner: Ints
    start: Ints
    end: Ints
    day: Ints
    rest: Ints


class Roster(NamedTuple):
    """A schedule as goals see it, with a row for each job that is placed."""

    jobs: Ints
    start: Ints
    day: Ints
    machine: Ints
    chosen: Ints
    open: Ints
    """How many of the job's places stay open."""
    open_roles: int
    """How many places with a role stay open in all."""
    cost: Ints
    cost_unit: Fraction
    """What a cost of 1 comes to in the user's numbers."""
    duties: Duties
    axis: Axis


@dataclass(frozen=True, eq=False)
class Goal(OnOwners):
    """Its value is a whole number, to be made least."""

    is_public: ClassVar[bool] = True
    """Whether `prefer` may name it. The others stand for `least`, or for part of a question."""
    takes_names: ClassVar[bool] = True
    needs_names: ClassVar[bool] = True
    owners: Ints
    """Ascending."""

    @property
    def better(self) -> str:
        """What a planner might gain from a lower value, for a plan that is not proved best."""
        raise NotImplementedError

    def among(self, owners: Ints) -> Self:
        """Without its other owners."""
        return replace(self, owners=np.intersect1d(self.owners, owners))

    def duties(self, roster: Roster) -> Duties:
        is_own = np.isin(roster.duties.owner, self.owners)
        return Duties(*(column[is_own] for column in roster.duties))

    def value(self, roster: Roster) -> int:
        raise NotImplementedError

    def unit(self, roster: Roster) -> Fraction:
        """What a value of 1 comes to in the user's numbers."""
        return Fraction(1)

    def say(self, roster: Roster, value: int) -> str:
        """Return the value in a planner's words, or "" if it would mean nothing to one."""
        return ""


@dataclass(frozen=True, eq=False)
class LoadGoal(Goal):
    """A sum over the owners of a convex function of their loads, which a flow can make least."""

    size: int = 1
    """Time counts in steps of this many ticks, of which every job's length is a multiple."""

    def rescaled(self, scale: Scale) -> Self:
        return replace(self, size=int(scale(self.size)))

    @property
    def counts_time(self) -> bool:
        return False

    def each(self, index: Ints, jobs: Ints, steps: Ints) -> Ints:
        """For owners, given by their index in `owners`, with so many jobs and so much time."""
        raise NotImplementedError

    def loads(self, roster: Roster) -> tuple[Ints, Ints]:
        """Each owner's jobs and steps of time."""
        own, steps = self.duties(roster), np.zeros(len(self.owners), np.int64)
        index = self.owners.searchsorted(own.owner)
        np.add.at(steps, index, (own.end - own.start) // self.size)
        return np.bincount(index, minlength=len(self.owners)), steps

    def value(self, roster: Roster) -> int:
        return sum(self.each(np.arange(len(self.owners)), *self.loads(roster)).tolist())


def tick_size(axis: Axis) -> Fraction:
    """A tick in the user's numbers, which on a clock are minutes."""
    return Fraction(1, axis.per_unit if isinstance(axis, NumberAxis) else 60 * SECOND)
