"""Make each objective least in turn. The local search finds plans, and CP-SAT proves bounds."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from slotfit.model.errors import TimeLimitError, UnsupportedError
from slotfit.model.plan import Plan
from slotfit.solvers.search.list_rule import by_deadline, by_worth, list_schedule, polished
from slotfit.solvers.search.local import FIRST_STEPS, Annealing, filled
from slotfit.solvers.search.machines import on_own_machines
from slotfit.solvers.search.restaffing import Restaffing, can_restaff
from slotfit.solvers.search.splitting import independent_parts
from slotfit.solvers.search.subproblem import Incumbent, Subproblem
from slotfit.solvers.time_budget import BEST_SO_FAR, TimeBudget, is_watched, show_best

# A goal is given up after a proof with this effort, if so many rounds have found nothing better.
REAL_ATTEMPT, STALE_ROUNDS = 0.8, 2

Improve = Callable[[Plan, int, int, TimeBudget, Callable[[Plan], None]], None]


class Effort(NamedTuple):
    most: float = math.inf
    """The most effort that a round of CP-SAT may get."""
    asked: float = math.inf
    """How many objectives, from the first, are the question's own. The others are goals."""
    held: int = 0
    """How many objectives, from the first, keep their values."""


UNLIMITED = Effort()
TIDYING = Effort(most=0.5)  # This much is for improvements that need not be proved best.


def best_plan(
    sub: Subproblem,
    start: Incumbent,
    budget: TimeBudget,
    say: Callable[[Incumbent], str] | None = None,
    effort: Effort = UNLIMITED,
) -> Incumbent:
    """Improve on a plan, one independent part at a time. `say` words it for whoever is watching."""
    plan, held = start.plan, effort.held
    score = sub.score(plan)
    if not budget.goes_on():
        bound = (*score[:held], *[0] * (len(score) - held))
        return start._replace(bound=bound).with_relaxed_bounds(sub, score)
    is_open = np.any([each.improvable(sub, plan) for each in sub.objectives[held:]], axis=0)
    parts = [(rows, sub.among(rows)) for rows in independent_parts(sub, is_open)]
    before = np.array([part.score(plan.take(rows)) for rows, part in parts], np.int64)
    rest = np.array(score) - before.sum(axis=0)  # The score of the jobs that are in no part.
    found = [_without_search(part, start.take(rows), budget, held) for rows, part in parts]

    def whole() -> Incumbent:
        merged = plan.copy()
        for (rows, _), each in zip(parts, found, strict=True):
            merged.put(rows, each.plan)
        bound = rest + np.array([each.bound for each in found], np.int64).sum(axis=0)
        return Incumbent(merged, tuple(bound.tolist()))

    def note(k: int, better: Incumbent) -> None:
        found[k] = better
        if say and is_watched():
            so_far = whole()
            if sub.model.goals:
                show_best(lambda: on_own_machines(sub, so_far.plan))
            budget.tell(f"{BEST_SO_FAR}: {say(so_far)}")

    scores = (part.score(each.plan) for (_, part), each in zip(parts, found, strict=True))
    unproved = [k for k, score in enumerate(scores) if score > found[k].bound]
    if unproved:
        note(unproved[0], found[unproved[0]])
    for _ in range(2):  # A part that ran out of time gets a second turn with what is left.
        if not budget.goes_on():
            break
        waiting, unproved = unproved, []
        for done, k in enumerate(waiting):
            optimiser = Optimiser(parts[k][1], found[k], effort, partial(note, k))
            if optimiser.run(budget.share(1 / (len(waiting) - done))):
                unproved.append(k)
    return whole()


def _without_search(sub: Subproblem, start: Incumbent, budget: TimeBudget, held: int) -> Incumbent:
    """Improve the plan by the list rule, and work out the bounds that take no search."""
    plan = start.plan
    settled = sub.score(plan)[:held]
    loss = settled[0] if held else 0
    if sub.loss is not None and not held and budget.goes_on():
        loss = sub.objectives[0].bound(sub)
        for order in (by_deadline, by_worth):
            other = list_schedule(sub, order(sub), budget.share(1 / 4), enough=loss)
            plan = min(plan, other, key=sub.score)
    if budget.goes_on() and sub.costs(plan).any() and not sub.model.goals:
        if sub.loss is None:
            plan = min(
                plan, list_schedule(sub, by_deadline(sub), budget.share(1 / 4)), key=sub.score
            )
        plan = polished(sub, plan, budget)
    # The bounds of the objectives after the loss hold only if all the jobs are placed.
    bounds = (loss, *(0 if loss else each.bound(sub) for each in sub.objectives[1:]))
    found = start._replace(plan=plan, bound=(*settled, *bounds[held:]))
    return found.with_relaxed_bounds(sub, sub.score(plan)) if found.relaxed else found


class Optimiser:
    """The search of one part, in which the local search and CP-SAT take turns."""

    def __init__(
        self, sub: Subproblem, found: Incumbent, effort: Effort, tell: Callable[[Incumbent], None]
    ) -> None:
        self._sub, self._found, self._effort, self._tell = sub, found, effort, tell
        self._score = sub.score(found.plan)
        self._team: Any = None

    def run(self, budget: TimeBudget) -> bool:
        """Lower each objective in turn, and return whether more time might have helped."""
        levels, loses_nothing, is_cut_short = len(self._score), not self._found.bound[0], False
        for level in range(levels):
            is_asked = level < self._effort.asked
            share = budget if is_asked or level == levels - 1 else budget.share(1 / 2)
            with suppress(TimeLimitError):
                self._lower(level, share, may_give_up=not is_asked and budget.limit < math.inf)
            is_cut_short |= self._gap(level) > 0 and not share.left()
            if is_asked and self._gap(level):
                break
            # Once jobs must be left out, the later bounds are void: they assumed a plan of all.
            if level == 0 and self._found.bound[0] and loses_nothing:
                self._note(self._found._replace(bound=(self._found.bound[0], *[0] * (levels - 1))))
        return is_cut_short

    def _lower(self, level: int, budget: TimeBudget, *, may_give_up: bool) -> None:
        if not self._gap(level) or not budget.goes_on():
            return
        annealing, steps = self._annealing(level), FIRST_STEPS * len(self._sub)
        misses = stale = 0
        while misses < 2 and self._gap(level) and budget.goes_on():
            misses = 0 if self._improves(annealing, level, steps, budget) else misses + 1
            steps *= 2
        if not self._gap(level):
            return
        from slotfit.solvers.search import cp_sat  # OR-Tools takes a while to load.

        for workers, effort in cp_sat.rounds(self._sub, self._sub.objectives[level]):
            if effort > self._effort.most or not budget.goes_on():
                return
            before = self._score
            try:
                self._team = self._team or cp_sat.Team(self._sub)
                self._team.improve(self._found, level, workers, effort, budget, self._note)
            except UnsupportedError:
                if level < self._effort.asked:
                    raise
                return  # The part is too large for CP-SAT, so the local search's plan has to do.
            self._improves(annealing, level, steps, budget)
            steps, stale = steps * 2, 0 if self._score[level] < before[level] else stale + 1
            gives_up = may_give_up and stale >= STALE_ROUNDS and effort >= REAL_ATTEMPT
            if gives_up or not self._gap(level):
                return

    def _annealing(self, level: int) -> Improve:
        """Choose the local search: of people alone, or of times and people."""
        sub, plan = self._sub, self._found.plan
        is_about_people = sub.is_fixed or sub.objectives[level].measure(sub) is None
        if is_about_people and can_restaff(sub, plan) and Restaffing(sub, plan).measures(level):
            return partial(self._restaff, level)
        return Annealing(sub, level).improved

    def _restaff(self, level: int, plan: Plan, *others: Any) -> None:
        Restaffing(self._sub, plan).improved(plan, level, *others)

    def _improves(self, annealing: Improve, level: int, steps: int, budget: TimeBudget) -> bool:
        sub, before, attempt = self._sub, self._score, steps.bit_length()
        if self._gap(level):
            annealing(self._found.plan, self._gap(level), steps, budget, self._take)
        # Some objectives fall faster if less is asked for, and the jobs left out are placed.
        while self._gap(level) and budget.goes_on():
            attempt = attempt if self._score == before else 0
            tighter = sub.objectives[level].tightened(sub, self._found.plan, attempt)
            plan = None if tighter is None else filled(tighter, self._found.plan, steps, budget)
            if plan is None or sub.score(plan) >= self._score:  # An earlier objective may rise.
                break
            self._take(plan)
        return self._score[level] < before[level]

    def _gap(self, level: int) -> int:
        return max(self._score[level] - self._found.bound[level], 0)

    def _take(self, plan: Plan) -> None:
        if self._sub.score(plan) < self._score:
            self._note(self._found._replace(plan=plan))

    def _note(self, found: Incumbent) -> None:
        self._score = self._sub.score(found.plan)
        self._found = found.with_relaxed_bounds(self._sub, self._score)
        self._tell(self._found)
