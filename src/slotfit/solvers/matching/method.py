"""Jobs of one slot, with any windows, named machines, people and costs, as bipartite matching.

A schedule is a matching of jobs to slots that covers every job. Augmenting paths find a maximum
one, in at most n passes over the jobs, windows and slots. With costs, this is the assignment
problem, and the Hungarian method solves it.
"""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from slotfit.kernels import Ints, Mask, Rows
from slotfit.kernels.matching.cheapest import Cheapest
from slotfit.kernels.matching.maximum import MaximumMatching
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.evidence import Best, Prices, RawConflict
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import CostFunction, of_nearness, require_exact
from slotfit.model.reductions.domains import for_ever
from slotfit.model.reductions.unit_jobs import UnitJobs
from slotfit.model.time import NEVER
from slotfit.model.time.intervals import search
from slotfit.solvers.connected import rank_in_group
from slotfit.solvers.matching.conflicts import all_conflicts, smallest_conflict
from slotfit.solvers.matching.crowds import placed_crowds
from slotfit.solvers.matching.residual import Residual, free_starts
from slotfit.solvers.matching.slot_line import SlotLine, maximum_matching
from slotfit.solvers.method import FullMethod, LazyConflicts


class Matching(FullMethod):
    name = "matching"

    def __init__(self, model: Model, unit: UnitJobs) -> None:
        self._model, self._unit = model, unit

    @cached_property
    def _line(self) -> SlotLine:
        return SlotLine(len(self._model), self._unit)

    def attempt(self) -> Plan | Callable[[], RawConflict]:
        matching = _maximum(self._line)
        slot = matching.slots()
        if slot.min(initial=0) >= 0:
            return _plan(self._line, slot)
        return partial(smallest_conflict, self._model, self._line, matching)

    def most(self, pricing: CostFunction | None) -> Best:
        line, weight = self._line, self._model.weight
        matching = _maximum(line)
        slot = matching.slots()
        crowded, full = matching.reached()
        overloads = LazyConflicts(partial(all_conflicts, self._model, line, slot, crowded, full))
        rank = np.zeros(len(slot), np.int64)
        if weight is not None and len(crowded):
            rank = np.unique(weight, return_inverse=True)[1]
        if pricing is not None:
            return self._cheapest(self._unit, pricing, rank)._replace(clashes=overloads)
        if rank[crowded].any():
            matching.remove(crowded)
            falling, order = radix_sort(-rank[crowded])
            matching.grow(crowded[order], np.flatnonzero(np.diff(falling, append=1)) + 1)
            slot = matching.slots()
        return Best(_plan(line, slot), overloads)

    def bounds(self) -> tuple[Ints, Ints] | RawConflict:
        endless = for_ever(self._model)
        aims = endless if endless.min(initial=NEVER) < NEVER else None
        line = SlotLine(len(endless), self._unit, aims, ends=True)
        matching = _maximum(line)
        slot = matching.slots()
        if slot.min(initial=0) < 0:
            return smallest_conflict(self._model, line, matching)
        job, first, last = Residual(line, slot).extremes()
        earliest, latest = line.time[slot], line.time[slot]
        np.minimum.at(earliest, job, line.time[first])
        np.maximum.at(latest, job, line.time[last])
        return earliest, np.where(latest >= endless, NEVER, latest)

    def places(self, job: int) -> tuple[Ints, Ints] | RawConflict:
        line = self._line
        matching = _maximum(line, without=job)
        slot = matching.slots()
        if np.delete(slot, job).min(initial=0) < 0:
            return smallest_conflict(self._model, line, matching, without=job)
        return free_starts(self._unit, line, job, Residual(line, slot).closed_to(job))

    def cheapest(self, pricing: CostFunction) -> Best | RawConflict:
        found = self.decide()
        if isinstance(found, RawConflict):
            return found
        best = self._cheapest(self._unit, pricing)
        return best._replace(plan=self._keep_machines(best.plan, pricing.target, pricing.home))

    def cheaper(self, pricing: CostFunction, plan: Plan) -> Plan:
        found = self._cheapest(self._unit, pricing).plan
        return self._keep_machines(found, pricing.target, pricing.home)

    def nearest(self, plan: Plan, old: Plan) -> Plan:
        """Solve a second assignment, in which jobs that kept their start only change machine."""
        spans, spacing = self._unit.spans, self._unit.calendar.length
        kept = plan.start == old.start
        at = np.where(kept, old.start, 0)[spans.job]
        start = np.where(kept[spans.job], np.maximum(spans.start, at), spans.start)
        end = np.where(kept[spans.job], np.minimum(spans.end, at + spacing), spans.end)
        unit = self._unit._replace(spans=spans._replace(start=start, end=end).where(start < end))
        pricing = of_nearness(self._model, plan, old, spans.machine is not None)
        return self._keep_machines(self._cheapest(unit, pricing).plan, old.start, old.machine)

    def _keep_machines(self, found: Plan, old_start: Ints, home: Ints | None) -> Plan:
        """Hand out interchangeable machines so that the most jobs have their old one."""
        if home is None or self._unit.spans.machine is not None:
            return found
        room, kept = self._unit.calendar.fewest_machines(found.start), found.start == old_start
        return found._replace(machine=_keeping_machines(found.start, room, home, kept))

    def _cheapest(self, unit: UnitJobs, pricing: CostFunction, rank: Ints | None = None) -> Best:
        """Find the cheapest assignment. With `rank`, jobs may be left out, the lowest first."""
        jobs = len(self._model)
        spans = pricing.bases(unit.spans, unit.calendar.length)
        aims = np.where(pricing.slope > 0, pricing.target, NEVER)
        line = SlotLine(jobs, unit._replace(spans=spans), aims if pricing.slope.any() else None)
        job, base = line.spans.job, line.spans.cost
        assert base is not None
        ends = (pricing.distance(job, line.time[each]) for each in (line.low, line.high - 1))
        dearest = np.zeros(jobs, np.int64)
        np.maximum.at(dearest, job, base + np.maximum(*ends))
        require_exact(dearest.sum(dtype=float))
        penalty = np.full(jobs, -1)
        if rank is not None:
            require_exact((dearest.sum(dtype=float) + 1) * (int(rank.max(initial=0)) + 2))
            penalty = (rank + 1) * (int(dearest.sum()) + 1)
        target = np.where(pricing.slope > 0, pricing.target, 0) // pricing.resolution
        time = line.time // pricing.resolution
        kernel = Cheapest(
            (line.first, line.low, line.middle, line.high, base),
            (pricing.slope, target, penalty),
            time,
            line.room,
            line.person,
        )
        for crowd in placed_crowds(line, time, pricing.slope, target):
            kernel.start_with(*crowd)
        slot, price, on_top = kernel.place(_order(line, pricing))
        return Best(_plan(line, slot), prices=_prices(line, slot, price, on_top))


def _maximum(line: SlotLine, without: int = -1) -> MaximumMatching:
    ranges, time = (line.first, line.low, line.high), None if line.machine is None else line.time
    return maximum_matching(ranges, line.room, line.person, time, without)


def _order(line: SlotLine, pricing: CostFunction) -> Rows:
    """Return the order of insertion: the least flexible jobs first, as they seldom move again."""
    jobs = len(pricing.slope)
    can_stay = np.bincount(line.spans.job[line.spans.cost == 0], minlength=jobs) * pricing.move > 0
    is_pinned = np.bincount(line.spans.job, line.high - line.low, jobs) <= 1
    shuffled = np.arange(jobs) * 2654435761 % 2**32
    order: Rows = np.lexsort((shuffled, -pricing.slope, ~(can_stay | is_pinned))).astype(np.int32)
    return order


def _plan(line: SlotLine, slot: Rows) -> Plan:
    jobs = None if slot.min(initial=0) >= 0 else np.flatnonzero(slot >= 0)
    count, slot = len(slot), slot if jobs is None else slot[jobs]
    machine = None if line.machine is None else line.machine[slot]
    if line.room.max(initial=0) > 1:
        machine = rank_in_group(slot)
    plan = Plan(line.time.take(slot), machine)
    return plan if jobs is None else plan.among(count, jobs)


def _keeping_machines(start: Ints, room: Ints, home: Ints, first: Mask) -> Ints:
    """Return each job's machine, given its slot's `room` and its old machine, `home`.

    Of two jobs that want the same machine, one that is marked `first` gets it.
    """
    order = np.lexsort((~first, home, start))
    slot, wanted = np.unique(start, return_inverse=True)[1][order], home[order]
    is_new = np.append(True, (slot[1:] != slot[:-1]) | (wanted[1:] != wanted[:-1]))
    keeps = is_new & (wanted >= 0) & (wanted < room[order])
    # The k-th free machine is k, plus the taken ones that have at most k free ones below them.
    taken, other = slot[keeps], slot[~keeps]
    free_below, k = wanted[keeps] - rank_in_group(taken), rank_in_group(other)
    wanted[~keeps] = k + search(taken, free_below, other, k, "right") - taken.searchsorted(other)
    machine = np.empty_like(start)
    machine[order] = wanted
    return machine


def _prices(line: SlotLine, slot: Rows, price: Ints, on_top: Ints) -> Prices:
    slots, jobs = np.flatnonzero(price), np.flatnonzero(on_top)
    machine = np.full(len(slots), -1) if line.machine is None else line.machine[slots]
    person = jobs if line.person is None else line.person[jobs]
    return Prices(
        line.time[np.append(slots, slot[jobs])],
        np.append(machine, np.full(len(jobs), -1)),
        np.append(np.full(len(slots), -1), person),
        np.append(price[slots], on_top[jobs]),
    )
