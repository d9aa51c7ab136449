"""Open the pickles of earlier releases.

Those of format 1 name classes and hold their attributes. So do some of format 2: the answers for
groups and those of a book. Here the old names lead to today's classes.
"""

from dataclasses import fields
from typing import Any

import slotfit
from slotfit import pickles
from slotfit.model import evidence
from slotfit.model.constraints import Constraints
from slotfit.model.constraints.gap import Gap
from slotfit.model.constraints.precedence import Precedence
from slotfit.model.model import Model
from slotfit.model.problem import Problem, model_of
from slotfit.model.results import schedule as results
from slotfit.model.results.schedule import Conflict, Schedule
from slotfit.model.time.axis import ClockAxis
from slotfit.model.time.calendars.calendar import Periods
from slotfit.model.time.parsing.columns import NextDay
from slotfit.model.time.parsing.weekdays import NextWeek
from slotfit.model.time.parsing.zone_names import as_zone
from slotfit.questions.book import answers
from slotfit.questions.common.costs import Price
from slotfit.questions.fewest_machines import FewestMachines
from slotfit.questions.fit_most import MostFitted
from slotfit.questions.groups.batch import Batch
from slotfit.questions.groups.by_group import ByGroup
from slotfit.questions.least_late import LeastLate
from slotfit.questions.tighten import Windows
from slotfit.solvers.edf.overload import heaviest_on_time


class _Unused:
    """What was only a means to work out something else."""


OLD_KINDS = {"Placement": evidence.Solution, "Clash": evidence.RawConflict}
OLD_ATTRIBUTES = {"_placement": "_solution", "_together": "_batch"}
OTHERS = {
    **OLD_KINDS,
    **dict.fromkeys(("_Overloads", "Grid", "EvenSeats", "ListedSeats"), _Unused),
    **{each.__name__: each for each in (Periods, Price, NextDay, NextWeek, as_zone)},
    "Together": Batch,
}


def today(module: str, name: str) -> Any:
    """Return what a name in a module of an earlier release is today, or None."""
    if module == "slotfit.book.answers":
        return getattr(answers, name, None)
    return OTHERS.get(name) or pickles.kind_called(name) or getattr(slotfit, name, None)


def _from_format_2(kind: str, old: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    values = {OLD_ATTRIBUTES.get(name, name): value for name, value in old.items()}
    if kind == "Model" and "constraints" not in values:
        links, gap = values.pop("links"), values.pop("gap", 0)
        values["constraints"] = Constraints.of(
            links and Precedence(links), Gap(gap) if gap else None
        )
    return OLD_KINDS[kind].__name__ if kind in OLD_KINDS else kind, values


def _attributes(value: Any, old: dict[str, Any]) -> None:
    vars(value).update(_from_format_2(type(value).__name__, old)[1])


def _problem(problem: Problem, old: dict[str, Any]) -> None:
    own = vars(old["_model"])
    kept = {field.name: own[field.name] for field in fields(Model)[:5]}
    vars(problem)["_model"] = Model(**kept, axis=old["_axis"], ids=old["_ids"])


def _result(result: Any, old: dict[str, Any]) -> None:
    if "_problem" not in old:  # It is a book's, of format 2.
        _attributes(result, old)
        return
    own, again = model_of(old["_problem"]), result.__init__
    solution: Any = vars(old["schedule"])["_solution"] if "schedule" in old else None
    clash = vars(old["conflict"])["_clash"] if old.get("conflict") is not None else None
    match result:
        case Schedule():
            again(own, old["_placement"], "edf")
        case Conflict():
            again(own, old["_clash"])
        case Windows():
            again(own, old["_earliest"], old["_latest"], "edf")
        case LeastLate():
            again(own, solution, clash, "edf", old["_lateness"])
        case MostFitted():
            again(own, heaviest_on_time(own)._replace(solution=solution), "edf")
        case FewestMachines():
            best = evidence.Best(solution, [clash] if clash else [])
            again(own, best, range(old["machines"]), "edf")


def _clock_axis(axis: ClockAxis, old: Any) -> None:
    names = (field.name for field in fields(axis))
    vars(axis).update(old if isinstance(old, dict) else zip(names, old, strict=False))


UPGRADES = {2: _from_format_2}
_LOADERS: dict[Any, Any] = {Problem: _problem, results.Result: _result, ClockAxis: _clock_axis}
_LOADERS.update({Model: _attributes, ByGroup: _attributes})
for _kind, _load in _LOADERS.items():
    _kind.__setstate__ = _load
