"""A schedule as goals see it: who does what, and on which day."""

from fractions import Fraction

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.constraints import NO_ROWS
from slotfit.model.evidence import Solution
from slotfit.model.fields import rows_of
from slotfit.model.goals import Duties, Roster
from slotfit.model.model import Model
from slotfit.model.time import DAY
from slotfit.model.time.periods import period_of


def roster_of(
    model: Model, solution: Solution, cost: Ints, cost_unit: Fraction = Fraction(1)
) -> Roster:
    start, machine, jobs, chosen = solution[:4]
    jobs = np.arange(len(start)) if jobs is None else jobs
    machine = np.zeros_like(start) if machine is None else machine
    chosen = np.empty((len(start), 0), np.int64) if chosen is None else chosen
    row, column = np.nonzero(chosen >= 0)
    rows, owners = [row], [chosen[row, column]]
    if model.people is not None:
        row, pair = rows_of(model.people.job, jobs)
        rows, owners = [*rows, row], [*owners, model.people.person[pair]]
    if model.machine_names:
        rows, owners = [*rows, np.arange(len(start))], [*owners, ~machine]
    row, owner = np.concatenate(rows), np.concatenate(owners)
    order = np.lexsort((start[row], owner))
    row, owner = row[order], owner[order]
    end = start[row] + model.length_of(jobs[row])
    day, rests = period_of(model.axis, start, DAY), model.rests
    rest = np.array([rests.get(each, 0) for each in owner.tolist()], np.int64)
    duties = Duties(owner, start[row], end, day[row], rest)
    open_, open_roles = NO_ROWS, 0
    if model.chosen:
        rule = model.chosen.subset(jobs)
        open_ = rule.places(len(jobs)) - (chosen >= 0).sum(axis=1)
        open_roles = int(rule.open_places(chosen)[rule.role >= 0].sum()) if rule.roles else 0
    return Roster(
        jobs, start, day, machine, chosen, open_, open_roles, cost, cost_unit, duties, model.axis
    )
