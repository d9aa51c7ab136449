"""The time between two jobs of an owner that follow each other on one day, beyond their rest."""

from fractions import Fraction
from itertools import pairwise

from slotfit.model.goals import tick_size
from slotfit.model.goals.short_waits import ShortWaits
from slotfit.model.model import Model
from slotfit.model.time import DAY
from slotfit.model.time.periods import period_of
from slotfit.verify.constraints import Rows, duties


def value(goal: ShortWaits, model: Model, rows: Rows) -> Fraction:
    own, rests, day = duties(model, rows), model.rests, period_of(model.axis, rows.start, DAY)
    total: int = sum(
        int(rows.start[j]) - int(rows.end[i]) - rests.get(owner, 0)
        for owner in goal.owners.tolist()
        for i, j in pairwise(own[owner])
        if day[i] == day[j]
    )
    return total * tick_size(model.axis)
