"""The method "search": any lengths, people, machines and links, by CP-SAT if need be."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from slotfit.errors import InputError, UnsupportedError, require_extra
from slotfit.evidence import Best, Clash, Placement
from slotfit.kernels import Ints
from slotfit.model import Model
from slotfit.results import Schedule
from slotfit.rules.openings import fitted, for_ever, grain, lanes_of
from slotfit.rules.tariff import Tariff, of_nearness, require_exact, whole_weights
from slotfit.rules.unit_jobs import pitch_of
from slotfit.solvers.clock import Clock
from slotfit.solvers.method import Method, Searching
from slotfit.solvers.search_parts.conflicts import explain
from slotfit.solvers.search_parts.extremes import all_starts, first_and_last
from slotfit.solvers.search_parts.list_rule import by_deadline, listed, polished
from slotfit.solvers.search_parts.machines import lowest_free, near_home, on_each_machine, pools_of
from slotfit.solvers.search_parts.repair import completed, pinning, starting_at, still_valid
from slotfit.solvers.search_parts.settling import any_plan, best_plan
from slotfit.solvers.search_parts.task import OUT, Plan, Score, Task, task_of
from slotfit.timeline import NEVER
from slotfit.verify.schedule import check_schedule
from slotfit.wording import counted

TIDYING = 0.5  # The most effort for what is no part of any optimum.
FEW_STARTS = 10_000  # With more rows, only the jobs that have changed take part in that.


class Search(Searching):
    name = "search"

    def __init__(self, model: Model, clock: Clock, quick: Method | None = None) -> None:
        """`quick` is a faster method that can at least tell whether all jobs fit."""
        require_extra("search", "this takes a search by OR-Tools, from", "ortools")
        self._model, self._clock, self._quick = model, clock, quick

    def attempt(self) -> Placement | Callable[[], Clash]:
        self._clock.require_time()
        task = task_of(self._model, fitted(self._model))
        found = any_plan(task, self._clock)
        if isinstance(found, Plan):
            return self._checked(_placement(task, found))
        return partial(explain, self._model, task, found, self._clock)

    def however_late(self) -> Placement | None:
        model = self._model.with_deadlines(np.full(len(self._model), NEVER))
        task = task_of(model, fitted(model))
        plan = listed(task, by_deadline(task, self._model.deadline), self._clock, again=False)
        if OUT in plan.pool:
            return None
        return Search(model, self._clock)._checked(_placement(task, plan))  # noqa: SLF001

    def most(self, tariff: Tariff | None) -> Best:
        """One more job is worth less than the least difference in weight."""
        model, (weight, per_weight) = self._model, whole_weights(self._model)
        unit, jobs = int(np.gcd.reduce(weight)) or 1, len(model) + 1
        require_exact(weight.sum(dtype=float) / unit * jobs)
        scale, extra = (jobs, 1) if len(np.unique(weight)) > 1 or not weight.all() else (1, 0)
        task = replace(self._task(tariff), loss=weight // unit * scale + extra)

        def kept(score: Score) -> int | float:
            whole = int(weight.sum()) - score.loss // scale * unit
            return whole if per_weight == 1 else whole / per_weight

        if self._quick and isinstance(found := self._quick.attempt(), Placement):
            plan = Plan(found.start, pools_of(task, found.machine))
        else:
            plan = listed(task, by_deadline(task), self._clock, again=False)
        plan, bound = best_plan(task, plan, self._clock, lambda score: f"{kept(score):,}")
        placement = self._checked(_placement(task, plan))
        return Best(placement, bound=None if bound >= task.score(plan) else kept(bound))

    def cheapest(self, tariff: Tariff) -> Best | Clash:
        task = self._task(tariff)
        first = self._repaired(task, tariff) if tariff.move.any() else self._plan(task)
        best = self._least(task, first, lambda score: score.cost, lambda c: str(tariff.exact(c)))
        if isinstance(best, Clash) or tariff.home is None or self._tells_machines_apart(tariff):
            return best
        start = best.placement.start
        room, end = self._model.machines_at(start), start + task.on_machine
        machine = near_home(start, end, room, tariff.home, start == tariff.target)
        return best._replace(placement=self._checked(Placement(start, machine)))

    def cheaper(self, tariff: Tariff, placement: Placement) -> Placement:
        task = self._task(tariff)
        plan = Plan(placement.start, pools_of(task, placement.machine))
        for some in (task, starting_at(task, plan.start)):
            plan = min(plan, self._mended(some, tariff) or plan, key=task.score)
        if len(task.starts.job) > FEW_STARTS:
            task = pinning(task, plan, task.costs(plan) > 0)
        plan = best_plan(task, plan, self._clock, effort=TIDYING).plan
        return self._checked(_placement(task, plan))

    def fewest_machines(self) -> Best | Clash:
        task = replace(self._task(None), counts_machines=True)
        first = self._plan(task)
        return self._least(task, first, lambda s: s.machines, lambda k: counted(k, "machine"))

    def bounds(self) -> tuple[Ints, Ints] | Clash:
        task = task_of(self._model, fitted(self._model, whole=True))
        task = replace(task, grain=grain(self._model))
        if isinstance(plan := self._plan(task), Clash):
            return plan
        return first_and_last(task, plan, for_ever(self._model), self._clock)

    def places(self, job: int) -> tuple[Ints, Ints] | Clash:
        model = self._model
        task = task_of(model, fitted(model, whole=True))
        if not model.calendar.gridded:  # Then the slots are as far apart as the jobs.
            task.step[job] = pitch_of(model) or 1
        others = np.delete(np.arange(len(model)), job)
        if not isinstance(plan := any_plan(task.among(others), self._clock), Plan):
            return explain(model, task, others[plan], self._clock)
        return all_starts(
            task, job, Plan(*(np.insert(each, job, OUT) for each in plan)), self._clock
        )

    def nearest(self, placement: Placement, old: Placement) -> Placement:
        """As near as a short search finds, and then until no single job could come nearer."""
        model, is_kept = self._model, placement.start == old.start
        if (is_kept & (placement.machine == old.machine) | (old.start == NEVER)).all():
            return placement
        spans = fitted(model, points=np.maximum(placement.start, old.start * (old.start < NEVER)))
        at, stays = old.start[spans.job] * is_kept[spans.job], is_kept[spans.job]
        spans = spans._replace(
            start=np.where(stays, np.maximum(spans.start, at), spans.start),
            end=np.where(stays, np.minimum(spans.end, at + model.length_of(spans.job)), spans.end),
        )
        spans = spans.where(spans.start + model.length_of(spans.job) <= spans.end)
        if old.machine is not None and (old.machine >= 0).any():
            only = np.where(is_kept & (placement.machine == old.machine), old.machine, -1)
            spans = on_each_machine(
                model, spans, only, _machines_in(old.machine, placement.machine)
            )
        task = task_of(model, spans, of_nearness(model, placement, old, spans.lane is not None))
        plan = Plan(placement.start, pools_of(task, placement.machine))
        with suppress(InputError, UnsupportedError):
            plan = best_plan(task, plan, self._clock, effort=TIDYING).plan
        return self._checked(_placement(task, polished(task, plan, Clock(None))))

    def _task(self, tariff: Tariff | None) -> Task:
        model = self._model
        priced, points = (bool(tariff.factor.any()), tariff.target) if tariff else (False, None)
        spans = fitted(model, priced=priced, points=points)
        if tariff and tariff.home is not None and self._tells_machines_apart(tariff):
            spans = on_each_machine(
                model, spans, np.full(len(model), -1), _machines_in(tariff.home)
            )
        return task_of(model, spans, tariff)

    def _tells_machines_apart(self, tariff: Tariff) -> bool:
        minds_machines = tariff.switch is not None and bool(tariff.switch.any())
        return minds_machines or lanes_of(self._model) is not None

    def _mended(self, task: Task, tariff: Tariff) -> Plan | None:
        """A plan near the old one that the tariff charges for leaving, if one is easy to find."""
        home = np.full(len(task), OUT) if tariff.home is None else tariff.home
        kept = still_valid(task, Plan(tariff.target, pools_of(task, home)))
        return completed(task, kept, self._clock, TIDYING)

    def _repaired(self, task: Task, tariff: Tariff) -> Plan | Clash:
        known = self._quick and self._quick.decide()
        if isinstance(known, Clash):
            return known
        if plan := self._mended(task, tariff):
            return plan
        # Telling machines apart would only slow down the search for any plan at all.
        if isinstance(found := known or self.decide(), Clash):
            return found
        return Plan(found.start, pools_of(task, found.machine))

    def _plan(self, task: Task) -> Plan | Clash:
        known = self._quick and self._quick.decide()
        if isinstance(known, Clash):
            return known
        if known:
            return Plan(known.start, pools_of(task, known.machine))
        found = any_plan(task, self._clock)
        return found if isinstance(found, Plan) else explain(self._model, task, found, self._clock)

    def _least(
        self,
        task: Task,
        first: Plan | Clash,
        part: Callable[[Score], int],
        say: Callable[[int], str],
    ) -> Best | Clash:
        if isinstance(first, Clash):
            return first
        plan, bound = best_plan(task, first, self._clock, lambda score: say(part(score)))
        placement = self._checked(_placement(task, plan))
        return Best(placement, bound=None if bound >= task.score(plan) else part(bound))

    def _checked(self, placement: Placement) -> Placement:
        schedule = Schedule(self._model, placement, self.name)
        dropped = np.setdiff1d(np.arange(len(self._model)), schedule.jobs)
        for violation in check_schedule(self._model, schedule, dropped):
            raise RuntimeError(f"the search's schedule is not valid: {violation}")
        return placement


def _machines_in(*columns: Ints | None) -> int:
    return 1 + max(int(each.max(initial=0)) for each in columns if each is not None)


def _placement(task: Task, plan: Plan) -> Placement:
    jobs = np.flatnonzero(plan.pool != OUT)
    start, machine = plan.start[jobs], lowest_free(task, plan)[jobs]
    return Placement(start, machine, None if len(jobs) == len(task) else jobs)
