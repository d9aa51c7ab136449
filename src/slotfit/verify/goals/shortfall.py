"""What those with a `least` lack, in jobs and minutes."""

from fractions import Fraction

import numpy as np

from slotfit.model.goals import tick_size
from slotfit.model.goals.shortfall import Shortfall
from slotfit.model.model import Model
from slotfit.verify.constraints import Rows, duties
from slotfit.verify.goals import time_in


def lacks(goal: Shortfall, model: Model, rows: Rows) -> dict[str, Fraction]:
    own, found = duties(model, rows), dict[str, Fraction]()
    for owner, jobs, steps in np.column_stack([goal.owners, goal.jobs, goal.steps]).tolist():
        time = steps * goal.size * tick_size(model.axis) - time_in(model, rows, own[owner])
        if lack := max(jobs - len(own[owner]), 0) + max(time, 0):
            found[model.owner_name(owner)] = found.get(model.owner_name(owner), Fraction()) + lack
    return found
