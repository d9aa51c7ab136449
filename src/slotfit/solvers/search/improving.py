"""Search for the schedule that is best by the goals, starting from any valid one."""

from dataclasses import replace

import numpy as np

from slotfit.model.errors import require_extra
from slotfit.model.goals.changes import Changes
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.reductions.domains import domains
from slotfit.model.results.sentences import sentence
from slotfit.model.rules.work import Work
from slotfit.model.time import NEVER
from slotfit.solvers.matching.relaxation import Relaxed, relaxed_plan
from slotfit.solvers.method import Improving, Settled
from slotfit.solvers.search.building import losses, subproblem_of
from slotfit.solvers.search.machines import on_each_machine, on_own_machines
from slotfit.solvers.search.objectives import Loss, Machines, objectives_for
from slotfit.solvers.search.optimising import Effort, best_plan
from slotfit.solvers.search.restaffing import Restaffing, can_restaff
from slotfit.solvers.search.subproblem import Found, Subproblem
from slotfit.solvers.time_budget import TimeBudget


class GoalSearch(Improving):
    name = "search"

    def __init__(self, model: Model, budget: TimeBudget, settled: Settled) -> None:
        require_extra("search", "these goals take a search by OR-Tools, from", "ortools")
        self._model, self._budget, self._settled = model, budget, settled

    def best(self, plan: Plan) -> tuple[Plan, tuple[int, ...]]:
        model, settled, goals = self._model, self._settled, self._model.goals or ()
        has_people, relaxed = model.chosen is not None and not settled.drops, None
        if has_people:
            relaxed = relaxed_plan(model, plan, self._budget.share(1 / 2))
        if relaxed and relaxed.is_best(model):
            return relaxed.plan, (0,) * len(goals)
        sub = self._subproblem(plan)
        if has_people:
            plan = min(plan, *_plans_at_hand(sub, plan, relaxed), key=sub.score)

        def say(found: Found) -> str:
            said = (goal.say(Work(model, found.plan)) for goal in goals[settled.goals :])
            return sentence(*said) or "a plan"

        before = len(sub.objectives) - len(goals)
        effort = Effort(asked=before + settled.asked, held=before + settled.goals)
        found = best_plan(sub, Found(plan, relaxed=relaxed), self._budget, say, effort)
        gaps = np.subtract(sub.score(found.plan), found.bound)[before:]
        return on_own_machines(sub, found.plan), tuple(np.maximum(gaps, 0).tolist())

    def _subproblem(self, plan: Plan) -> Subproblem:
        model, settled = self._model, self._settled
        goals = model.goals or ()
        is_priced = model.has_costs and any(goal.name == "least-cost" for goal in goals)
        pricing = of_preferences(model) if is_priced else None
        points = [plan.start[plan.is_placed], *(goal.moments for goal in goals)]
        points += [pricing.target[pricing.target != NEVER]] if pricing else []
        spans = domains(model, priced=is_priced, points=np.concatenate(points))
        if len(apart := model.machines_told_apart):
            spans = on_each_machine(model, spans, apart, plan.machine)
        return replace(
            subproblem_of(model, spans, pricing),
            objectives=(Loss(), *[Machines()] * settled.machines, *objectives_for(goals)),
            loss=losses(model)[0] if settled.drops else None,
            counts_machines=settled.machines,
        )


def _plans_at_hand(sub: Subproblem, plan: Plan, relaxed: Relaxed | None) -> list[Plan]:
    """Fill up the valid part of the flow's people, and of an old plan's. It takes no search."""
    plans, needs = [relaxed.plan if relaxed and relaxed.is_valid else plan], sub.model.chosen
    if needs is None or not can_restaff(sub, plan):
        return plans
    starts = [relaxed.plan.chosen if relaxed else plan.chosen]
    changes = next((goal for goal in sub.model.goals or () if isinstance(goal, Changes)), None)
    if changes and changes.chosen is not None:
        rows = enumerate(changes.chosen.tolist())
        starts.append(
            np.array([needs.arranged(job, [k for k in old if k >= 0]) for job, old in rows])
        )
    restaffing = Restaffing(sub, plan)
    mended = (restaffing.mended(chosen) for chosen in starts if chosen is not None)
    return plans + [each for each in mended if each]
