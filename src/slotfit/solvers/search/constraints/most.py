"""In each period, an owner's duties add up to no more than the limit."""

import math
from typing import TYPE_CHECKING

import numpy as np

from slotfit.kernels.staffing.loads import Loads
from slotfit.model.constraints.most import Most
from slotfit.solvers.search.variables import Variables

if TYPE_CHECKING:
    from slotfit.solvers.search.shift_table import ShiftTable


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


def parts(rule: Most, table: "ShiftTable") -> list[Loads]:
    found = []
    for period, is_time in np.unique([rule.period, rule.is_time], axis=1).T.tolist():
        alike = (rule.period == period) & (rule.is_time == is_time)
        own, rows = table.rows_of(rule.owners[alike])
        counting = table.counting(period, step=1 if is_time else None)
        found.append(Loads(rows, counting, (np.zeros_like(rows), rule.amount[alike][own])))
    return found
