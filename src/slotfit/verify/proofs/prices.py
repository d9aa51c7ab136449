"""Check that a schedule is the cheapest, by linear programming duality.

The prices on the slots of machines and people are the dual solution. Complementary slackness asks
two things: only full slots have a price, and every job is where its cost plus the prices is least.
If both hold, no schedule costs less.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import MOST, CostFunction, costs_of
from slotfit.model.reductions.unit_jobs import UnitJobs, unit_jobs
from slotfit.model.time import NEVER
from slotfit.model.time.intervals import spread
from slotfit.model.time.parsing.columns import as_times
from slotfit.model.time.parsing.decimals import as_fraction, exact_sum
from slotfit.verify.capacity import has_more_slots
from slotfit.verify.claims import in_ticks, rests_on_search
from slotfit.verify.proofs.slots import Marks, Occupancy, machines

PAIRS_AT_ONCE = 2**21


def cost_violations(
    model: Model, pricing: CostFunction, plan: Plan, claimed: Any, prices: Any
) -> Iterator[str]:
    """Check that the plan costs what is claimed and, given `prices`, that no other costs less."""
    cost = costs_of(model, pricing, plan)
    total = int(exact_sum(cost))
    if as_fraction(claimed) != total * pricing.unit:
        yield f"the schedule costs {pricing.exact(total)}, not {claimed}"
    if prices is None or not total:
        return
    points = pricing.target if (pricing.target != NEVER).any() else None
    unit = unit_jobs(model, priced=bool(pricing.factor.any()), points=points)
    if unit and not pricing.has_shared_homes(model):
        yield from _price_violations(model, unit, pricing, Occupancy(unit, plan), cost, prices)
    else:
        rests_on_search("that no schedule does better")


def _price_violations(
    model: Model,
    unit: UnitJobs,
    pricing: CostFunction,
    occupancy: Occupancy,
    cost: Ints,
    prices: Any,
) -> Iterator[str]:
    """Check that only full slots have prices, and that no job has a cheaper start at them."""
    duals = _Prices(model, unit, pricing, prices)
    slots, full, has_person = occupancy.slots, occupancy.is_full, occupancy.person >= 0
    used = [slots.key[full], occupancy.person[has_person] + duals.people]
    when = [slots.time[full], occupancy.start[has_person]]
    key, time = duals.marks.key, duals.marks.time
    low, high = Marks(np.concatenate(used), np.concatenate(when)).between(key, time, time)
    for k in np.flatnonzero(low == high):
        yield f"a slot at {model.axis.say(int(time[k]))} has a price, but is not used in full"
    paid = cost + duals.at(occupancy.machine, occupancy.person, occupancy.start)
    classes = np.zeros(len(model), np.int64)
    if model.weight is not None:
        classes = np.unique(model.weight, return_inverse=True)[1]
    # A dropped job must have no start that is cheaper than some kept job of its weight.
    dearest = np.zeros(len(model), np.int64)
    np.maximum.at(dearest, classes[occupancy.jobs], paid)
    worth = dearest[classes]
    worth[occupancy.jobs] = paid
    for job in _with_cheaper_starts(unit, pricing, duals, worth):
        yield f"at these prices, {model.name(job)} has a cheaper start, so they prove nothing"


class _Prices:
    """The claimed prices, by key and time. The machines' keys come first, then the people's."""

    def __init__(self, model: Model, unit: UnitJobs, pricing: CostFunction, prices: Any) -> None:
        self.people = 1 + int(machines(unit).max(initial=0))
        keys: dict[Any, int] = {None: 0}
        if unit.spans.machine is not None:
            keys = {model.machine_name(k): k for k in range(self.people)}
        elif model.people is not None:
            keys |= {name: 1 + k for k, name in enumerate(model.people.names)}
        try:
            rows = [(start, keys[name], as_fraction(price)) for start, name, price in prices]
            amounts = [price / pricing.unit for _, _, price in rows]  # type: ignore[operator]
        except (TypeError, ValueError, KeyError):
            form = "`prices` are not rows of a start, a known name and a number"
            raise InputError(form) from None
        if not all(0 <= amount < 2 * MOST and amount.denominator == 1 for amount in amounts):
            raise InputError("a price is negative, or finer than any cost")
        time = in_ticks(model, as_times([row[0] for row in rows], "prices"))
        self.marks = Marks(np.array([row[1] for row in rows], np.int64), time)
        self._amount = np.array([*map(int, amounts), 0], np.int64)[np.append(self.marks.order, -1)]
        if len({*zip(self.marks.key.tolist(), self.marks.time.tolist(), strict=True)}) < len(rows):
            raise InputError("a slot has two prices")

    def of(self, key: Ints, time: Ints) -> Ints:
        low, high = self.marks.between(key, time, time)
        return np.asarray(self._amount[np.where(low < high, low, -1)])

    def at(self, machine: Ints, person: Ints, time: Ints) -> Ints:
        key = np.where(person < 0, -1, person + self.people)
        return self.of(machine, time) + self.of(key, time)


def _with_cheaper_starts(
    unit: UnitJobs, pricing: CostFunction, duals: _Prices, worth: Ints
) -> Ints:
    """Return the jobs that have a start whose cost plus prices is below their dual `worth`."""
    length = unit.calendar.length
    spans = pricing.bases(unit.spans, length)
    assert spans.cost is not None
    spare = worth[spans.job] - spans.cost
    spans, spare = spans.take(spare > 0), spare[spare > 0]
    job, slope = spans.job, pricing.slope[spans.job]
    steps = np.minimum((spare - 1) // np.maximum(slope, 1), MOST // pricing.resolution)
    reach = steps * pricing.resolution
    target = np.where(slope > 0, pricing.target[job], 0)
    first = np.where(slope > 0, np.maximum(spans.start, target - reach), spans.start)
    last = np.where(slope > 0, np.minimum(spans.end - length, target + reach), spans.end - length)
    machine = np.zeros_like(job) if spans.machine is None else spans.machine
    person = np.full_like(job, -1) if unit.person is None else unit.person[job]
    priced, cheaper = np.zeros_like(job), np.zeros(len(job), bool)
    for key, is_own in ((machine, False), (np.where(person < 0, -1, person + duals.people), True)):
        low, high = duals.marks.between(key, first, last)
        batch = np.cumsum(high - low) // PAIRS_AT_ONCE
        for rows in np.split(np.arange(len(job)), np.flatnonzero(np.diff(batch)) + 1):
            row, mark = spread(low[rows], high[rows])
            row, time = rows[row], duals.marks.time[mark]
            price = duals.at(machine[row], person[row], time)
            cheaper[row[pricing.distance(job[row], time) + price < spare[row]]] = True
            if is_own:  # A slot with both prices counts once.
                low_twin, high_twin = duals.marks.between(machine[row], time, time)
                row = row[low_twin == high_twin]
            priced += np.bincount(row, minlength=len(job))
    cheaper |= has_more_slots(unit.calendar, first, last + length, priced)
    return np.unique(job[cheaper])
