"""What each start costs, in whole numbers of one small unit."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.plan import UNKNOWN, Plan
from slotfit.model.reductions.domains import (
    Spans,
    available_windows,
    machine_availability,
    resolution,
)
from slotfit.model.time import NEVER
from slotfit.model.time.axis import tick_size
from slotfit.model.time.intervals import spread
from slotfit.model.time.parsing.decimals import scaled_floats
from slotfit.model.wording import plain_value

MOST = 2**60
TOO_FINE = (
    "weights, costs and distances have too many digits between them to add up exactly;"
    " round the weights, the costs or the targets"
)


@dataclass(frozen=True)
class CostFunction:
    """The cost of each job's start and machine.

    For a start t in a span that costs c, job j pays
    factor[j] * c + slope[j] * |t - target[j]| / resolution,
    plus move[j] if t is not target[j], or switch[j] on any machine but home[j], whichever is more.
    """

    factor: Ints
    slope: Ints
    move: Ints
    target: Ints
    """The start that each job would like, or NEVER if it has none."""
    resolution: int = 1
    unit: Fraction = Fraction(1)
    """What a cost of 1 here comes to in the user's numbers."""
    home: Ints | None = None
    """Each job's old machine, or a negative number if that is unknown or gone."""
    switch: Ints | None = None
    per_person: Ints | None = None
    """The factor by which each job pays the cost of each of its chosen people."""

    def has_shared_homes(self, model: Model) -> bool:
        """Return whether two jobs want to stay on the same one of identical machines at once."""
        if self.home is None or self.switch is None:
            return False
        if machine_availability(model) is not None or model.calendar.levels[1].max() <= 1:
            return False
        claims = (self.home >= 0) & (self.switch > 0)
        home, start = self.home[claims], self.target[claims]
        order = np.lexsort((home, start))
        return bool(((np.diff(home[order]) == 0) & (np.diff(start[order]) == 0)).any())

    def switching(self, jobs: Ints, machine: Ints | None) -> Ints | int:
        """Return what jobs pay for their machines. With None, each gets its home if it has one."""
        if self.home is None or self.switch is None:
            return 0
        home = self.home[jobs]
        return np.asarray(self.switch[jobs] * (home < 0 if machine is None else home != machine))

    def bases(self, spans: Spans, length: Ints | int) -> Spans:
        """Price the spans, leaving distance aside. A job's old start gets a span of its own."""
        if self.move.any():
            at = self.target[spans.job]
            ends = np.where(at == NEVER, NEVER, at + length)
            stays = (self.move[spans.job] > 0) & (spans.start <= at) & (ends <= spans.end)
            rows, copy = spread(np.zeros_like(at), 1 + stays)
            spans, moves = spans.take(rows), copy == 0
            spans = spans._replace(
                start=np.where(moves, spans.start, at[rows]),
                end=np.where(moves, spans.end, ends[rows]),
            )
            cost = self.move[spans.job] * moves
        else:
            cost = np.zeros_like(spans.job)
        if self.switch is not None:
            cost = np.maximum(cost, self.switching(spans.job, spans.machine))
        if spans.cost is not None:
            cost += self.factor[spans.job] * spans.cost
        return spans._replace(cost=cost)

    def distance(self, jobs: Ints, start: Ints) -> Ints:
        """Return what the jobs pay for the distance of these starts from their targets."""
        slope = self.slope[jobs]
        steps = np.abs(start - np.where(slope > 0, self.target[jobs], start)) // self.resolution
        require_exact(float((slope * steps.astype(float)).max(initial=0)))
        return np.asarray(slope * steps)

    def exact(self, amount: int) -> int | float | Fraction:
        """Convert an amount to the user's numbers: a float only if that prints exactly."""
        return plain_value(amount * self.unit)


def costs_of(model: Model, pricing: CostFunction, plan: Plan) -> Ints:
    """Return the cost of each job that is placed."""
    jobs = plan.jobs
    start, on = plan.start[jobs], plan.machines
    at = np.where(plan.is_placed, plan.start, 0)
    spans = available_windows(model, priced=True, points=start)
    spans = pricing.bases(spans, model.length_of(spans.job))
    job = spans.job
    inside = (spans.start <= at[job]) & (at[job] + model.length_of(job) <= spans.end)
    inside &= spans.machine is None or spans.machine == on[job]
    least = np.full(len(model), MOST)
    assert spans.cost is not None
    np.minimum.at(least, job[inside], spans.cost[inside])
    paid = np.maximum(least[jobs], pricing.switching(jobs, on[jobs]))
    if pricing.per_person is not None and model.chosen and plan.chosen is not None:
        end = start + model.length_of(jobs)
        paid += pricing.per_person[jobs] * model.chosen.job_costs(plan.chosen[jobs], start, end)
    return np.asarray(paid + pricing.distance(jobs, start))


def require_exact(largest: float | Fraction) -> None:
    if largest >= MOST:
        raise InputError(TOO_FINE)


def of_preferences(model: Model) -> CostFunction:
    """Price a job at its weight times (its window's cost + its distance from its target)."""
    weight, per_weight = whole_weights(model)
    target = np.full(len(model), NEVER) if model.target is None else model.target
    size = resolution(model, target)
    windows = model.windows
    step = Fraction(0) if model.target is None else size * tick_size(model.axis)
    per_cost = 1 if windows is None else windows.per_cost
    dearest = 0 if windows is None or windows.cost is None else int(windows.cost.max(initial=0))
    chosen = model.chosen if model.chosen and len(model.chosen.costs[0]) else None
    scale = math.lcm(per_cost, step.denominator, chosen.per_cost if chosen else 1)
    people = Fraction(chosen.width * int(chosen.costs[3].max()), chosen.per_cost) if chosen else 0
    most = Fraction(dearest + 1, per_cost) + step + people
    require_exact(max(int(weight.max(initial=0)), 1) * scale * most)
    slope = np.where(target == NEVER, 0, weight * int(step * scale))
    unit = Fraction(1, scale * per_weight)
    pricing = CostFunction(
        weight * (scale // per_cost), slope, np.zeros_like(slope), target, size, unit
    )
    return replace(pricing, per_person=weight * (scale // chosen.per_cost)) if chosen else pricing


def of_changes(model: Model, old: Plan, move: Any, switch: Any) -> CostFunction:
    """Charge `move` if a job leaves its old start, or else `switch` if it leaves its old machine.

    Each charge is one number, or one a job.
    """
    nothing, was_placed = np.zeros_like(old.start), old.start != NEVER
    pricing = CostFunction(nothing, nothing, was_placed * move + nothing, old.start)
    if old.machine is None or (old.machine == UNKNOWN).all():
        return pricing
    there = model.machines_at(np.where(was_placed, old.start, model.calendar.origin))
    home = np.where(old.machine < there, old.machine, UNKNOWN)
    return replace(pricing, home=home, switch=(old.machine != UNKNOWN) * switch + nothing)


def of_nearness(model: Model, new: Plan, old: Plan, machines_differ: bool) -> CostFunction:
    """Charge the jobs that have moved for the distance from their old starts.

    If machines differ, it matters most that jobs which kept their start keep their machine, and
    least that moved jobs do.
    """
    kept, nothing = new.start == old.start, np.zeros_like(old.start)
    moved = ~kept & (old.start != NEVER)
    pricing = CostFunction(nothing, moved * 1, nothing, old.start, resolution(model, old.start))
    if not machines_differ or old.machine is None:
        return pricing
    pricing = replace(pricing, slope=moved * (len(kept) + 1), home=old.machine)
    total = pricing.distance(np.arange(len(kept)), new.start).sum(dtype=float)
    dearest = int(min(total + len(kept) + 1, 2**58 / len(kept)))
    return replace(pricing, switch=np.where(kept, dearest, 1) * (old.machine >= 0))


def whole_weights(model: Model) -> tuple[Ints, int]:
    if model.weight is None:
        return np.ones(len(model), np.int64), 1
    if model.weight.dtype.kind == "i":
        return model.weight, 1
    scaled = scaled_floats(model.weight)
    if scaled is None:
        raise InputError(TOO_FINE)
    return scaled
