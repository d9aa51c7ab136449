"""What every method can do for the model that it was made for. The questions build on it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from slotfit.kernels import Ints
from slotfit.model.evidence import Best, RawConflict
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import CostFunction


class Deciding(ABC):
    """A method that can tell whether all jobs fit."""

    name: str

    @abstractmethod
    def attempt(self) -> Plan | Callable[[], RawConflict]:
        """Return a schedule, or a function that finds the conflict if the caller wants it."""

    def decide(self) -> Plan | RawConflict:
        answer = self.attempt()
        return answer if isinstance(answer, Plan) else answer()

    def conflict(self) -> RawConflict:
        """Return the conflict of a model that is known to have no schedule."""
        clash = self.decide()
        assert isinstance(clash, RawConflict)
        return clash

    def however_late(self) -> Plan | None:
        """Return a schedule in order of deadlines that may miss them, if one is quick to find."""
        return None


class Method(Deciding):
    @abstractmethod
    def most(self, pricing: CostFunction | None) -> Best:
        """Return the schedule with the most weight, then the most jobs, then the least cost."""

    @abstractmethod
    def bounds(self) -> tuple[Ints, Ints] | RawConflict:
        """Return each job's earliest and latest start. The latest is NEVER if there is no limit."""


class Settled(NamedTuple):
    """What a question has decided before the goals come to choose among its schedules."""

    goals: int = 0
    """How many of the model's goals, from the first, must keep their values."""
    drops: bool = False
    """Whether the goals may leave out other jobs, if that loses no more weight."""
    machines: bool = False
    """Whether the goals may use no more machines than the plan does."""
    asked: int = 0
    """How many goals, from the first, are the question itself. Those may use all of the time."""


class Improving(ABC):
    name: str

    @abstractmethod
    def best(self, plan: Plan) -> tuple[Plan, tuple[int, ...]]:
        """Return the best schedule by the goals, and how far each goal is above its bound."""


class FullMethod(Method):
    """A method that also handles costs, and can list where one job may go."""

    @abstractmethod
    def cheapest(self, pricing: CostFunction) -> Best | RawConflict:
        """Return a schedule of all jobs that costs least."""

    @abstractmethod
    def cheaper(self, pricing: CostFunction, plan: Plan) -> Plan:
        """Return the cheapest schedule that a short effort finds, at worst `plan` itself."""

    @abstractmethod
    def nearest(self, plan: Plan, old: Plan) -> Plan:
        """Keep what is as in `old`, and bring the other jobs near their old places.

        `old` has the start NEVER and the machine -1 where there is none.
        """

    @abstractmethod
    def places(self, job: int) -> tuple[Ints, Ints] | RawConflict:
        """Return the first and last start of each run in which the job fits with all the others.

        If the other jobs do not fit even without it, return their conflict.
        """


@dataclass
class LazyConflicts:
    """Conflicts that are worked out only when they are read, and then come in time order."""

    find: Callable[[], list[RawConflict]]

    def __iter__(self) -> Iterator[RawConflict]:
        return iter(sorted(self.find(), key=lambda conflict: (conflict.start, conflict.end)))
