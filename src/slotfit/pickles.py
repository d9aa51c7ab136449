"""Pickles hold plain, versioned data, so that no class or module is bound by one."""

import copyreg
from dataclasses import fields, is_dataclass
from functools import cache, cached_property
from pkgutil import resolve_name
from typing import Any

from slotfit import questions  # noqa: F401 (It defines the results.)
from slotfit.model.groups import Groups
from slotfit.model.problem import Problem
from slotfit.model.results.schedule import Result
from slotfit.questions.book import answers
from slotfit.questions.groups.by_group import ByGroup


def _kinds_of(base: type) -> list[type]:
    below: list[type] = base.__subclasses__()
    return [each for kind in below for each in (kind, *_kinds_of(kind))]


VERSION = 3
# A record is a dict with its kind under this key. Kinds and field names are the format.
KIND = "slotfit"
PUBLIC = {
    "Book" * (kind in (answers.Conflict, answers.Offers)) + kind.__name__: kind
    for kind in (Problem, ByGroup, Groups, answers.Booking, *_kinds_of(Result))
}
# Where the other kinds are. They are imported only when a pickle has one.
INSIDE = {
    "model.model": "Model WindowList People",
    "model.evidence": "Solution RawConflict Step Prices Reached Shortage",
    "model.constraints": "Constraints",
    "model.constraints.chosen": "Chosen",
    "model.constraints.most": "Most",
    "model.constraints.rest": "Rest",
    "model.goals.changes": "Changes",
    "model.goals.even_hours": "EvenHours",
    "model.goals.even_load": "EvenLoad",
    "model.goals.fewest_days": "FewestDays",
    "model.goals.fewest_slots": "FewestSlots",
    "model.goals.short_waits": "ShortWaits",
    "model.goals.least_cost": "TotalCost",
    "model.goals.shortfall": "Shortfall",
    "model.constraints.gap": "Gap",
    "model.constraints.precedence": "Precedence Links",
    "questions.groups.batch": "Batch",
    "questions.rota": "Open",
    "reading.plans.old_plans": "OldPlan",
    "model.time.axis": "ClockAxis NumberAxis",
    "model.time.calendars.calendar": "Calendar Availability",
    "model.time.calendars.hours": "Hours",
    "model.results.report": "Column",
}
PATHS = {kind: f"slotfit.{path}:{kind}" for path, own in INSIDE.items() for kind in own.split()}
SEQUENCES = ("ids", "labels", "_clashes")  # These may be worked out on demand.


def restore(version: int, data: Any) -> Any:
    """Every pickle calls this, so it must stay where it is."""
    if version > VERSION:
        raise ValueError(f"this pickle has the format {version}, of a later slotfit; upgrade")
    return _object(version, data, {})


def kind_called(name: str) -> Any:
    return PUBLIC.get(name) or (resolve_name(PATHS[name]) if name in PATHS else None)


def _reduce(value: Any) -> tuple[Any, ...]:
    return restore, (VERSION, _plain(value, {}))


@cache
def _name_of(kind: type) -> str | None:
    if PATHS.get(kind.__name__) == f"{kind.__module__}:{kind.__name__}":
        return kind.__name__
    return next((name for name, each in PUBLIC.items() if each is kind), None)


def _plain(value: Any, done: dict[int, Any]) -> Any:
    kind: Any = type(value)
    if name := _name_of(kind):
        if id(value) not in done:
            record = {field: _field(field, each, done) for field, each in _fields(value).items()}
            done[id(value)] = value, record | {KIND: name}
        return done[id(value)][1]
    if kind is dict:
        return {key: _plain(each, done) for key, each in value.items()}
    return kind(_plain(each, done) for each in value) if kind in (list, tuple) else value


def _field(name: str, value: Any, done: dict[int, Any]) -> Any:
    if name in SEQUENCES and value is not None:
        value = tuple(value)
    return value if name == "ids" else _plain(value, done)


def _fields(value: Any) -> dict[str, Any]:
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, dict):
        return value
    if isinstance(value, tuple):
        return dict(value._asdict())  # type: ignore[attr-defined]
    cached = {
        name for name in vars(value) if isinstance(getattr(type(value), name, 0), cached_property)
    }
    return {name: each for name, each in vars(value).items() if name not in cached}


def _object(version: int, data: Any, done: dict[int, Any]) -> Any:
    if type(data) in (list, tuple):
        return type(data)(_object(version, each, done) for each in data)
    if type(data) is not dict:
        return data
    if id(data) not in done:
        values = {k: v if k == "ids" else _object(version, v, done) for k, v in data.items()}
        done[id(data)] = _made(version, values.pop(KIND), values) if KIND in values else values
    return done[id(data)]


def _made(version: int, kind: str, values: dict[str, Any]) -> Any:
    if version < VERSION:
        from slotfit.compat.old_pickles import UPGRADES

        kind, values = UPGRADES[version](kind, values)
    if kind not in PUBLIC:
        return resolve_name(PATHS[kind])(**values)
    made: Any = object.__new__(PUBLIC[kind])
    vars(made).update(values)
    return made


for _kind in PUBLIC.values():
    copyreg.pickle(_kind, _reduce)
