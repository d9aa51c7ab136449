"""The method "search": any lengths, people, machines and links, by CP-SAT if need be."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError, TimeLimitError, UnsupportedError, require_extra
from slotfit.model.evidence import Best, RawConflict
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import CostFunction, of_nearness
from slotfit.model.reductions.domains import domains, for_ever, machine_availability, resolution
from slotfit.model.reductions.unit_jobs import spacing_of
from slotfit.model.rules.work import keeps_the_rules
from slotfit.model.time import NEVER
from slotfit.model.wording import counted, nouns
from slotfit.solvers.matching.shortages import smallest_shortage
from slotfit.solvers.method import Deciding, FullMethod
from slotfit.solvers.search.building import losses, subproblem_of
from slotfit.solvers.search.conflicts import explain, without_search
from slotfit.solvers.search.extremes import all_starts, first_and_last
from slotfit.solvers.search.first_plan import any_plan
from slotfit.solvers.search.list_rule import by_deadline, list_schedule, polished
from slotfit.solvers.search.machines import checked, near_home, on_each_machine, on_own_machines
from slotfit.solvers.search.objectives import Lateness, Loss, Machines
from slotfit.solvers.search.optimising import TIDYING, best_plan
from slotfit.solvers.search.repair import pinning, repaired
from slotfit.solvers.search.subproblem import Incumbent, ScoreVector, Subproblem
from slotfit.solvers.time_budget import TimeBudget

FEW_STARTS = 10_000  # With more rows of starts, only jobs that have changed are tidied.
FEW_JOBS = 12


class Search(FullMethod):
    name = "search"

    def __init__(
        self, model: Model, budget: TimeBudget, quick: Deciding | None, relaxed: Deciding | None
    ) -> None:
        """Take faster methods that tell whether all jobs fit: with every rule, and without some."""
        require_extra("search", "this takes a search by OR-Tools, from", "ortools")
        self._model, self._budget = model.with_goals(), budget
        self._quick, self._relaxed = quick, relaxed

    def attempt(self) -> Plan | Callable[[], RawConflict]:
        self._budget.require_time()
        easy = self._relaxed and self._relaxed.attempt()
        if isinstance(easy, Plan) and keeps_the_rules(self._model, easy):
            return easy
        shortage = self._shortage()
        if shortage:
            return lambda: shortage
        sub = subproblem_of(self._model)
        found = any_plan(sub, self._budget)
        if isinstance(found, Plan):
            return on_own_machines(sub, found)
        return partial(explain, self._model, sub, found, self._budget)

    def however_late(self) -> Plan | None:
        model = self._model.with_deadlines(np.full(len(self._model), NEVER))
        sub = subproblem_of(model)
        plan = list_schedule(sub, by_deadline(sub, self._model.deadline), self._budget, again=False)
        return on_own_machines(sub, plan) if plan.is_whole else None

    def most(self, pricing: CostFunction | None) -> Best:
        loss, kept = losses(self._model)
        sub = replace(self._subproblem(pricing), loss=loss)
        plan = self._quick.attempt() if self._quick else None
        if not isinstance(plan, Plan):
            plan = list_schedule(sub, by_deadline(sub), self._budget, again=False)
        plan, bound, _ = self._best(sub, plan, lambda score: f"{kept(score[0]):,}")
        is_proved = bound >= sub.score(plan)
        return Best(on_own_machines(sub, plan), bound=None if is_proved else kept(bound[0]))

    def cheapest(self, pricing: CostFunction) -> Best | RawConflict:
        sub = self._subproblem(pricing)
        first = self._plan(sub, pricing if pricing.move.any() else None)
        best = self._least(sub, first, lambda cost: str(pricing.exact(cost)))
        if isinstance(best, RawConflict) or pricing.home is None or self._minds_machines(pricing):
            return best
        start = best.plan.start
        room, end = self._model.machines_at(start), start + sub.on_machine
        machine = near_home(start, end, room, pricing.home, start == pricing.target)
        return best._replace(plan=checked(self._model, best.plan._replace(machine=machine)))

    def cheaper(self, pricing: CostFunction, plan: Plan) -> Plan:
        sub = self._subproblem(pricing)
        same_times = sub.between(plan.start, plan.start)
        for some in (sub, same_times):
            plan = min(plan, repaired(some, pricing, self._budget) or plan, key=sub.score)
        if len(sub.starts.job) > FEW_STARTS:
            sub = pinning(sub, plan, sub.costs(plan) > 0)
        plan = best_plan(sub, Incumbent(plan), self._budget, effort=TIDYING).plan
        return on_own_machines(sub, plan)

    def fewest_machines(self, first: Plan | None = None) -> Best | RawConflict:
        """Return a schedule on the fewest machines. `first` is any schedule, if one is known."""
        sub = replace(self._subproblem(None), counts_machines=True, objectives=(Loss(), Machines()))
        plan = self._plan(sub) if first is None else first
        return self._least(sub, plan, lambda count: counted(count, nouns.machine))

    def least_late(self, first: Plan, deadline: Ints) -> tuple[Plan, int]:
        """Return the schedule with the least lateness by these deadlines, and a bound on that."""
        sub = subproblem_of(self._model, domains(self._model, points=first.start))
        least = int((sub.hull[0] + sub.length - deadline)[deadline != NEVER].max())
        sub = replace(sub, target=deadline, objectives=(Loss(), Lateness(least)))
        say = self._model.axis.say_span
        plan, bound, _ = self._best(sub, first, lambda score: f"{say(least + score[1])} late")
        return on_own_machines(sub, plan), least + bound[1]

    def known_conflict(self) -> RawConflict:
        """Return a conflict of a model that has no schedule. Only a few jobs are narrowed down."""
        if len(self._model) <= FEW_JOBS:
            with suppress(TimeLimitError):
                return self.conflict()
        return self._shortage() or without_search(self._model, self._budget)

    def bounds(self) -> tuple[Ints, Ints] | RawConflict:
        sub = subproblem_of(self._model, domains(self._model, whole=True))
        sub = replace(sub, resolution=resolution(self._model))
        plan = self._plan(sub)
        if isinstance(plan, RawConflict):
            return plan
        return first_and_last(sub, plan, for_ever(self._model), self._budget)

    def places(self, job: int) -> tuple[Ints, Ints] | RawConflict:
        model = self._model
        sub = subproblem_of(model, domains(model, whole=True))
        if not model.calendar.gridded:  # Without a grid, offer starts a job's length apart.
            sub.step[job] = spacing_of(model) or 1
        others = np.delete(np.arange(len(model)), job)
        plan = any_plan(sub.among(others), self._budget)
        if not isinstance(plan, Plan):
            return explain(model, sub, others[plan], self._budget)
        return all_starts(sub, job, plan.among(len(model), others), self._budget)

    def nearest(self, plan: Plan, old: Plan) -> Plan:
        """Bring jobs as near as a short search can, and then move single jobs while that helps."""
        model, is_kept = self._model, plan.start == old.start
        if (is_kept & (plan.machine == old.machine) | (old.start == NEVER)).all():
            return plan
        spans = domains(model, points=np.maximum(plan.start, old.start * (old.start < NEVER)))
        stays, length = is_kept[spans.job], model.length_of(spans.job)
        at = np.where(stays, old.start[spans.job], 0)
        start = np.where(stays, np.maximum(spans.start, at), spans.start)
        end = np.where(stays, np.minimum(spans.end, at + length), spans.end)
        spans = spans._replace(start=start, end=end).where(start + length <= end)
        if old.machine is not None and (old.machine >= 0).any():
            only = np.where(is_kept & (plan.machine == old.machine), old.machine, -1)
            spans = on_each_machine(model, spans, old.machine, plan.machine, only=only)
        pricing = of_nearness(model, plan, old, spans.machine is not None)
        sub = subproblem_of(model, spans, pricing)
        with suppress(InputError, UnsupportedError):
            plan = best_plan(sub, Incumbent(plan), self._budget, effort=TIDYING).plan
        return on_own_machines(sub, polished(sub, plan, TimeBudget(None)))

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

    def _plan(self, sub: Subproblem, near: CostFunction | None = None) -> Plan | RawConflict:
        """Return any plan, but rather one close to the old plan that `near` prices."""
        known = self._quick.decide() if self._quick else self._shortage()
        if near and not isinstance(known, RawConflict):
            # `decide` does not tell machines apart, which would only slow down the search.
            known = repaired(sub, near, self._budget) or known or self.decide()
        if known:
            return known
        found = any_plan(sub, self._budget)
        return found if isinstance(found, Plan) else explain(self._model, sub, found, self._budget)

    def _best(self, sub: Subproblem, plan: Plan, say: Callable[[ScoreVector], str]) -> Incumbent:
        def both(found: Incumbent) -> str:
            return f"{say(sub.score(found.plan))}; bound: {say(found.bound)}"

        return best_plan(sub, Incumbent(plan), self._budget, both)

    def _least(
        self, sub: Subproblem, first: Plan | RawConflict, say: Callable[[int], str]
    ) -> Best | RawConflict:
        if isinstance(first, RawConflict):
            return first
        plan, bound, _ = self._best(sub, first, lambda score: say(score[1]))
        plan = on_own_machines(sub, plan)
        return Best(plan, bound=None if bound >= sub.score(plan) else bound[1])

    def _shortage(self) -> RawConflict | None:
        """Return a count which shows that the people are too few whenever the jobs run, or None."""
        if not (self._model.chosen or self._model.has_caps):
            return None
        return smallest_shortage(self._model, self.name)
