"""Choose people for shifts by a flow with convex costs. Results call the method "matching".

The flow is exact for shifts at fixed times under the rules that it knows. For any other problem it
is a relaxation: it leaves out some rules, so no valid plan is better than its own.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import compress
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import TimeLimitError, UnsupportedError, require_extra
from slotfit.model.evidence import RawConflict
from slotfit.model.goals.aim import Aim, LoadGoal
from slotfit.model.goals.changes import Changes
from slotfit.model.goals.open_places import OpenPlaces
from slotfit.model.model import Model
from slotfit.model.plan import OPEN, Plan
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.reductions.domains import Spans, domains
from slotfit.model.rules.rest import Rest
from slotfit.model.rules.work import Work, keeps_the_rules
from slotfit.solvers.connected import rank_in_group
from slotfit.solvers.matching.flow import cheapest_flow
from slotfit.solvers.matching.shortages import smallest_shortage
from slotfit.solvers.matching.staffing_network import JobTimes, StaffingNetwork
from slotfit.solvers.method import Deciding, Improving
from slotfit.solvers.time_budget import TimeBudget
from slotfit.verify.schedule import plan_violations

SUPPORTS = {"windows", "lengths", "machine_times", "people", "gap", "chosen", "limits", "goals"}
MOST_ARCS = 3_000_000  # A flow cannot be broken off, and a larger one takes several seconds.


class Staffing(Deciding, Improving):
    name = "matching"

    def __init__(self, model: Model, spans: Spans, shifts: JobTimes, machine: Ints) -> None:
        require_extra("search", "choosing people takes a flow by OR-Tools, from", "ortools")
        self._model, self._spans, self._shifts, self._machine = model, spans, shifts, machine

    @classmethod
    def of(cls, model: Model) -> "Staffing | None":
        """Return the method, or None if the flow is not exact for the model."""
        if not (len(model) and model.features <= SUPPORTS) or model.machines_differ:
            return None
        if any(rule.cap and rule.cap.is_time for rule in model.rules) and np.ptp(model.length):
            return None
        spans = domains(model)
        if spans.machine is not None or len(np.unique(spans.job)) < len(model):
            return None
        shifts = JobTimes(model, spans)
        if not shifts.lie_apart(max([model.gap, *model.rests.values()])):
            return None
        machine, level = rank_in_group(shifts.group), model.calendar.levels[1]
        has_machines = machine.max() < level[level > 0].min()
        return cls(model, spans, shifts, machine) if has_machines else None

    def reaches_goals(self) -> bool:
        return all(is_a_cost(goal, self._model, self._shifts) for goal in self._model.goals or ())

    def attempt(self) -> Plan | Callable[[], RawConflict]:
        return self._staffed(()) or self._conflict

    def best(self, plan: Plan) -> tuple[Plan, tuple[int, ...]]:
        goals = self._model.goals or ()
        found = self._staffed(goals)
        assert found is not None
        return found._replace(machine=plan.machine), (0,) * len(goals)

    def _conflict(self) -> RawConflict:
        found = smallest_shortage(self._model, self.name)
        assert found is not None
        return found

    def _staffed(self, goals: tuple[Aim, ...]) -> Plan | None:
        chosen = cheapest_people(self._model, self._spans, self._shifts, goals)
        if chosen is None:
            return None
        return Plan(self._shifts.first, self._machine, chosen if self._model.chosen else None)


def is_a_cost(goal: Aim, model: Model, shifts: JobTimes) -> bool:
    """Return whether the goal is a cost on the arcs, up to a constant."""
    if len(goal.machines):
        return False
    if isinstance(goal, LoadGoal):
        return not (goal.counts_time and np.ptp(shifts.length))
    if isinstance(goal, OpenPlaces) or (isinstance(goal, Changes) and goal.count == "people"):
        return True
    if isinstance(goal, Changes):
        return goal.count == "moves" and shifts.are_fixed
    is_about_starts = goal.name in ("least-cost", "fewest-slots")
    return is_about_starts and shifts.are_fixed and not model.machines_differ


def cheapest_people(
    model: Model,
    spans: Spans,
    shifts: JobTimes,
    goals: Sequence[Aim],
    budget: TimeBudget | None = None,
) -> Ints | None:
    """Return the matrix of chosen people that is best by the goals, as far as the flow knows.

    Return None if a place stays open that may not.
    """
    rule, old = model.chosen, None
    for goal in goals:
        old = goal.chosen if isinstance(goal, Changes) else old
    staffing = StaffingNetwork(model, spans, shifts, old)
    is_required = (staffing.needs.column < 0) | (not (rule and rule.may_stay_open))
    required = staffing.costs(staffing.open, is_required * 1)
    costs = [required, *(_costs(goal, model, shifts, staffing) for goal in goals)]
    flow = cheapest_flow(staffing.network, costs, budget)
    if flow[required > 0].any():
        return None
    need, person = staffing.chosen(flow)
    is_choice = staffing.needs.column[need] >= 0
    need, person = need[is_choice], person[is_choice]
    column = staffing.needs.column[need] + rank_in_group(need)
    chosen = np.full((len(model), rule.width if rule else 0), OPEN)
    chosen[staffing.needs.job[need], column] = person
    return chosen


def _costs(goal: Aim, model: Model, shifts: JobTimes, staffing: StaffingNetwork) -> Ints:
    rule, job, person = model.chosen, staffing.needs.job[staffing.need], staffing.person
    is_choice = staffing.needs.column[staffing.need] >= 0
    if isinstance(goal, LoadGoal) and len(goal.owners):
        # What one more job adds rises with the load, so a person's arcs fill in their order.
        index = np.minimum(goal.owners.searchsorted(staffing.loaded), len(goal.owners) - 1)
        steps = int(shifts.length[0]) // goal.size
        more, fewer = (goal.each(index, k, k * steps) for k in (staffing.load, staffing.load - 1))
        is_owner = goal.owners[index] == staffing.loaded
        return staffing.costs(staffing.loads, (more - fewer) * is_owner)
    if isinstance(goal, OpenPlaces) and goal.count == "roles" and rule:
        has_role = np.zeros_like(staffing.needs.job)
        has_role[staffing.needs.column >= 0] = rule.role >= 0
        return staffing.costs(staffing.open, has_role)
    if isinstance(goal, OpenPlaces):
        is_squared = goal.count == "squares"
        return staffing.costs(staffing.gaps, 2 * staffing.missing - 1 if is_squared else 1)
    if isinstance(goal, Changes) and goal.count == "people" and goal.chosen is not None:
        stays = (goal.chosen[job] == person[:, None]).any(axis=1)
        return staffing.costs(staffing.choices, -1 * (stays & is_choice & staffing.is_direct))
    factor = of_preferences(model).per_person if goal.name == "least-cost" else None
    if rule and factor is not None:
        cost = rule.cost_of(person, shifts.first[job], (shifts.first + shifts.length)[job])
        return staffing.costs(staffing.choices, factor[job] * cost * is_choice)
    return staffing.costs(staffing.choices, 0)  # The goal depends only on the fixed starts.


class Relaxed(NamedTuple):
    """The plan that is best by the goals that the flow knows, if some rules are left out."""

    plan: Plan
    is_known: list[bool]
    """For each goal, whether the flow knows it."""
    is_valid: bool
    """Whether the plan keeps every rule all the same."""

    def is_best(self, model: Model) -> bool:
        work = Work(model, self.plan)
        others = compress(model.goals or (), np.logical_not(self.is_known))
        return self.is_valid and not any(goal.amount(work) for goal in others)


def relaxed_plan(model: Model, plan: Plan, budget: TimeBudget) -> Relaxed | None:
    """Give a valid plan the flow's people. Return None if the flow would take too long."""
    assert model.chosen is not None
    goals, spans = model.goals or (), domains(model, points=plan.start)
    shifts = JobTimes(model, spans)
    times = np.where(shifts.first == shifts.last, shifts.slot, np.arange(len(model)))
    pools = np.unique([model.chosen.pool, times[model.chosen.job]], axis=1)[0]
    if sum(len(model.chosen.pools[pool]) for pool in pools.tolist()) > MOST_ARCS:
        return None
    is_known = [is_a_cost(goal, model, shifts) for goal in goals]
    with suppress(TimeLimitError, UnsupportedError):
        budget.require_time()
        chosen = cheapest_people(model, spans, shifts, list(compress(goals, is_known)), budget)
        assert chosen is not None, "the plan at hand is a flow"
        plan = plan._replace(chosen=chosen)
        if not shifts.are_fixed:
            return Relaxed(plan, is_known, not any(plan_violations(model, plan)))
        # At fixed times, all that the flow can get wrong besides the rules is an overlap.
        rules = [Rest(np.unique(model.involved[1]), 0), *model.rules]
        return Relaxed(plan, is_known, keeps_the_rules(model.with_rules(rules), plan))
    return None
