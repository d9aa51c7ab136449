"""What the answers to optimising questions share: a bound, and prices that prove a cost least."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.evidence import Best, Outcome, Prices, Reached
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import CostFunction, costs_of, of_preferences
from slotfit.model.results.report import Column, Report, Time, goal_facts
from slotfit.model.results.schedule import Result, Schedule
from slotfit.model.results.sentences import caveat, of_goals, sentence
from slotfit.model.time.parsing.decimals import exact_sum
from slotfit.model.wording import spoken


class Optimum(Result):
    """A schedule that is the best, or the best that was found in time."""

    feasible: ClassVar[Literal[True]] = True
    schedule: Schedule
    optimal: bool = True
    """Whether the answer and all its goals are proved best."""
    bound: Any
    """The best value that may be possible: this answer's own, if that is proved."""
    _plan: Plan
    _outcome: Outcome
    _proved = False

    @cached_property
    def goals(self) -> list[Reached]:
        return self.schedule.goals

    @cached_property
    def short(self) -> dict[str, Any]:
        return self.schedule.short

    @property
    def _is_proved(self) -> bool:
        """Whether the question's own value is proved best, whatever the goals came to."""
        return self.optimal or self._proved

    def _settle(self, model: Model, best: Best, method: str, is_proved: bool) -> None:
        """Keep the plan, and note how sure the answer is."""
        self._model, self._plan, self._outcome, self.method = model, best.plan, best.outcome, method
        self.schedule = Schedule(model, best.plan, method, best.outcome, whole=best.plan.is_whole)
        self.optimal = is_proved and self.schedule.optimal
        self._proved = is_proved and not self.optimal

    def _say_bound(self) -> str:
        return str(self.bound)

    def _caveat(self) -> str:
        if self._is_proved:
            return caveat(self._outcome)
        return f"not proved best: time ran out, and {self._say_bound()} may be possible"

    def _remarks(self) -> str:
        """Return the end of a sentence: what the goals came to, and what is not proved."""
        return sentence(*of_goals(self._outcome._replace(is_best=True)), spoken(self._caveat()))

    def _report_with(
        self,
        title: Callable[[], str],
        facts: Callable[[], dict[str, Any]],
        columns: dict[str, Column],
        bound: object = None,
        **others: Any,
    ) -> Report:
        """Report on all jobs, and on how sure the answer is. `bound` stands in for `self.bound`."""
        model, proof = self._model, dict[str, Any](method=self.method, optimal=self.optimal)
        if not self.optimal:
            proof["bound"] = self.bound if bound is None else bound

        def all_facts() -> dict[str, Any]:
            return proof | facts() | goal_facts(model, self._outcome)

        rows = np.arange(len(model))
        others |= {"caveat": self._caveat(), "plan": self._plan}
        return Report(model, self.__str__, title, all_facts, rows, columns, **others)


class Price(NamedTuple):
    start: Any
    name: str | None
    """The person or, where machines differ, the machine that has the price. None is any machine."""
    price: Any


class Priced(Optimum):
    _prices: Prices | None = None

    def _pricing(self) -> CostFunction:
        return of_preferences(self._model)

    @cached_property
    def prices(self) -> list[Price]:
        """Rows of (start, name, price). At these prices, no job has a cheaper slot than its own."""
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

        _, *columns = self._prices
        rows = zip(*(each.tolist() for each in columns), strict=True)
        return [(name(machine, person), exact(amount)) for machine, person, amount in rows]

    def _price_facts(self) -> list[dict[str, Any]]:
        if self._prices is None:
            return []
        rows = zip(self._prices.start.tolist(), self._named_prices(), strict=True)
        return [{"start": Time(tick), "name": name, "price": price} for tick, (name, price) in rows]


def total_cost(model: Model, plan: Plan) -> Any:
    if not model.has_costs:
        return 0
    pricing = of_preferences(model)
    return pricing.exact(int(exact_sum(costs_of(model, pricing, plan))))


def second_choices(model: Model, plan: Plan) -> dict[str, Ints]:
    """Return the mark for jobs that are in a window which costs more than their best."""
    windows = model.windows
    if windows is None or windows.cost is None:
        return {}
    nothing = np.zeros(len(model), np.int64)
    paid = costs_of(model, CostFunction(nothing + 1, nothing, nothing, nothing), plan)
    best = np.full(len(model), windows.cost.max(initial=0))
    np.minimum.at(best, windows.job, windows.cost)
    return {"if need be": plan.jobs[paid > best[plan.jobs]]}
