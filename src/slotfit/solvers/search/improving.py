"""Search for the schedule that is best by the goals, starting from any valid one."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from slotfit.model.errors import require_extra
from slotfit.model.evidence import Solution
from slotfit.model.model import Model
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.reductions.domains import domains
from slotfit.model.reductions.roster import roster_of
from slotfit.model.time import NEVER
from slotfit.solvers.method import Improving, Settled
from slotfit.solvers.search.building import losses, subproblem_of
from slotfit.solvers.search.first_people import first_people, relaxed_plan
from slotfit.solvers.search.machines import on_each_machine
from slotfit.solvers.search.objectives import Loss, Machines, OfGoal
from slotfit.solvers.search.optimising import Effort
from slotfit.solvers.search.solutions import plan_of, solution_of, unchecked
from slotfit.solvers.search.stages import best_plan
from slotfit.solvers.search.subproblem import OUT, Candidate, Subproblem
from slotfit.solvers.time_budget import TimeBudget


class GoalSearch(Improving):
    name = "search"

    def __init__(self, model: Model, budget: TimeBudget, settled: Settled) -> None:
        require_extra("search", "these goals take a search by OR-Tools, from", "ortools")
        self._model, self._budget, self._settled = model, budget, settled

    def best(self, solution: Solution) -> tuple[Solution, tuple[int, ...]]:
        goals, sub = self._model.goals or (), self._subproblem(solution)
        before, plan = len(sub.objectives) - len(goals), plan_of(sub, solution)
        held = before + self._settled.goals

        relaxed = None
        if self._model.chosen and not self._settled.drops:
            relaxed = relaxed_plan(sub, plan, self._budget.share(1 / 2))
            plan = first_people(sub, plan, relaxed)

        def say(plan: Candidate) -> str:
            solution = unchecked(sub, plan)
            unit = of_preferences(self._model).unit if self._model.has_costs else Fraction(1)
            roster = roster_of(self._model, solution, sub.costs(plan)[plan.pool != OUT], unit)
            said = (goal.say(roster, goal.value(roster)) for goal in goals[self._settled.goals :])
            return "; ".join(filter(None, said))

        effort = Effort(asked=before + self._settled.asked)
        found = best_plan(sub, plan, self._budget, None, effort, held, relaxed, say)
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
