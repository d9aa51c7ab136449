"""Plan again after a move or a change: pins hold where they can, and the fewest jobs change."""

from dataclasses import replace

import numpy as np

from slotfit.changes.editable import EditableSchedule
from slotfit.kernels import Mask
from slotfit.model.evidence import RawConflict
from slotfit.model.model import Model
from slotfit.model.old_plan import OldPlan
from slotfit.model.plan import OPEN, UNKNOWN, Plan
from slotfit.model.reductions.domains import domains, machine_availability
from slotfit.model.results.replanned import Replanned
from slotfit.model.results.rota import Rota, as_rota
from slotfit.model.results.schedule import Result, report_of
from slotfit.questions.common.replanning import Count, replanned
from slotfit.solvers.time_budget import TimeBudget
from slotfit.verify.schedule import plan_violations


def nearest(
    part: EditableSchedule, old: OldPlan, budget: TimeBudget, count: Count, first: Mask | None
) -> EditableSchedule | None:
    """Return the schedule of one group that differs least from `old`, or None if there is none.

    A pinned job keeps its place in `old`, or loses its pin if that leaves no schedule. `count` and
    `first` are as for `replanned`. Counting "people" ignores times, so then all are held like pins.
    """
    is_rota = count == "people"
    held = _can_stay(part.model, old.plan, part.pinned | is_rota)
    while True:
        model = with_pins(as_rota(part.model) if is_rota else part.model, old.plan, held)
        found = replanned(model, old.plan, budget, count, first)
        if not isinstance(found, RawConflict):
            break
        blamed = found.jobs[held[found.jobs]]
        if not len(blamed):
            return None
        held[blamed[part.pinned[blamed].argmin()]] = False  # The user's own pins give way last.
        budget = TimeBudget(budget.limit)
    best = found.best
    if first is not None and best.bound is not None:  # Such a bound is on weights, not on moves.
        best = best._replace(bound=0)
    if is_rota:
        result: Result = Rota(model, best, found.method)
    else:
        result = Replanned(model, best, old, found.method, count == "any")
    caveat = report_of(result).caveat
    return replace(part, plan=best.plan.copy(), pinned=part.pinned & held, caveat=caveat)


def nearest_in_groups(
    base: EditableSchedule, old: OldPlan, budget: TimeBudget, count: Count, *, all_on_time: bool
) -> EditableSchedule | None:
    """Return the `nearest` schedule of every group together, or None if a group has none.

    Unless `all_on_time`, the jobs that `base` drops stay out, and none gets later than it is there.
    """
    whole = base if all_on_time else replace(base, pinned=base.pinned & base.plan.is_placed)
    for rows, part in base.parts():
        if not all_on_time:
            kept, part = part.movable()
            rows = rows[kept]
        if len(rows):
            own = old.among(rows, with_removed=False)
            found = nearest(part, own, TimeBudget(budget.limit), count, None)
            if found is None:
                return None
            whole = whole.merged(rows, found)
    return whole


def with_pins(model: Model, plan: Plan, held: Mask) -> Model:
    """Cut each held job's windows to its place in the plan. Of like machines, any will do."""
    if not held.any():
        return model
    windows = model.window_list()
    is_held, at = held[windows.job], np.where(held, plan.start, 0)[windows.job]
    start = np.where(is_held, np.maximum(windows.start, at), windows.start)
    end = np.where(is_held, np.minimum(windows.end, at + model.length_of(windows.job)), windows.end)
    windows = windows._replace(start=start, end=end)
    is_left = ~is_held | (start < end)
    if machine_availability(model) is not None:
        home = np.where(is_held, plan.machines[windows.job], UNKNOWN)
        allowed = np.full_like(home, -1) if windows.machine is None else windows.machine
        is_left &= (home == UNKNOWN) | ((home >= 0) & ((allowed < 0) | (allowed == home)))
        windows = windows._replace(machine=np.where(home >= 0, home, allowed))
    return model.with_windows(windows.take(is_left))


def _can_stay(model: Model, old: Plan, wanted: Mask) -> Mask:
    """Return those of the wanted jobs that could keep their old places if they were alone."""
    wanted = wanted & old.is_placed
    if not wanted.any():
        return wanted
    return wanted & np.isin(np.arange(len(model)), domains(with_pins(model, old, wanted)).job)


def favouring(model: Model, old: Plan) -> Model:
    """Weight the jobs so that, of equal ones, one that cannot keep its old place is dropped."""
    weight = np.ones(len(model), np.int64) if model.weight is None else model.weight
    if weight.dtype.kind != "i" or int(weight.max(initial=0)) * len(model) ** 2 > 2**48:
        return model
    return replace(model, weight=weight * (len(model) + 1) + _can_stay(model, old, old.is_placed))


def restored(blank: EditableSchedule, old: Plan) -> EditableSchedule | None:
    """Return `blank` with the old plan, if that keeps every rule. Jobs may be dropped or late."""
    if getattr(old.chosen, "shape", None) != getattr(blank.plan.chosen, "shape", None):
        return None
    found = replace(blank, plan=old)
    for _, group in found.parts():
        part = group.movable()[1]
        model, chosen = as_rota(part.model) if part.is_rota else part.model, part.plan.chosen
        if model.chosen and chosen is not None:
            columns = np.bincount(model.chosen.job, model.chosen.size, len(model))
            is_place = np.arange(model.chosen.width) < columns[:, None]
            if (chosen[~is_place] != OPEN).any() or (chosen < OPEN).any():
                return None
        if len(model) and any(plan_violations(model, part.plan)):
            return None
    return found
