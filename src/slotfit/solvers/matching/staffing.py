"""Choose people for shifts at fixed times by a flow with convex costs. It counts as "matching"."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from slotfit.constraints.chosen import OPEN
from slotfit.errors import require_extra
from slotfit.evidence import RawConflict, Solution
from slotfit.goals import Goal, LoadGoal
from slotfit.goals.changes import Changes
from slotfit.goals.open_places import OpenPlaces
from slotfit.kernels import Ints
from slotfit.model import Model
from slotfit.reductions.cost_function import of_preferences
from slotfit.reductions.domains import Spans, domains
from slotfit.solvers.matching.flow import cheapest_flow
from slotfit.solvers.matching.shortages import smallest_shortage
from slotfit.solvers.matching.staffing_network import Shifts, StaffingNetwork
from slotfit.solvers.method import Deciding, Improving

SUPPORTS = {
    "windows",
    "lengths",
    "machine_times",
    "people",
    "gap",
    "chosen",
    "most",
    "rest",
    "goals",
}
GOALS = {
    "even-load",
    "even-hours",
    "least-cost",
    "shortfall",
    "open-places",
    "changes",
    "fewest-slots",
}


class Staffing(Deciding, Improving):
    name = "matching"

    def __init__(self, model: Model, spans: Spans, shifts: Shifts, machine: Ints) -> None:
        require_extra("search", "choosing people takes a flow by OR-Tools, from", "ortools")
        self._model, self._spans, self._shifts, self._machine = model, spans, shifts, machine

    @classmethod
    def of(cls, model: Model) -> "Staffing | None":
        """None unless the flow is exact for the model's rules."""
        if not (len(model) and model.features <= SUPPORTS) or model.machines_differ:
            return None
        if model.most and model.most.is_time.any() and np.ptp(model.length):
            return None
        spans = domains(model)
        if spans.machine is not None or len(np.unique(spans.job)) < len(model):
            return None
        shifts = Shifts(model, spans)
        if not shifts.lie_apart(max([model.gap, *model.rests.values()])):
            return None
        order = np.argsort(shifts.group, kind="stable")
        (machine := np.empty_like(order))[order] = np.arange(len(order)) - shifts.group[
            order
        ].searchsorted(shifts.group[order])
        level = model.calendar.levels[1]
        return (
            cls(model, spans, shifts, machine) if machine.max() < level[level > 0].min() else None
        )

    def reaches(self, goals: tuple[Goal, ...]) -> bool:
        """Whether each of these is a cost on the arcs."""
        return all(
            goal.name in GOALS
            and not len(goal.machines)
            and not (
                isinstance(goal, LoadGoal) and goal.counts_time and np.ptp(self._shifts.length)
            )
            and not (isinstance(goal, Changes) and goal.count == "any")
            for goal in goals
        )

    @cached_property
    def _staffing(self) -> StaffingNetwork:
        return StaffingNetwork(self._model, self._spans, self._shifts)

    def attempt(self) -> Solution | Callable[[], RawConflict]:
        return self._staffed(()) or self._conflict

    def best(self, solution: Solution) -> tuple[Solution, tuple[int, ...]]:
        found = self._staffed(goals := self._model.goals or ())
        assert found is not None
        return found._replace(machine=solution.machine), (0,) * len(goals)

    def _conflict(self) -> RawConflict:
        found = smallest_shortage(self._model, self.name)
        assert found is not None
        return found

    def _staffed(self, goals: tuple[Goal, ...]) -> Solution | None:
        staffing, rule = self._staffing, self._model.chosen
        is_required = (staffing.needs.column < 0) | (not (rule and rule.may_stay_open))
        required = staffing.costs(staffing.open, is_required * 1)
        flow = cheapest_flow(staffing.network, [required, *map(self._costs, goals)])
        if flow[required > 0].any():
            return None
        if rule is None:
            return Solution(self._shifts.first, self._machine)
        taken = np.flatnonzero(
            (flow[staffing.choices] > 0) & (staffing.needs.column[staffing.need] >= 0)
        )
        need, chosen = staffing.need[taken], np.full((len(self._model), rule.width), OPEN)
        column = staffing.needs.column[need] + np.arange(len(need)) - need.searchsorted(need)
        chosen[staffing.needs.job[need], column] = staffing.person[taken]
        return Solution(self._shifts.first, self._machine, None, chosen)

    def _costs(self, goal: Goal) -> Ints:
        staffing, shifts, rule = self._staffing, self._shifts, self._model.chosen
        job, person = staffing.needs.job[staffing.need], staffing.person
        is_choice = staffing.needs.column[staffing.need] >= 0
        if isinstance(goal, LoadGoal) and len(goal.owners):
            # What one more job adds rises with the load, so a person's arcs fill in their order.
            index = np.minimum(goal.owners.searchsorted(staffing.loaded), len(goal.owners) - 1)
            steps = int(shifts.length[0]) // goal.size
            more, fewer = (
                goal.each(index, k, k * steps) for k in (staffing.load, staffing.load - 1)
            )
            return staffing.costs(
                staffing.loads, (more - fewer) * (goal.owners[index] == staffing.loaded)
            )
        if isinstance(goal, OpenPlaces):
            return staffing.costs(staffing.gaps, 2 * staffing.missing - 1 if goal.squared else 1)
        if isinstance(goal, Changes) and goal.count == "people" and goal.chosen is not None:
            stays = (goal.chosen[job] == person[:, None]).any(axis=1)
            return staffing.costs(staffing.choices, -1 * (stays & is_choice))
        if (
            goal.name == "least-cost"
            and rule
            and (factor := of_preferences(self._model).per_person) is not None
        ):
            cost = rule.cost_of(person, shifts.first[job], (shifts.first + shifts.length)[job])
            return staffing.costs(staffing.choices, factor[job] * cost * is_choice)
        return staffing.costs(
            staffing.choices, 0
        )  # It depends only on the starts, which are fixed.
