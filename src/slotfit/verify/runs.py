"""A schedule that is being checked, as a list of runs in the order of their starts."""

from collections import defaultdict
from fractions import Fraction
from functools import cached_property

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.model.time import DAY
from slotfit.model.time.axis import tick_size
from slotfit.model.time.periods import period_of


class Runs:
    """The runs of a schedule. Unlike in a `Plan` a job may occur twice, and machines be unknown."""

    def __init__(
        self, model: Model, jobs: Ints, start: Ints, machine: Ints | None, chosen: Ints | None
    ) -> None:
        # Two quick sorts, of which the second settles ties, take less time than a stable one.
        order = np.argsort(start)
        self.model, self.start = model, start[order]
        is_later = self.start[1:] != self.start[:-1]
        if not is_later.all():
            order = np.sort(np.append(0, np.cumsum(is_later)) * len(order) + order) % len(order)
        self.jobs = jobs[order]
        self.end = self.start + model.length_of(self.jobs)
        self.machine = None if machine is None else machine[order]
        self.chosen = None if chosen is None else chosen[order]

    @cached_property
    def of(self) -> dict[int, list[int]]:
        """The runs of each person and of each named machine."""
        model, named, found = self.model, defaultdict(list), defaultdict(list)
        for job, person in np.column_stack(model.named_people).tolist():
            named[job].append(person)
        for run, job in enumerate(self.jobs.tolist()):
            chosen = [] if self.chosen is None else self.chosen[run].tolist()
            owners = named[job] + [person for person in chosen if person >= 0]
            if model.machine_names and self.machine is not None:
                owners.append(~int(self.machine[run]))
            for owner in owners:
                found[owner].append(run)
        return found

    @cached_property
    def day(self) -> list[int]:
        return list(period_of(self.model.axis, self.start, DAY).tolist())

    def name(self, run: int) -> str:
        return self.model.name(self.jobs[run])

    def time_of(self, owner: int) -> Fraction:
        """Return the owner's time in jobs, in the user's numbers."""
        own = self.of[owner]
        return sum((self.end[own] - self.start[own]).tolist()) * tick_size(self.model.axis)
