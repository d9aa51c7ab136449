"""Choose people in CP-SAT, with a literal for each person who could be in a crew.

A *crew* is everybody who is chosen from one pool at one time. It may serve several jobs, which the
search therefore cannot tell apart. Only afterwards are its people dealt out to them. A rule may
decline this merging, and a job with old people is never merged.
"""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.plan import Plan
from slotfit.model.reductions.needs import available
from slotfit.model.rules.encoding import Duty, Encoding
from slotfit.model.time import NEVER
from slotfit.model.time.intervals import gaps, union
from slotfit.solvers.search.subproblem import Subproblem


class Share(NamedTuple):
    """A need that a crew serves if its job runs on this occasion."""

    need: int
    occasion: Duty
    open: Any


class Crews:
    def __init__(self, sub: Subproblem, variables: Encoding) -> None:
        rule = sub.model.chosen
        assert rule is not None
        self._sub, self._rule, self._variables = sub, rule, variables
        self._factor = [0] * len(sub) if sub.per_person is None else sub.per_person.tolist()
        self._shares = self._gathered()
        self._members: list[list[tuple[int, Any]]] = [[] for _ in self._shares]
        self.open: dict[int, list[Any]] = defaultdict(list)
        """The terms that add up to each need's open places."""
        self.members: dict[int, dict[int, list[Any]]] = defaultdict(dict)
        """The literals that put each person in each job, for jobs that are not merged."""
        self._add_members()
        for shares, members in zip(self._shares, self._members, strict=True):
            wanted = []
            for need, occasion, open_ in shares:
                wanted.append(int(rule.count[need]) * occasion.literal - open_)
                self.open[need].append(open_)
            taken = variables.total([literal for _, literal in members])
            variables.cp.add(taken == variables.total(wanted))
            jobs = {int(rule.job[share.need]) for share in shares}
            if len(jobs) == 1:
                for person, literal in members:
                    self.members[min(jobs)].setdefault(person, []).append(literal)

    def _gathered(self) -> list[list[Share]]:
        rule, variables, sub = self._rule, self._variables, self._sub
        may_merge = all(each.allows_merging for each in sub.model.rules_and_goals)
        is_apart = np.full(len(sub), not may_merge)
        if sub.old_people is not None:
            is_apart |= (sub.old_people >= 0).any(axis=1)
        crews = defaultdict(list)
        needs = np.column_stack([rule.job, rule.count, rule.pool]).tolist()
        for need, (job, count, pool) in enumerate(needs):
            variables.require_time()
            for occasion in variables.occasions(job):
                open_: Any = 0
                if rule.may_stay_open:
                    open_ = variables.cp.new_int_var(0, count, "")
                    variables.cp.add(open_ <= count * occasion.literal)
                own = job if is_apart[job] or occasion.first < occasion.last else -1
                key = pool, occasion.first, occasion.last, occasion.length, self._factor[job], own
                crews[key].append(Share(need, occasion, open_))
        return list(crews.values())

    def _add_members(self) -> None:
        rule, variables, sub = self._rule, self._variables, self._sub
        leaders = [shares[0] for shares in self._shares]
        need = np.array([each.need for each in leaders], np.int64)
        occasions = [(own.first, own.last, own.length) for _, own, _ in leaders]
        first, last, length = np.array(occasions, np.int64).reshape(-1, 3).T
        pool = rule.pool[need]
        row, person, since, until = available(sub.model, rule.pools, pool, first, last, length)
        factor = [self._factor[job] for job in rule.job[need].tolist()]
        price = rule.cost_of(person, since, until + length[row])
        times = defaultdict(list)
        for crew, one, *own in np.column_stack([row, person, since, until, price]).tolist():
            times[crew, one].append(own)
        costs = []
        for (crew, one), own in sorted(times.items()):
            variables.require_time()
            for duty, cost in self._ways(leaders[crew].occasion, one, own, factor[crew] > 0):
                self._members[crew].append((one, duty.literal))
                variables.duties(one).append(duty)
                if factor[crew] * cost > 0:
                    costs.append(factor[crew] * cost * duty.literal)
        variables.cost += variables.total(costs)
        for one in np.unique(person).tolist():
            variables.keep_apart(variables.duties(one))

    def _ways(
        self, occasion: Duty, person: int, times: list[list[int]], is_priced: bool
    ) -> list[tuple[Duty, int]]:
        """Return a duty for each cost that the person can have at `times`: (first, last, cost)."""
        variables = self._variables
        if occasion.first == occasion.last:
            return [(occasion._replace(literal=variables.cp.new_bool_var("")), times[0][2])]
        owner, start, end, cost = self._rule.costs
        is_own, ways = (owner == person) & is_priced, []
        for level in np.union1d(cost[is_own], [0]).tolist():
            dearer = is_own & (cost > level)
            barred = union(start[dearer] - occasion.length + 1, end[dearer])
            free = [np.column_stack(gaps(*barred, first, last + 1)) for first, last, _ in times]
            starts = [(first, beyond - 1) for first, beyond in np.concatenate(free).tolist()]
            if starts:
                ways.append((variables.within(occasion, starts), level))
        return ways

    def hint(self, plan: Plan) -> None:
        for shares, members in zip(self._shares, self._members, strict=True):
            needs = [each.need for each in shares if self._is_taken(each, plan)]
            there = {one for need in needs for one in self._places(need, plan).tolist()}
            if plan.start[self._rule.job[shares[0].need]] != NEVER:
                for one, literal in dict(members).items():
                    self._variables.cp.add_hint(literal, one in there)

    def read(self, values: Ints, plan: Plan) -> None:
        for shares, members in zip(self._shares, self._members, strict=True):
            people = [one for one, literal in members if values[literal.index]]
            for share in (each for each in shares if self._is_taken(each, plan)):
                places = self._places(share.need, plan)
                count = int(self._rule.count[share.need])
                count -= values[share.open.index] if self._rule.may_stay_open else 0
                places[:count], people = people[:count], people[count:]

    def _is_taken(self, share: Share, plan: Plan) -> bool:
        job, occasion = self._rule.job[share.need], share.occasion
        return bool(occasion.first <= plan.start[job] <= occasion.last)

    def _places(self, need: int, plan: Plan) -> Ints:
        rule = self._rule
        assert plan.chosen is not None
        return plan.chosen[rule.job[need], rule.column[need] : rule.column[need] + rule.size[need]]
