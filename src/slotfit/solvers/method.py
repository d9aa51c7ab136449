"""What every method can do for the model that it was made for. Questions are built on this."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from slotfit.evidence import Best, Clash, Placement
from slotfit.kernels import Ints
from slotfit.rules.tariff import Tariff


class Method(ABC):
    name: str

    @abstractmethod
    def attempt(self) -> Placement | Callable[[], Clash]:
        """A schedule, or a way to get the conflict: a bisection need not pay for each one."""

    def decide(self) -> Placement | Clash:
        answer = self.attempt()
        return answer if isinstance(answer, Placement) else answer()

    def conflict(self) -> Clash:
        """For a model that is known to have no schedule."""
        clash = self.decide()
        assert isinstance(clash, Clash)
        return clash

    def however_late(self) -> Placement | None:
        """A schedule that heeds deadlines only by their order, if there is a quick way to one."""
        return None

    @abstractmethod
    def most(self, tariff: Tariff | None) -> Best:
        """The most weight, of that the most jobs, and of those the least cost."""

    @abstractmethod
    def bounds(self) -> tuple[Ints, Ints] | Clash:
        """Each job's earliest and latest start; NEVER if it can be put off for ever."""


class FullMethod(Method):
    """A method that knows of costs and of single places too."""

    @abstractmethod
    def cheapest(self, tariff: Tariff) -> Best | Clash:
        """A schedule of all jobs that costs least."""

    @abstractmethod
    def cheaper(self, tariff: Tariff, placement: Placement) -> Placement:
        """A schedule that costs no more than this one, and as little as a short effort finds."""

    @abstractmethod
    def nearest(self, placement: Placement, old: Placement) -> Placement:
        """Keep what is as in `old`, and bring the other jobs near their old places.

        `old` has the start NEVER and the machine -1 where there is none.
        """

    @abstractmethod
    def places(self, job: int) -> tuple[Ints, Ints] | Clash:
        """The first and last start of each run in which the job can start while all others fit.

        The conflict is one among the others.
        """


class Searching(FullMethod):
    @abstractmethod
    def fewest_machines(self) -> Best | Clash:
        """A schedule on the smallest set of machines, for machines that differ."""
