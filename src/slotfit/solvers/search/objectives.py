"""What a search makes least: the loss of jobs, the cost, the number of machines, or a goal."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar, cast

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.kernels.local_search import COST
from slotfit.kernels.local_search.set_cover import smaller_cover
from slotfit.model.fields import NO_ROWS
from slotfit.model.goals.aim import Aim, Measure
from slotfit.model.goals.changes import Changes
from slotfit.model.goals.fewest_slots import FewestSlots
from slotfit.model.goals.least_cost import TotalCost
from slotfit.model.goals.open_places import OpenPlaces
from slotfit.model.plan import OPEN, Plan
from slotfit.model.rules.shift_table import ShiftTable
from slotfit.model.rules.work import Work
from slotfit.model.time import NEVER
from slotfit.solvers.bisection import least_true
from slotfit.solvers.search.cliques import cliques
from slotfit.solvers.search.preemptive import least_loss, least_machines, overloaded_sets
from slotfit.solvers.search.subproblem import Objective, Subproblem
from slotfit.solvers.search.variables import Variables

MOST_CELLS = 1_000_000
GoalType = TypeVar("GoalType", bound=Aim)


class Loss(Objective):
    """What is lost with the jobs that are left out, or their number if none may be."""

    def value(self, sub: Subproblem, plan: Plan) -> int:
        is_out = ~plan.is_placed
        return int(is_out.sum() if sub.loss is None else sub.loss[is_out].sum())

    def encode(self, variables: Variables) -> Any:
        loss = variables.sub.loss
        if loss is None:
            return 0
        return int(loss.sum()) - variables.total(variables.present, loss.tolist())

    def bound(self, sub: Subproblem) -> int:
        return 0 if sub.loss is None else least_loss(sub)

    def parts(self, sub: Subproblem, table: ShiftTable) -> list[Any]:
        """Count the places that stay open although none may."""
        if sub.model.chosen is None or sub.model.chosen.may_stay_open:
            return []
        return OpenPlaces(NO_ROWS).parts(table)

    def improvable(self, sub: Subproblem, plan: Plan) -> Mask:
        return ~plan.is_placed


class Cost(Objective):
    needs_costs = True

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
    """The number of machines in use, for a subproblem that `counts_machines`."""

    couples_all = True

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
        """Keep only the machines in use, less one. The least busy pool gives that one up first."""
        used = np.array(self._peaks(sub, plan))
        work = np.bincount(sub.pool_of(plan), sub.on_machine, len(used)) / np.maximum(used, 1)
        order = np.flatnonzero(used)[np.argsort(work[used > 0], kind="stable")]
        used[order[attempt % len(order)]] -= 1
        pools = [pool[:count] for pool, count in zip(sub.pools, used.tolist(), strict=True)]
        return replace(sub, pools=pools, starts=sub.starts.take(used[sub.starts.pool] > 0))


@dataclass(frozen=True)
class Lateness(Objective):
    """How far the greatest lateness lies above `least`. Each job's deadline is its `target`."""

    least: int
    couples_all = True

    def value(self, sub: Subproblem, plan: Plan) -> int:
        is_due = (sub.target != NEVER) & plan.is_placed
        return int((plan.start + sub.length - sub.target - self.least)[is_due].max(initial=0))

    def unit(self, sub: Subproblem) -> int:
        return int(np.gcd.reduce(self._offsets(sub)[1], initial=sub.lattice[1]))

    def encode(self, variables: Variables) -> Any:
        jobs, offsets = self._offsets(variables.sub)
        unit = self.unit(variables.sub)
        value = variables.cp.new_int_var(0, self._most(variables.sub) // unit, "")
        for job, offset in zip(jobs.tolist(), offsets.tolist(), strict=True):
            start = variables.start(job) * (variables.unit // unit)
            variables.cp.add(value >= start + offset // unit)
        return value

    def _most(self, sub: Subproblem) -> int:
        late = (sub.hull[1] - sub.target)[sub.target != NEVER]
        return int(late.max(initial=self.least)) - self.least

    def _offsets(self, sub: Subproblem) -> tuple[Ints, Ints]:
        """Return the jobs with a deadline, and their values at the lattice's first time."""
        jobs = np.flatnonzero(sub.target != NEVER)
        return jobs, sub.lattice[0] + sub.length[jobs] - sub.target[jobs] - self.least

    def bound(self, sub: Subproblem) -> int:
        """Return the least value that cliques, links and the preemptive relaxation all allow."""
        unit, most = self.unit(sub), self._most(sub)

        def is_possible(steps: int) -> bool:
            part = along_links(self.at_most(sub, steps * unit))
            return not len(part.hopeless) and not any(overloaded_sets(part))

        steps = 0
        for clique in cliques(sub.model, sub.length):
            own = clique[sub.target[clique] != NEVER]
            if len(own):
                end = int(sub.hull[0][own].min()) + sum(sub.length[own].tolist())
                steps = max(steps, -((int(sub.target[own].max()) + self.least - end) // unit))
        return least_true(is_possible, min(steps, most // unit), most // unit) * unit

    def tightened(self, sub: Subproblem, plan: Plan, attempt: int) -> Subproblem | None:
        """Allow a step less lateness, except with links, which the local search moves badly."""
        return None if sub.links else self.at_most(sub, self.value(sub, plan) - self.unit(sub))

    def at_most(self, sub: Subproblem, value: int) -> Subproblem:
        is_due = sub.target != NEVER
        last = np.where(is_due, sub.target * is_due + self.least + value - sub.length, NEVER)
        return sub.between(sub.hull[0], last)


def along_links(sub: Subproblem) -> Subproblem:
    """Drop the starts that leave no time for the linked jobs before or after."""
    if not sub.links:
        return sub
    first, last = sub.hull[0].tolist(), (sub.hull[1] - sub.length).tolist()
    length = sub.length.tolist()
    for before, after in sub.link_pairs:
        first[after] = max(first[after], first[before] + length[before])
    for before, after in reversed(sub.link_pairs):
        last[before] = min(last[before], last[after] - length[before])
    return sub.between(np.array(first), np.array(last))


@dataclass(frozen=True)
class OfGoal(Objective, Generic[GoalType]):
    """The model's goal with this index, for those of its owners who are in the subproblem."""

    index: int

    def goal(self, sub: Subproblem) -> GoalType:
        assert sub.model.goals is not None
        return cast(GoalType, sub.model.goals[self.index].among(sub.model.owners))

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
        """Freeze no job, since the goal is checked on each plan that the local search finds."""
        return np.zeros(len(sub), bool)


class CostGoal(Cost, OfGoal[TotalCost]):
    """The goal least-cost, which the subproblem can work out faster than the model."""


class ChangesGoal(OfGoal[Changes]):
    def frozen(self, sub: Subproblem, plan: Plan) -> Mask:
        """Freeze the jobs that are as in the old plan."""
        goal = self.goal(sub)
        if goal.count == "people" and goal.chosen is not None and plan.chosen is not None:
            return np.asarray(goal.taken_off(plan.chosen) < (goal.chosen != OPEN).sum(axis=1))
        return np.asarray((goal.start == plan.start) & (goal.count != "people"))

    def old_people(self, sub: Subproblem) -> Ints | None:
        return self.goal(sub).chosen


class OpenPlacesGoal(OfGoal[OpenPlaces]):
    def tightened(self, sub: Subproblem, plan: Plan, attempt: int) -> Subproblem | None:
        """Return the subproblem itself, since a plan that is made afresh has no open place."""
        return sub if self.goal(sub).count == "all" and not sub.is_fixed else None


class FewestSlotsGoal(OfGoal[FewestSlots]):
    def tightened(self, sub: Subproblem, plan: Plan, attempt: int) -> Subproblem | None:
        """Keep fewer times than the plan uses, among which every job still has a start."""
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


# The search has shortcuts for these goals. Any other goal needs no entry.
SHORTCUTS: dict[type[Aim], type[OfGoal[Any]]] = {
    TotalCost: CostGoal,
    Changes: ChangesGoal,
    OpenPlaces: OpenPlacesGoal,
    FewestSlots: FewestSlotsGoal,
}


def objectives_for(goals: Sequence[Aim]) -> list[Objective]:
    return [SHORTCUTS.get(type(goal), OfGoal)(k) for k, goal in enumerate(goals)]
