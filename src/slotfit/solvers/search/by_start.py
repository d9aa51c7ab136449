"""A CP-SAT model with a literal for each start. Where starts are few, it proves better bounds."""

from dataclasses import replace
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.plan import Plan
from slotfit.model.rules.encoding import Duty
from slotfit.model.time.intervals import spread
from slotfit.solvers.search.subproblem import OUT, Subproblem
from slotfit.solvers.search.variables import Variables


def size_by_start(sub: Subproblem) -> float:
    """Estimate how many terms the model would have. A literal takes the memory of ten terms."""
    uses = sub.uses
    step = np.maximum(sub.step[uses.job], sub.lattice[1])
    starts = (uses.last * 1.0 - uses.first) // step + 1
    size = float((starts * (10 - -uses.size // step)).sum())
    chosen = sub.model.chosen
    if chosen is not None and len(chosen.job) and len(step):
        # Jobs of one length that draw on one pool share their people's literals at each time.
        kinds = np.unique([chosen.pool, sub.length[chosen.job]], axis=1)[0]
        times = min(starts.sum(), (sub.hull[1].max() * 1.0 - sub.lattice[0]) / step.min())
        size += 10 * times * sum(len(chosen.pools[pool]) for pool in kinds.tolist())
    return size


class ByStart(Variables):
    def _place(self) -> Any:
        sub, cp = self.sub, self.cp
        self._single = single = replace(sub, starts=sub.each_start())
        job, _, start, _, cost = single.starts
        self._occasions: dict[tuple[int, int | None], list[Duty]] = {}
        self._chosen = chosen = np.array([cp.new_bool_var("") for _ in job], object)
        for own, present in enumerate(self.present):
            literals = chosen[single.rows(own)].tolist()
            cp.add_exactly_one(literals if present is True else [*literals, ~present])
        return self.total(chosen.tolist(), (cost + sub.distance(job, start)).tolist())

    def start(self, job: int) -> Any:
        rows = self._single.rows(job)
        steps = (self._single.starts.first[rows] - self.zero) // self.unit
        return self.total(self._chosen[rows].tolist(), steps.tolist())

    def machine(self, job: int, pool: int) -> Any:
        rows = self._single.rows(job)
        return self.one_of(self._chosen[rows][self._single.starts.pool[rows] == pool].tolist())

    def occasions(self, job: int, pool: int | None = None) -> list[Duty]:
        if (job, pool) not in self._occasions:
            starts, rows = self._single.starts, self._single.rows(job)
            rows = rows if pool is None else rows[starts.pool[rows] == pool]
            alike: dict[int, list[Any]] = {}
            for time, literal in zip(starts.first[rows].tolist(), self._chosen[rows], strict=True):
                alike.setdefault(time, []).append(literal)
            length = int(self.sub.length[job])
            self._occasions[job, pool] = [
                Duty(self.one_of(own), (time - self.zero) // self.unit, time, time, length)
                for time, own in alike.items()
            ]
        return self._occasions[job, pool]

    def starts_at(self, job: int, time: int) -> Any:
        return next((each.literal for each in self.occasions(job) if each.first == time), False)

    def _share_resources(self) -> None:
        uses = self._single.uses
        for rows in self._groups(uses.resource):
            resource = int(uses.resource[rows[0]])
            self._limit(resource, uses.first[rows], uses.size[rows], uses.row[rows])

    def _limit(self, resource: int, start: Ints, size: Ints, row: Ints) -> None:
        """Limit a resource's load at each start and each change of capacity, which is enough."""
        sub, is_pool = self.sub, resource < len(self.open)
        changes = sub.levels[0] if sub.levels and resource == sub.limited else start[:0]
        moments = np.union1d(start, changes)
        places = sub.places(np.full(len(moments), resource), moments)
        holder, moment = spread(moments.searchsorted(start), moments.searchsorted(start + size))
        # A set of jobs at one moment is part of the next one's, unless one of them ends by then.
        is_maximal = np.bincount(moments.searchsorted(start + size) - 1, minlength=len(moments)) > 0
        is_maximal |= np.diff(places, append=0) > 0
        holder, moment = holder[is_maximal[moment]], moment[is_maximal[moment]]
        for pairs in self._groups(moment):
            literals = self._chosen[row[holder[pairs]]].tolist()
            most = int(places[moment[pairs[0]]])
            if is_pool and sub.counts_machines:
                self.cp.add(self.total(literals) <= self.open[resource])
            elif most == 1:
                self.cp.add_at_most_one(literals)
            elif len(literals) > most:
                self.cp.add(self.total(literals) <= most)

    def _hint(self, plan: Plan) -> None:
        job, pool, start, _, _ = self._single.starts
        is_chosen = (pool == self.sub.pool_of(plan)[job]) & (start == plan.start[job])
        is_known = np.isin(job, job[is_chosen]) | (self.sub.loss is not None)
        for row in np.flatnonzero(is_known).tolist():
            self.cp.add_hint(self._chosen[row], bool(is_chosen[row]))

    def _read(self, values: Ints) -> Plan:
        is_chosen = values[[literal.index for literal in self._chosen]] > 0
        job, pool, start, _, _ = self._single.starts.take(is_chosen)
        starts, pools = np.full((2, len(self.sub)), OUT)
        starts[job], pools[job] = start, pool
        return self.sub.plan(starts, pools)
