"""Pickles hold plain, versioned data, so that no class or module is bound by one."""

import copyreg
from dataclasses import fields, is_dataclass
from functools import cached_property
from typing import Any

from slotfit import evidence, model, questions  # noqa: F401 (It defines the results.)
from slotfit.problem import Problem
from slotfit.reading.plans.old_plans import OldPlan
from slotfit.results import Result
from slotfit.timeline.axis import ClockAxis, NumberAxis
from slotfit.timeline.calendars.calendar import Availability, Calendar
from slotfit.timeline.calendars.hours import Hours


def _kinds_of(base: type) -> list[type]:
    below: list[type] = base.__subclasses__()
    return [each for kind in below for each in (kind, *_kinds_of(kind))]


VERSION = 2
PUBLIC = (Problem, *_kinds_of(Result))
INSIDE = (
    *(model.Model, model.Links, model.WindowList, model.People, OldPlan),
    *(evidence.Solution, evidence.RawConflict, evidence.Step, evidence.Prices),
    *(Calendar, Availability, Hours, ClockAxis, NumberAxis),
)
# A record is a dict with its kind under this key. Kinds and field names are the format.
KIND = "slotfit"
KINDS: dict[str, Any] = {each.__name__: each for each in (*PUBLIC, *INSIDE)}
SEQUENCES = ("ids", "_clashes")  # These may be worked out on demand.


def restore(version: int, data: Any) -> Any:
    """Every pickle calls this, so it must stay where it is."""
    if version > VERSION:
        raise ValueError(f"this pickle has the format {version}, of a later slotfit; upgrade")
    return _object(data, {})


def _reduce(value: Any) -> tuple[Any, ...]:
    return restore, (VERSION, _plain(value, {}))


def _plain(value: Any, done: dict[int, Any]) -> Any:
    kind = type(value)
    if KINDS.get(kind.__name__) is kind:
        if id(value) not in done:
            record = {name: _field(name, each, done) for name, each in _fields(value).items()}
            done[id(value)] = value, record | {KIND: kind.__name__}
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


def _object(data: Any, done: dict[int, Any]) -> Any:
    if type(data) is not dict:
        return (
            type(data)(_object(each, done) for each in data)
            if type(data) in (list, tuple)
            else data
        )
    if id(data) not in done:
        values = {k: v if k == "ids" else _object(v, done) for k, v in data.items() if k != KIND}
        if (kind := KINDS.get(data.get(KIND, ""))) in PUBLIC:
            vars(made := object.__new__(kind)).update(values)
            done[id(data)] = made
        else:
            done[id(data)] = values if kind is None else kind(**values)
    return done[id(data)]


for _kind in PUBLIC:
    copyreg.pickle(_kind, _reduce)
