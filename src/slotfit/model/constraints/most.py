"""An owner has at most so many jobs, or so much time in jobs: in all, each day or each week."""

from dataclasses import dataclass

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.constraints import OnOwners
from slotfit.model.time import LIMIT
from slotfit.model.time.axis import Axis
from slotfit.model.time.periods import PERIODS
from slotfit.model.wording import counted


@dataclass(frozen=True, eq=False)
class Most(OnOwners):
    """With one row for each limit on each owner. Only clock times have durations and periods."""

    name = "most"
    owners: Ints
    amount: Ints
    is_time: Mask
    period: Ints
    """DAY, WEEK, or 0 for the whole plan. A job counts in the period in which it starts."""

    @property
    def durations(self) -> list[int]:
        return np.unique(self.period).tolist()  # type: ignore[no-any-return]

    def jobs(self, people: int, period: int, shortest: int) -> Ints:
        """The most jobs that each person can have in such a period, if none is shorter."""
        most, own = np.full(people, LIMIT), (self.owners >= 0) & (self.period == period)
        amount = np.where(self.is_time, self.amount // shortest, self.amount)
        np.minimum.at(most, self.owners[own], amount[own])
        return most

    def phrases(self, owners: Ints, axis: Axis) -> tuple[str, ...]:
        """The different limits of these owners."""
        is_theirs = np.isin(self.owners, owners)
        rows = np.column_stack([self.period, self.is_time, self.amount])[is_theirs]
        per = {size: f" a {name}" for name, size in PERIODS.items()}
        found = []
        for period, is_time, amount in np.unique(rows, axis=0).tolist():
            most = axis.say_span(amount) if is_time else counted(amount, "job")
            found.append(f"at most {most}{per.get(period, '')}")
        return tuple(found)
