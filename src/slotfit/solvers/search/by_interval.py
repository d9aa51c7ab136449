"""A CP-SAT model with an interval for each job. Its size does not grow with finer times."""

from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.plan import Plan
from slotfit.model.rules.encoding import Duty
from slotfit.model.time import NEVER
from slotfit.solvers.search.subproblem import OUT
from slotfit.solvers.search.variables import Variables


class ByInterval(Variables):
    """A job's rows that have the same pool, cost and grid make one *mode*, with one literal."""

    def _place(self) -> Any:
        sub, starts = self.sub, self.sub.starts
        self._first = (starts.first - self.zero) // self.unit
        self._last = (starts.last - self.zero) // self.unit
        self._step = np.maximum(sub.step // self.unit, 1)
        phase = self._first % self._step[starts.job]
        table = np.column_stack([starts.job, starts.pool, starts.cost, phase])
        self._modes, mode = np.unique(table, axis=0, return_inverse=True)
        self._mode, self._chosen = mode.ravel(), list[Any]()
        self._begins = self._modes[:, 0].searchsorted(np.arange(len(sub) + 1))
        self._starts: list[Any] = []
        self._on_pool: dict[int, dict[int, Any]] = {}
        return self.total([term for job in range(len(sub)) for term in self._job(job)])

    def start(self, job: int) -> Any:
        return self._starts[job]

    def machine(self, job: int, pool: int) -> Any:
        return self._on_pool.get(pool, {}).get(job, False)

    def occasions(self, job: int, pool: int | None = None) -> list[Duty]:
        literal = self.present[job] if pool is None else self.machine(job, pool)
        first, end, length = (int(each[job]) for each in (*self.sub.hull, self.sub.length))
        start = self._starts[job] if first < end - length else (first - self.zero) // self.unit
        is_possible = literal is not False and self.sub.begins[job] < self.sub.begins[job + 1]
        return [Duty(literal, start, first, end - length, length)] if is_possible else []

    def starts_at(self, job: int, time: int) -> Any:
        steps, rest = divmod(time - self.zero, self.unit)
        if rest or not self.sub.hull[0][job] <= time < self.sub.hull[1][job]:
            return False
        there = self.cp.new_bool_var("")
        self.cp.add(self._starts[job] == steps).only_enforce_if(there)
        return there

    def _share_resources(self) -> None:
        sub, sizes = self.sub, self.sub.on_machine
        for pool, jobs in self._on_pool.items():
            self._limit(pool, [self._interval(job, sizes, there) for job, there in jobs.items()])
        if len(self._on_pool) > 1:  # This implied limit shows an overload before pools are chosen.
            everyone = [self._interval(job, sizes) for job in range(len(sub))]
            self.cp.add_cumulative(everyone, [1] * len(sub), self.machines)
        for pairs in self._groups(sub.people.person):
            jobs_of_one = sub.people.job[pairs].tolist()
            person = len(sub.pools) + int(sub.people.person[pairs[0]])
            self._limit(person, [self._interval(job, sub.on_people) for job in jobs_of_one])

    def _job(self, job: int) -> list[Any]:
        """Make the job's variables, and return the terms of its cost."""
        self.budget.require_time()
        sub, cp, present = self.sub, self.cp, self.present[job]
        rows, step = sub.rows(job), int(self._step[job])
        modes = range(*self._begins[job : job + 2])
        domain = self._domain(rows) if len(rows) else self.domain([[0, 0]])
        start = cp.new_int_var_from_domain(domain, "")
        self._starts.append(start)
        chosen = [present] if len(modes) == 1 else [cp.new_bool_var("") for _ in modes]
        self._chosen += chosen
        if len(modes) != 1:
            cp.add_exactly_one(chosen if present is True else [*chosen, ~present])
        for mode, literal in zip(modes, chosen, strict=True):
            if len(modes) > 1:
                own = self._domain(rows[self._mode[rows] == mode])
                cp.add_linear_expression_in_domain(start, own).only_enforce_if(literal)
            if step > 1:
                slot = cp.new_int_var(0, int(self._last[rows].max()) // step, "")
                cp.add(start == int(self._modes[mode, 3]) + step * slot).only_enforce_if(literal)
        for pool, literal in self._either(job, chosen, self._modes[modes, 1]):
            self._on_pool.setdefault(pool, {})[job] = literal
        costs = self._modes[modes, 2]
        terms = [cost * literal for cost, literal in self._either(job, chosen, costs) if cost]
        return [*terms, self._distance(job, rows)] if sub.slope[job] and len(rows) else terms

    def _either(self, job: int, chosen: list[Any], key: Ints) -> list[tuple[int, Any]]:
        """Return each value of the key, with a literal that is true if a mode with it is chosen."""
        alike: dict[int, list[Any]] = {}
        for value, literal in zip(key.tolist(), chosen, strict=True):
            alike.setdefault(value, []).append(literal)
        if len(alike) == 1:
            return [(value, self.present[job]) for value in alike]
        return [(value, self.one_of(literals)) for value, literals in alike.items()]

    def _distance(self, job: int, rows: Ints) -> Any:
        sub = self.sub
        aim = (int(sub.target[job]) - self.zero) // sub.resolution
        pace = self.unit // sub.resolution or 1
        furthest = max(abs(pace * int(each) - aim) for each in (0, self._last[rows].max()))
        away, offset = self.cp.new_int_var(0, furthest, ""), pace * self._starts[job] - aim
        for side in (offset, -offset):
            self.cp.add(away >= side).only_enforce_if(self.present[job])
        return int(sub.slope[job]) * away

    def _domain(self, rows: Ints) -> Any:
        return self.domain(np.column_stack([self._first[rows], self._last[rows]]).tolist())

    def _interval(self, job: int, sizes: Ints, literal: Any = None) -> Any:
        size, there = self.steps(int(sizes[job])), self.present[job] if literal is None else literal
        return self.cp.new_optional_fixed_size_interval_var(self._starts[job], size, there, "")

    def _limit(self, resource: int, intervals: list[Any]) -> None:
        sub, is_pool, takes = self.sub, resource < len(self.open), [1] * len(intervals)
        places = len(sub.pools[resource]) if is_pool else 1
        # Fixed intervals take up the machines that are missing at some times.
        if sub.levels is not None and resource == sub.limited:
            places = int(sub.levels[1].max())
            changes, level = sub.levels
            edges = np.clip(np.append(changes, sub.hull[1].max()), self.zero, sub.hull[1].max())
            edges = self.steps(edges - self.zero).tolist()
            for since, until, there in zip(edges, edges[1:], level.tolist(), strict=False):
                if since < until and 0 < there < places:
                    missing = self.cp.new_fixed_size_interval_var(since, until - since, "")
                    intervals.append(missing)
                    takes.append(places - there)
        if is_pool and sub.counts_machines:
            self.cp.add_cumulative(intervals, takes, self.open[resource])
        elif places >= sum(takes):
            return
        elif places == 1:
            self.cp.add_no_overlap(intervals)
        else:
            self.cp.add_cumulative(intervals, takes, places)

    def _hint(self, plan: Plan) -> None:
        chosen = set(self._mode[self.sub.rows_of(plan)].tolist())
        for job in plan.jobs.tolist():
            self.cp.add_hint(self._starts[job], (int(plan.start[job]) - self.zero) // self.unit)
        for mode, (job, literal) in enumerate(zip(self._modes[:, 0], self._chosen, strict=True)):
            if literal is not True and (plan.start[job] != NEVER or self.sub.loss is not None):
                self.cp.add_hint(literal, mode in chosen)

    def _read(self, values: Ints) -> Plan:
        is_chosen = [literal is True or values[literal.index] > 0 for literal in self._chosen]
        job, pool = self._modes[np.array(is_chosen, bool), :2].T
        start = self.zero + self.unit * values[[start.index for start in self._starts]]
        pools = np.full(len(start), OUT)
        pools[job] = pool
        return self.sub.plan(start, pools)
