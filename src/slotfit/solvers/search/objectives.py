"""What a search makes least: the loss of jobs, the cost, the number of machines, or a goal."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from slotfit.constraints import file_for
from slotfit.evidence import Solution
from slotfit.goals import Goal
from slotfit.kernels import Ints, Mask
from slotfit.reductions.roster import roster_of
from slotfit.solvers.search.preemptive import least_loss, least_machines, overloads
from slotfit.solvers.search.subproblem import OUT, Candidate, Objective, Subproblem

if TYPE_CHECKING:
    from slotfit.solvers.search.variables import Variables

FOLDER = "solvers.search.goals"


class Loss(Objective):
    """Where no job may be left out, it is how many are."""

    def value(self, sub: Subproblem, plan: Candidate) -> int:
        is_out = plan.pool == OUT
        return int(is_out.sum() if sub.loss is None else sub.loss[is_out].sum())

    def encode(self, variables: "Variables") -> Any:
        if (loss := variables.sub.loss) is None:
            return 0
        return int(loss.sum()) - variables.total(variables.present, loss.tolist())

    def bound(self, sub: Subproblem) -> int:
        return 0 if sub.loss is None else least_loss(sub, list(overloads(sub)))

    def improvable(self, sub: Subproblem, plan: Candidate) -> Mask:
        return np.asarray(plan.pool == OUT)


class Cost(Objective):
    def value(self, sub: Subproblem, plan: Candidate) -> int:
        return int(sub.costs(plan).sum())

    def encode(self, variables: "Variables") -> Any:
        return variables.cost

    def bound(self, sub: Subproblem) -> int:
        return int(sub.least_costs().sum())

    def improvable(self, sub: Subproblem, plan: Candidate) -> Mask:
        return sub.costs(plan) > sub.least_costs()


class Machines(Objective):
    """For a subproblem that `counts_machines`."""

    def value(self, sub: Subproblem, plan: Candidate) -> int:
        total = 0
        for pool in range(len(sub.pools)):
            start, size = plan.start[plan.pool == pool], sub.on_machine[plan.pool == pool]
            ended = np.sort(start + size).searchsorted(np.sort(start), "right")
            total += int((np.arange(1, len(start) + 1) - ended).max(initial=0))
        return total

    def encode(self, variables: "Variables") -> Any:
        return variables.machines

    def bound(self, sub: Subproblem) -> int:
        return least_machines(sub)

    def couples(self, sub: Subproblem) -> tuple[Ints, Ints]:
        return np.arange(len(sub)), np.zeros(len(sub), np.int64)


@dataclass(frozen=True)
class OfGoal(Objective):
    """The model's goal with this index, for those of its owners who are in the subproblem."""

    index: int

    def goal(self, sub: Subproblem) -> Goal:
        assert sub.model.goals is not None
        return sub.model.goals[self.index].among(sub.model.owners)

    def value(self, sub: Subproblem, plan: Candidate) -> int:
        jobs = np.flatnonzero(plan.pool != OUT)
        # A machine that a goal tells apart from the others is alone in its pool.
        machine = np.array([next(iter(pool), 0) for pool in sub.pools], np.int64)[plan.pool[jobs]]
        solution = Solution(plan.start[jobs], machine, jobs, plan.chosen[jobs])
        return self.goal(sub).value(roster_of(sub.model, solution, sub.costs(plan)[jobs]))

    def encode(self, variables: "Variables") -> Any:
        goal = self.goal(variables.sub)
        return file_for(goal.name, FOLDER).encode(goal, variables)

    def unit(self, sub: Subproblem) -> int:
        return self._optional("unit", sub, 1)

    def bound(self, sub: Subproblem) -> int:
        return self._optional("bound", sub, 0)

    def _optional(self, name: str, sub: Subproblem, default: int) -> int:
        function = getattr(file_for((goal := self.goal(sub)).name, FOLDER), name, None)
        return int(function(goal, sub)) if function else default
