"""The data of each rule that goes beyond windows, machines and people.

A rule is three files of one name: its data here, its encoding in `solvers/search/constraints/`,
and its check in `verify/constraints/`. Leaving out a job must never break a rule, except that a
job may require another.
"""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np

from slotfit.errors import UnsupportedError
from slotfit.kernels import Ints

Scale: TypeAlias = Callable[[Any], Any]
"""Turns ticks, one or an array, into finer ones."""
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

    def couples(self, jobs: int) -> tuple[Ints, Ints]:
        """Jobs, and a key for each. Those with the same key cannot be planned apart."""
        return np.arange(jobs), np.zeros(jobs, np.int64)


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


def files_for(rules: Mapping[str, Any], folder: str) -> list[tuple[Any, ModuleType]]:
    """Each rule or goal with its file in another layer. One without a file is refused."""
    found = []
    for name, rule in rules.items():
        path = f"{folder}.{name.replace('-', '_')}"
        try:
            found.append((rule, import_module(path)))
        except ModuleNotFoundError as error:
            if error.name != path:
                raise
            raise UnsupportedError(f"{folder} does not support the rule {name}") from None
    return found
