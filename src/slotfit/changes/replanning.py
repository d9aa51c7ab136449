"""Plan again after the jobs have changed: pins hold where they can, and the fewest jobs change."""

from dataclasses import replace
from typing import Literal

import numpy as np

from slotfit.changes.editable import EditableSchedule, chosen_of
from slotfit.kernels import Mask
from slotfit.model.model import Model
from slotfit.model.old_plan import OldPlan
from slotfit.model.plan import UNKNOWN
from slotfit.model.problem import problem_of
from slotfit.model.reductions.domains import domains, machine_availability
from slotfit.model.results.report import Part
from slotfit.model.results.rota import as_rota
from slotfit.model.results.schedule import Conflict, report_of
from slotfit.model.time import NEVER
from slotfit.model.time.parsing.columns import as_times
from slotfit.questions.replan import replan
from slotfit.questions.rota import rota
from slotfit.solvers.time_budget import TimeBudget
from slotfit.verify.schedule import schedule_violations
from slotfit.writing.frames import Rows

Count = Literal["moves", "any"]


def replanned(
    base: EditableSchedule, old: OldPlan, budget: TimeBudget, count: Count, *, all_on_time: bool
) -> EditableSchedule | None:
    """None if there is no plan. The jobs pinned in `base` stay where `old` has them, if they can.

    Unless `all_on_time`, the jobs that `base` drops stay out, and none gets later than it is there.
    """
    whole = base.among(np.arange(len(base.model)), base.model)
    whole.pinned[(base.start == NEVER) & (not all_on_time)] = False
    for rows, part in base.parts():
        if not all_on_time:
            kept, part = part.movable()
            rows = rows[kept]
        if not len(rows):
            continue
        if not (found := _nearest(part, old.among(rows, with_removed=False), budget, count)):
            return None
        whole.start[rows], whole.machine[rows] = found.start, found.machine
        whole.pinned[rows] = found.pinned
        if whole.chosen is not None and found.chosen is not None:
            whole.chosen[rows] = found.chosen
        whole = replace(whole, caveat=whole.caveat or found.caveat)
    return replace(whole, groups=base.groups)


def restored(blank: EditableSchedule, old: OldPlan) -> EditableSchedule | None:
    """The old plan as it is, if it keeps every rule. Jobs may be dropped or late."""
    if blank.chosen is not None and getattr(old.plan.chosen, "shape", None) != blank.chosen.shape:
        return None
    found = replace(blank, start=old.plan.start, machine=old.plan.machines, chosen=old.plan.chosen)
    return found if is_valid(found) else None


def is_valid(editable: EditableSchedule) -> bool:
    """Apart from jobs that are dropped or late."""
    for _, part in (each.movable() for _, each in editable.parts()):
        model = as_rota(part.model) if part.is_rota else part.model
        if (rule := model.chosen) and part.chosen is not None:
            is_place = np.arange(rule.width) < np.bincount(rule.job, rule.size, len(model))[:, None]
            if (part.chosen[~is_place] != -1).any() or (part.chosen < -1).any():
                return False
        jobs, starts = np.arange(len(model)), as_times(model.axis.values(part.start), "start")
        faults = schedule_violations(model, jobs, starts, None, part.machine, None, part.chosen)
        if len(jobs) and any(faults):
            return False
    return True


def favouring(model: Model, old: OldPlan) -> Model:
    """With weights by which, of equal jobs, one is dropped whose old place does not hold."""
    holds = _can_stay(model, old, old.plan.start != NEVER)
    weight = np.ones(len(model), np.int64) if model.weight is None else model.weight
    if weight.dtype.kind != "i" or int(weight.max(initial=0)) * len(model) ** 2 > 2**48:
        return model
    return replace(model, weight=weight * (len(model) + 1) + holds)


def _nearest(
    part: EditableSchedule, old: OldPlan, budget: TimeBudget, count: Count
) -> EditableSchedule | None:
    """`rota` keeps only the old people, so in a rota all old times are held like pins."""
    model = part.model
    held = _can_stay(model, old, (part.pinned | part.is_rota) & (old.plan.start != NEVER))
    while True:
        problem, limit = problem_of(_holding(model, old, held)), budget.limit
        if part.is_rota:
            answer = rota(problem, old, time_limit=limit)
        else:
            answer = replan(problem, old, count=count, time_limit=limit)  # type: ignore[assignment]
        if not isinstance(answer, Conflict):
            break
        if not len(blamed := answer.jobs[held[answer.jobs]]):
            return None
        held[blamed[part.pinned[blamed].argmin()]] = False
    rows = Rows(model, [Part(report := report_of(answer))])
    part = replace(part, start=rows["start"], machine=rows["machine"], caveat=report.caveat)
    return replace(part, pinned=part.pinned & held, chosen=chosen_of(model, rows))


def _can_stay(model: Model, old: OldPlan, wanted: Mask) -> Mask:
    """Those of the wanted jobs that could keep their old places if they were alone."""
    if not wanted.any():
        return wanted
    return wanted & np.isin(np.arange(len(model)), domains(_holding(model, old, wanted)).job)


def _holding(model: Model, old: OldPlan, held: Mask) -> Model:
    """The windows of the held jobs are cut to their old places. Of like machines, any will do."""
    if not held.any():
        return model
    windows = model.window_list()
    is_held, at = held[windows.job], np.where(held, old.plan.start, 0)[windows.job]
    start = np.where(is_held, np.maximum(windows.start, at), windows.start)
    end = np.where(is_held, np.minimum(windows.end, at + model.length_of(windows.job)), windows.end)
    windows, is_left = windows._replace(start=start, end=end), ~is_held | (start < end)
    if machine_availability(model) is not None:
        home = np.where(is_held, old.plan.machines[windows.job], UNKNOWN)
        allowed = np.full_like(home, -1) if windows.machine is None else windows.machine
        is_left &= (home == UNKNOWN) | ((home >= 0) & ((allowed < 0) | (allowed == home)))
        windows = windows._replace(machine=np.where(home >= 0, home, allowed))
    return model.with_windows(windows.take(is_left))
