"""Who does which shift, if not every place can be filled?"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from slotfit.model.constraints import NO_ROWS
from slotfit.model.errors import TimeLimitError
from slotfit.model.evidence import RawConflict, Solution
from slotfit.model.goals import Goal
from slotfit.model.goals.changes import Changes
from slotfit.model.goals.open_places import OpenPlaces
from slotfit.model.model import Model
from slotfit.model.problem import Problem, model_of
from slotfit.model.reductions.cost_function import of_preferences
from slotfit.model.results.report import NOT_FILLED, Job, Report, clash_facts, placed
from slotfit.model.results.schedule import Conflict, Schedule
from slotfit.model.results.sentences import of_goals
from slotfit.model.wording import counted, listed, printable
from slotfit.questions.common.changes import in_old_roles
from slotfit.questions.common.costs import total_cost
from slotfit.questions.common.goals import Improved, with_goals
from slotfit.questions.common.question import Optimum, Question, sentence
from slotfit.reading.plans.sources import as_old_plan
from slotfit.solvers import choose
from slotfit.solvers.method import Settled
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit
from slotfit.verify.claims import rests_on_search
from slotfit.verify.proofs.conflicts import conflict_violations
from slotfit.verify.proofs.prices import cost_violations
from slotfit.verify.schedule import checked_plan
from slotfit.writing.names import some_of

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

    def __init__(
        self,
        model: Model,
        solution: Solution,
        method: str,
        gaps: tuple[int, ...],
        why: list[RawConflict],
    ) -> None:
        self._model, self._solution, self.method = model, solution, method
        self.schedule, self.open = Schedule(model, solution, method), open_rows(model, solution)
        self.unfilled = sum(each.count for each in self.open)
        self.bound = self.unfilled - gaps[0]
        self._clashes, self.conflicts = why, [Conflict(model, each) for each in why]
        self._settle(not gaps[0])

    @cached_property
    def loads(self) -> dict[str, int]:
        """Each person's number of jobs, also if that is 0."""
        return _loads(self._model, self.schedule)

    @cached_property
    def cost(self) -> Any:
        """As for `least_cost`."""
        model = self._model
        return total_cost(model, of_preferences(model), self._solution) if model.has_costs else 0

    def __str__(self) -> str:
        text = f"{counted(self.unfilled, 'open place')}: {listed(self.open, self._say_open, 5)}"
        why = [f"{'one reason' if self.conflicts[1:] else 'why'}: {c}" for c in self.conflicts[:1]]
        # Where nothing has a cost, "all wishes met" would only mislead.
        goals = [each for each in self.goals if each.name != "least-cost" or self._model.has_costs]
        said = of_goals(self._solution._replace(goals=tuple(goals), is_best=True))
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
                "open": [each._asdict() | {"job": Job(each.job)} for each in self.open],
                "loads": self.loads,
                "cost": self.cost,
                "conflicts": [clash_facts(self._model, each) for each in self._clashes],
            }

        columns = placed(self._model, self._solution)
        marks = {NOT_FILLED: np.unique(np.array([each.job for each in self.open], np.int64))}
        report = Report(
            self._model, self.__str__, self._title, facts, self.schedule.jobs, columns, marks=marks
        )
        return self._with_proof(replace(report, details=self._details))

    def _claims(self, model: Model) -> Iterator[str]:
        from slotfit.verify.goals.open_places import wrongly_open

        model = as_rota(model).refined(getattr(self._model.axis, "per_unit", 1))
        if not (plan := (yield from checked_plan(model, self.schedule))):
            return
        places = int(model.chosen.count.sum()) if model.chosen else 0
        unfilled = places - sum(map(len, self.schedule.chosen))
        if self.unfilled != unfilled or list(wrongly_open(model, self.schedule.chosen, self.open)):
            yield f"`open` and `unfilled` are not the {counted(unfilled, 'open place')}"
        if not (unfilled if self._is_proved else 0) <= self.bound <= unfilled:
            yield f"a `bound` of {self.bound} does not go with {counted(unfilled, 'open place')}"
        if self.loads != _loads(model, self.schedule):
            yield "`loads` are not the people's numbers of jobs"
        yield from cost_violations(model, of_preferences(model), plan, self.cost, None)
        for conflict in self.conflicts:
            yield from conflict_violations(model, [conflict])
        counts = [each.shortage for each in self.conflicts if each.shortage]
        needs = [tuple(need) for each in counts for need in each.needs.tolist()]
        if len(set(needs)) < len(needs):
            yield "a need is counted more than once"
        if sum(each.needed - each.possible for each in counts) < self.bound:
            rests_on_search("that no more places can be filled")


def as_rota(model: Model) -> Model:
    """With places that may stay open, and with a rota's goals unless it has others."""
    from slotfit.model.arguments.limits import with_preferences

    if not any(goal.is_public for goal in model.goals or ()):
        model = with_preferences(model, ["even-load"] * bool(model.people) + ["least-cost"])
    return model.with_rule(replace(model.chosen, may_stay_open=True)) if model.chosen else model


def open_rows(model: Model, solution: Solution) -> list[Open]:
    found, rule = Counter[tuple[int, str | None]](), model.chosen
    if rule is not None and solution.chosen is not None:
        needs = np.column_stack([rule.job, rule.role, rule.open_places(solution.chosen)])
        for job, role, count in needs.tolist():
            found[job, (*rule.roles, None)[role]] += count
    return [Open(*need, count) for need, count in found.items() if count]


def _loads(model: Model, schedule: Schedule) -> dict[str, int]:
    loads = Counter(name for own in schedule.chosen for name in own)
    loads.update(map(model.owner_name, model.people.person.tolist() if model.people else ()))
    names = map(model.owner_name, np.unique(model.involved[1]).tolist())
    return {name: loads[name] for name in names}


def rota(
    problem: Problem, old: Any = None, *, time_limit: TimeLimit = DEFAULT_LIMIT
) -> Rota | Conflict:
    """Place every job, and fill as many places of its `AnyOf`s as can be filled.

    After that, in order: places with a role are filled, open places are spread evenly over the
    jobs, the fewest of `old`'s people are taken off their jobs, each `least` is met, and `prefer`
    holds. By default that is an even load and then the least cost. Shifts at fixed times take one
    flow for each of these.

    Examples
    --------
    >>> from slotfit import AnyOf
    >>> two = AnyOf(["Ida", "Ole"], 2)
    >>> shifts = {"ids": ["Mon", "Tue"], "release": [0, 1], "deadline": [1, 2]}
    >>> plan = rota(Problem(**shifts, people=[two, two], available={"Ole": [(0, 1)]}))
    >>> plan.schedule.chosen, plan.unfilled, plan.conflicts
    ([['Ida', 'Ole'], ['Ida']], 1, [<Conflict: Tue needs 2, and only Ida can>])
    """

    budget, given = TimeBudget(time_limit), model_of(problem)
    model, plan = as_rota(given), None if old is None else as_old_plan(given, old)
    people = None if plan is None else plan.chosen
    kept = [Changes(NO_ROWS, "people", plan.start, plan.machine, people)] if plan else []
    spread = OpenPlaces(NO_ROWS, "roles"), OpenPlaces(NO_ROWS, "squares")
    found = most_filled(model, budget, *spread, *kept)
    if isinstance(found, RawConflict):
        if found.shortage and model.chosen:  # A job's named people are numbered after its AnyOfs.
            job, number = found.shortage.needs.T
            number += np.bincount(model.chosen.job, minlength=len(model))[job]
        return Conflict(given, found)
    solution, name, gaps = found
    why = _why_open(given, name, budget, not gaps[0]) if open_rows(model, solution) else []
    return Rota(model, in_old_roles(model, people, solution), name, gaps, why)


def most_filled(model: Model, budget: TimeBudget, *goals: Goal) -> Improved | RawConflict:
    """The fewest open places, then these goals, and then the model's own."""

    method = choose.for_schedule(model.without_chosen(), budget)
    if isinstance(first := method.decide(), RawConflict):
        return first
    if model.chosen:
        first = first._replace(chosen=np.full((len(model), model.chosen.width), -1))
    own = OpenPlaces(NO_ROWS), *goals
    return with_goals(model, first, method.name, budget, own, Settled(asked=1))


def _why_open(model: Model, method: str, budget: TimeBudget, is_proved: bool) -> list[RawConflict]:
    """What counting shows, or else one set of jobs that a search finds cannot all be filled."""
    from slotfit.solvers.matching.shortages import shortages

    if not (found := shortages(model, method)) and is_proved:
        with suppress(TimeLimitError):
            return [choose.for_schedule(model, budget).conflict()]
    return found


QUESTION = Question(
    rota,
    "Give each shift its people, within their limits, and share the work evenly.",
    (
        "slotfit rota poll.csv --need 2 --at-most 3",
        "slotfit rota staff.csv --shifts shifts.csv --need Needed --old last.csv",
    ),
    weighted=True,
)
