"""An owner waits from a day's first start to its last end, less their jobs and their rests."""

import math
from typing import Any

from slotfit.kernels.local_search import WAITS
from slotfit.model.goals.short_waits import ShortWaits
from slotfit.model.time import DAY
from slotfit.solvers.search.subproblem import Measure, Subproblem
from slotfit.solvers.search.variables import Variables


def unit(goal: ShortWaits, sub: Subproblem) -> int:
    return math.gcd(sub.lattice[1], *sub.length.tolist(), *sub.model.rests.values())


def encode(goal: ShortWaits, variables: Variables) -> Any:
    model, rests, terms = variables.model, variables.sub.model.rests, []
    size = unit(goal, variables.sub)
    for owner in goal.owners.tolist():
        rest = rests.get(owner, 0)
        for own in variables.duties.by_period(owner, DAY).values():
            if len(own) < 2:
                continue
            low = (min(each.first for each in own) - variables.zero) // size
            high = (max(each.last + each.length for each in own) + rest - variables.zero) // size
            first, last = model.new_int_var(low, high, ""), model.new_int_var(low, high, "")
            wait = model.new_int_var(0, high - low, "")
            held = [(each.length + rest) // size for each in own]
            for each, length in zip(own, held, strict=True):
                start = each.start * (variables.unit // size)
                model.add(first <= start).only_enforce_if(each.literal)
                model.add(last >= start + length).only_enforce_if(each.literal)
            model.add(wait == last - first - variables.total([each.literal for each in own], held))
            terms.append(wait)
    return variables.total(terms)


def measure(goal: ShortWaits) -> Measure:
    return Measure(WAITS, goal.owners)
