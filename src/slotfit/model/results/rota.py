"""The answer of `rota`."""

from collections import Counter, defaultdict
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from slotfit.model.arguments.limits import with_preferences
from slotfit.model.evidence import Best
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.results.optimum import Optimum, total_cost
from slotfit.model.results.report import NOT_FILLED, JobRow, Report, clash_facts, placed
from slotfit.model.results.schedule import Conflict, Schedule
from slotfit.model.results.sentences import of_goals, sentence
from slotfit.model.wording import counted, listed, printable, some_of, spoken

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
    """The open places, as rows of (job, role, count)."""
    conflicts: list[Conflict]
    """The reasons why places stay open."""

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
        """The total cost, as for `least_cost`."""
        return total_cost(self._model, self._plan)

    def __str__(self) -> str:
        text = f"{counted(self.unfilled, 'open place')}: {listed(self.open, self._say_open, 5)}"
        lead = "one reason" if len(self.conflicts) > 1 else "why"
        why = f"{lead}: {self.conflicts[0]}" if self.conflicts else ""
        # Where nothing has a cost, "all wishes met" would only mislead.
        goals = [each for each in self.goals if each.name != "least-cost" or self._model.has_costs]
        said = of_goals(self._outcome._replace(goals=tuple(goals), is_best=True))
        said.append(spoken(self._caveat()))
        return sentence(text if self.unfilled else "", self._title(), *said, why)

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
        return self._report_with(self._title, facts, columns, marks=marks, details=self._details)


def as_rota(model: Model) -> Model:
    """Let a model's places stay open, and give it a rota's goals unless it has others."""
    if not any(goal.is_public for goal in model.goals or ()):
        goals = ["even-load", "least-cost"] if model.people else ["least-cost"]
        model = with_preferences(model, goals)
    return model.with_open_places()


def open_rows(model: Model, plan: Plan) -> list[Open]:
    found, needs = Counter[tuple[int, str | None]](), model.chosen
    if needs is not None and plan.chosen is not None:
        rows = np.column_stack([needs.job, needs.role, needs.open_places(plan.chosen)])
        for job, role, count in rows.tolist():
            found[job, None if role < 0 else needs.roles[role]] += count
    return [Open(*need, count) for need, count in found.items() if count]


def loads_of(model: Model, schedule: Schedule) -> dict[str, int]:
    loads = Counter(name for own in schedule.chosen for name in own)
    loads.update(map(model.owner_name, model.named_people[1].tolist()))
    names = map(model.owner_name, np.unique(model.involved[1]).tolist())
    return {name: loads[name] for name in names}
