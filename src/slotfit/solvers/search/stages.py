"""The search's stages: the list rule, the preemptive relaxation, and CP-SAT for what is left."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import UnsupportedError
from slotfit.solvers.search.list_rule import by_deadline, by_worth, listed, polished
from slotfit.solvers.search.local import filled
from slotfit.solvers.search.optimising import FIRST_STEPS, Effort, Optimiser
from slotfit.solvers.search.preemptive import overloads
from slotfit.solvers.search.solutions import solution_of
from slotfit.solvers.search.splitting import independent_parts
from slotfit.solvers.search.subproblem import OUT, Candidate, Found, Relaxed, Score, Subproblem
from slotfit.solvers.time_budget import BEST_SO_FAR, TimeBudget, show_best

NEARBY = 1000
DOUBLINGS = 12
UNLIMITED = Effort()


def any_plan(sub: Subproblem, budget: TimeBudget) -> Candidate | Ints:
    """A plan for all jobs, or some that have none. The plan is cheap if that comes easily."""
    if len(hopeless := np.flatnonzero(np.diff(sub.begins) == 0)):
        return hopeless[:1]
    plan = listed(sub, by_deadline(sub), budget, again=False)
    if OUT in plan.pool:
        budget.require_time()
    parts = [(rows, sub.among(rows)) for rows in independent_parts(sub, plan.pool == OUT)]
    for rows, part in parts:
        for near in _ever_wider(part, plan.pool[rows] == OUT):
            budget.require_time()
            for overload in overloads(part.among(near)):
                return rows[near[overload.jobs]]
    for rows, part in parts:
        budget.require_time()
        if (found := _plan_for_part(part, budget)) is None:
            return rows
        plan.put(rows, found)
    return plan


def _ever_wider(sub: Subproblem, is_left: Mask) -> Iterator[Ints]:
    """Ever larger sets of jobs around the first unplaced one, by deadline, and at last all."""
    order = np.argsort(sub.hull[1], kind="stable")
    middle, reach = int(is_left[order].argmax()), NEARBY
    while reach < len(sub):
        yield np.sort(order[max(middle - reach, 0) : middle + reach])
        reach *= 4
    yield np.arange(len(sub))


def _plan_for_part(sub: Subproblem, budget: TimeBudget) -> Candidate | None:
    starts = sub.starts._replace(cost=sub.starts.cost * 0)
    free = replace(sub, starts=starts, slope=sub.slope * 0, per_person=None)
    if OUT not in (plan := listed(free, by_deadline(free), budget)).pool:
        return plan
    if found := filled(free, plan, FIRST_STEPS * len(sub), budget):
        return found
    budget.require_time()
    from slotfit.solvers.search import cp_sat

    try:
        return cp_sat.any_plan(free, plan, budget)
    except UnsupportedError:  # It is too large for CP-SAT, so the local search gets all the time.
        for doubling in range(1, DOUBLINGS):
            found = filled(free, plan, FIRST_STEPS * len(sub) << doubling, budget)
            if found:
                return found
            budget.require_time()
        raise


def best_plan(
    sub: Subproblem,
    plan: Candidate,
    budget: TimeBudget,
    say: Callable[[Score], str] | None = None,
    effort: Effort = UNLIMITED,
    held: int = 0,
    relaxed: Relaxed | None = None,
    describe: Callable[[Candidate], str] | None = None,
) -> Found:
    """Improve on a plan. `say` words a score, or `describe` a plan, for whoever is watching.

    The first `held` objectives are not improved, and never get worse.
    """
    if not budget.goes_on():
        score = sub.score(plan)
        least = relaxed.score(sub, np.arange(len(sub))) if relaxed else ()
        known = Found(plan, (*score[:held], *[0] * (len(score) - held)), least)
        return known.with_relaxed_bounds(score)
    is_open = np.any([each.improvable(sub, plan) for each in sub.objectives[held:]], axis=0)
    parts = [(rows, sub.among(rows)) for rows in independent_parts(sub, is_open)]
    found = [_without_search(part, plan.take(rows), budget, held) for rows, part in parts]
    rest = np.array(sub.score(plan)) - _total([p.score(plan.take(rows)) for rows, p in parts])
    scores = [part.score(each.plan) for (_, part), each in zip(parts, found, strict=True)]

    for k, (rows, part) in enumerate(parts if relaxed else ()):
        assert relaxed is not None
        found[k] = found[k]._replace(relaxed=relaxed.score(part, rows))
        found[k] = found[k].with_relaxed_bounds(scores[k])

    def total(some: list[Score]) -> Score:
        return tuple((rest + _total(some)).tolist())

    def whole(each_part: list[Found]) -> Candidate:
        merged = plan.take(np.arange(len(sub)))
        for (rows, _), each in zip(parts, each_part, strict=True):
            merged.put(rows, each.plan)
        return merged

    def note(k: int, better: Found) -> None:
        found[k], scores[k] = better, parts[k][1].score(better.plan)
        if describe:
            so_far = whole(found)
            show_best(lambda: solution_of(sub, so_far))
            budget.tell(f"{BEST_SO_FAR}: {describe(so_far) or 'a plan'}")
        if say:
            bound = total([each.bound for each in found])
            budget.tell(f"{BEST_SO_FAR}: {say(total(scores))}; bound: {say(bound)}")

    unproved = [k for k in range(len(parts)) if scores[k] > found[k].bound]
    if unproved:
        note(unproved[0], found[unproved[0]])
    for _ in range(2):  # A part that ran out of time gets a second turn with what is left.
        waiting, unproved = unproved, []
        for done, k in enumerate(waiting if budget.goes_on() else ()):
            optimiser = Optimiser(parts[k][1], found[k], effort, partial(note, k))
            if optimiser.run(budget.share(1 / (len(waiting) - done))):
                unproved.append(k)
    return Found(whole(found), total([each.bound for each in found]))


def _without_search(sub: Subproblem, plan: Candidate, budget: TimeBudget, held: int) -> Found:
    settled = sub.score(plan)[:held]
    loss = settled[0] if held else 0
    if sub.loss is not None and not held and budget.goes_on():
        loss = sub.objectives[0].bound(sub)
        for order in (by_deadline, by_worth):
            plan = min(
                plan, listed(sub, order(sub), budget.share(1 / 4), enough=loss), key=sub.score
            )
    if budget.goes_on() and sub.costs(plan).any() and not sub.model.goals:
        if sub.loss is None:
            plan = min(plan, listed(sub, by_deadline(sub), budget.share(1 / 4)), key=sub.score)
        plan = polished(sub, plan, budget)
    # The other bounds hold only if all the jobs are placed.
    bounds = (loss, *(0 if loss else each.bound(sub) for each in sub.objectives[1:]))
    return Found(plan, (*settled, *bounds[held:]))


def _total(scores: list[Score]) -> Ints:
    return np.asarray(np.array(scores, np.int64).sum(axis=0))
