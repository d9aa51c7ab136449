"""A subproblem as CP-SAT's variables, which the encodings of rules and goals share.

There are two formulations, `by_start` and `by_interval`. CP-SAT takes a while to load, so this file
imports it only once variables are made.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from slotfit.kernels import Ints
from slotfit.model.constraints import file_for
from slotfit.solvers.connected import grouped
from slotfit.solvers.search.duties import Duties, Duty
from slotfit.solvers.search.subproblem import Candidate, Score, Subproblem
from slotfit.solvers.time_budget import TimeBudget


class Variables(ABC):
    """Times count in steps of `unit` from `zero`."""

    def __init__(self, sub: Subproblem, budget: TimeBudget) -> None:
        from ortools.sat.python import cp_model

        self.sub, self.model, self.budget = sub, cp_model.CpModel(), budget
        self.domain, self._linear = cp_model.Domain.from_intervals, cp_model.LinearExpr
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
        """How long each job holds its machine: at first its length, to which a gap may add."""
        self.cost = self._place()
        self.duties = Duties(self)
        self.crews: Any = None
        """Who is chosen, if the problem has that rule. Its encoding sets this."""
        for name, rule in sub.model.constraints.items():
            file_for(name, "solvers.search.constraints").encode(rule, self)
        self._share_resources()
        self._score: list[Any] = []

    def prepare(self, hint: Candidate, goal: Score) -> None:
        """Cap the first objectives at `goal[:-1]`, and minimise the one after them."""
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        self._hint(hint)
        if self.crews:
            self.crews.hint(hint)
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
    def occasions(self, job: int, pool: int | None = None) -> list[Duty]:
        """The ways in which the job can run, on this pool or on any. At most one is taken."""

    @abstractmethod
    def starts_at(self, job: int, time: int) -> Any:
        """A literal that can be true only if the job starts then."""

    @abstractmethod
    def _place(self) -> Any:
        """Let each job choose one of its starts. Returns the total cost."""

    @abstractmethod
    def _share_resources(self) -> None:
        """No machine and no person has more jobs at once than they can."""

    @abstractmethod
    def _hint(self, plan: Candidate) -> None: ...

    @abstractmethod
    def _read(self, values: Ints) -> Candidate: ...

    def read(self, values: Ints) -> Candidate:
        """The plan that the solver's values stand for."""
        plan = self._read(values)
        if self.crews:
            self.crews.read(values, plan)
        return plan

    def one_of(self, literals: list[Any]) -> Any:
        """A literal that is true if one of these is. At most one may be."""
        if len(literals) <= 1:
            return literals[0] if literals else False
        self.model.add_exactly_one([*literals, ~(either := self.model.new_bool_var(""))])
        return either

    def total(self, terms: list[Any], factors: list[int] | None = None) -> Any:
        if factors is None:
            return self._linear.sum(terms)
        return self._linear.weighted_sum(terms, factors)

    def steps(self, size: Any) -> Any:
        """A duration in steps. Rounding up is safe, because all starts lie on whole steps."""
        return -(-size // self.unit)

    def _groups(self, key: Ints) -> Iterator[Ints]:
        """The indices of each distinct key, with a look at the time limit before each."""
        for rows in grouped(key):
            self.budget.require_time()
            yield rows
