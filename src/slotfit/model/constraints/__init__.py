"""The data of each rule that goes beyond windows, machines and people.

A rule is three files of one name: its data here, its encoding in `solvers/search/constraints/`,
and its check in `verify/constraints/`. Leaving out a job must never break a rule, except that a
job may require another.

An *owner* is a person or a named machine that has jobs: person k is k, and machine k is ~k.
"""

from collections.abc import Callable, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import UnsupportedError

Scale: TypeAlias = Callable[[Any], Any]
"""Turns ticks, one or an array, into finer ones."""
Pairs: TypeAlias = tuple[Ints, Ints]
NO_ROWS = np.empty(0, np.int64)


class Constraint:
    """The defaults suit a rule that names no job and no time."""

    name: ClassVar[str]

    @property
    def durations(self) -> Sequence[int]:
        """How long it may make one job wait for another."""
        return ()

    @property
    def moments(self) -> Ints:
        """The times at which it changes what is allowed."""
        return NO_ROWS

    def subset(self, rows: Ints) -> Self | None:
        """The rule for some ascending rows, renumbered from 0. None if nothing is left of it."""
        return self

    def rescaled(self, scale: Scale) -> Self:
        return self

    def couples(self, jobs: int, involved: Pairs) -> Pairs:
        """Jobs, and a key for each. Those with the same key cannot be planned apart.

        `involved` has jobs and people who may be in them, as `Model.involved` gives it.
        """
        return np.arange(jobs), np.zeros(jobs, np.int64)

    @property
    def machines(self) -> Ints:
        """The named machines that it treats differently from the others."""
        return NO_ROWS


class OnOwners(Constraint):
    """A rule or a goal that concerns each of its owners separately."""

    owners: Ints

    def couples(self, jobs: int, involved: Pairs) -> Pairs:
        job, person = involved
        is_own = np.isin(person, self.owners)
        return job[is_own], person[is_own]

    @property
    def machines(self) -> Ints:
        return ~self.owners[self.owners < 0]


class Constraints(dict[str, Constraint]):
    """A problem's rules, by name."""

    @classmethod
    def of(cls, *rules: Constraint | None) -> Self:
        return cls({rule.name: rule for rule in rules if rule is not None})

    def subset(self, rows: Ints) -> Self:
        return self.of(*(rule.subset(rows) for rule in self.values()))

    def rescaled(self, scale: Scale) -> Self:
        return self.of(*(rule.rescaled(scale) for rule in self.values()))

    @property
    def durations(self) -> list[int]:
        return [size for rule in self.values() for size in rule.durations]

    @property
    def moments(self) -> Ints:
        return np.concatenate([NO_ROWS, *(rule.moments for rule in self.values())])


def file_for(name: str, folder: str) -> ModuleType:
    """A rule's or a goal's file in another layer. One without a file is refused."""
    path = f"slotfit.{folder}.{name.replace('-', '_')}"
    try:
        return import_module(path)
    except ModuleNotFoundError as error:
        if error.name != path:
            raise
        raise UnsupportedError(f"slotfit.{folder} does not support {name}") from None
