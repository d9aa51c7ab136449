"""Editable schedules, to and from the form in which brute force writes a plan."""

import numpy as np

import slotfit
from slotfit.changes.editable import editable_of
from slotfit.model.problem import model_of, problem_of
from slotfit.model.results.report import Part
from slotfit.model.results.rota import as_rota
from slotfit.model.results.schedule import Schedule, report_of
from slotfit.model.time import NEVER
from slotfit.solvers.time_budget import TimeBudget

CLOCK = TimeBudget(None)


def draft_from(problem, schedule):
    return editable_of(model_of(problem), None, [Part(report_of(schedule))])


def as_plan(editable):
    pairs = enumerate(
        zip(editable.plan.start.tolist(), editable.plan.machine.tolist(), strict=True)
    )
    return {job: place for job, place in pairs if place[0] != NEVER}


def staffed_plan(staffed, editable):
    """As the oracle writes a plan."""
    model, plan = editable.model, {}
    for job, (tick, machine) in as_plan(editable).items():
        row = iter(() if editable.plan.chosen is None else editable.plan.chosen[job].tolist())
        crews = ([next(row) for _ in range(need[1])] for need in staffed.needs[job])
        names = (tuple(sorted(model.owner_name(k) for k in crew if k >= 0)) for crew in crews)
        start = staffed.case.scale.units_at(model.axis.values(np.array([tick]))[0])
        plan[job] = start, machine, tuple(names)
    return plan


def verified(editable):
    _, part = editable.movable()
    model = (as_rota(part.model) if part.is_rota else part.model).with_goals()
    slotfit.verify(problem_of(model), Schedule(model, part.plan, ""))
    return editable
