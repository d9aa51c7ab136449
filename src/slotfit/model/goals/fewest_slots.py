"""Run jobs side by side in few sessions: the least number of different starts."""

from collections import defaultdict
from typing import Any

import numpy as np

from slotfit.kernels.local_search import DISTINCT
from slotfit.model.fields import Pairs
from slotfit.model.goals.aim import Aim, Measure
from slotfit.model.model import Model
from slotfit.model.rules.encoding import Encoding
from slotfit.model.rules.rule import Rule
from slotfit.model.rules.work import Work
from slotfit.model.time import NEVER
from slotfit.model.wording import counted


class FewestSlots(Aim):
    name, title, takes_names = "fewest-slots", "few different starts", False
    better = "fewer sessions might be enough"

    def amount(self, work: Work) -> int:
        start = np.sort(work.plan.start)  # Sorting is several times faster than np.unique.
        start = start[: start.searchsorted(NEVER)]
        return int(np.count_nonzero(start[1:] != start[:-1])) + (len(start) > 0)

    def expression(self, encoding: Encoding) -> Any:
        """Make a literal for each start in use or, if starts are many, for each first job."""
        cp, terms = encoding.cp, []
        ways = [each for job in range(len(encoding.model)) for each in encoding.occasions(job)]
        if all(each.first == each.last for each in ways):
            at = defaultdict(list)
            for each in ways:
                at[each.first].append(each)
            for alike in at.values():
                terms.append(encoding.any_taken(alike))
                cp.add(encoding.load(alike)[0] <= encoding.most_machines * terms[-1])
            return encoding.total(terms)
        for k, own in enumerate(ways):
            encoding.require_time()
            terms.append(cp.new_bool_var(""))
            joins = []
            near = [each for each in ways[:k] if each.first <= own.last and own.first <= each.last]
            for other in near:
                joins.append(cp.new_bool_var(""))
                cp.add(own.start == other.start).only_enforce_if(joins[-1])
                cp.add(joins[-1] <= other.literal)
            cp.add(terms[-1] + encoding.total(joins) >= own.literal)
        return encoding.total(terms)

    def bound(self, model: Model) -> int:
        """Bound the starts, since each serves one job a machine, and one job a person."""
        busiest = np.bincount(model.people.person).max(initial=0) if model.people else 0
        machines = max(int(model.calendar.levels[1].max()), 1)
        return max(-(-len(model) // machines), int(busiest))

    def measure(self) -> Measure:
        return Measure(DISTINCT)

    def couples(self, jobs: int, involved: Pairs) -> Pairs:
        return Rule.couples(self, jobs, involved)

    def say(self, work: Work) -> str:
        return counted(self.amount(work), "session")
