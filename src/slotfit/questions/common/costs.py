"""What the answers with a cost share: its total, and the prices that prove it least."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from slotfit.model.evidence import Prices, Solution
from slotfit.model.model import Model
from slotfit.model.reductions.cost_function import CostFunction, of_preferences
from slotfit.model.results.report import Time
from slotfit.model.time.parsing.decimals import exact_sum
from slotfit.questions.common.question import Optimum
from slotfit.verify.costs import costs_of


class Price(NamedTuple):
    start: Any
    name: str | None
    """Of a machine, where machines differ, or of a person; None for any machine."""
    price: Any


class Priced(Optimum):
    _prices: Prices | None = None

    def _pricing(self) -> CostFunction:
        return of_preferences(self._model)

    @cached_property
    def prices(self) -> list[Price]:
        """Rows of (start, name, price). At these, no job has a cheaper slot than its own."""
        if self._prices is None:
            return []
        start = self._model.axis.values(self._prices.start)
        times = start.tolist() if start.dtype.kind in "if" else start
        return [Price(time, *rest) for time, rest in zip(times, self._named_prices(), strict=True)]

    def _named_prices(self) -> list[tuple[str | None, Any]]:
        assert self._prices is not None
        model, exact = self._model, self._pricing().exact

        def name(machine: int, person: int) -> str | None:
            if person >= 0 and model.people:
                return model.people.names[person]
            return None if machine < 0 else model.machine_name(machine)

        rows = zip(*(each.tolist() for each in self._prices[1:]), strict=True)
        return [(name(machine, person), exact(amount)) for machine, person, amount in rows]

    def _price_facts(self) -> list[dict[str, Any]]:
        if self._prices is None:
            return []
        rows = zip(self._prices.start.tolist(), self._named_prices(), strict=True)
        return [{"start": Time(tick), "name": name, "price": price} for tick, (name, price) in rows]


def each_cost(model: Model, pricing: CostFunction, solution: Solution) -> np.ndarray:
    start, machine, jobs = solution[:3]
    jobs = np.arange(len(start)) if jobs is None else jobs
    return costs_of(
        model,
        pricing,
        jobs,
        start,
        np.zeros_like(start) if machine is None else machine,
        solution.chosen,
    )


def total_cost(model: Model, pricing: CostFunction, solution: Solution) -> Any:
    return pricing.exact(int(exact_sum(each_cost(model, pricing, solution))))


def second_choices(model: Model, solution: Solution) -> dict[str, np.ndarray]:
    """The mark for jobs that are in a window which costs more than their best."""
    windows = model.windows
    if windows is None or windows.cost is None:
        return {}
    nothing = np.zeros(len(model), np.int64)
    paid = each_cost(model, CostFunction(nothing + 1, nothing, nothing, nothing), solution)
    best = np.full(len(model), windows.cost.max(initial=0))
    np.minimum.at(best, windows.job, windows.cost)
    jobs = np.arange(len(model)) if solution.jobs is None else solution.jobs
    return {"if need be": jobs[paid > best[jobs]]}
