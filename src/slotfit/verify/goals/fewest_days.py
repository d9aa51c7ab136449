"""The days on which each owner has a job, or without names, on which there is any job."""

from slotfit.model.goals.fewest_days import FewestDays
from slotfit.model.model import Model
from slotfit.model.time import DAY
from slotfit.model.time.periods import period_of
from slotfit.verify.constraints import Rows, duties


def value(goal: FewestDays, model: Model, rows: Rows) -> int:
    own, day = duties(model, rows), period_of(model.axis, rows.start, DAY)
    if not goal.has_names:
        return len(set(day.tolist()))
    return sum(len({day[row] for row in own[owner]}) for owner in goal.owners.tolist())
