"""The answer of `rota`."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from slotfit.model.arguments.limits import with_preferences
from slotfit.model.evidence import Best
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.results.optimum import Optimum, total_cost
from slotfit.model.results.report import NOT_FILLED, JobRow, Report, clash_facts, placed
from slotfit.model.results.schedule import Conflict, Schedule
from slotfit.model.results.sentences import of_goals, sentence
from slotfit.model.wording import counted, listed, printable, some_of

NAMES_SHOWN = 100


class Open(NamedTuple):
    job: int
    role: str | None
    count: int  # type: ignore[assignment]


class Rota(Optimum):
    """The answer of `rota`. Its `bound` is a number of open places."""

    unfilled: int
    """The number of open places."""
    open: list[Open]
    """Rows of (job, role, count)."""
    conflicts: list[Conflict]
    """Why places stay open."""

    def __init__(self, model: Model, best: Best, method: str) -> None:
        self._settle(model, best, method, best.bound is None)
        self.open = open_rows(model, best.plan)
        self.unfilled = sum(each.count for each in self.open)
        self.bound = self.unfilled if best.bound is None else best.bound
        self._clashes = list(best.clashes)
        self.conflicts = [Conflict(model, each) for each in self._clashes]

    @cached_property
    def loads(self) -> dict[str, int]:
        """Each person's number of jobs, also if that is 0."""
        return loads_of(self._model, self.schedule)

    @cached_property
    def cost(self) -> Any:
        """As for `least_cost`."""
        model = self._model
        return total_cost(model, of_preferences(model), self._plan) if model.has_costs else 0

    def __str__(self) -> str:
        text = f"{counted(self.unfilled, 'open place')}: {listed(self.open, self._say_open, 5)}"
        why = [f"{'one reason' if self.conflicts[1:] else 'why'}: {c}" for c in self.conflicts[:1]]
        # Where nothing has a cost, "all wishes met" would only mislead.
        goals = [each for each in self.goals if each.name != "least-cost" or self._model.has_costs]
        said = of_goals(self._outcome._replace(goals=tuple(goals), is_best=True))
        return sentence(text * bool(self.unfilled), self._title(), *said, self._caveat(), *why)

    def _say_open(self, place: Open) -> str:
        role = "" if place.role is None else f" as {printable(place.role)}"
        return f"{self._model.name(place.job)} ({place.count:,}{role})"

    def _details(self) -> dict[str, list[str]]:
        by_load = defaultdict(list)
        for name, load in self.loads.items():
            by_load[load].append(printable(name))
        return {
            "Open places": list(map(self._say_open, self.open)),
            "Why they stay open": list(map(str, self.conflicts)),
            "Load": [
                f"{counted(load, 'shift')}: {some_of(names, NAMES_SHOWN)}"
                for load, names in sorted(by_load.items(), reverse=True)
            ],
        }

    def _title(self) -> str:
        filled = sum(map(len, self.schedule.chosen))
        places = f"{filled:,} of {counted(filled + self.unfilled, 'place')} filled"
        return f"{counted(len(self._model), 'shift')}, {places}"

    def _say_bound(self) -> str:
        return counted(self.bound, "open place")

    def _report(self) -> Report:
        def facts() -> dict[str, Any]:
            return {
                "unfilled": self.unfilled,
                "open": [each._asdict() | {"job": JobRow(each.job)} for each in self.open],
                "loads": self.loads,
                "cost": self.cost,
                "conflicts": [clash_facts(self._model, each) for each in self._clashes],
            }

        columns = placed(self._model, self._plan)
        marks = {NOT_FILLED: np.unique(np.array([each.job for each in self.open], np.int64))}
        report = Report(
            self._model, self.__str__, self._title, facts, self.schedule.jobs, columns, marks=marks
        )
        return self._with_proof(replace(report, details=self._details))


def as_rota(model: Model) -> Model:
    """With places that may stay open, and with a rota's goals unless it has others."""
    if not any(goal.is_public for goal in model.goals or ()):
        model = with_preferences(model, ["even-load"] * bool(model.people) + ["least-cost"])
    return (
        replace(model, chosen=replace(model.chosen, may_stay_open=True)) if model.chosen else model
    )


def open_rows(model: Model, plan: Plan) -> list[Open]:
    found, rule = Counter[tuple[int, str | None]](), model.chosen
    if rule is not None and plan.chosen is not None:
        needs = np.column_stack([rule.job, rule.role, rule.open_places(plan.chosen)])
        for job, role, count in needs.tolist():
            found[job, (*rule.roles, None)[role]] += count
    return [Open(*need, count) for need, count in found.items() if count]


def loads_of(model: Model, schedule: Schedule) -> dict[str, int]:
    loads = Counter(name for own in schedule.chosen for name in own)
    loads.update(map(model.owner_name, model.people.person.tolist() if model.people else ()))
    names = map(model.owner_name, np.unique(model.involved[1]).tolist())
    return {name: loads[name] for name in names}
