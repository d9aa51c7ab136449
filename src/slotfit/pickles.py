"""Pickles hold plain, versioned data, so that no class or module is bound by one."""

import copyreg
from dataclasses import fields, is_dataclass
from functools import cached_property
from typing import Any

from slotfit import questions  # noqa: F401 (Importing it defines every kind of result.)
from slotfit.model.chosen import Chosen
from slotfit.model.evidence import Outcome, Prices, RawConflict, Reached, Shortage, Step
from slotfit.model.groups import Groups
from slotfit.model.links import Links
from slotfit.model.model import Model, People, WindowList
from slotfit.model.old_plan import OldPlan
from slotfit.model.plan import Plan
from slotfit.model.problem import Problem
from slotfit.model.results.report import Column
from slotfit.model.results.rota import Open
from slotfit.model.results.schedule import Result
from slotfit.model.rules.registry import RULES
from slotfit.model.time.axis import ClockAxis, NumberAxis
from slotfit.model.time.calendars.calendar import Availability, Calendar
from slotfit.model.time.calendars.hours import Hours
from slotfit.questions.book import answers
from slotfit.questions.groups.batch import Batch
from slotfit.questions.groups.by_group import ByGroup


def _kinds_of(base: type) -> list[type]:
    below: list[type] = base.__subclasses__()
    return [each for kind in below for each in (kind, *_kinds_of(kind))]


VERSION = 4
# A record is a dict with its kind under this key. Kinds and field names are the format.
KIND = "slotfit"
PUBLIC = {
    f"Book{kind.__name__}" if kind in (answers.Conflict, answers.Offers) else kind.__name__: kind
    for kind in (Problem, ByGroup, Groups, answers.Booking, *_kinds_of(Result))
}
INSIDE = {
    kind.__name__: kind
    for kind in (
        *(Model, WindowList, People, Chosen, Links, ClockAxis, NumberAxis),
        *(Calendar, Availability, Hours, *RULES),
        *(Plan, OldPlan, Outcome, RawConflict, Step, Prices, Reached, Shortage, Open),
        *(Batch, Column),
    )
}
NAMES = {kind: name for name, kind in (INSIDE | PUBLIC).items()}
# These fields may be lazy; convert them to tuples before pickling.
SEQUENCES = ("ids", "labels", "_clashes")


def restore(version: int, data: Any) -> Any:
    """Make the object that a pickle holds. Pickles name this function, so it must stay here."""
    if version > VERSION:
        raise ValueError(f"this pickle has the format {version}, of a later slotfit; upgrade")
    return _object(version, data, {})


def _reduce(value: Any) -> tuple[Any, ...]:
    return restore, (VERSION, _plain(value, {}))


def _plain(value: Any, done: dict[int, Any]) -> Any:
    kind: Any = type(value)
    if kind in NAMES:
        if id(value) not in done:
            record = {field: _field(field, each, done) for field, each in _fields(value).items()}
            done[id(value)] = value, record | {KIND: NAMES[kind]}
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
        done[id(data)] = (
            _of_version(version, values.pop(KIND), values) if KIND in values else values
        )
    return done[id(data)]


def _of_version(version: int, kind: str, values: dict[str, Any]) -> Any:
    if version < VERSION:
        from slotfit.compat.old_pickles import upgraded

        return upgraded(kind, values)
    return made(kind, values)


def made(kind: str, values: dict[str, Any]) -> Any:
    """Make the object for a record of today's format."""
    if kind not in PUBLIC:
        return INSIDE[kind](**values)
    value: Any = object.__new__(PUBLIC[kind])
    vars(value).update(values)
    return value


for _kind in PUBLIC.values():
    copyreg.pickle(_kind, _reduce)
