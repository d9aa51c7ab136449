"""What a search makes least: the loss of jobs, the cost, the number of machines, or a goal."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.kernels.local_search import COST
from slotfit.model.constraints import NO_ROWS, file_for
from slotfit.model.evidence import Solution
from slotfit.model.goals import Goal
from slotfit.model.goals.open_places import OpenPlaces
from slotfit.model.reductions.roster import roster_of
from slotfit.model.time import NEVER
from slotfit.solvers.bisection import least_true
from slotfit.solvers.search.cliques import cliques
from slotfit.solvers.search.goals import open_places
from slotfit.solvers.search.preemptive import least_loss, least_machines, overloads
from slotfit.solvers.search.shift_table import ShiftTable
from slotfit.solvers.search.subproblem import OUT, Candidate, Measure, Objective, Subproblem
from slotfit.solvers.search.variables import Variables

FOLDER = "solvers.search.goals"
Answer = TypeVar("Answer")


class Loss(Objective):
    """Where no job may be left out, it is how many are."""

    def value(self, sub: Subproblem, plan: Candidate) -> int:
        is_out = plan.pool == OUT
        return int(is_out.sum() if sub.loss is None else sub.loss[is_out].sum())

    def encode(self, variables: Variables) -> Any:
        if (loss := variables.sub.loss) is None:
            return 0
        return int(loss.sum()) - variables.total(variables.present, loss.tolist())

    def bound(self, sub: Subproblem) -> int:
        return 0 if sub.loss is None else least_loss(sub, list(overloads(sub)))

    def parts(self, sub: Subproblem, table: ShiftTable) -> list[Any]:
        """Count the places that stay open although none may."""
        if sub.model.chosen is None or sub.model.chosen.may_stay_open:
            return []
        return open_places.parts(OpenPlaces(NO_ROWS), table)

    def improvable(self, sub: Subproblem, plan: Candidate) -> Mask:
        return np.asarray(plan.pool == OUT)


class Cost(Objective):
    def value(self, sub: Subproblem, plan: Candidate) -> int:
        return int(sub.costs(plan).sum())

    def encode(self, variables: Variables) -> Any:
        return variables.cost

    def bound(self, sub: Subproblem) -> int:
        return int(sub.least_costs().sum())

    def measure(self, sub: Subproblem) -> Measure:
        return Measure(COST)

    def improvable(self, sub: Subproblem, plan: Candidate) -> Mask:
        return sub.costs(plan) > sub.least_costs()


class Machines(Objective):
    """For a subproblem that `counts_machines`."""

    def value(self, sub: Subproblem, plan: Candidate) -> int:
        return sum(self._peaks(sub, plan))

    def _peaks(self, sub: Subproblem, plan: Candidate) -> list[int]:
        peaks = []
        for pool in range(len(sub.pools)):
            start, size = plan.start[plan.pool == pool], sub.on_machine[plan.pool == pool]
            ended = np.sort(start + size).searchsorted(np.sort(start), "right")
            peaks.append(int((np.arange(1, len(start) + 1) - ended).max(initial=0)))
        return peaks

    def encode(self, variables: Variables) -> Any:
        return variables.machines

    def bound(self, sub: Subproblem) -> int:
        return least_machines(sub)

    def tightened(self, sub: Subproblem, plan: Candidate, attempt: int) -> Subproblem | None:
        """With only the machines in use, and one fewer: first of the pool with least work each."""
        used = np.array(self._peaks(sub, plan))
        work = np.bincount(plan.pool, sub.on_machine, len(used)) / np.maximum(used, 1)
        order = np.flatnonzero(used)[np.argsort(work[used > 0], kind="stable")]
        used[order[attempt % len(order)]] -= 1
        pools = [pool[:count] for pool, count in zip(sub.pools, used.tolist(), strict=True)]
        return replace(sub, pools=pools, starts=sub.starts.take(used[sub.starts.pool] > 0))

    def couples(self, sub: Subproblem) -> tuple[Ints, Ints]:
        return np.arange(len(sub)), np.zeros(len(sub), np.int64)


@dataclass(frozen=True)
class Lateness(Objective):
    """How far the greatest lateness lies above `least`. Each job's deadline is its `target`."""

    least: int

    def value(self, sub: Subproblem, plan: Candidate) -> int:
        is_due = (sub.target != NEVER) & (plan.pool != OUT)
        return int((plan.start + sub.length - sub.target - self.least)[is_due].max(initial=0))

    def unit(self, sub: Subproblem) -> int:
        return int(np.gcd.reduce(self._offsets(sub)[1], initial=sub.lattice[1]))

    def encode(self, variables: Variables) -> Any:
        (jobs, offsets), unit = self._offsets(sub := variables.sub), self.unit(variables.sub)
        most = int((sub.hull[1] - sub.target)[jobs].max(initial=self.least)) - self.least
        value = variables.model.new_int_var(0, most // unit, "")
        for job, offset in zip(jobs.tolist(), offsets.tolist(), strict=True):
            start = variables.start(job) * (variables.unit // unit)
            variables.model.add(value >= start + offset // unit)
        return value

    def _offsets(self, sub: Subproblem) -> tuple[Ints, Ints]:
        """The jobs with a deadline, and their values if they started at the lattice's zero."""
        jobs = np.flatnonzero(sub.target != NEVER)
        return jobs, sub.lattice[0] + sub.length[jobs] - sub.target[jobs] - self.least

    def bound(self, sub: Subproblem) -> int:
        """Where cliques, chains of jobs and the preemptive relaxation first allow a plan."""
        unit, jobs = self.unit(sub), self._offsets(sub)[0]
        most = int((sub.hull[1] - sub.target)[jobs].max(initial=self.least)) - self.least

        def is_possible(steps: int) -> bool:
            part = along_links(self.at_most(sub, steps * unit))
            return bool(np.diff(part.begins).all()) and not any(overloads(part))

        steps = 0
        for own in cliques(sub.model, sub.length):
            if len(own := own[sub.target[own] != NEVER]):
                end = int(sub.hull[0][own].min()) + sum(sub.length[own].tolist())
                steps = max(steps, -((int(sub.target[own].max()) + self.least - end) // unit))
        return least_true(is_possible, min(steps, most // unit), most // unit) * unit

    def tightened(self, sub: Subproblem, plan: Candidate, attempt: int) -> Subproblem | None:
        """Not for chains of jobs, which the local search moves badly."""
        return None if sub.links else self.at_most(sub, self.value(sub, plan) - self.unit(sub))

    def at_most(self, sub: Subproblem, value: int) -> Subproblem:
        is_due = sub.target != NEVER
        last = np.where(is_due, sub.target * is_due + self.least + value - sub.length, NEVER)
        return sub.between(sub.hull[0], last)

    def couples(self, sub: Subproblem) -> tuple[Ints, Ints]:
        return np.arange(len(sub)), np.zeros(len(sub), np.int64)


def along_links(sub: Subproblem) -> Subproblem:
    """Without the starts that leave no time for the jobs before or after."""
    if not sub.links:
        return sub
    first, last = sub.hull[0].tolist(), (sub.hull[1] - sub.length).tolist()
    length = sub.length.tolist()
    for before, after in (pairs := np.column_stack(sub.links).tolist()):
        first[after] = max(first[after], first[before] + length[before])
    for before, after in pairs[::-1]:
        last[before] = min(last[before], last[after] - length[before])
    return sub.between(np.array(first), np.array(last))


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

    def encode(self, variables: Variables) -> Any:
        goal = self.goal(variables.sub)
        return file_for(goal.name, FOLDER).encode(goal, variables)

    def unit(self, sub: Subproblem) -> int:
        return self._optional("unit", sub, 1, sub)

    def bound(self, sub: Subproblem) -> int:
        return self._optional("bound", sub, 0, sub)

    def measure(self, sub: Subproblem) -> Measure | None:
        return self._optional("measure", sub, None)

    def parts(self, sub: Subproblem, table: ShiftTable) -> list[Any]:
        return self._optional("parts", sub, [], table)

    def frozen(self, sub: Subproblem, plan: Candidate) -> Mask:
        return self._optional("frozen", sub, super().frozen(sub, plan), plan)

    def tightened(self, sub: Subproblem, plan: Candidate, attempt: int) -> Subproblem | None:
        return self._optional("tightened", sub, None, sub, plan, attempt)

    def _optional(self, name: str, sub: Subproblem, default: Answer, *given: Any) -> Answer:
        """Call a function that the goal's file need not have."""
        function = getattr(file_for((goal := self.goal(sub)).name, FOLDER), name, None)
        return function(goal, *given) if function else default
