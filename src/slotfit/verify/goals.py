"""Work out each goal's value again, in the user's numbers. That none is lower is not checked."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import singledispatch
from itertools import pairwise

import numpy as np

from slotfit.model.errors import UnsupportedError
from slotfit.model.goals.aim import Aim
from slotfit.model.goals.even_shares import EvenHours, EvenLoad
from slotfit.model.goals.fewest_days import FewestDays
from slotfit.model.goals.fewest_slots import FewestSlots
from slotfit.model.goals.least_cost import TotalCost
from slotfit.model.goals.short_waits import ShortWaits
from slotfit.model.goals.shortfall import Shortfall
from slotfit.model.goals.wishes import Wishes
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import costs_of, of_preferences
from slotfit.model.results.schedule import Schedule
from slotfit.model.time.axis import tick_size
from slotfit.model.time.parsing.decimals import as_fraction
from slotfit.model.wording import plain_value
from slotfit.verify.rules import breaches
from slotfit.verify.runs import Runs


def goal_violations(runs: Runs, schedule: Schedule) -> Iterator[str]:
    goals = [goal for goal in runs.model.goals or () if not isinstance(goal, Shortfall)]
    if [goal.name for goal in goals] != [each.name for each in schedule.goals]:
        yield "`goals` are not those of the problem"
        return
    for goal, claim in zip(goals, schedule.goals, strict=True):
        value = Fraction(value_of(goal, runs))
        if as_fraction(claim.value) != value:
            yield f"{goal.name} comes to {plain_value(value)}, not {claim.value}"
        if claim.bound > claim.value or (schedule.optimal and claim.bound != claim.value):
            yield f"{goal.name} of {claim.value} does not go with a bound of {claim.bound}"
    if {name: as_fraction(amount) for name, amount in schedule.short.items()} != _lacks(runs):
        yield "`short` is not who falls short, and by how much"


def _lacks(runs: Runs) -> dict[str, Fraction]:
    """Return what those with a `least` lack, in jobs and minutes."""
    model, found = runs.model, defaultdict[str, Fraction](Fraction)
    for goal in model.goals or ():
        if isinstance(goal, Shortfall):
            leasts = np.column_stack([goal.owners, goal.jobs, goal.steps])
            for owner, jobs, steps in leasts.tolist():
                time = steps * goal.size * tick_size(model.axis) - runs.time_of(owner)
                found[model.owner_name(owner)] += max(jobs - len(runs.of[owner]), 0) + max(time, 0)
    return {name: lack for name, lack in found.items() if lack}


@singledispatch
def value_of(goal: Aim, runs: Runs) -> int | Fraction:
    raise UnsupportedError(f"`verify` has no check for the goal {goal.name}")


@value_of.register
def _even_load(goal: EvenLoad, runs: Runs) -> int:
    return sum(len(runs.of[owner]) ** 2 for owner in goal.owners.tolist())


@value_of.register
def _even_hours(goal: EvenHours, runs: Runs) -> Fraction:
    return sum((runs.time_of(owner) ** 2 for owner in goal.owners.tolist()), Fraction())


@value_of.register
def _fewest_days(goal: FewestDays, runs: Runs) -> int:
    if not goal.has_names:
        return len(set(runs.day))
    return sum(len({runs.day[run] for run in runs.of[owner]}) for owner in goal.owners.tolist())


@value_of.register
def _fewest_slots(goal: FewestSlots, runs: Runs) -> int:
    return len(runs.start) - int((runs.start[1:] == runs.start[:-1]).sum())


@value_of.register
def _total_cost(goal: TotalCost, runs: Runs) -> Fraction:
    model, pricing = runs.model, of_preferences(runs.model)
    plan = Plan(runs.start, runs.machine, runs.chosen).among(len(model), runs.jobs)
    return int(sum(costs_of(model, pricing, plan).tolist())) * pricing.unit


@value_of.register
def _short_waits(goal: ShortWaits, runs: Runs) -> Fraction:
    rests = runs.model.rests
    total: int = sum(
        int(runs.start[later]) - int(runs.end[earlier]) - rests.get(owner, 0)
        for owner in goal.owners.tolist()
        for earlier, later in pairwise(runs.of[owner])
        if runs.day[earlier] == runs.day[later]
    )
    return total * tick_size(runs.model.axis)


@value_of.register
def _wishes(goal: Wishes, runs: Runs) -> int:
    return sum(
        (rule.weight or 0) * breach.amount for rule in goal.rules for breach in breaches(rule, runs)
    )
