"""Open the pickles of earlier releases.

Those of format 1 name classes and hold their attributes. So do some of format 2: the answers for
groups and those of a book. Here the old names lead to today's classes.
"""

import sys
from dataclasses import fields
from types import ModuleType
from typing import Any

from slotfit import evidence, pickles, results
from slotfit.constraints import Constraints
from slotfit.constraints.gap import Gap
from slotfit.constraints.precedence import Links, Precedence
from slotfit.model import Model
from slotfit.problem import Problem, model_of
from slotfit.questions.common.costs import Price
from slotfit.questions.fewest_machines import FewestMachines
from slotfit.questions.fit_most import MostFitted
from slotfit.questions.grouping.batch import Batch
from slotfit.questions.grouping.by_group import ByGroup
from slotfit.questions.least_late import LeastLate
from slotfit.questions.tighten import Windows
from slotfit.results import Conflict, Schedule
from slotfit.solvers.edf.overload import heaviest_on_time
from slotfit.timeline.axis import ClockAxis
from slotfit.timeline.calendars.calendar import Availability, Calendar, Periods
from slotfit.timeline.calendars.hours import Hours
from slotfit.timeline.parsing.columns import NextDay
from slotfit.timeline.parsing.weekdays import NextWeek
from slotfit.timeline.parsing.zone_names import as_zone


class _Unused:
    """What was only a means to work out something else."""


OLD_KINDS = {"Placement": evidence.Solution, "Clash": evidence.RawConflict}
OLD_ATTRIBUTES = {"_placement": "_solution", "_together": "_batch"}
# What each module had then and has no longer.
OLD_MODULES: dict[str, dict[str, Any]] = {
    "evidence": OLD_KINDS,
    "model": {**OLD_KINDS, "Step": evidence.Step, "Links": Links},
    "results": {kind.__name__: kind for kind in (MostFitted, LeastLate, FewestMachines, Windows)},
    "questions.costs": {"Price": Price},
    "questions.groups": {"ByGroup": ByGroup},
    "questions.together": {"Together": Batch},
    "solvers.fit_most": {"_Overloads": _Unused},
    "solvers.grid": {"Grid": _Unused},
    "timeline.calendar": {kind.__name__: kind for kind in (Availability, Calendar, Periods)},
    "timeline.columns": {"NextDay": NextDay},
    "timeline.hours": {"Hours": Hours},
    "timeline.seats": {"EvenSeats": _Unused, "ListedSeats": _Unused},
    "timeline.weekdays": {"NextWeek": NextWeek},
    "timeline.zone_names": {"as_zone": as_zone},
}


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


pickles.UPGRADES[2] = _from_format_2
for _path, _names in OLD_MODULES.items():
    _module = f"slotfit.{_path}"
    vars(sys.modules.setdefault(_module, ModuleType(_module))).update(_names)
_LOADERS: dict[Any, Any] = {Problem: _problem, results.Result: _result, ClockAxis: _clock_axis}
_LOADERS.update({Model: _attributes, ByGroup: _attributes})
for _kind, _load in _LOADERS.items():
    _kind.__setstate__ = _load
