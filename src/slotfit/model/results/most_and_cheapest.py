"""The answers of `fit_most` and `least_cost`."""

from functools import cached_property
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.evidence import Best
from slotfit.model.model import Model
from slotfit.model.results.optimum import Priced, second_choices, total_cost
from slotfit.model.results.report import JobRows, Report, clash_facts, for_all_jobs, labels, placed
from slotfit.model.results.schedule import Conflict
from slotfit.model.results.sentences import backward_windows, sentence
from slotfit.model.time import NEVER
from slotfit.model.time.parsing.decimals import exact_sum
from slotfit.model.wording import counted, listed, nouns


class MostFitted(Priced):
    """The answer of `fit_most`. Its `bound` is a weight."""

    weight: int | float
    """The total weight of the scheduled jobs."""
    dropped: Ints
    """The rows of the jobs that are left out, ascending."""

    def __init__(self, model: Model, best: Best, method: str) -> None:
        self._settle(model, best, method, best.bound is None)
        self._clashes, self._prices = best.clashes, best.prices
        self.dropped, kept = np.flatnonzero(~best.plan.is_placed), self.schedule.jobs
        self.weight = len(kept) if model.weight is None else exact_sum(model.weight[kept])
        self.bound = self.weight if self._is_proved else best.bound

    @cached_property
    def conflicts(self) -> list[Conflict]:
        """Every overloaded group in time order. Their shortfalls add up to the number dropped.

        The list is empty if a search found the answer.
        """
        return [Conflict(self._model, clash) for clash in self._clashes]

    @cached_property
    def cost(self) -> Any:
        """The total cost of the scheduled jobs, as for `least_cost`."""
        return total_cost(self._model, self._plan)

    def __str__(self) -> str:
        model = self._model
        text = f"{len(self.schedule):,} of {counted(len(model), nouns.job)} on time"
        text += "" if model.weight is None else f", weight {self.weight:,}"
        text += f", cost {self.cost}" if model.has_costs else ""
        if len(self.dropped):
            text += f"; {len(self.dropped):,} dropped: {listed(self.dropped, model.name)}"
        return sentence(text, backward_windows(model), self._remarks())

    def _report(self) -> Report:
        model, jobs = self._model, counted(len(self._model), nouns.job)
        columns = for_all_jobs(model, self._plan)
        is_dropped = columns["start"].values == NEVER
        columns["status"] = labels(("scheduled", "dropped"), is_dropped.astype(np.int64))

        def facts() -> dict[str, Any]:
            costs = {"cost": self.cost, "prices": self._price_facts()} if model.has_costs else {}
            conflicts = [clash_facts(model, clash) for clash in self._clashes]
            dropped = JobRows(self.dropped)
            return {"weight": self.weight, "dropped": dropped, "conflicts": conflicts} | costs

        return self._report_with(
            lambda: f"{len(self.schedule):,} of {jobs} on time, {len(self.dropped):,} dropped",
            facts,
            columns,
            marks={"dropped": self.dropped, **second_choices(model, self._plan)},
        )


class LeastCost(Priced):
    """The answer of `least_cost`."""

    def __init__(self, model: Model, best: Best, method: str) -> None:
        self._settle(model, best, method, best.bound is None)
        self._prices, self._bound = best.prices, best.bound

    @cached_property
    def cost(self) -> Any:
        """The total cost: an int or a float where that is exact, else a Fraction."""
        return total_cost(self._model, self._plan)

    @cached_property
    def bound(self) -> Any:
        return self.cost if self._bound is None else self._pricing().exact(int(self._bound))

    def __str__(self) -> str:
        text = f"{counted(len(self._model), nouns.job)} scheduled at a cost of {self.cost}"
        text += ", and no schedule costs less" if self._is_proved else ""
        return sentence(text, self._remarks())

    def _report(self) -> Report:
        model = self._model
        return self._report_with(
            lambda: f"{counted(len(model), nouns.job)} at a cost of {self.cost}",
            lambda: {"cost": self.cost, "prices": self._price_facts()},
            placed(model, self._plan),
            marks=second_choices(model, self._plan),
        )
