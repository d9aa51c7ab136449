"""Come as near as can be to each `least`. A missing job and a missing minute count the same."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Self

import numpy as np

from slotfit.kernels import Ints
from slotfit.kernels.local_search import LACK
from slotfit.kernels.staffing.loads import Loads
from slotfit.model.goals.aim import LoadGoal, Measure
from slotfit.model.model import Model
from slotfit.model.rules.encoding import Encoding
from slotfit.model.rules.shift_table import ShiftTable
from slotfit.model.time import LIMIT


@dataclass(frozen=True, eq=False)
class Shortfall(LoadGoal):
    name, is_public = "shortfall", False
    better = "people might come nearer to their least"
    jobs: Ints = field(kw_only=True)
    """The least number of jobs that each owner should have."""
    steps: Ints = field(kw_only=True)
    """The least time in jobs that each owner should have, in steps."""
    per_job: int = 1
    """How many missing steps weigh as much as one missing job. That is a minute's worth."""

    @property
    def counts_time(self) -> bool:
        return bool(self.steps.any())

    def among(self, owners: Ints) -> Self:
        kept = np.isin(self.owners, owners)
        return replace(self, owners=self.owners[kept], jobs=self.jobs[kept], steps=self.steps[kept])

    def each(self, index: Ints, jobs: Ints, steps: Ints) -> Ints:
        missing = np.maximum(self.jobs[index] - jobs, 0)
        return np.asarray(missing * self.per_job + np.maximum(self.steps[index] - steps, 0))

    def expression(self, encoding: Encoding) -> Any:
        terms = []
        for leasts, size, worth in ((self.jobs, None, self.per_job), (self.steps, self.size, 1)):
            for owner, least in zip(self.owners.tolist(), leasts.tolist(), strict=True):
                if least:
                    load = encoding.load(encoding.duties(owner), size)[0]
                    terms.append(worth * encoding.excess(least - load, least))
        return encoding.total(terms)

    def measure(self) -> Measure:
        least = np.column_stack([self.jobs, self.steps, np.full_like(self.jobs, self.per_job)])
        return Measure(LACK, self.owners, self.size, least)

    def parts(self, table: ShiftTable) -> list[Loads]:
        own, rows = table.rows_of(self.owners)
        no_most = np.full(len(rows), LIMIT)
        jobs = Loads(rows, table.counting(), (self.jobs[own], no_most))
        jobs.weight = self.per_job
        return [jobs, Loads(rows, table.counting(step=self.size), (self.steps[own], no_most))]

    def unit(self, model: Model) -> Fraction:
        return Fraction(1, self.per_job)
