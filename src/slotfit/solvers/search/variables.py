"""A subproblem as CP-SAT's variables, which the encodings of rules and goals share.

There are two formulations, `by_start` and `by_interval`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from ortools.sat.python.cp_model import CpModel, LinearExpr

from slotfit.constraints import files_for
from slotfit.kernels import Ints
from slotfit.solvers.connected import grouped
from slotfit.solvers.search.subproblem import Candidate, Score, Subproblem
from slotfit.solvers.time_budget import TimeBudget


class Variables(ABC):
    """Times count in steps of `unit` from `zero`."""

    def __init__(self, sub: Subproblem, budget: TimeBudget) -> None:
        self.sub, self.model, self._budget = sub, CpModel(), budget
        self.zero, self.unit = sub.lattice
        self.present: list[Any] = [
            True if sub.loss is None else self.model.new_bool_var("") for _ in range(len(sub))
        ]
        self.open: list[Any] = [
            self.model.new_int_var(0, len(pool), "") if sub.counts_machines else len(pool)
            for pool in sub.pools
        ]
        self.machines = sum(self.open)
        if sub.counts_machines:
            self.machines = self.model.new_int_var(0, sum(map(len, sub.pools)), "")
            self.model.add(self.machines == sum(self.open))
        self.on_machine = sub.on_people
        """How long each job holds its machine. A rule may lengthen that."""
        self.cost = self._place()
        for rule, encoding in files_for(sub.constraints, "slotfit.solvers.search.constraints"):
            encoding.encode(rule, self)
        self._share_resources()
        self._score: list[Any] = []

    def prepare(self, hint: Candidate, goal: Score) -> None:
        """`goal` has the parts of the score that are settled, and a bound on the next."""
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        self._hint(hint)
        for objective in self.sub.objectives[len(self._score) : len(goal)]:
            self._score.append(objective.encode(self))
        if goal:
            for part, value in zip(self._score, goal[:-1], strict=False):
                self.model.add(part <= value)
            self.model.minimize(self._score[len(goal) - 1])

    @abstractmethod
    def start(self, job: int) -> Any:
        """The job's start in steps, if it is present."""

    @abstractmethod
    def machine(self, job: int, pool: int) -> Any:
        """A literal that is true if the job runs on a machine of the pool."""

    @abstractmethod
    def _place(self) -> Any:
        """Let each job choose one of its starts. Returns the total cost."""

    @abstractmethod
    def _share_resources(self) -> None:
        """No machine and no person has more jobs at once than they can."""

    @abstractmethod
    def _hint(self, plan: Candidate) -> None: ...

    @abstractmethod
    def read(self, values: Ints) -> Candidate:
        """From the value of each variable."""

    def one_of(self, literals: list[Any]) -> Any:
        """A literal that is true if one of these is. At most one may be."""
        if len(literals) == 1:
            return literals[0]
        self.model.add_exactly_one([*literals, ~(either := self.model.new_bool_var(""))])
        return either

    @staticmethod
    def total(terms: list[Any], factors: list[int] | None = None) -> Any:
        return LinearExpr.sum(terms) if factors is None else LinearExpr.weighted_sum(terms, factors)

    def steps(self, size: Any) -> Any:
        """Rounded up, which changes nothing between starts that lie whole steps apart."""
        return -(-size // self.unit)

    def _groups(self, key: Ints) -> Iterator[Ints]:
        """The places in `key` of each of its values. Building a model takes time too."""
        for rows in grouped(key):
            self._budget.require_time()
            yield rows
