"""The plan that differs least from an old one, for `replan` and for moves by hand."""

from contextlib import suppress

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import TimeLimitError, UnsupportedError
from slotfit.model.evidence import Best, RawConflict, Solution
from slotfit.model.goals import UNKNOWN
from slotfit.model.model import Model
from slotfit.model.reductions.cost_function import of_changes
from slotfit.model.results.schedule import Schedule
from slotfit.model.time import NEVER
from slotfit.solvers import choose
from slotfit.solvers.time_budget import TimeBudget
from slotfit.verify.schedule import check_schedule


def fewest_changes(
    model: Model, old: Solution, budget: TimeBudget, *, any_kind: bool, first: Mask | None = None
) -> tuple[Best | RawConflict, str]:
    """The best schedule, and the name of the method that found it.

    It has the fewest moves in time, and then the fewest changes of machine; with `any_kind`, the
    fewest changes, and then the fewest moves. Only the first number is proved. The jobs marked
    `first` move sooner than others.
    """
    first = np.zeros(len(model), bool) if first is None else first
    move, many = int(first.sum()) + 1 - first, len(model) + 1
    counted = of_changes(model, old, move, int(any_kind))
    has_machines = counted.home is not None
    method = choose.for_changes(model, budget.share(3 / 4) if has_machines else budget, counted)
    if isinstance(best := method.cheapest(counted), RawConflict):
        return best, method.name
    solution = best.solution
    moved, switched = changes(old, solution)
    if has_machines and (moved if any_kind else switched & ~first).any():
        costs = (many + 1, many) if any_kind else (move * many, ~first)
        both = of_changes(model, old, *costs)
        with suppress(TimeLimitError, UnsupportedError):
            solution = choose.for_changes(model, budget, both).cheaper(both, solution)
    solution = method.nearest(solution, old)
    is_cut_short = has_machines and not any_kind and method.name == "search" and not budget.left()
    if is_cut_short and changes(old, solution)[1].any():
        solution = solution._replace(is_best=False, better="fewer jobs might have to change")
    return best._replace(solution=solution), method.name


def changes(old: Solution, new: Solution) -> tuple[Mask, Mask]:
    """The jobs that have another start, and those that only have another machine."""
    stays, machine = old.start == new.start, 0 if new.machine is None else new.machine
    return ~stays & (old.start != NEVER), stays & (old.machine != UNKNOWN) & (
        old.machine != machine
    )


def with_old_people(model: Model, old: Ints | None, solution: Solution) -> Solution | None:
    """The same times and machines with the old plan's people, if that keeps every rule."""
    if (rule := model.chosen) is None or old is None or (old < -1).any():
        return None
    rows = [rule.arranged(job, own[own >= 0].tolist()) for job, own in enumerate(old)]
    solution = solution._replace(chosen=np.array(rows))
    is_broken = any(check_schedule(model.with_goals(), Schedule(model, solution, "")))
    return None if is_broken else solution


def in_old_roles(model: Model, old: Ints | None, solution: Solution) -> Solution:
    """A job that has all its old people has them in their old order, if they still suit."""
    rule, chosen = model.chosen, solution.chosen
    if rule is None or old is None or chosen is None or not rule.roles:
        return solution
    chosen, places = chosen.copy(), rule.places(len(model))
    for job, (before, now) in enumerate(zip(old.tolist(), chosen.tolist(), strict=True)):
        if {*before} - {-1} == {*now} - {-1} and len({*now} - {-1}) == places[job]:
            chosen[job] = rule.arranged(job, [person for person in before if person >= 0])
    return solution._replace(chosen=chosen)
