"""The time between two jobs of an owner that follow each other on one day, beyond their rest."""

from fractions import Fraction
from itertools import pairwise

from slotfit.goals import tick_size
from slotfit.goals.short_waits import ShortWaits
from slotfit.model import Model
from slotfit.timeline import DAY
from slotfit.timeline.periods import period_of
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
