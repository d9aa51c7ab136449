"""Choose other people for a plan's jobs, which keep their times, by the annealer of shifts.

Two annealers with different seeds run side by side in short turns. They are compared only between
turns, so the answer does not depend on the cores or on which is faster.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from slotfit.kernels import Ints
from slotfit.kernels.sorting.cores import JOBS_A_THREAD, on_cores
from slotfit.kernels.staffing.annealing import Annealer
from slotfit.kernels.staffing.table import RulePart
from slotfit.model.plan import Plan
from slotfit.model.rules.shift_table import ShiftTable
from slotfit.model.rules.work import keeps_the_rules, without_breaches
from slotfit.solvers.search.subproblem import Subproblem
from slotfit.solvers.time_budget import TimeBudget

MOST_CELLS = 50_000_000
TURN = 200_000  # Moves, which take a few hundredths of a second.
MOVES_A_STEP = 10  # One step of the local search over times takes about as long.
HOT, COLD = 0.25, 0.05  # Temperatures, in usual steps of the objective.


def can_restaff(sub: Subproblem, plan: Plan) -> bool:
    rule, people = sub.model.chosen, len(np.unique(sub.model.involved[1]))
    if rule is None or not len(rule.job) or not people or not plan.is_whole:
        return False
    return len(np.unique(plan.start)) * people <= MOST_CELLS


class Restaffing:
    def __init__(self, sub: Subproblem, plan: Plan) -> None:
        self._sub, self._plan = sub, plan
        self._table = ShiftTable(sub.model, plan.start, sub.per_person)

    def measures(self, level: int) -> bool:
        """Return whether the annealer can lower this objective."""
        return bool(self._sub.objectives[level].parts(self._sub, self._table))

    def mended(self, chosen: Ints) -> Plan | None:
        """Keep what is valid of these people, and fill each place that can be filled then."""
        annealer = self._annealer(0)
        annealer.start_from(self._table.cells_of(chosen))
        annealer.repair()
        annealer.mend()
        score, cells = annealer.result()
        plan = without_breaches(
            self._sub.model, self._plan._replace(chosen=self._table.chosen_of(cells))
        )
        needs = self._sub.model.chosen
        assert needs is not None
        assert plan.chosen is not None
        is_staffed = needs.may_stay_open or not needs.open_places(plan.chosen).any()
        return (
            plan if is_staffed and not score[0] and keeps_the_rules(self._sub.model, plan) else None
        )

    def improved(
        self,
        plan: Plan,
        level: int,
        gap: int,
        steps: int,
        budget: TimeBudget,
        tell: Callable[[Plan], None],
    ) -> None:
        """Cool down once, and `tell` of better plans. Stop if the value has fallen by `gap`."""
        sub, moves = self._sub, steps * MOVES_A_STEP
        enough = sub.objectives[level].value(sub, plan) - gap
        assert plan.chosen is not None
        for annealer in self._annealers:
            annealer.start_from(self._table.cells_of(plan.chosen))
        best, turn = self._annealers[0].result()[0], min(TURN, moves // 20 + 1)
        threads = 2 * JOBS_A_THREAD if turn > TURN // 20 else 0
        for done in range(0, moves, turn):
            if not budget.goes_on():
                return
            heat = HOT * (COLD / HOT) ** (done / moves)
            on_cores(lambda each: each.anneal(turn, heat, level + 1), self._annealers, threads)  # noqa: B023
            score = min(annealer.result()[0] for annealer in self._annealers)
            better = self._best_of(self._annealers) if score < best else None
            best = min(best, score)
            if better is not None:
                tell(better)
                if sub.objectives[level].value(sub, better) <= enough:
                    return

    @cached_property
    def _annealers(self) -> list[Annealer]:
        return [self._annealer(1), self._annealer(2)]

    def _annealer(self, seed: int) -> Annealer:
        sub, table = self._sub, self._table
        parts: list[RulePart] = [table.spacing(table.people, 0)]
        for rule in sub.model.rules:
            parts += rule.parts(table)
        for level, objective in enumerate(sub.objectives, 1):
            for part in objective.parts(sub, table):
                part.level = level
                parts.append(part)
        return Annealer(table.needs, table.wanted, parts, len(sub.objectives) + 1, seed)

    def _best_of(self, annealers: list[Annealer]) -> Plan | None:
        """Return the best plan, unless it breaks a rule, which may be one that has no part."""
        score, cells = min((each.result() for each in annealers), key=lambda result: result[0])
        plan = self._plan._replace(chosen=self._table.chosen_of(cells))
        return plan if not any(score[:2]) and keeps_the_rules(self._sub.model, plan) else None
