"""The sum of the squares of the numbers of jobs."""

from slotfit.model.goals.even_load import EvenLoad
from slotfit.model.model import Model
from slotfit.verify.constraints import Rows, duties


def value(goal: EvenLoad, model: Model, rows: Rows) -> int:
    own = duties(model, rows)
    return sum(len(own[owner]) ** 2 for owner in goal.owners.tolist())
