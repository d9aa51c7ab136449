"""The plan that differs least from an old one. It serves `replan`, `rota` and all edits by hand."""

from contextlib import suppress
from typing import Literal

import numpy as np

from slotfit.kernels import Mask
from slotfit.model.errors import TimeLimitError, UnsupportedError
from slotfit.model.evidence import Best, Outcome, RawConflict
from slotfit.model.fields import NO_ROWS
from slotfit.model.goals.aim import Aim
from slotfit.model.goals.changes import Changes
from slotfit.model.goals.open_places import OpenPlaces
from slotfit.model.model import Model
from slotfit.model.plan import OPEN, Plan
from slotfit.model.reductions.cost_function import of_changes
from slotfit.model.results.replanned import statuses
from slotfit.model.rules.work import Work
from slotfit.questions.common.goals import Improved, outcome_of, own_share, with_goals
from slotfit.solvers import choose
from slotfit.solvers.method import Settled
from slotfit.solvers.time_budget import TimeBudget
from slotfit.verify.schedule import plan_violations

Count = Literal["moves", "any", "people"]
SPREAD = OpenPlaces(NO_ROWS, "roles"), OpenPlaces(NO_ROWS, "squares")


def replanned(
    model: Model, old: Plan, budget: TimeBudget, count: Count, first: Mask | None = None
) -> Improved | RawConflict:
    """Return the plan with the fewest changes of the kind that `count` names, and then of others.

    "moves" counts other starts, and "any" other machines and people too. "people" is for a rota,
    whose places are filled first. The jobs marked `first` move sooner than others.
    """
    if count == "people":
        found = most_filled(model, budget, *SPREAD, Changes.of_plan(old, "people"))
    else:
        found = _fewest_moves(model, old, own_share(model, budget), count == "any", first)
        if isinstance(found, Improved) and (model.goals or old.chosen is not None):
            found = _with_people_and_goals(model, old, found, budget, count == "any")
    if isinstance(found, RawConflict):
        return found
    return found._replace(best=found.best._replace(plan=_in_old_roles(model, old, found.best.plan)))


def most_filled(model: Model, budget: TimeBudget, *goals: Aim) -> Improved | RawConflict:
    """Return the plan with the fewest open places, then by these goals, then by the model's."""
    method = choose.for_schedule(model.without_chosen(), budget)
    first = method.decide()
    if isinstance(first, RawConflict):
        return first
    if model.chosen:
        first = first._replace(chosen=np.full((len(model), model.chosen.width), OPEN))
    own = OpenPlaces(NO_ROWS), *goals
    best, name, gaps = with_goals(model, Best(first), method.name, budget, own, Settled(asked=1))
    if gaps[0]:
        best = best._replace(bound=own[0].amount(Work(model, best.plan)) - gaps[0])
    return Improved(best, name)


def _fewest_moves(
    model: Model, old: Plan, budget: TimeBudget, any_kind: bool, first: Mask | None
) -> Improved | RawConflict:
    """Choose starts and machines, with no regard to old people. Only the first count is proved."""
    first = np.zeros(len(model), bool) if first is None else first
    move, many = int(first.sum()) + 1 - first, len(model) + 1
    counted, changes = of_changes(model, old, move, int(any_kind)), Changes.of_plan(old, "any")
    has_machines = counted.home is not None
    method = choose.for_changes(model, budget.share(3 / 4) if has_machines else budget, counted)
    best = method.cheapest(counted)
    if isinstance(best, RawConflict):
        return best
    plan = best.plan
    moved, switched, _ = changes.kinds(plan)
    if has_machines and (moved if any_kind else switched & ~first).any():
        costs = (many + 1, many) if any_kind else (move * many, ~first)
        both = of_changes(model, old, *costs)
        with suppress(TimeLimitError, UnsupportedError):
            plan = choose.for_changes(model, budget, both).cheaper(both, plan)
    best = best._replace(plan=method.nearest(plan, old))
    is_cut_short = has_machines and not any_kind and method.name == "search" and not budget.left()
    if is_cut_short and changes.kinds(best.plan)[1].any():
        best = best._replace(outcome=Outcome(is_best=False, better=changes.better))
    return Improved(best, method.name)


def _with_people_and_goals(
    model: Model, old: Plan, found: Improved, budget: TimeBudget, any_kind: bool
) -> Improved:
    best = found.best._replace(plan=_with_old_people(model, old, found.best.plan))
    if not statuses(old, best.plan).any():  # Then any other plan would change something.
        return found._replace(best=best._replace(outcome=outcome_of(model, best.plan)))
    counts: list[Count] = ["any", "moves"] if any_kind else ["moves", "any"]
    if old.chosen is not None:
        counts.append("people")
    own = tuple(Changes.of_plan(old, count) for count in counts)
    settled = Settled(goals=2 if old.chosen is None else int(not any_kind), asked=1)
    best, method, gaps = with_goals(model, best, found.method, budget, own, settled)
    if old.chosen is None and not found.best.outcome.is_best:
        best = best._replace(outcome=best.outcome._replace(is_best=False, better=own[1].better))
    if any_kind and old.chosen is not None:
        best = best._replace(bound=own[0].amount(Work(model, best.plan)) - gaps[0])
    return Improved(best, method)


def _with_old_people(model: Model, old: Plan, plan: Plan) -> Plan:
    """Give the plan the old one's people, if that keeps every rule."""
    needs = model.chosen
    if needs is None or old.chosen is None or (old.chosen < OPEN).any():
        return plan
    rows = [needs.arranged(job, own[own >= 0].tolist()) for job, own in enumerate(old.chosen)]
    same = plan._replace(chosen=np.array(rows))
    return plan if any(plan_violations(model, same)) else same


def _in_old_roles(model: Model, old: Plan, plan: Plan) -> Plan:
    """Put the people of each job that has all its old ones in their old order, if they suit."""
    needs = model.chosen
    if needs is None or old.chosen is None or plan.chosen is None or not needs.roles:
        return plan
    chosen, places = plan.chosen.copy(), needs.places(len(model))
    for job, (before, now) in enumerate(zip(old.chosen.tolist(), chosen.tolist(), strict=True)):
        if {*before} - {OPEN} == {*now} - {OPEN} and len({*now} - {OPEN}) == places[job]:
            chosen[job] = needs.arranged(job, [person for person in before if person >= 0])
    return plan._replace(chosen=chosen)
