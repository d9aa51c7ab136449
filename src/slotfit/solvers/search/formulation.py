"""A task as CP-SAT's variables, in two ways. Both choose, for each job, one of some rows."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from slotfit.kernels import Ints
from slotfit.solvers.connected import grouped
from slotfit.solvers.search.subproblem import Candidate, Subproblem
from slotfit.solvers.time_budget import TimeBudget


class Formulation(ABC):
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
        self.start: list[Any] = []
        cost = self._place()
        for before, after in np.column_stack(sub.links).tolist() if sub.links else ():
            self.model.add_implication(self.present[after], self.present[before])
            ended = self.start[before] + self.steps(int(sub.length[before]))
            self.model.add(ended <= self.start[after]).only_enforce_if(self.present[after])
        loss: Any = 0
        if sub.loss is not None:
            loss = int(sub.loss.sum()) - LinearExpr.weighted_sum(self.present, sub.loss.tolist())
        self.score = loss, self.machines if sub.counts_machines else 0, cost

    def prepare(self, hint: Candidate, goal: tuple[int, ...]) -> None:
        """`goal` has the parts of the score that are settled, and a bound on the next."""
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        self._hint(hint)
        if goal:
            for objective, value in zip(self.score, goal[:-1], strict=False):
                self.model.add(objective <= value)
            self.model.minimize(self.score[len(goal) - 1])

    @abstractmethod
    def _place(self) -> Any:
        """Add each job's start and the limits of the resources. Returns the cost."""

    @abstractmethod
    def _hint(self, plan: Candidate) -> None: ...

    @abstractmethod
    def read(self, values: Ints) -> Candidate:
        """From the value of each variable."""

    def steps(self, size: Any) -> Any:
        """Rounded up, which changes nothing between starts that lie whole steps apart."""
        return -(-size // self.unit)

    def _groups(self, key: Ints) -> Iterator[Ints]:
        """The places in `key` of each of its values. Building a model takes time too."""
        for rows in grouped(key):
            self._budget.require_time()
            yield rows
