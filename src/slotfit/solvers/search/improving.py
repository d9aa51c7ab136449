"""Search for the schedule that is best by the goals, starting from any valid one."""

from dataclasses import replace

import numpy as np

from slotfit.model.errors import require_extra
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.reductions.domains import domains
from slotfit.model.results.sentences import sentence
from slotfit.model.rules.work import Work
from slotfit.model.time import NEVER
from slotfit.solvers.matching.staffing import Relaxed, relaxed_plan
from slotfit.solvers.method import Improving, Settled
from slotfit.solvers.search.building import losses, subproblem_of
from slotfit.solvers.search.machines import on_each_machine, on_own_machines
from slotfit.solvers.search.objectives import Loss, Machines, objectives_for
from slotfit.solvers.search.optimising import Effort, best_plan
from slotfit.solvers.search.restaffing import Restaffing, can_restaff
from slotfit.solvers.search.subproblem import Incumbent, Subproblem
from slotfit.solvers.time_budget import TimeBudget


class GoalSearch(Improving):
    name = "search"

    def __init__(self, model: Model, budget: TimeBudget, settled: Settled) -> None:
        require_extra("search", "these goals take a search by OR-Tools, from", "ortools")
        self._model, self._budget, self._settled = model, budget, settled

    def best(self, plan: Plan) -> tuple[Plan, tuple[int, ...]]:
        model, settled, goals = self._model, self._settled, self._model.goals or ()
        has_people = model.chosen is not None and not settled.drops
        relaxed = relaxed_plan(model, plan, self._budget.share(1 / 2)) if has_people else None
        if relaxed and relaxed.is_best(model):
            return relaxed.plan, (0,) * len(goals)
        sub = self._subproblem(plan)
        if has_people:
            plan = min(plan, *_plans_at_hand(sub, plan, relaxed), key=sub.score)

        def say(found: Incumbent) -> str:
            said = (goal.say(Work(model, found.plan)) for goal in goals[settled.goals :])
            return sentence(*said) or "a plan"

        before = len(sub.objectives) - len(goals)
        effort = Effort(asked=before + settled.asked, held=before + settled.goals)
        found = best_plan(sub, Incumbent(plan, relaxed=relaxed), self._budget, say, effort)
        gaps = np.subtract(sub.score(found.plan), found.bound)[before:]
        return on_own_machines(sub, found.plan), tuple(np.maximum(gaps, 0).tolist())

    def _subproblem(self, plan: Plan) -> Subproblem:
        model, settled = self._model, self._settled
        goals = model.goals or ()
        first = (Loss(), Machines()) if settled.machines else (Loss(),)
        objectives = (*first, *objectives_for(goals))
        is_priced = model.has_costs and any(each.needs_costs for each in objectives)
        pricing = of_preferences(model) if is_priced else None
        points = [plan.start[plan.is_placed], *(goal.moments for goal in goals)]
        points += [pricing.target[pricing.target != NEVER]] if pricing else []
        spans = domains(model, priced=is_priced, points=np.concatenate(points))
        if len(model.machines_told_apart):
            spans = on_each_machine(model, spans, model.machines_told_apart, plan.machine)
        return replace(
            subproblem_of(model, spans, pricing),
            objectives=objectives,
            loss=losses(model)[0] if settled.drops else None,
            counts_machines=settled.machines,
        )


def _plans_at_hand(sub: Subproblem, plan: Plan, relaxed: Relaxed | None) -> list[Plan]:
    """Return plans that take no search: the flow's and the old plan's people, filled up."""
    plans, needs = [relaxed.plan if relaxed and relaxed.is_valid else plan], sub.model.chosen
    if needs is None or not can_restaff(sub, plan):
        return plans
    starts = [relaxed.plan.chosen if relaxed else plan.chosen]
    if sub.old_people is not None:
        old = (row[row >= 0].tolist() for row in sub.old_people)
        starts.append(np.array([needs.arranged(job, people) for job, people in enumerate(old)]))
    restaffing = Restaffing(sub, plan)
    mended = (restaffing.mended(chosen) for chosen in starts if chosen is not None)
    return plans + [each for each in mended if each]
