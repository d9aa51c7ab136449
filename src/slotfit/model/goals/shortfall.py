"""Come as near as can be to each `least`. A missing job and a missing minute count the same."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Self

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.goals import LoadGoal, Roster


@dataclass(frozen=True, eq=False)
class Shortfall(LoadGoal):
    name, is_public = "shortfall", False
    better = "people might come nearer to their least"
    jobs: Ints = field(kw_only=True)
    """The least number for each owner."""
    steps: Ints = field(kw_only=True)
    """The least time for each owner."""
    per_job: int = 1
    """The steps in a minute."""

    @property
    def counts_time(self) -> bool:
        return bool(self.steps.any())

    def among(self, owners: Ints) -> Self:
        kept = np.isin(self.owners, owners)
        return replace(self, owners=self.owners[kept], jobs=self.jobs[kept], steps=self.steps[kept])

    def each(self, index: Ints, jobs: Ints, steps: Ints) -> Ints:
        missing = np.maximum(self.jobs[index] - jobs, 0)
        return np.asarray(missing * self.per_job + np.maximum(self.steps[index] - steps, 0))

    def unit(self, roster: Roster) -> Fraction:
        return Fraction(1, self.per_job)
