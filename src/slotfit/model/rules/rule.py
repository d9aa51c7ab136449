"""What every rule and every goal can do.

A rule measures an *amount* of a plan, a whole number that is 0 if the plan keeps it. A hard rule
must have the amount 0. A wish adds its weight times its amount to the goal `wishes`. A goal is an
amount that is made least. Leaving out a job must never add to a hard rule's amount.

An *owner* is a person or a named machine that has jobs: person k is k, and machine k is ~k.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.fields import NO_ROWS, Pairs, Scale
from slotfit.model.wording import spoken

if TYPE_CHECKING:
    from slotfit.model.model import Model
    from slotfit.model.rules.encoding import Encoding
    from slotfit.model.rules.shift_table import ShiftTable
    from slotfit.model.rules.work import Work


class Cap(NamedTuple):
    """At most so many jobs, or so many ticks in jobs, in each period."""

    most: int
    is_time: bool
    period: int
    """DAY, WEEK, or 0 for the whole plan. A job counts in the period in which it starts."""


@dataclass(frozen=True, eq=False)
class Rule:
    """The base of all rules. A new one needs only `amounts`, `expression` and `sentence`."""

    name: ClassVar[str]
    allows_merging: ClassVar[bool] = False
    """Whether the search may choose one set of people for simultaneous jobs, and deal them out."""

    owners: Ints
    """The owners whom the rule binds, ascending."""
    weight: int | None = field(default=None, kw_only=True)
    """The weight of a wish, or None for a hard rule."""

    def amounts(self, work: "Work") -> Ints:
        """Return the amount of each owner."""
        raise NotImplementedError

    def amount(self, work: "Work") -> int:
        return sum(self.amounts(work).tolist())

    def expression(self, encoding: "Encoding") -> Any:
        """Return a linear expression for CP-SAT whose least possible value is the amount."""
        raise NotImplementedError

    def require(self, encoding: "Encoding") -> None:
        """Tell CP-SAT that the amount is 0. A rule may have a tighter way to say so."""
        encoding.cp.add(self.expression(encoding) <= 0)

    def sentence(self, model: "Model") -> str:
        raise NotImplementedError

    # The ways out of a conflict loosen a rule through the next four members.

    @property
    def family(self) -> Hashable:
        """A key that is the same for rules that are loosened together."""
        return self.name

    def slack(self, model: "Model") -> tuple[int, int]:
        """Return the smallest useful loosening, and one after which the rule binds nobody."""
        return 1, 1

    def loosened(self, by: int) -> "Rule | None":
        """Return a looser rule, or None if nothing is left of it."""
        return None

    def allowance(self, model: "Model", by: int, *, is_relative: bool) -> str:
        """Say what the loosened rule allows, or if `is_relative` how much more it allows."""
        return f'breaking "{spoken(self.sentence(model))}"'

    # The fast methods know only caps and rests, and run without any other rule.

    @property
    def cap(self) -> Cap | None:
        """The cap on each owner, if that is all that the rule says."""
        return None

    @property
    def rest(self) -> int:
        """The least time between two jobs of an owner, if that is all that the rule says."""
        return 0

    def parts(self, table: "ShiftTable") -> list[Any]:
        """Return the parts of `kernels.staffing` that measure the rule, if there are any."""
        return []

    # The remaining members say how the rule behaves when the model is cut or rescaled.

    def concerns(self, owners: Ints) -> bool:
        """Return whether the rule binds any of these owners. One without owners binds all."""
        return not len(self.owners) or bool(np.isin(self.owners, owners).any())

    def among(self, owners: Ints) -> Self:
        """Return the rule without its other owners."""
        return replace(self, owners=np.intersect1d(self.owners, owners))

    def subset(self, rows: Ints) -> Self:
        """Return the rule for some ascending jobs, renumbered from 0."""
        return self

    def rescaled(self, scale: Scale) -> Self:
        return self

    def couples(self, jobs: int, involved: Pairs) -> Pairs:
        """Return jobs, each with a key. Jobs with the same key cannot be planned apart.

        `involved` has jobs and people who may be in them, as `Model.involved` gives it.
        """
        if not len(self.owners):
            return np.arange(jobs), np.zeros(jobs, np.int64)
        job, person = involved
        is_own = np.isin(person, self.owners)
        return job[is_own], person[is_own]

    @property
    def machines(self) -> Ints:
        """The named machines that the rule treats differently from the others."""
        return ~self.owners[self.owners < 0]

    @property
    def durations(self) -> Sequence[int]:
        """The times for which the rule may make one job wait for another."""
        return ()

    @property
    def moments(self) -> Ints:
        """The moments at which the rule changes what is allowed."""
        return NO_ROWS


def sentences_of(model: "Model", rules: Iterable[Rule], owners: Ints) -> tuple[str, ...]:
    """Return the different sentences of those rules that concern any of these owners."""
    return tuple(dict.fromkeys(rule.sentence(model) for rule in rules if rule.concerns(owners)))
