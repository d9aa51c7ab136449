"""The arguments `limits` and `prefer` of `Problem`."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.arguments import choices
from slotfit.model.arguments.windows import names_in
from slotfit.model.errors import InputError
from slotfit.model.fields import NO_ROWS
from slotfit.model.goals.even_shares import MOST_STEPS
from slotfit.model.goals.shortfall import Shortfall
from slotfit.model.model import Model
from slotfit.model.rules.most import Most
from slotfit.model.rules.registry import PUBLIC_GOALS
from slotfit.model.rules.rest import Rest
from slotfit.model.rules.rule import Rule
from slotfit.model.time import LONGEST, SECOND
from slotfit.model.time.parsing.durations import microseconds, plain_number
from slotfit.model.time.periods import PERIODS
from slotfit.model.wording import nearest_spelling, nouns, quoted


def with_limits(model: Model, given: Any) -> Model:
    limits = _entries(given)
    others = [each for each in limits if not isinstance(each, choices.Limit)]
    if others:
        raise InputError(f"`limits` must be a list of slotfit.Limit, but has {quoted(others[0])}")
    for limit in limits:
        rest = plain_number(limit.rest)
        if rest:
            model = model.refined(rest.denominator)
    owners_of = _Owners(model)
    rests: dict[int, int] = {}
    caps: dict[tuple[int, bool, int], set[int]] = defaultdict(set)
    least: dict[int, list[int]] = defaultdict(lambda: [0, 0])  # Each owner's jobs and ticks.
    for limit in limits:
        owners = owners_of(limit.names, "a limit", needed=True).tolist()
        period = _period(model, limit)
        if limit.most is not None:
            caps[*_amount(model, limit.most, "most"), period].update(owners)
        if limit.least is not None:
            size, is_time = _amount(model, limit.least, "least")
            for owner in owners:
                least[owner][is_time] = max(least[owner][is_time], size)
        if limit.rest is not None:
            size = _rest(model, limit.rest)
            rests |= {owner: size for owner in owners if size > rests.get(owner, 0)}
    rules: list[Rule] = [Most(np.array(sorted(own)), *cap) for cap, own in caps.items() if own]
    for size in sorted(set(rests.values())):
        rules.append(Rest(np.array(sorted(k for k in rests if rests[k] == size)), size))
    model = model.with_rules(rules)
    if len(model.machines_told_apart):
        model = model.with_distinct_machines()
    return model.with_goals(_shortfall(model, least)) if least else model


def with_preferences(model: Model, prefer: Any) -> Model:
    if isinstance(prefer, set | frozenset) and len(prefer) > 1:
        raise InputError("`prefer` is a set, which has no order; list the most important first")
    owners_of, goals = _Owners(model), list(model.goals or ())
    for entry in _entries(prefer):
        wish = entry if isinstance(entry, choices.Goal) else choices.Goal(entry)
        if not isinstance(wish.name, str) or wish.name not in PUBLIC_GOALS:
            cure = nearest_spelling(str(wish.name), PUBLIC_GOALS)
            raise InputError(f"`prefer` has {quoted(wish.name)}, which is no goal; {cure}")
        kind = PUBLIC_GOALS[wish.name]
        if wish.names is not None and not kind.takes_names:
            raise InputError(f"the goal {wish.name} is about the whole plan; give it no names")
        owners = NO_ROWS
        if kind.takes_names:
            owners = owners_of(wish.names, f"the goal {wish.name}", needed=kind.needs_names)
        goals.append(kind.of(model, owners))
    return model.with_goals(*goals)


def _entries(given: Any) -> list[Any]:
    return list(given) if np.iterable(given) and not isinstance(given, str | Mapping) else [given]


class _Owners:
    def __init__(self, model: Model) -> None:
        people, machines = model.people.names if model.people else (), model.machine_names or ()
        self._named: dict[str, list[int]] = {name: [k] for k, name in enumerate(people)}
        for k, name in enumerate(machines):
            self._named.setdefault(name, []).append(~k)
        candidates = model.chosen.candidates[1] if model.chosen else NO_ROWS
        choices = candidates, np.arange(len(people)), ~np.arange(len(machines))
        self._default = np.unique(next(filter(len, choices), NO_ROWS))
        self._has_jobs = len(model) > 0 and not model.chosen

    def __call__(self, names: Any, what: str, *, needed: bool) -> Ints:
        if names is None:
            if needed and self._has_jobs and not len(self._default):
                raise InputError(f"{what} needs `people`, or names as `machines`")
            return self._default
        names = names_in(names)
        if not names:
            raise InputError(f"{what} names nobody; give some names, or None for everyone")
        for name in names:
            if name not in self._named:
                raise InputError(
                    f"{what} names {quoted(name)}, who is in no {nouns.job} and is no"
                    f" {nouns.machine}; {nearest_spelling(name, self._named)}"
                )
        return np.unique(np.array([k for name in names for k in self._named[name]], np.int64))


def _period(model: Model, limit: choices.Limit) -> int:
    if limit.most is limit.least is limit.rest is None:
        raise InputError("a limit says nothing; give it `most`, `least` or `rest`")
    if limit.per is None:
        return 0
    if not isinstance(limit.per, str) or limit.per not in PERIODS:
        raise InputError(f'`per` is {quoted(limit.per)}; give "day" or "week"')
    if limit.most is None or limit.least is not None:
        raise InputError("`per` goes with `most` alone; give `least` or `rest` a limit of its own")
    if model.axis.kind == "numbers":
        raise InputError(
            f"a limit per {limit.per} needs clock times, but the times here are plain numbers;"
            " write them like 2026-05-04 09:30, or limit the whole plan"
        )
    return PERIODS[limit.per]


def _amount(model: Model, value: Any, name: str) -> tuple[int, bool]:
    """Return a limit as a number of jobs or of ticks, and whether it is in ticks."""
    span = microseconds(value)
    size = plain_number(value) if span is None else span
    if size is None or size < 0 or size.denominator != 1:
        raise InputError(
            f"`{name}` is {quoted(value)}; give a whole number of {nouns.jobs} from 0 up, or a"
            " duration such as 4h"
        )
    if span is not None and model.axis.kind == "numbers":
        raise InputError(
            f"`{name}` {quoted(value)} is a clock duration, but the times are plain numbers; give"
            f" a number of {nouns.jobs}"
        )
    if name == "least" and size > (MOST_STEPS if span is None else MOST_STEPS * 60 * SECOND):
        cure = f"give at most {MOST_STEPS:,} {nouns.jobs} or minutes"
        raise InputError(f"`least` is {quoted(value)}; {cure}")
    return min(int(size), LONGEST), span is not None


def _rest(model: Model, value: Any) -> int:
    is_plain = model.axis.kind == "numbers"
    size = plain_number(value) if is_plain or plain_number(value) == 0 else microseconds(value)
    ticks = None if size is None else size * model.axis.per_unit
    if ticks is None or ticks.denominator != 1 or not 0 <= ticks <= LONGEST:
        form = "a number from 0 up, as the times are" if is_plain else "a duration such as 30min"
        raise InputError(f"`rest` is {quoted(value)}; give {form}")
    return int(ticks)


def _shortfall(model: Model, least: dict[int, list[int]]) -> Shortfall:
    rows = [(owner, *amounts) for owner, amounts in sorted(least.items())]
    owners, jobs, time = np.array(rows, np.int64).T.copy()
    size = int(np.gcd.reduce(np.append(time, model.length))) or 1
    size = math.gcd(size, 60 * SECOND) if time.any() else size
    per_job = 60 * SECOND // size if time.any() else 1
    return Shortfall(owners, size, per_job, jobs=jobs, steps=time // size)
