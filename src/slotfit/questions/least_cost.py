"""Which schedule do people like best?"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from slotfit.model.evidence import Best, RawConflict
from slotfit.model.model import Model
from slotfit.model.problem import Problem, model_of
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.results.report import Report, placed
from slotfit.model.results.schedule import Conflict, Schedule
from slotfit.model.wording import counted
from slotfit.questions.common.costs import Priced, each_cost, second_choices, total_cost
from slotfit.questions.common.goals import cost_goals, own_share, with_goals
from slotfit.questions.common.question import Question, sentence
from slotfit.solvers import choose
from slotfit.solvers.method import Deciding, Settled
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit
from slotfit.verify.proofs.prices import cost_violations
from slotfit.verify.schedule import checked_plan


class LeastCost(Priced):
    """The answer of `least_cost`."""

    def __init__(self, model: Model, best: Best, method: str) -> None:
        self._model, self.method = model, method
        self._solution, self._prices = best.solution, best.prices
        self.schedule, self._bound = Schedule(model, best.solution, method), best.bound
        self._settle(best.bound is None)

    @cached_property
    def cost(self) -> Any:
        """The total: an int or a float where that is exact, else a Fraction."""
        return total_cost(self._model, self._pricing(), self._solution)

    @cached_property
    def bound(self) -> Any:
        return self.cost if self._bound is None else self._pricing().exact(int(self._bound))

    def __str__(self) -> str:
        text = f"{counted(len(self._model), 'job')} scheduled at a cost of {self.cost}"
        return sentence(text + ", and no schedule costs less" * self._is_proved, self._remarks())

    def _report(self) -> Report:
        model = self._model
        report = Report(
            model,
            self.__str__,
            lambda: f"{counted(len(model), 'job')} at a cost of {self.cost}",
            lambda: {"cost": self.cost, "prices": self._price_facts()},
            self.schedule.jobs,
            placed(model, self._solution),
            marks=second_choices(model, self._solution),
        )
        return self._with_proof(report)

    def _claims(self, model: Model) -> Iterator[str]:
        if plan := (yield from checked_plan(model, self.schedule)):
            prices = self.prices if self._is_proved else None
            yield from cost_violations(model, of_preferences(model), plan, self.cost, prices)


def least_cost(problem: Problem, *, time_limit: TimeLimit = DEFAULT_LIMIT) -> LeastCost | Conflict:
    """Schedule every job on time at the least total cost.

    A job costs its weight times the sum of its window's cost and its distance from its target.
    For jobs of one slot it takes a shortest path for each job, and no list of all pairs.

    Examples
    --------
    >>> best = least_cost(Problem(deadline=[3, 3], target=[2, 2], weight=[1, 5]))
    >>> best.schedule.start, best.cost
    (array([1, 2]), 1)
    """
    model, budget = model_of(problem), TimeBudget(time_limit)
    # With people to choose, the cost is made least as a goal is, which may be by a flow.
    is_settled = model.has_costs and not model.chosen
    method: Deciding
    if is_settled:
        method = priced = choose.for_costs(model, own_share(model, budget), model.target)
        best = priced.cheapest(of_preferences(model))
    else:
        found = (method := choose.for_schedule(model, budget)).decide()
        best = found if isinstance(found, RawConflict) else Best(found)
    if isinstance(best, RawConflict):
        return Conflict(model, best)
    if not (model.goals or model.chosen):
        return LeastCost(model, best, method.name)
    own, settled = cost_goals(model), Settled(goals=int(is_settled), asked=1)
    solution, name, gaps = with_goals(model, best.solution, method.name, budget, own, settled)
    if any(gaps):
        cost = int(each_cost(model, of_preferences(model), solution).sum())
        best = best._replace(bound=cost - gaps[0])
    return LeastCost(model, best._replace(solution=solution), name)


QUESTION = Question(
    least_cost,
    "Give people the times they prefer: by rank, by cost, or near a target.",
    (
        "slotfit least-cost poll.xlsx -o plan.xlsx",
        "slotfit least-cost week.csv --slot 30min --target wish",
    ),
    weighted=True,
)
