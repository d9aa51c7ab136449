"""In each period, an owner's duties add up to no more than the limit."""

import math

import numpy as np

from slotfit.constraints.most import Most
from slotfit.solvers.search.variables import Variables


def encode(rule: Most, variables: Variables) -> None:
    duties, size = variables.duties, math.gcd(*variables.sub.length.tolist())
    rows = np.column_stack([rule.owners, rule.amount, rule.is_time, rule.period])
    is_here = np.isin(rule.owners, variables.sub.model.owners)
    for owner, amount, is_time, period in rows[is_here].tolist():
        allowed = amount // size if is_time else amount
        for own in duties.by_period(owner, period).values():
            load, most = duties.load(own, size if is_time else None)
            if most > allowed:
                variables.model.add(load <= allowed)
