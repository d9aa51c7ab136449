"""An old plan from a result, a file or a table. Polars is loaded only for the last two."""

from typing import Any

from slotfit.model.model import Model
from slotfit.model.results.schedule import Result
from slotfit.reading.plans.old_plans import OldPlan, from_result
from slotfit.reading.reporting import reporting


def as_old_plan(model: Model, old: Any) -> OldPlan:
    if isinstance(old, OldPlan):
        return old
    if isinstance(old, Result):
        return from_result(model, old)
    from slotfit.reading.plans.plan_files import read_old_plan

    with reporting() as reading:
        return read_old_plan(model, old, reading)
