"""Which jobs should go, so that the rest are on time?"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.evidence import Best
from slotfit.model.model import Model
from slotfit.model.problem import Problem, model_of
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.results.report import Jobs, Report, clash_facts, labels, placed, with_gaps
from slotfit.model.results.schedule import Conflict, Schedule
from slotfit.model.results.sentences import backward_windows
from slotfit.model.time import NEVER
from slotfit.model.time.parsing.decimals import exact_sum
from slotfit.model.wording import counted, listed
from slotfit.questions.common.costs import Priced, second_choices, total_cost
from slotfit.questions.common.goals import cost_goals, own_share, with_goals
from slotfit.questions.common.question import Question, sentence
from slotfit.solvers import choose
from slotfit.solvers.method import Settled
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit
from slotfit.verify.proofs.dropping import dropping_violations


class MostFitted(Priced):
    """The answer of `fit_most`. Its `bound` is a weight."""

    weight: int | float
    """The total weight of the scheduled jobs."""
    dropped: Ints
    """Rows of the input, ascending."""

    def __init__(self, model: Model, best: Best, method: str) -> None:
        self._model, self.method = model, method
        self._solution, self._clashes, self._prices = best[:3]
        self.schedule = Schedule(model, best.solution, method)
        is_dropped = np.ones(len(model), bool)
        is_dropped[kept := self.schedule.jobs] = False
        self.dropped = np.flatnonzero(is_dropped)
        self.weight = len(kept) if model.weight is None else exact_sum(model.weight[kept])
        self._settle(best.bound is None)
        self.bound = self.weight if self._is_proved else best.bound

    @cached_property
    def conflicts(self) -> list[Conflict]:
        """Every overloaded group in time order. Their shortfalls add up to the number dropped.

        A search has none to show.
        """
        return [Conflict(self._model, clash) for clash in self._clashes]

    @cached_property
    def cost(self) -> Any:
        """Of the scheduled jobs, as for `least_cost`."""
        model = self._model
        return total_cost(model, self._pricing(), self._solution) if model.has_costs else 0

    def __str__(self) -> str:
        model = self._model
        text = f"{len(self.schedule):,} of {counted(len(model), 'job')} on time"
        text += f", weight {self.weight:,}" * (model.weight is not None)
        text += f", cost {self.cost}" * model.has_costs
        dropped = f"{len(self.dropped):,} dropped: {listed(self.dropped, model.name)}"
        dropped *= len(self.dropped) > 0
        return sentence(text, dropped, backward_windows(model), self._remarks())

    def _report(self) -> Report:
        model, jobs = self._model, counted(len(self._model), "job")
        columns = with_gaps(placed(model, self._solution), self.schedule.jobs, len(model))
        is_dropped = columns["start"].values == NEVER
        columns["status"] = labels(("scheduled", "dropped"), is_dropped.astype(np.int64))

        def facts() -> dict[str, Any]:
            costs = {"cost": self.cost, "prices": self._price_facts()} if model.has_costs else {}
            conflicts = [clash_facts(model, clash) for clash in self._clashes]
            dropped = Jobs(self.dropped)
            return {"weight": self.weight, "dropped": dropped, "conflicts": conflicts} | costs

        report = Report(
            model,
            self.__str__,
            lambda: f"{len(self.schedule):,} of {jobs} on time, {len(self.dropped):,} dropped",
            facts,
            np.arange(len(model)),
            columns,
            marks={"dropped": self.dropped, **second_choices(model, self._solution)},
        )
        return self._with_proof(report)

    def _claims(self, model: Model) -> Iterator[str]:
        return dropping_violations(model, self)


def fit_most(problem: Problem, *, time_limit: TimeLimit = DEFAULT_LIMIT) -> MostFitted:
    """Keep the most weight that can be on time, of that the most jobs, and those at least cost.

    O(n log n) for the classic problem on a grid. A job goes if one that it must follow does.

    Examples
    --------
    >>> print(fit_most(Problem(deadline=[1, 2, 2], weight=[1, 5, 3], ids=["A", "B", "C"])))
    2 of 3 jobs on time, weight 8; 1 dropped: A
    """
    model, budget = model_of(problem), TimeBudget(time_limit)
    method = choose.for_most(model, own_share(model, budget))
    best = method.most(of_preferences(model) if model.has_costs else None)
    if not model.goals:
        return MostFitted(model, best, method.name)
    own, drops = cost_goals(model), len(best.solution.start) < len(model)
    found = with_goals(model, best.solution, method.name, budget, own, Settled(len(own), drops))
    return MostFitted(model, best._replace(solution=found.solution), found.method)


def _way_out(answers: Sequence[MostFitted]) -> str:
    return f"drop {counted(sum(len(each.dropped) for each in answers), 'job')}"


QUESTION = Question(
    fit_most,
    "Keep the most jobs, or the most weight, on time and drop the rest.",
    ("slotfit fit-most jobs.csv --weight profit -o plan.xlsx",),
    weighted=True,
    way_out=_way_out,
)
