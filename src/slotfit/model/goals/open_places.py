"""Leave few places of a rota open, then few of those with a role, and spread them over the jobs."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.kernels.staffing.headcounts import Headcounts
from slotfit.model.goals.aim import Aim
from slotfit.model.rules.encoding import Encoding
from slotfit.model.rules.shift_table import ShiftTable
from slotfit.model.rules.work import Work, totals
from slotfit.model.time.intervals import spread
from slotfit.model.wording import counted


@dataclass(frozen=True, eq=False)
class OpenPlaces(Aim):
    name, is_public = "open-places", False
    count: Literal["all", "roles", "squares"] = "all"
    """Which open places count: all, those with a role, or the square of each job's number."""

    @property
    def better(self) -> str:
        return {
            "all": "more places might be filled",
            "roles": "more places with a role might be filled",
            "squares": "the open places might be spread more evenly",
        }[self.count]

    def _counts(self, role: Ints) -> Mask:
        return np.asarray((role >= 0) | (self.count != "roles"))

    def amount(self, work: Work) -> int:
        needs, chosen = work.model.chosen, work.plan.chosen
        if needs is None or chosen is None:
            return 0
        open_ = needs.open_places(chosen) * self._counts(needs.role)
        by_job = totals(needs.job, open_, len(chosen))[work.plan.is_placed]
        return int((by_job * by_job if self.count == "squares" else by_job).sum())

    def expression(self, encoding: Encoding) -> Any:
        needs, terms = encoding.model.chosen, []
        if needs is None:
            return encoding.total([])
        for job in np.unique(needs.job).tolist():
            own = [need for need in needs.needs_of(job) if self._counts(needs.role[need])]
            terms.append(encoding.total(list(map(encoding.open_places, own))))
            if self.count == "squares":
                terms[-1] = encoding.square(terms[-1], int(needs.count[own].sum()))
        return encoding.total(terms)

    def parts(self, table: ShiftTable) -> list[Headcounts]:
        key, room = np.arange(len(table.job)), table.needs.room
        wanted = table.wanted * self._counts(table.role)
        if self.count == "squares":
            key = table.job
            wanted, room = (totals(key, each, len(table.job_start)) for each in (wanted, room))
        own, filled = spread(np.zeros_like(room), room + 1)
        cost = np.maximum(wanted[own] - filled, 0) ** (2 if self.count == "squares" else 1)
        return [Headcounts(key, np.flatnonzero(filled == 0), cost)]

    def say(self, work: Work) -> str:
        return counted(self.amount(work), "open place") if self.count == "all" else ""
