"""Pickles of format 1 name classes, and hold their attributes. Here they find today's."""

import sys
from dataclasses import fields
from types import ModuleType
from typing import Any

from slotfit import evidence, model, results
from slotfit.problem import Problem, model_of
from slotfit.questions.fewest_machines import FewestMachines
from slotfit.questions.fit_most import MostFitted
from slotfit.questions.least_late import LeastLate
from slotfit.questions.tighten import Windows
from slotfit.results import Conflict, Schedule
from slotfit.solvers.edf.overload import heaviest_on_time
from slotfit.timeline.axis import ClockAxis


class _Unused:
    """What was only a means to work out something else."""


def _problem(problem: Problem, old: dict[str, Any]) -> None:
    kept = (vars(old["_model"])[field.name] for field in fields(model.Model)[:5])
    vars(problem)["_model"] = model.Model(*kept, axis=old["_axis"], ids=old["_ids"])  # type: ignore[misc]


def _result(result: Any, old: dict[str, Any]) -> None:
    if "_problem" not in old:  # A book's answers are pickled this way in format 2 as well.
        vars(result).update(old)
        return
    own, again = model_of(old["_problem"]), result.__init__
    solution: Any = vars(old["schedule"])["_placement"] if "schedule" in old else None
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


_RESULTS = MostFitted, LeastLate, FewestMachines, Windows
vars(results).update({kind.__name__: kind for kind in _RESULTS})
vars(model).update(Solution=evidence.Solution, RawConflict=evidence.RawConflict, Step=evidence.Step)
for _module, _name in (
    ("slotfit.solvers.fit_most", "_Overloads"),
    ("slotfit.solvers.grid", "Grid"),
):
    vars(sys.modules.setdefault(_module, ModuleType(_module)))[_name] = _Unused
for _kind, _load in {Problem: _problem, results.Result: _result, ClockAxis: _clock_axis}.items():
    _kind.__setstate__ = _load  # type: ignore[attr-defined]
