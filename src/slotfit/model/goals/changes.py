"""Differ little from an old plan."""

from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.kernels.staffing.headcounts import Headcounts
from slotfit.model.fields import NO_ROWS, rows_of
from slotfit.model.goals.aim import Aim
from slotfit.model.model import Model
from slotfit.model.plan import OPEN, UNKNOWN, Plan
from slotfit.model.reductions.domains import domains
from slotfit.model.reductions.needs import available
from slotfit.model.rules.encoding import Encoding
from slotfit.model.rules.shift_table import ShiftTable
from slotfit.model.rules.work import Work
from slotfit.model.time import NEVER
from slotfit.model.wording import phrase

BETTER = {
    "moves": phrase("fewer {nouns.jobs} might have to move"),
    "any": phrase("fewer {nouns.jobs} might have to change"),
    "people": phrase("fewer people might have to be taken off their {nouns.jobs}"),
}


@dataclass(frozen=True, eq=False)
class Changes(Aim):
    """The number of jobs that move, of jobs that change at all, or of people taken off a job."""

    name, is_public = "changes", False
    count: Literal["moves", "any", "people"]
    start: Ints
    """Each job's old start, or NEVER for a job that is new."""
    machine: Ints
    chosen: Ints | None
    """Each job's old people, padded with OPEN. A number below OPEN is somebody who is gone."""

    @classmethod
    def of_plan(cls, old: Plan, count: Literal["moves", "any", "people"]) -> Self:
        return cls(NO_ROWS, count, old.start, old.machines, old.chosen)

    @property
    def better(self) -> str:
        return BETTER[self.count]

    def subset(self, rows: Ints) -> Self:
        chosen = None if self.chosen is None else self.chosen[rows]
        return replace(self, start=self.start[rows], machine=self.machine[rows], chosen=chosen)

    @property
    def moments(self) -> Ints:
        return np.asarray(self.start[(self.start != NEVER) & (self.count != "people")])

    @property
    def machines(self) -> Ints:
        return np.unique(self.machine[(self.machine >= 0) & (self.count == "any")])

    def amount(self, work: Work) -> int:
        plan = work.plan
        if self.count == "people":
            if plan.chosen is None:
                return 0
            return int(self.taken_off(plan.chosen)[plan.is_placed].sum())
        moved, switched, has_others = self.kinds(plan)
        is_changed = moved | switched | has_others if self.count == "any" else moved
        return int(is_changed[plan.is_placed].sum())

    def expression(self, encoding: Encoding) -> Any:
        jobs, needs, terms = len(encoding.model), encoding.model.chosen, []
        if self.count == "people":
            stays = [each for job in range(jobs) for each in self._staying(encoding, job)]
            return encoding.total([1 - each for each in stays])
        places = needs.places(jobs) if needs else None
        for job in np.flatnonzero(self.start != NEVER).tolist():
            same = [encoding.starts_at(job, int(self.start[job]))]
            if self.count == "any" and self.machine[job] != UNKNOWN:
                pool = encoding.pool_of(int(self.machine[job]))
                same.append(pool is not None and encoding.machine(job, pool))
            if self.count == "any" and self.chosen is not None and places is not None:
                people = self._staying(encoding, job)
                same += [*people, int(len(people) == places[job])]
            terms.append(encoding.cp.new_bool_var(""))
            for each in same:
                encoding.cp.add(terms[-1] + each >= 1)
        return encoding.total(terms)

    def _staying(self, encoding: Encoding, job: int) -> list[Any]:
        """Return, for each of the job's old people, whether they stay in it."""
        old = [] if self.chosen is None else self.chosen[job].tolist()
        return [encoding.is_chosen(job, person) for person in old if person != OPEN]

    def bound(self, model: Model) -> int:
        """Count what must change because old people are gone, or cannot come at the job's times."""
        if self.count == "moves" or self.chosen is None:
            return 0
        job, column = np.nonzero(self.chosen != OPEN)
        person, can = self.chosen[job, column], np.zeros(len(job), bool)
        known, spans = np.flatnonzero(person >= 0), domains(model)
        row, span = rows_of(spans.job, job[known])
        length = np.zeros_like(span) + model.length_of(spans.job[span])
        alone = list(np.arange(person.max(initial=0) + 1)[:, None])
        times = spans.start[span], spans.end[span] - length, length
        can[known[row[available(model, alone, person[known[row]], *times)[0]]]] = True
        return int((~can).sum()) if self.count == "people" else len(np.unique(job[~can]))

    def parts(self, table: ShiftTable) -> list[Headcounts]:
        if self.count == "moves" or self.chosen is None or not self.chosen.size:
            return []
        old = np.full_like(self.chosen, OPEN, order="C")
        own, rows = table.rows_of(self.chosen.ravel())
        old.ravel()[own] = rows
        width = old.shape[1] + 1
        missing = np.maximum((self.chosen != OPEN).sum(axis=1)[:, None] - np.arange(width), 0)
        if self.count == "any":  # A job that has moved has changed, whoever is in it.
            missing = np.minimum(missing, 1) * (self.start == table.job_start)[:, None]
        key = np.where(table.needs.crew >= 0, table.job, -1)
        return [Headcounts(key, np.arange(len(old)) * width, missing.ravel(), old)]

    def taken_off(self, chosen: Ints) -> Ints:
        """Count, for each job, its old people who are not in its row of `chosen`."""
        old = chosen[:, :0] if self.chosen is None else self.chosen
        stays = (old[:, :, None] == chosen[:, None, :]).any(axis=2)
        return np.asarray(((old != OPEN) & ~stays).sum(axis=1))

    def kinds(self, plan: Plan) -> tuple[Mask, Mask, Mask]:
        """Mark the jobs with another start; else with another machine; else with other people."""
        stays, chosen = self.start == plan.start, plan.chosen
        switched = stays & (self.machine != plan.machines) & (self.machine != UNKNOWN)
        has_others = np.zeros_like(stays)
        if self.chosen is not None and chosen is not None:
            has_more = (chosen >= 0).sum(axis=1) > (self.chosen != OPEN).sum(axis=1)
            has_others = stays & ~switched & (has_more | (self.taken_off(chosen) > 0))
        return ~stays & (self.start != NEVER), switched, has_others
