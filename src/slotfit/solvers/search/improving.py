"""Search for the schedule that is best by the goals, starting from any valid one."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from slotfit.constraints import NO_ROWS
from slotfit.errors import require_extra
from slotfit.evidence import Solution
from slotfit.model import Model
from slotfit.reductions.cost_function import of_preferences
from slotfit.reductions.domains import domains
from slotfit.reductions.roster import roster_of
from slotfit.solvers.method import Improving, Settled
from slotfit.solvers.search.building import losses, subproblem_of
from slotfit.solvers.search.machines import on_each_machine
from slotfit.solvers.search.objectives import Loss, Machines, OfGoal
from slotfit.solvers.search.optimising import Effort
from slotfit.solvers.search.solutions import plan_of, solution_of
from slotfit.solvers.search.stages import best_plan
from slotfit.solvers.search.subproblem import Score, Subproblem
from slotfit.solvers.time_budget import TimeBudget
from slotfit.timeline import NEVER


class GoalSearch(Improving):
    name = "search"

    def __init__(self, model: Model, budget: TimeBudget, settled: Settled) -> None:
        require_extra("search", "these goals take a search by OR-Tools, from", "ortools")
        self._model, self._budget, self._settled = model, budget, settled

    def best(self, solution: Solution) -> tuple[Solution, tuple[int, ...]]:
        goals, sub = self._model.goals or (), self._subproblem(solution)
        before, plan = len(sub.objectives) - len(goals), plan_of(sub, solution)
        held = before + self._settled.goals

        unit = of_preferences(self._model).unit if self._model.has_costs else Fraction(1)
        roster = roster_of(self._model, solution, NO_ROWS, unit)

        def say(score: Score) -> str:
            values = [*zip(goals, score[before:], strict=True)][self._settled.goals :]
            return ", ".join(
                f"{goal.name} {float(value * goal.unit(roster)):,.12g}" for goal, value in values
            )

        effort = Effort(asked=before + self._settled.asked)
        found = best_plan(sub, plan, self._budget, say, effort, held)
        gaps = np.subtract(sub.score(found.plan), found.bound)[before:]
        return solution_of(sub, found.plan), tuple(np.maximum(gaps, 0).tolist())

    def _subproblem(self, solution: Solution) -> Subproblem:
        model, settled = self._model, self._settled
        goals = model.goals or ()
        is_priced = model.has_costs and any(goal.name == "least-cost" for goal in goals)
        pricing = of_preferences(model) if is_priced else None
        points = [solution.start, *(goal.moments for goal in goals)]
        points += [pricing.target[pricing.target != NEVER]] if pricing else []
        spans = domains(model, priced=is_priced, points=np.concatenate(points))
        if len(apart := model.machines_told_apart):
            spans = on_each_machine(model, spans, apart, solution.machine)
        return replace(
            subproblem_of(model, spans, pricing),
            objectives=(Loss(), *[Machines()] * settled.machines, *map(OfGoal, range(len(goals)))),
            loss=losses(model)[0] if settled.drops else None,
            counts_machines=settled.machines,
        )
