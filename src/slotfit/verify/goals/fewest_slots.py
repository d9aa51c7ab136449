"""The different starts."""

from slotfit.model.goals.fewest_slots import FewestSlots
from slotfit.model.model import Model
from slotfit.verify.constraints import Rows


def value(goal: FewestSlots, model: Model, rows: Rows) -> int:
    return len(rows.start) - int((rows.start[1:] == rows.start[:-1]).sum())
