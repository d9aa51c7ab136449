"""Work out each goal's value again: `value(goal, model, rows)` gives it in the user's numbers.

That no schedule does better is not checked.
"""

from collections.abc import Iterator
from fractions import Fraction

from slotfit.model.constraints import file_for
from slotfit.model.goals import tick_size
from slotfit.model.model import Model
from slotfit.model.results.schedule import Schedule
from slotfit.model.time.parsing.decimals import as_fraction
from slotfit.model.wording import plain_value
from slotfit.verify.constraints import Rows


def goal_violations(model: Model, rows: Rows, schedule: Schedule) -> Iterator[str]:
    goals = [goal for goal in model.goals or () if goal.is_public]
    if [goal.name for goal in goals] != [each.name for each in schedule.goals]:
        yield "`goals` are not those of the problem"
        return
    for goal, claim in zip(goals, schedule.goals, strict=True):
        value = Fraction(file_for(goal.name, "verify.goals").value(goal, model, rows))
        if as_fraction(claim.value) != value:
            yield f"{goal.name} comes to {plain_value(value)}, not {claim.value}"
        if claim.bound > claim.value or (schedule.optimal and claim.bound != claim.value):
            yield f"{goal.name} of {claim.value} does not go with a bound of {claim.bound}"
    lacks = {}
    for goal in (goal for goal in model.goals or () if goal.name == "shortfall"):
        lacks = file_for(goal.name, "verify.goals").lacks(goal, model, rows)
    if {name: as_fraction(amount) for name, amount in schedule.short.items()} != lacks:
        yield "`short` is not who falls short, and by how much"


def time_in(model: Model, rows: Rows, own: list[int]) -> Fraction:
    return sum((rows.end - rows.start)[own].tolist()) * tick_size(model.axis)
