"""What a search makes least: the loss of jobs, the cost, the number of machines, or a goal."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.kernels.local_search import COST
from slotfit.kernels.local_search.set_cover import smaller_cover
from slotfit.model.fields import NO_ROWS
from slotfit.model.goals.changes import Changes
from slotfit.model.goals.fewest_slots import FewestSlots
from slotfit.model.goals.goal import Goal, Measure
from slotfit.model.goals.least_cost import TotalCost
from slotfit.model.goals.open_places import OpenPlaces
from slotfit.model.plan import OPEN, Plan
from slotfit.model.rules.shift_table import ShiftTable
from slotfit.model.rules.work import Work
from slotfit.model.time import NEVER
from slotfit.solvers.bisection import least_true
from slotfit.solvers.search.cliques import cliques
from slotfit.solvers.search.preemptive import least_loss, least_machines, overloads
from slotfit.solvers.search.subproblem import Objective, Subproblem
from slotfit.solvers.search.variables import Variables

MOST_CELLS = 1_000_000


class Loss(Objective):
    """Where no job may be left out, it is how many are."""

    def value(self, sub: Subproblem, plan: Plan) -> int:
        is_out = ~plan.is_placed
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
        return OpenPlaces(NO_ROWS).parts(table)

    def improvable(self, sub: Subproblem, plan: Plan) -> Mask:
        return ~plan.is_placed


class Cost(Objective):
    def value(self, sub: Subproblem, plan: Plan) -> int:
        return int(sub.costs(plan).sum())

    def encode(self, variables: Variables) -> Any:
        return variables.cost

    def bound(self, sub: Subproblem) -> int:
        return int(sub.least_costs().sum())

    def measure(self, sub: Subproblem) -> Measure:
        return Measure(COST)

    def improvable(self, sub: Subproblem, plan: Plan) -> Mask:
        return sub.costs(plan) > sub.least_costs()


class Machines(Objective):
    """For a subproblem that `counts_machines`."""

    def value(self, sub: Subproblem, plan: Plan) -> int:
        return sum(self._peaks(sub, plan))

    def _peaks(self, sub: Subproblem, plan: Plan) -> list[int]:
        peaks, pool_of = [], sub.pool_of(plan)
        for pool in range(len(sub.pools)):
            start, size = plan.start[pool_of == pool], sub.on_machine[pool_of == pool]
            ended = np.sort(start + size).searchsorted(np.sort(start), "right")
            peaks.append(int((np.arange(1, len(start) + 1) - ended).max(initial=0)))
        return peaks

    def encode(self, variables: Variables) -> Any:
        return variables.machines

    def bound(self, sub: Subproblem) -> int:
        return least_machines(sub)

    def tightened(self, sub: Subproblem, plan: Plan, attempt: int) -> Subproblem | None:
        """With only the machines in use, and one fewer: first of the pool with least work each."""
        used = np.array(self._peaks(sub, plan))
        work = np.bincount(sub.pool_of(plan), sub.on_machine, len(used)) / np.maximum(used, 1)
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

    def value(self, sub: Subproblem, plan: Plan) -> int:
        is_due = (sub.target != NEVER) & plan.is_placed
        return int((plan.start + sub.length - sub.target - self.least)[is_due].max(initial=0))

    def unit(self, sub: Subproblem) -> int:
        return int(np.gcd.reduce(self._offsets(sub)[1], initial=sub.lattice[1]))

    def encode(self, variables: Variables) -> Any:
        (jobs, offsets), unit = self._offsets(sub := variables.sub), self.unit(variables.sub)
        most = int((sub.hull[1] - sub.target)[jobs].max(initial=self.least)) - self.least
        value = variables.cp.new_int_var(0, most // unit, "")
        for job, offset in zip(jobs.tolist(), offsets.tolist(), strict=True):
            start = variables.start(job) * (variables.unit // unit)
            variables.cp.add(value >= start + offset // unit)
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

    def tightened(self, sub: Subproblem, plan: Plan, attempt: int) -> Subproblem | None:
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

    def value(self, sub: Subproblem, plan: Plan) -> int:
        return self.goal(sub).amount(Work(sub.model, plan))

    def encode(self, variables: Variables) -> Any:
        return self.goal(variables.sub).expression(variables)

    def unit(self, sub: Subproblem) -> int:
        return self.goal(sub).step(sub.model, sub.lattice[1])

    def bound(self, sub: Subproblem) -> int:
        return self.goal(sub).bound(sub.model)

    def measure(self, sub: Subproblem) -> Measure | None:
        return self.goal(sub).measure()

    def parts(self, sub: Subproblem, table: ShiftTable) -> list[Any]:
        return self.goal(sub).parts(table)

    def frozen(self, sub: Subproblem, plan: Plan) -> Mask:
        """Freeze the jobs that are as in an old plan. Any other goal is checked afterwards."""
        goal = self.goal(sub)
        if not isinstance(goal, Changes):
            return np.zeros(len(sub), bool)
        if goal.count == "people" and goal.chosen is not None and plan.chosen is not None:
            return np.asarray(goal.taken_off(plan.chosen) < (goal.chosen != OPEN).sum(axis=1))
        return np.asarray((goal.start == plan.start) & (goal.count != "people"))

    def tightened(self, sub: Subproblem, plan: Plan, attempt: int) -> Subproblem | None:
        goal = self.goal(sub)
        if isinstance(goal, OpenPlaces):  # A plan that is made afresh has no open place.
            return sub if goal.count == "all" and not sub.is_fixed else None
        return _with_fewer_times(sub, plan, attempt) if isinstance(goal, FewestSlots) else None


class CostGoal(Cost, OfGoal):
    """The goal least-cost, which the subproblem can work out faster than the model."""


def objectives_for(goals: Sequence[Goal]) -> list[Objective]:
    return [
        (CostGoal if isinstance(goal, TotalCost) else OfGoal)(k) for k, goal in enumerate(goals)
    ]


def _with_fewer_times(sub: Subproblem, plan: Plan, attempt: int) -> Subproblem | None:
    """Keep fewer times than the plan uses, among which every job still has one of its own."""
    if sub.loss is not None or sub.count_starts() > MOST_CELLS:
        return None
    starts = sub.each_start()
    times, column = np.unique(starts.first, return_inverse=True)
    cells = len(sub) * len(times)
    if cells > MOST_CELLS or not np.isin(plan.start, times).all():
        return None
    covers = np.zeros((len(sub), len(times)), bool)
    covers[starts.job, column] = True
    steps = 50 * MOST_CELLS // (cells + 10_000)
    kept = smaller_cover(covers, np.isin(times, plan.start), steps, attempt)
    return None if kept is None else replace(sub, starts=starts.take(kept[column]))
