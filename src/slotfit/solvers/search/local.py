"""Run the compiled local search: to place all jobs, or to lower one objective.

Two searches with different seeds run side by side in short turns. They are compared only between
turns, so the answer does not depend on the cores or on which is faster. They run without the rules
that they do not know, and a plan counts only if it keeps those too.
"""

from collections.abc import Callable, Iterator

import numpy as np

from slotfit.kernels.local_search.moves import LocalSearch
from slotfit.kernels.sorting.cores import JOBS_A_THREAD, on_cores
from slotfit.model.plan import Plan
from slotfit.model.rules.work import keeps_the_rules
from slotfit.solvers.search.local_tables import Tables, suits
from slotfit.solvers.search.subproblem import Subproblem
from slotfit.solvers.time_budget import TimeBudget

FIRST_STEPS = 200  # The first try of a local search gets so many steps for each job.
TURN = 100_000  # A turn has so many steps, which take a few hundredths of a second.
STEPS_AN_EFFORT = 2_000_000  # So many steps take as long as a round of CP-SAT with effort 1.
HOT, COLD = 0.28, 0.1  # The first and last temperature, in small steps for the worse.


def filled(sub: Subproblem, plan: Plan, steps: int, budget: TimeBudget) -> Plan | None:
    """Return a plan of all the jobs, or None. The search starts from what is valid of `plan`."""
    if not suits(sub):
        return None
    tables = Tables(sub)
    searches = tables.searches(plan, [], np.zeros(len(sub), bool), steps)
    for turn in _turns(steps, budget):
        _run(searches, turn, LocalSearch.fill)
        for missing, option, resource in (search.result() for search in searches):
            if not missing:
                found = tables.plan(option, resource)
                return found if keeps_the_rules(sub.model, found) else None
    return None


class Annealing:
    """The local search that lowers the objective at `level`, and lets no earlier one rise."""

    def __init__(self, sub: Subproblem, level: int) -> None:
        self._sub, self._objectives = sub, sub.objectives[1 : level + 1]
        self._measures = [each.measure(sub) for each in self._objectives]
        is_possible = level > 0 and self._measures[-1] is not None and suits(sub)
        self._tables = Tables(sub) if is_possible else None

    def improved(
        self, plan: Plan, gap: int, steps: int, budget: TimeBudget, tell: Callable[[Plan], None]
    ) -> None:
        """Cool down once, and `tell` of better plans. Stop once the value has fallen by `gap`."""
        tables = self._tables
        if tables is None:
            return
        frozen = np.zeros(len(self._sub), bool)
        for objective, measure in zip(self._objectives, self._measures, strict=True):
            frozen |= measure is None and objective.frozen(self._sub, plan)
        if frozen.all() or not tables.has(plan):
            return
        searches = tables.searches(plan, list(filter(None, self._measures)), frozen, steps)
        best, done = searches[0].result()[0], 0
        enough = best - gap
        # A cold start measures how large the steps are, which sets the scale of the heat.
        _run(searches, min(steps // 10, TURN // 5), LocalSearch.anneal, 0, enough)
        for turn in _turns(steps, budget):
            heat = HOT * (COLD / HOT) ** (done / steps)
            done += turn
            _run(searches, turn, LocalSearch.anneal, heat, enough)
            results = (each.result() for each in searches)
            value, option, resource = min(results, key=lambda each: each[0])
            if value < best:
                best = value
                found = tables.plan(option, resource)
                if keeps_the_rules(self._sub.model, found):
                    tell(found)
            if best <= enough:
                return


def _turns(steps: int, budget: TimeBudget) -> Iterator[int]:
    turn = min(TURN, steps // 20 + 1)
    for _ in range(0, steps, turn):
        if not budget.goes_on():
            return
        yield turn


def _run(searches: list[LocalSearch], steps: int, work: Callable[..., None], *more: float) -> None:
    size = 2 * JOBS_A_THREAD if steps > TURN // 20 else 0  # A short turn is not worth a thread.
    on_cores(lambda each: work(each, steps, *more), searches, size)
