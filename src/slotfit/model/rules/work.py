"""Who does what in a plan. Rules and goals measure their amounts on this."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.fields import NO_ROWS, rows_of
from slotfit.model.model import Model
from slotfit.model.plan import OPEN, Plan
from slotfit.model.reductions.cost_function import costs_of, of_preferences


class Duties(NamedTuple):
    """A row for each job of each of some owners, in the order of owner and start."""

    index: Ints  # type: ignore[assignment]
    """The index of the row's owner among the owners that were asked for."""
    job: Ints
    start: Ints
    end: Ints

    @property
    def follows(self) -> Mask:
        """For each row but the first, whether the row before it has the same owner."""
        return np.asarray(self.index[1:] == self.index[:-1])


class Work:
    def __init__(self, model: Model, plan: Plan) -> None:
        self.model, self.plan = model, plan

    @cached_property
    def _by_owner(self) -> tuple[Ints, Ints]:
        model, plan = self.model, self.plan
        named_job, named_person = model.named_people
        jobs, owners = [named_job], [named_person]
        if plan.chosen is not None:
            row, column = np.nonzero(plan.chosen >= 0)
            jobs.append(row)
            owners.append(plan.chosen[row, column])
        if model.machine_names:
            jobs.append(np.arange(len(model)))
            owners.append(~plan.machines)
        job, owner = np.concatenate(jobs), np.concatenate(owners)
        order = np.lexsort((plan.start[job], owner))
        order = order[plan.is_placed[job[order]]]
        return owner[order], job[order]

    def of(self, owners: Ints) -> Duties:
        owner, job = self._by_owner
        index, row = rows_of(owner, owners)
        start = self.plan.start[job[row]]
        return Duties(index, job[row], start, start + self.model.length_of(job[row]))

    @cached_property
    def costs(self) -> Ints:
        """What each placed job costs, in the unit of `of_preferences`."""
        if not self.model.has_costs:
            return np.zeros(len(self.plan.jobs), np.int64)
        return costs_of(self.model, of_preferences(self.model), self.plan)


def totals(index: Ints, values: Ints | int, size: int) -> Ints:
    """Add up the values that have the same index, exactly."""
    total = np.zeros(size, np.int64)
    np.add.at(total, index, values)
    return total


def keeps_the_rules(model: Model, plan: Plan) -> bool:
    work = Work(model, plan)
    return not any(rule.amount(work) for rule in model.rules)


def without_breaches(model: Model, plan: Plan) -> Plan:
    """Take those who break a rule off all the jobs that they were chosen for."""
    while plan.chosen is not None:
        work = Work(model, plan)
        breaking = [rule.owners[rule.amounts(work) > 0] for rule in model.rules]
        is_off = np.isin(plan.chosen, np.concatenate([NO_ROWS, *breaking])) & (plan.chosen >= 0)
        if not is_off.any():
            break
        plan = plan._replace(chosen=np.where(is_off, OPEN, plan.chosen))
    return plan
