"""Turn what the pickles of earlier releases hold into today's objects.

Pickles of format 1 name classes and hold their attributes. So do some of format 2: the answers for
groups and those of a book. All other pickles hold records, as today's do.
"""

from dataclasses import fields
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from slotfit import pickles
from slotfit.kernels import Ints
from slotfit.model import errors
from slotfit.model.arguments.choices import AnyOf, Goal, Limit
from slotfit.model.arguments.windows import Window
from slotfit.model.evidence import Best, Outcome, RawConflict, Reached
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.problem import Problem, model_of
from slotfit.model.results.fewest_machines import FewestMachines
from slotfit.model.results.least_late import LeastLate
from slotfit.model.results.most_and_cheapest import MostFitted
from slotfit.model.results.optimum import Price
from slotfit.model.results.room_to_move import Windows
from slotfit.model.results.schedule import Conflict, Result, Schedule
from slotfit.model.rules.most import Most
from slotfit.model.rules.rest import Rest
from slotfit.model.rules.rule import Rule
from slotfit.model.time.axis import ClockAxis
from slotfit.model.time.calendars.calendar import Periods
from slotfit.model.time.parsing.columns import NextDay
from slotfit.model.time.parsing.weekdays import NextWeek
from slotfit.model.time.parsing.zone_names import as_zone
from slotfit.questions.book import answers
from slotfit.questions.groups.batch import Batch
from slotfit.questions.groups.by_group import ByGroup
from slotfit.solvers.edf.overload import heaviest_on_time


class _Solution(NamedTuple):
    """A plan that lists only the jobs that it places, together with its outcome."""

    start: Ints
    machine: Ints | None
    jobs: Ints | None = None
    chosen: Ints | None = None
    goals: tuple[Reached, ...] = ()
    short: tuple[tuple[str, Any], ...] = ()
    is_best: bool = True

    def plan(self, model: Model) -> Plan:
        plan = Plan(self.start, self.machine, self.chosen)
        return plan if self.jobs is None else plan.among(len(model), self.jobs)


class _Unused:
    """A stand-in for the old classes whose objects today's results do not need."""


RENAMED = {"Placement": _Solution, "Solution": _Solution, "Clash": RawConflict, "Together": Batch}
OTHERS: dict[str, Any] = {
    **dict.fromkeys(("_Overloads", "Grid", "EvenSeats", "ListedSeats"), _Unused),
    **{each.__name__: each for each in (Periods, Price, NextDay, NextWeek, as_zone)},
    **{each.__name__: each for each in (AnyOf, Goal, Limit, Window)},
    **{name: each for name, each in vars(errors).items() if name.endswith("Error")},
}
OLD_ATTRIBUTES = {"_placement": "_solution", "_together": "_batch"}
# These records stay plain values, until the model that holds them gathers them.
OLD_RULES = ("Constraints", "Gap", "Precedence", "Most", "Rest")


def today(module: str, name: str) -> Any:
    """Return what a name in a module of an earlier release is today, or None."""
    if module == "slotfit.book.answers":
        return getattr(answers, name, None)
    kinds = pickles.INSIDE | pickles.PUBLIC | OTHERS | RENAMED
    return kinds.get(name)


def upgraded(kind: str, old: dict[str, Any]) -> Any:
    """Make the object for a record of format 2 or 3."""
    if kind in OLD_RULES:
        return SimpleNamespace(**old)
    if kind in RENAMED:
        return RENAMED[kind](**old)
    if kind == "OldPlan":
        old["plan"] = Plan(old.pop("start"), old.pop("machine"), old.pop("chosen", None))
    return pickles.made(kind, _with_todays_names(kind, old))


def _with_todays_names(kind: str, old: dict[str, Any]) -> dict[str, Any]:
    values = {OLD_ATTRIBUTES.get(name, name): value for name, value in old.items()}
    if "constraints" in values:
        values |= _rules(vars(values.pop("constraints")))
    if "_solution" in values:
        solution = values.pop("_solution")
        values["_plan"] = solution.plan(values["_model"])
        values["_outcome"] = Outcome(solution.goals, solution.short, solution.is_best)
        if kind == "Schedule":
            values["_rows"] = solution.jobs
    return values


def _rules(old: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a model for its constraints, whose limits had a row for each owner."""
    rules: list[Rule] = []
    if "most" in old:
        most = old["most"]
        rows = np.column_stack([most.amount, most.is_time, most.period])
        for amount, is_time, period in np.unique(rows, axis=0).tolist():
            owners = np.unique(most.owners[(rows == [amount, is_time, period]).all(axis=1)])
            rules.append(Most(owners, amount, bool(is_time), period))
    if "rest" in old:
        rest = old["rest"]
        rules += [Rest(rest.owners[rest.size == k], k) for k in np.unique(rest.size).tolist()]
    links = old["precedence"].links if "precedence" in old else None
    gap = old["gap"].size if "gap" in old else 0
    return {"links": links, "gap": gap, "chosen": old.get("chosen"), "rules": tuple(rules)}


def _attributes(value: Any, old: dict[str, Any]) -> None:
    vars(value).update(_with_todays_names(type(value).__name__, old))


def _problem(problem: Problem, old: dict[str, Any]) -> None:
    own = vars(old["_model"])
    names = "stored_release", "stored_deadline", "calendar", "weight", "links"
    kept = {name: own[name] for name in names}
    vars(problem)["_model"] = Model(**kept, axis=old["_axis"], ids=old["_ids"])


def _result(result: Any, old: dict[str, Any]) -> None:
    if "_problem" not in old:  # Only a book's result of format 2 has no problem.
        _attributes(result, old)
        return
    own, again = model_of(old["_problem"]), result.__init__
    plan: Any = vars(old["schedule"])["_plan"] if "schedule" in old else None
    clashes = [vars(old["conflict"])["_clash"]] if old.get("conflict") is not None else []
    match result:
        case Schedule():
            again(own, old["_placement"].plan(own), "edf", whole=False)
        case Conflict():
            again(own, old["_clash"])
        case Windows():
            again(own, old["_earliest"], old["_latest"], "edf")
        case LeastLate():
            again(own, Best(plan, clashes, bound=old["_lateness"]), "edf")
        case MostFitted():
            again(own, heaviest_on_time(own)._replace(plan=plan), "edf")
        case FewestMachines():
            again(own, Best(plan, clashes), range(old["machines"]), "edf")


def _clock_axis(axis: ClockAxis, old: Any) -> None:
    names = (field.name for field in fields(axis))
    vars(axis).update(old if isinstance(old, dict) else zip(names, old, strict=False))


_LOADERS: dict[Any, Any] = {Problem: _problem, Result: _result, ClockAxis: _clock_axis}
_LOADERS.update({Model: _attributes, ByGroup: _attributes})
for _kind, _load in _LOADERS.items():
    _kind.__setstate__ = _load
