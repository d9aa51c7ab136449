"""What every method can do for the model that it was made for. Questions are built on this."""

from abc import ABC, abstractmethod
from collections.abc import Callable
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
        """A schedule, or a way to get the conflict: a bisection need not pay for each one."""

    def decide(self) -> Plan | RawConflict:
        answer = self.attempt()
        return answer if isinstance(answer, Plan) else answer()

    def conflict(self) -> RawConflict:
        """For a model that is known to have no schedule."""
        clash = self.decide()
        assert isinstance(clash, RawConflict)
        return clash

    def however_late(self) -> Plan | None:
        """A schedule in order of deadlines that may miss them, if there is a quick way to one."""
        return None


class Method(Deciding):
    @abstractmethod
    def most(self, pricing: CostFunction | None) -> Best:
        """The most weight, of that the most jobs, and of those the least cost."""

    @abstractmethod
    def bounds(self) -> tuple[Ints, Ints] | RawConflict:
        """Each job's earliest and latest start; NEVER if it can be put off for ever."""


class Settled(NamedTuple):
    """What a question has decided before the goals come to choose among its schedules."""

    goals: int = 0
    """The first so many of the model's goals keep their values."""
    drops: bool = False
    """Whether jobs may be left out, at the same loss."""
    machines: bool = False
    """Whether no more machines may be used than now."""
    asked: int = 0
    """The first so many goals are the question itself, which gets all the time that there is."""


class Improving(ABC):
    name: str

    @abstractmethod
    def best(self, plan: Plan) -> tuple[Plan, tuple[int, ...]]:
        """The best schedule by the model's goals, and how far each value is above its bound."""


class FullMethod(Method):
    """A method that also handles costs, and can list where one job may go."""

    @abstractmethod
    def cheapest(self, pricing: CostFunction) -> Best | RawConflict:
        """A schedule of all jobs that costs least."""

    @abstractmethod
    def cheaper(self, pricing: CostFunction, plan: Plan) -> Plan:
        """A schedule that costs no more than this one, and as little as a short effort finds."""

    @abstractmethod
    def nearest(self, plan: Plan, old: Plan) -> Plan:
        """Keep what is as in `old`, and bring the other jobs near their old places.

        `old` has the start NEVER and the machine -1 where there is none.
        """

    @abstractmethod
    def places(self, job: int) -> tuple[Ints, Ints] | RawConflict:
        """The first and last start of each run in which the job can start while all others fit.

        The conflict is one among the others.
        """


class Searching(FullMethod):
    @abstractmethod
    def fewest_machines(self, first: Plan | None = None) -> Best | RawConflict:
        """A schedule on the smallest set of machines. `first` is any schedule, if one is known."""

    @abstractmethod
    def least_late(self, first: Plan, deadline: Ints) -> tuple[Plan, int]:
        """The schedule with the least lateness by these deadlines, and a bound on that."""

    @abstractmethod
    def known_conflict(self) -> RawConflict:
        """For a model that is proved to have no schedule. Only a few jobs are narrowed down."""
