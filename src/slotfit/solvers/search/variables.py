"""A subproblem as CP-SAT's variables. There are two formulations, `by_start` and `by_interval`.

CP-SAT takes a while to load, so this file imports it only once variables are made.
"""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

from slotfit.kernels import Ints
from slotfit.model.plan import Plan
from slotfit.model.rules.encoding import Encoding
from slotfit.solvers.connected import grouped
from slotfit.solvers.search.crews import Crews
from slotfit.solvers.search.subproblem import ScoreVector, Subproblem
from slotfit.solvers.time_budget import TimeBudget


class Variables(Encoding):
    def __init__(self, sub: Subproblem, budget: TimeBudget) -> None:
        from ortools.sat.python import cp_model

        super().__init__()
        self.sub, self.model, self.cp, self.budget = sub, sub.model, cp_model.CpModel(), budget
        self._domain_of, self._linear = cp_model.Domain.from_intervals, cp_model.LinearExpr
        self.zero, self.unit = sub.lattice
        self.most_machines = sum(map(len, sub.pools))
        self.present: list[Any] = [
            True if sub.loss is None else self.cp.new_bool_var("") for _ in range(len(sub))
        ]
        self.open: list[Any] = [
            self.cp.new_int_var(0, len(pool), "") if sub.counts_machines else len(pool)
            for pool in sub.pools
        ]
        self.machines = sum(self.open)
        if sub.counts_machines:
            self.machines = self.cp.new_int_var(0, self.most_machines, "")
            self.cp.add(self.machines == sum(self.open))
        self.cost = self._place()
        self._follow_links()
        self.crews = Crews(sub, self) if sub.model.chosen else None
        for rule in sub.model.rules:
            rule.require(self)
        self._share_resources()
        self._score: list[Any] = []

    def _follow_links(self) -> None:
        """Start a job that is present after those that it must follow, which are present too."""
        for before, after in self.sub.link_pairs:
            self.cp.add_implication(self.present[after], self.present[before])
            ended = self.start(before) + self.steps(int(self.sub.length[before]))
            self.cp.add(ended <= self.start(after)).only_enforce_if(self.present[after])

    def prepare(self, hint: Plan, goal: ScoreVector) -> None:
        """Cap the first objectives at `goal[:-1]`, and minimise the one after them."""
        self.cp.clear_hints()
        self._hint(hint)
        if self.crews:
            self.crews.hint(hint)
        for objective in self.sub.objectives[len(self._score) : len(goal)]:
            self._score.append(objective.encode(self))
        if goal:
            for part, value in zip(self._score, goal[:-1], strict=False):
                self.cp.add(part <= value)
            self.cp.minimize(self._score[len(goal) - 1])

    @abstractmethod
    def start(self, job: int) -> Any:
        """Return the job's start in steps, which has a meaning only if the job is present."""

    @abstractmethod
    def _place(self) -> Any:
        """Let each job choose one of its starts. Return the total cost."""

    @abstractmethod
    def _share_resources(self) -> None:
        """Require that no pool and no person has more jobs at once than they can take."""

    @abstractmethod
    def _hint(self, plan: Plan) -> None: ...

    @abstractmethod
    def _read(self, values: Ints) -> Plan: ...

    def read(self, values: Ints) -> Plan:
        """Return the plan that the solver's values stand for."""
        plan = self._read(values)
        if self.crews:
            self.crews.read(values, plan)
        return plan

    def one_of(self, literals: list[Any]) -> Any:
        """Return a literal that is true if one of these is. At most one of them may be true."""
        if len(literals) <= 1:
            return literals[0] if literals else False
        either = self.cp.new_bool_var("")
        self.cp.add_exactly_one([*literals, ~either])
        return either

    def total(self, terms: list[Any], factors: list[int] | None = None) -> Any:
        if factors is None:
            return self._linear.sum(terms)
        return self._linear.weighted_sum(terms, factors)

    def domain(self, intervals: list[list[int]]) -> Any:
        return self._domain_of(intervals)

    def require_time(self) -> None:
        self.budget.require_time()

    def pool_of(self, machine: int) -> int | None:
        return next((k for k, machines in enumerate(self.sub.pools) if machine in machines), None)

    def is_chosen(self, job: int, person: int) -> Any:
        return self.total(self.crews.members[job].get(person, []) if self.crews else [])

    def open_places(self, need: int) -> Any:
        return self.total(self.crews.open[need] if self.crews else [])

    def _groups(self, key: Ints) -> Iterator[Ints]:
        """Yield the indices of each distinct key, and check the time limit before each."""
        for rows in grouped(key):
            self.budget.require_time()
            yield rows
