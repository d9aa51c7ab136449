"""Turn a subproblem into the tables that the compiled local search works on."""

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.kernels.local_search import NOTHING, JobArrays, ObjectiveArrays, ResourceArrays
from slotfit.kernels.local_search.moves import LocalSearch
from slotfit.model.fields import NO_ROWS
from slotfit.model.goals.aim import Measure
from slotfit.model.plan import OPEN, Plan
from slotfit.model.reductions.needs import available
from slotfit.model.time import DAY, LIMIT, WEEK
from slotfit.model.time.periods import period_of
from slotfit.solvers.search.subproblem import OUT, Subproblem

MOST_OPTIONS = 2_000_000
MOST_CELLS = 20_000_000


def suits(sub: Subproblem) -> bool:
    """Return whether the subproblem's starts are few enough for the local search to list."""
    if not len(sub) or len(sub.hopeless):
        return False
    zero, unit = sub.lattice
    span = float(sub.hull[1].max())
    if sub.count_starts() > MOST_OPTIONS or span - zero > LIMIT / 8 / len(sub):
        return False
    moments = min(sub.count_starts(), (span - zero) / unit + 1)
    kinds, people = len(np.unique(sub.length)), len(np.unique(sub.model.involved[1]))
    rows = (len(sub.pools) + people) * (kinds if sub.model.chosen else 1) + 3 * kinds
    return bool(moments * rows <= MOST_CELLS)


class Tables:
    """Resource k is pool k. After the pools come the people, and one that counts all machines."""

    def __init__(self, sub: Subproblem) -> None:
        self._sub, model = sub, sub.model
        options = sub.each_start()
        order = np.lexsort((options.pool, options.first, options.job))
        self._options = options = options.take(order)
        changes = () if sub.levels is None else sub.levels[0][(sub.levels[0] > options.first.min())]
        self.moments = np.union1d(options.first, np.array(changes, np.int64))
        self._lengths, self._kind = np.unique(sub.length, return_inverse=True)
        self._people = np.unique(model.involved[1])
        machines = [~pool[0] if len(pool) == 1 else LIMIT for pool in sub.pools]
        self._owner = np.array([*machines, *self._people.tolist(), LIMIT])
        self._resources = self._resource_table()

    def has(self, plan: Plan) -> bool:
        """Return whether each placed job is at one of its options, and not off the lattice."""
        return bool(self._taken_by(plan).sum() == plan.is_placed.sum())

    def _taken_by(self, plan: Plan) -> Mask:
        job, pool, start, _, _ = self._options
        return np.asarray((start == plan.start[job]) & (pool == self._sub.pool_of(plan)[job]))

    def searches(
        self, plan: Plan, measures: list[Measure], frozen: Mask, seed: int
    ) -> list[LocalSearch]:
        """Return two searches that start from `plan`. `frozen` jobs keep their place and people."""
        options, is_own = self._options, self._taken_by(plan)
        kept = is_own | ~(frozen & plan.is_placed)[options.job]
        self._kept = options = options.take(kept)
        option = np.full(len(plan.start), -1)
        option[options.job[is_own[kept]]] = np.flatnonzero(is_own[kept])
        rule = self._sub.model.chosen
        # Without measures, the search only places jobs, and a job gets its people as it is placed.
        if rule is not None and plan.chosen is not None and not measures:
            option[rule.job[rule.open_places(plan.chosen) > 0]] = -1
        uses, people = self._uses(plan, frozen, is_filling=not measures)
        jobs = self._job_table(uses)
        objectives = self._objective_table(measures or [Measure(NOTHING)])
        watched = (self._resources.limits < LIMIT).any(axis=1) | objectives.owns.any(axis=0)
        resources = self._resources._replace(is_watched=np.asarray(watched, np.int64))
        tables = jobs, resources, objectives, people
        return [LocalSearch(tables, option, 2 * seed + k) for k in (1, 2)]

    def plan(self, option: Ints, resource: Ints) -> Plan:
        """Return the plan for the result of one of the last `searches`."""
        job, column, use = self._places
        pool = np.where(option < 0, OUT, self._kept.pool[option])
        plan = self._sub.plan(self._kept.first[option], pool)
        if plan.chosen is not None:
            is_open = (resource[use] < 0) | (option[job] < 0)
            plan.chosen[job, column] = np.where(is_open, OPEN, self._owner[resource[use]])
        return plan

    def _of(self, person: Ints) -> Ints:
        return np.where(person < 0, -1, len(self._sub.pools) + self._people.searchsorted(person))

    def _uses(
        self, plan: Plan, frozen: Mask, *, is_filling: bool
    ) -> tuple[tuple[Ints, Ints, Ints, Ints], Ints]:
        """Return the jobs' first uses and places with the uses' candidates, and their resources."""
        sub, rule, every = self._sub, self._sub.model.chosen, np.arange(len(self._sub))
        # Each use has a job, a resource, and the pool that its person is chosen from or -1.
        rows, named = [np.broadcast_arrays(every, 0, -1)], sub.model.people
        if sub.levels is not None and sub.limited:
            rows.append(np.broadcast_arrays(every, len(self._owner) - 1, -1))
        if named is not None:
            rows.append(np.broadcast_arrays(named.job, self._of(named.person), -1))
        fixed, begins = sum(len(each[0]) for each in rows), np.zeros(2, np.int64)
        job = column = every[:0]
        if rule is not None and plan.chosen is not None:
            need, column = rule.cells()
            job, begins = rule.job[need], np.cumsum([0, *map(len, rule.pools), 0])
            person = self._of(plan.chosen[job, column])
            # Any resource marks a place as one to be filled. Its job is staffed when it is placed.
            person = np.maximum(person, 0) if is_filling else person
            rows.append((job, person, np.where(frozen[job], -1, rule.pool[need])))
        owner, resource, pool = map(np.concatenate, zip(*rows, strict=True))
        order = np.argsort(owner, kind="stable")
        self._places = job, column, np.argsort(order)[fixed:]
        first_use = owner[order].searchsorted(np.arange(len(sub) + 1))
        first_place = first_use[:-1] + np.bincount(owner[pool < 0], minlength=len(sub))
        low, high = begins[pool[order]], begins[pool[order] + 1]
        return (first_use, first_place, low, high), resource[order]

    def _job_table(self, uses: tuple[Ints, Ints, Ints, Ints]) -> JobArrays:
        sub = self._sub
        job, pool, start, _, cost = self._kept
        before, after = sub.links or (job[:0], job[:0])
        owner, every = np.append(after, before), np.arange(len(sub) + 1)
        order = np.argsort(owner, kind="stable")
        return JobArrays(
            np.array(sub.length),
            self._kind,
            np.zeros_like(sub.length) if sub.per_person is None else sub.per_person,
            job.searchsorted(every),
            self.moments.searchsorted(start),
            pool,
            cost + sub.distance(job, start),
            *uses,
            owner[order].searchsorted(every),
            np.append(before, ~after)[order],
        )

    def _resource_table(self) -> ResourceArrays:
        sub, model, moments, owner = self._sub, self._sub.model, self.moments, self._owner
        capacity = np.ones((len(owner), len(moments)), np.int32)
        capacity[: len(sub.pools)] = np.minimum([[len(pool)] for pool in sub.pools], len(sub))
        if sub.levels is not None:
            capacity[-1 if sub.limited else 0] = sub.places(sub.limited, moments)
        rests = model.rests
        rest = np.array([rests.get(each, 0) for each in owner.tolist()])
        gap = np.where(np.arange(len(owner)) < len(sub.pools), model.gap, 0)
        limits = np.full((len(owner), 6), LIMIT)
        for rule in model.rules:
            if rule.cap:
                column = 2 * [0, DAY, WEEK].index(rule.cap.period) + rule.cap.is_time
                np.minimum.at(limits[:, column], self._resources_of(rule.owners)[1], rule.cap.most)
        day, week = (
            np.unique(period_of(model.axis, moments, size), return_inverse=True)[1]
            for size in (DAY, WEEK)
        )
        # Whoever may have one job a day is busy until the day ends, so that moves see the clash.
        is_daily = (limits[:, 2] == 1) | (limits[:, 3] < 2 * self._lengths[0])
        is_daily &= capacity.max(axis=1) == 1
        rows = np.column_stack([np.maximum(rest, gap), is_daily])
        pauses, pause = np.unique(rows, axis=0, return_inverse=True)
        ends = moments + np.add.outer(self._lengths, pauses[:, 0])[:, :, None]
        ends_of_days = np.outer(pauses[:, 1], day.searchsorted(day, "right"))
        reach, pause = np.maximum(moments.searchsorted(ends), ends_of_days), pause.ravel()
        limits[is_daily & (limits[:, 2] > 0), 2] = LIMIT
        others = *self._candidates(), NO_ROWS  # `searches` fills in which resources are watched.
        return ResourceArrays(moments, day, week, capacity, reach, pause, rest, limits, *others)

    def _candidates(self) -> tuple[Ints, Ints]:
        """Return all pools one after the other, and the price of each person for each start."""
        model, rule, moments = self._sub.model, self._sub.model.chosen, self.moments
        if rule is None:
            return np.zeros(1, np.int64), np.zeros((1, 1, 1), np.int64)
        kind, at = np.divmod(np.arange(len(self._lengths) * len(moments)), len(moments))
        start, length = moments[at], self._lengths[kind]
        row, person, _, _ = available(
            model, [self._people], np.zeros_like(at), start, start, length
        )
        price = np.full((len(self._lengths), len(self._owner), len(moments)), -1)
        cost = rule.cost_of(person, start[row], (start + length)[row])
        price[kind[row], self._of(person), at[row]] = cost
        return self._of(np.concatenate([*rule.pools, [-1]]).astype(np.int64)), price

    def _resources_of(self, owners: Ints) -> tuple[Ints, Ints]:
        """Return the indices of those owners who are resources here, and their resources."""
        order = np.argsort(self._owner)
        resource = order[self._owner[order].searchsorted(owners)]
        row = np.flatnonzero(self._owner[resource] == owners)
        return row, resource[row]

    def _objective_table(self, measures: list[Measure]) -> ObjectiveArrays:
        owns = np.zeros((len(measures), len(self._owner)), np.int64)
        key = np.zeros((len(measures), len(self.moments)), np.int64)
        least = np.zeros((len(self._owner), 3), np.int64)
        for level, each in enumerate(measures):
            row, resource = self._resources_of(each.owners)
            owns[level, resource] = 1
            key[level] = self._resources.day if each.by_day else np.arange(len(self.moments))
            if each.least is not None:
                least[resource] = each.least[row]
        kinds, sizes = np.array([(each.kind, each.size) for each in measures]).T.copy()
        return ObjectiveArrays(kinds, sizes, owns, key, least)
