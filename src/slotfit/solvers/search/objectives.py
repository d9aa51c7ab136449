"""What the questions themselves make least: the loss of jobs, the cost, the number of machines."""

from typing import TYPE_CHECKING, Any

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.solvers.search.preemptive import least_loss, least_machines, overloads
from slotfit.solvers.search.subproblem import OUT, Candidate, Objective, Subproblem

if TYPE_CHECKING:
    from slotfit.solvers.search.variables import Variables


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
