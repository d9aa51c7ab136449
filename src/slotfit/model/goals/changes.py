"""Differ little from an old plan."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.goals import UNKNOWN, Goal, Roster
from slotfit.model.time import NEVER


@dataclass(frozen=True, eq=False)
class Changes(Goal):
    """It counts the jobs that move, the jobs that change at all, or the people taken off a job."""

    name, is_public = "changes", False
    count: Literal["moves", "any", "people"]
    start: Ints
    """NEVER for a job that is new."""
    machine: Ints
    chosen: Ints | None
    """A row of people for each job, filled up with -1. A lower number is somebody who is gone."""

    @property
    def better(self) -> str:
        return {
            "moves": "fewer jobs might have to move",
            "any": "fewer jobs might have to change",
            "people": "fewer people might have to be taken off their jobs",
        }[self.count]

    def subset(self, rows: Ints) -> Self:
        chosen = None if self.chosen is None else self.chosen[rows]
        return replace(self, start=self.start[rows], machine=self.machine[rows], chosen=chosen)

    @property
    def moments(self) -> Ints:
        return np.asarray(self.start[(self.start != NEVER) & (self.count != "people")])

    @property
    def machines(self) -> Ints:
        return np.unique(self.machine[(self.machine >= 0) & (self.count == "any")])

    def value(self, roster: Roster) -> int:
        own = self.subset(roster.jobs)
        if self.count == "people":
            return int(own.taken_off(roster.chosen).sum())
        moved, *others = own.kinds(roster.start, roster.machine, roster.chosen)
        return int(np.any([moved, *others * (self.count == "any")], axis=0).sum())

    def taken_off(self, chosen: Ints) -> Ints:
        """How many of each job's old people are not in its row."""
        old = chosen[:, :0] if self.chosen is None else self.chosen
        stays = (old[:, :, None] == chosen[:, None, :]).any(axis=2)
        return np.asarray(((old != -1) & ~stays).sum(axis=1))

    def kinds(
        self, start: Ints, machine: Ints | None, chosen: Ints | None
    ) -> tuple[Mask, Mask, Mask]:
        """The jobs with another start; else with another machine; else with other people."""
        stays, is_away = self.start == start, self.machine != (0 if machine is None else machine)
        switched, has_others = stays & is_away & (self.machine != UNKNOWN), np.zeros_like(stays)
        if self.chosen is not None and chosen is not None:
            has_more = (chosen >= 0).sum(axis=1) > (self.chosen != -1).sum(axis=1)
            has_others = stays & ~switched & (has_more | (self.taken_off(chosen) > 0))
        return ~stays & (self.start != NEVER), switched, has_others
