"""A literal for each person who could be in a crew.

A *crew* is everybody who is chosen from one pool at one time. It may serve several jobs, which the
search therefore cannot tell apart. Only afterwards are its people dealt out to them. A rule may
decline this merging, and a job with old people is never merged.
"""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.goals.changes import Changes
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
        self._shares = self._gathered()
        self._members: list[list[tuple[int, Any]]] = [[] for _ in self._shares]
        self.open: dict[int, list[Any]] = defaultdict(list)
        """By need, numbers of open places."""
        self.members: dict[int, dict[int, list[Any]]] = defaultdict(dict)
        """By job and person, literals. Only jobs that are not merged with others are listed."""
        self._add_members()
        for shares, members in zip(self._shares, self._members, strict=True):
            wanted = [
                int(rule.count[each.need]) * each.occasion.literal - each.open for each in shares
            ]
            taken = variables.total([literal for _, literal in members])
            variables.cp.add(taken == variables.total(wanted))
            for share in shares:
                self.open[share.need].append(share.open)
            jobs = {int(rule.job[share.need]) for share in shares}
            for person, literal in members if len(jobs) == 1 else ():
                self.members[min(jobs)].setdefault(person, []).append(literal)

    def _gathered(self) -> list[list[Share]]:
        rule, variables, sub = self._rule, self._variables, self._sub
        is_apart = np.full(
            len(sub), not all(each.allows_merging for each in sub.model.rules_and_goals)
        )
        for goal in sub.model.goals or ():
            if isinstance(goal, Changes) and goal.chosen is not None:
                is_apart |= (goal.chosen >= 0).any(axis=1)
        crews = defaultdict(list)
        needs = np.column_stack([rule.job, rule.count, rule.pool]).tolist()
        for need, (job, count, pool) in enumerate(needs):
            variables.require_time()
            factor = 0 if sub.per_person is None else int(sub.per_person[job])
            for occasion in variables.occasions(job):
                open_: Any = 0
                if rule.may_stay_open:
                    open_ = variables.cp.new_int_var(0, count, "")
                    variables.cp.add(open_ <= count * occasion.literal)
                own = job if is_apart[job] or occasion.first < occasion.last else -1
                crews[pool, *occasion[2:], factor, own].append(Share(need, occasion, open_))
        return list(crews.values())

    def _add_members(self) -> None:
        rule, variables, sub = self._rule, self._variables, self._sub
        leaders = [shares[0] for shares in self._shares]
        need = np.array([each.need for each in leaders], np.int64)
        occasions = np.array([each.occasion[2:] for each in leaders], np.int64)
        first, last, length = occasions.reshape(-1, 3).T
        row, person, since, until = available(
            sub.model, rule.pools, rule.pool[need], first, last, length
        )
        per_person = sub.length * 0 if sub.per_person is None else sub.per_person
        factor = per_person[rule.job[need]].tolist()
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
                costs += [factor[crew] * cost * duty.literal] * (factor[crew] * cost > 0)
        variables.cost += variables.total(costs)
        for one in np.unique(person).tolist():
            variables.keep_apart(variables.duties(one))

    def _ways(
        self, occasion: Duty, person: int, times: list[list[int]], is_priced: bool
    ) -> list[tuple[Duty, int]]:
        """A duty for each cost that the person can have, at `times` of (first, last, cost)."""
        variables = self._variables
        if occasion.first == occasion.last:
            return [(occasion._replace(literal=variables.cp.new_bool_var("")), times[0][2])]
        owner, start, end, cost = self._rule.costs
        is_own, ways = (owner == person) & is_priced, []
        for level in np.union1d(cost[is_own], [0]).tolist():
            dearer = is_own & (cost > level)
            barred = union(start[dearer] - occasion.length + 1, end[dearer])
            free = [np.column_stack(gaps(*barred, first, last + 1)) for first, last, _ in times]
            if starts := [(first, beyond - 1) for first, beyond in np.concatenate(free).tolist()]:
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
