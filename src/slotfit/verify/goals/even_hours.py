"""The sum of the squares of the times in jobs."""

from fractions import Fraction

from slotfit.model.goals.even_hours import EvenHours
from slotfit.model.model import Model
from slotfit.verify.constraints import Rows, duties
from slotfit.verify.goals import time_in


def value(goal: EvenHours, model: Model, rows: Rows) -> Fraction:
    own = duties(model, rows)
    times = [time_in(model, rows, own[owner]) for owner in goal.owners.tolist()]
    return sum((time**2 for time in times), Fraction())
