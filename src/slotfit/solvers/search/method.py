"""The method "search": any lengths, people, machines and links, by CP-SAT if need be."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.constraints import file_for
from slotfit.model.errors import InputError, TimeLimitError, UnsupportedError, require_extra
from slotfit.model.evidence import Best, RawConflict, Solution
from slotfit.model.model import Model
from slotfit.model.reductions.cost_function import CostFunction, of_nearness
from slotfit.model.reductions.domains import domains, for_ever, machine_availability, resolution
from slotfit.model.reductions.unit_jobs import spacing_of
from slotfit.model.time import NEVER
from slotfit.model.wording import counted
from slotfit.solvers.method import Deciding, Searching
from slotfit.solvers.search.building import losses, subproblem_of
from slotfit.solvers.search.conflicts import explain, without_search
from slotfit.solvers.search.extremes import all_starts, first_and_last
from slotfit.solvers.search.list_rule import by_deadline, listed, polished
from slotfit.solvers.search.machines import near_home, on_each_machine, pools_of
from slotfit.solvers.search.objectives import Lateness, Loss, Machines
from slotfit.solvers.search.optimising import Effort
from slotfit.solvers.search.repair import completed, pinning, still_valid
from slotfit.solvers.search.solutions import checked, plan_of, solution_of
from slotfit.solvers.search.stages import any_plan, best_plan
from slotfit.solvers.search.subproblem import OUT, Candidate, Subproblem
from slotfit.solvers.time_budget import TimeBudget

TIDYING = Effort(most=0.5)  # The most effort for what is no part of any optimum.
FEW_STARTS = 10_000  # With more rows, only the jobs that have changed take part in that.
FEW_JOBS = 12


class Search(Searching):
    name = "search"

    def __init__(self, model: Model, budget: TimeBudget, quick: Deciding | None = None) -> None:
        """`quick` is a faster method that can at least tell whether all jobs fit."""
        require_extra("search", "this takes a search by OR-Tools, from", "ortools")
        for name in model.constraints:  # An unknown rule is refused before any work is done.
            file_for(name, "verify.constraints")
        self._model, self._budget, self._quick = model.with_goals(), budget, quick

    def attempt(self) -> Solution | Callable[[], RawConflict]:
        self._budget.require_time()
        if shortage := self._shortage():
            return lambda: shortage
        sub = subproblem_of(self._model)
        found = any_plan(sub, self._budget)
        if isinstance(found, Candidate):
            return solution_of(sub, found)
        return partial(explain, self._model, sub, found, self._budget)

    def however_late(self) -> Solution | None:
        model = self._model.with_deadlines(np.full(len(self._model), NEVER))
        sub = subproblem_of(model)
        plan = listed(sub, by_deadline(sub, self._model.deadline), self._budget, again=False)
        return None if OUT in plan.pool else solution_of(sub, plan)

    def most(self, pricing: CostFunction | None) -> Best:
        loss, kept = losses(self._model)
        sub = replace(self._subproblem(pricing), loss=loss)
        if self._quick and isinstance(found := self._quick.attempt(), Solution):
            plan = plan_of(sub, found)
        else:
            plan = listed(sub, by_deadline(sub), self._budget, again=False)
        plan, bound, _ = best_plan(sub, plan, self._budget, lambda score: f"{kept(score[0]):,}")
        is_proved = bound >= sub.score(plan)
        return Best(solution_of(sub, plan), bound=None if is_proved else kept(bound[0]))

    def cheapest(self, pricing: CostFunction) -> Best | RawConflict:
        sub = self._subproblem(pricing)
        first = self._plan(sub, pricing if pricing.move.any() else None)
        best = self._least(sub, first, lambda cost: str(pricing.exact(cost)))
        if isinstance(best, RawConflict) or pricing.home is None or self._minds_machines(pricing):
            return best
        start = best.solution.start
        room, end = self._model.machines_at(start), start + sub.on_machine
        machine = near_home(start, end, room, pricing.home, start == pricing.target)
        return best._replace(solution=checked(self._model, best.solution._replace(machine=machine)))

    def cheaper(self, pricing: CostFunction, solution: Solution) -> Solution:
        sub = self._subproblem(pricing)
        plan = plan_of(sub, solution)
        same_times = sub.between(plan.start, plan.start)
        for some in (sub, same_times):
            plan = min(plan, self._mended(some, pricing) or plan, key=sub.score)
        if len(sub.starts.job) > FEW_STARTS:
            sub = pinning(sub, plan, sub.costs(plan) > 0)
        plan = best_plan(sub, plan, self._budget, effort=TIDYING).plan
        return solution_of(sub, plan)

    def fewest_machines(self, first: Solution | None = None) -> Best | RawConflict:
        sub = replace(self._subproblem(None), counts_machines=True, objectives=(Loss(), Machines()))
        plan = self._plan(sub) if first is None else plan_of(sub, first)
        return self._least(sub, plan, lambda count: counted(count, "machine"))

    def least_late(self, first: Solution, deadline: Ints) -> tuple[Solution, int]:
        sub = subproblem_of(self._model, domains(self._model, points=first.start))
        least = int((sub.hull[0] + sub.length - deadline)[deadline != NEVER].max())
        sub = replace(sub, target=deadline, objectives=(Loss(), Lateness(least)))
        say = self._model.axis.say_span
        plan, bound, _ = best_plan(
            sub, plan_of(sub, first), self._budget, lambda score: f"{say(least + score[1])} late"
        )
        return solution_of(sub, plan), least + bound[1]

    def known_conflict(self) -> RawConflict:
        if len(self._model) <= FEW_JOBS:
            with suppress(TimeLimitError):
                return self.conflict()
        return self._shortage() or without_search(self._model, self._budget)

    def bounds(self) -> tuple[Ints, Ints] | RawConflict:
        sub = subproblem_of(self._model, domains(self._model, whole=True))
        sub = replace(sub, resolution=resolution(self._model))
        if isinstance(plan := self._plan(sub), RawConflict):
            return plan
        return first_and_last(sub, plan, for_ever(self._model), self._budget)

    def places(self, job: int) -> tuple[Ints, Ints] | RawConflict:
        model = self._model
        sub = subproblem_of(model, domains(model, whole=True))
        if not model.calendar.gridded:  # Then the slots are as far apart as the jobs.
            sub.step[job] = spacing_of(model) or 1
        others = np.delete(np.arange(len(model)), job)
        if not isinstance(plan := any_plan(sub.among(others), self._budget), Candidate):
            return explain(model, sub, others[plan], self._budget)
        plan = Candidate(*(np.insert(each, job, OUT, axis=0) for each in plan))
        return all_starts(sub, job, plan, self._budget)

    def nearest(self, solution: Solution, old: Solution) -> Solution:
        """As near as a short search finds, and then until no single job could come nearer."""
        model, is_kept = self._model, solution.start == old.start
        if (is_kept & (solution.machine == old.machine) | (old.start == NEVER)).all():
            return solution
        spans = domains(model, points=np.maximum(solution.start, old.start * (old.start < NEVER)))
        at, stays = old.start[spans.job] * is_kept[spans.job], is_kept[spans.job]
        spans = spans._replace(
            start=np.where(stays, np.maximum(spans.start, at), spans.start),
            end=np.where(stays, np.minimum(spans.end, at + model.length_of(spans.job)), spans.end),
        )
        spans = spans.where(spans.start + model.length_of(spans.job) <= spans.end)
        if old.machine is not None and (old.machine >= 0).any():
            only = np.where(is_kept & (solution.machine == old.machine), old.machine, -1)
            spans = on_each_machine(model, spans, old.machine, solution.machine, only=only)
        pricing = of_nearness(model, solution, old, spans.machine is not None)
        sub = subproblem_of(model, spans, pricing)
        plan = plan_of(sub, solution)
        with suppress(InputError, UnsupportedError):
            plan = best_plan(sub, plan, self._budget, effort=TIDYING).plan
        return solution_of(sub, polished(sub, plan, TimeBudget(None)))

    def _subproblem(self, pricing: CostFunction | None) -> Subproblem:
        model = self._model
        priced, points = (bool(pricing.factor.any()), pricing.target) if pricing else (False, None)
        spans = domains(model, priced=priced, points=points)
        if pricing and pricing.home is not None and self._minds_machines(pricing):
            spans = on_each_machine(model, spans, pricing.home)
        return subproblem_of(model, spans, pricing)

    def _minds_machines(self, pricing: CostFunction) -> bool:
        pays_to_switch = pricing.switch is not None and bool(pricing.switch.any())
        return pays_to_switch or machine_availability(self._model) is not None

    def _mended(self, sub: Subproblem, pricing: CostFunction) -> Candidate | None:
        """A plan near the old one that `pricing` charges for leaving, if one is easy to find."""
        home = np.full(len(sub), OUT) if pricing.home is None else pricing.home
        kept = still_valid(sub, sub.plan(pricing.target, pools_of(sub, home)))
        return completed(sub, kept, self._budget, TIDYING)

    def _plan(self, sub: Subproblem, near: CostFunction | None = None) -> Candidate | RawConflict:
        """Any plan, but rather one that is `near` an old one."""
        known = self._quick.decide() if self._quick else self._shortage()
        if near and not isinstance(known, RawConflict):
            if plan := self._mended(sub, near):
                return plan
            # Telling machines apart would only slow down the search for any plan at all.
            known = known or self.decide()
        if known:
            return known if isinstance(known, RawConflict) else plan_of(sub, known)
        if isinstance(found := any_plan(sub, self._budget), Candidate):
            return found
        return explain(self._model, sub, found, self._budget)

    def _least(
        self, sub: Subproblem, first: Candidate | RawConflict, say: Callable[[int], str]
    ) -> Best | RawConflict:
        if isinstance(first, RawConflict):
            return first
        plan, bound, _ = best_plan(sub, first, self._budget, lambda score: say(score[1]))
        solution = solution_of(sub, plan)
        return Best(solution, bound=None if bound >= sub.score(plan) else bound[1])

    def _shortage(self) -> RawConflict | None:
        """A count which shows that the people are too few, whenever the jobs run."""
        if not (self._model.chosen or self._model.most):
            return None
        from slotfit.solvers.matching.shortages import smallest_shortage

        return smallest_shortage(self._model, self.name)
