"""Make each objective least in turn. The local search finds plans, and CP-SAT proves bounds."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from slotfit.model.errors import TimeLimitError, UnsupportedError
from slotfit.solvers.search.local import Annealing, filled
from slotfit.solvers.search.restaffing import Restaffing, can_restaff
from slotfit.solvers.search.subproblem import Candidate, Found, Subproblem
from slotfit.solvers.time_budget import TimeBudget

FIRST_STEPS = 200  # Of the local search, for each job.
# A goal is given up after a proof with this effort, if so many rounds have found nothing better.
REAL_ATTEMPT, STALE_ROUNDS = 0.8, 2

Improve = Callable[[Candidate, int, int, TimeBudget, Callable[[Candidate], None]], None]


class Effort(NamedTuple):
    most: float = math.inf
    """Of a round of CP-SAT."""
    asked: float = math.inf
    """The first so many objectives are the question's own. The others are goals."""


class Optimiser:
    def __init__(
        self, sub: Subproblem, found: Found, effort: Effort, tell: Callable[[Found], None]
    ) -> None:
        self._sub, self._found, self._effort, self._tell = sub, found, effort, tell
        self._score = sub.score(found.plan)
        self._prover: Any = None

    def run(self, budget: TimeBudget) -> bool:
        """Returns whether more time might have helped."""
        levels, loses_nothing, is_cut_short = len(self._score), not self._found.bound[0], False
        for level in range(levels):
            is_asked = level < self._effort.asked
            share = budget if is_asked or level == levels - 1 else budget.share(1 / 2)
            with suppress(TimeLimitError):
                self._lower(level, share, may_give_up=not is_asked and budget.limit < math.inf)
            is_cut_short |= self._gap(level) > 0 and not share.left()
            if is_asked and self._gap(level):
                break
            # The other bounds were worked out for a plan of all the jobs.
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
                self._prover = self._prover or cp_sat.Prover(self._sub)
                self._prover.round(self._found, level, workers, effort, budget, self._note)
            except UnsupportedError:
                if level < self._effort.asked:
                    raise
                return  # Too large for CP-SAT, so the local search's plan has to do.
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

    def _restaff(self, level: int, plan: Candidate, *others: Any) -> None:
        Restaffing(self._sub, plan).improved(plan, level, *others)

    def _improves(self, annealing: Improve, level: int, steps: int, budget: TimeBudget) -> bool:
        sub, before, attempt = self._sub, self._score, steps.bit_length()
        if self._gap(level):
            annealing(self._found.plan, self._gap(level), steps, budget, self._take)
        # Some objectives fall faster if less is asked for, and the jobs left out are placed.
        while self._gap(level) and budget.goes_on():
            attempt = attempt if self._score == before else 0
            tighter = sub.objectives[level].tightened(sub, self._found.plan, attempt)
            if tighter is None or not (plan := filled(tighter, self._found.plan, steps, budget)):
                break
            if sub.score(plan) >= self._score:  # An earlier objective has risen.
                break
            self._take(plan)
        return self._score[level] < before[level]

    def _gap(self, level: int) -> int:
        return max(self._score[level] - self._found.bound[level], 0)

    def _take(self, plan: Candidate) -> None:
        if self._sub.score(plan) < self._score:
            self._note(self._found._replace(plan=plan))

    def _note(self, found: Found) -> None:
        self._score = self._sub.score(found.plan)
        self._found = found.with_relaxed_bounds(self._score)
        self._tell(self._found)
