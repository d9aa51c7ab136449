"""Narrow jobs that have no plan down to a few of them, and say what they are short of."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import TimeLimitError
from slotfit.model.evidence import RawConflict, alone
from slotfit.model.fields import NO_ROWS
from slotfit.model.links import Links
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.rules.rule import sentences_of
from slotfit.model.time import NEVER
from slotfit.model.time.intervals import union
from slotfit.model.wording import nouns
from slotfit.solvers.bisection import first_and_shortest
from slotfit.solvers.search.building import subproblem_of
from slotfit.solvers.search.first_plan import any_plan
from slotfit.solvers.search.preemptive import overloaded_sets
from slotfit.solvers.search.subproblem import Subproblem
from slotfit.solvers.time_budget import TimeBudget


def explain(model: Model, sub: Subproblem, rows: Ints, budget: TimeBudget) -> RawConflict:
    if len(rows) == 1 and rows[0] in sub.hopeless:
        return alone(model, int(rows[0]))._replace(method="search")
    return _by_counting(model, sub, rows, budget) or _by_search(model, sub, rows, budget)


def without_search(model: Model, budget: TimeBudget) -> RawConflict:
    """Return the conflict that counting shows among jobs that clash, or else all of the jobs."""
    sub, rows = subproblem_of(model), np.arange(len(model))
    if len(sub.hopeless):
        return explain(model, sub, sub.hopeless[:1], budget)
    overload = next(overloaded_sets(sub), None)
    found = _by_counting(model, sub, overload.jobs, budget) if overload else None
    return found or _clash(model, sub, rows, NO_ROWS)._replace(chain=model.links, irreducible=False)


def _by_counting(
    model: Model, sub: Subproblem, rows: Ints, budget: TimeBudget
) -> RawConflict | None:
    # Leave out the quarter that is due last, or released first, while the rest have too much work.
    for key in (sub.hull[1], -sub.hull[0]):
        while len(rows) > 2 and budget.goes_on():
            some = np.sort(rows[np.argsort(key[rows], kind="stable")][: len(rows) * 3 // 4])
            found = next(overloaded_sets(sub.among(some)), None)
            if found is None:
                break
            rows = some[found.jobs]
    while True:  # Count as `verify` will: among these jobs alone.
        own = subproblem_of(model.subset(rows))
        found = next(overloaded_sets(own), None)
        if found is None:
            return None
        if len(found.jobs) == len(rows):
            break
        rows = rows[found.jobs]
    opens, closes = union(*found.stretches)
    closes = np.minimum(closes, own.hull[1].max())
    clash = _clash(model, own, rows, found.resources)
    stretches = opens[opens < closes], closes[opens < closes]
    return clash._replace(stretches=stretches, work=int(found.work.sum()), room=found.room)


def _by_search(model: Model, sub: Subproblem, rows: Ints, budget: TimeBudget) -> RawConflict:
    """Drop jobs while the rest still clash, the most flexible first, in batches that double."""
    is_irreducible = True

    def clash(some: Ints) -> bool:
        nonlocal is_irreducible
        budget.tell(f"no schedule exists; narrowing down {len(rows):,} {nouns.jobs} that clash")
        with suppress(TimeLimitError):
            budget.require_time()
            return not _has_plan(sub.among(np.sort(some)), budget.share(1 / 4))
        is_irreducible = False
        return False

    rows = first_and_shortest(rows, *sub.hull, clash)
    choice = np.bincount(sub.starts.job, sub.starts.last - sub.starts.first + 1.0)
    rows = rows[np.argsort(choice[rows], kind="stable")]
    is_irreducible, needed, size = True, 0, 1
    while needed < len(rows) and budget.goes_on():
        size = min(size, len(rows) - needed)
        if clash(rows[:-size]):
            rows, size = rows[:-size], size * 2
        elif size > 1:
            size //= 2
        else:
            rows, needed = np.roll(rows, 1), needed + 1
    rows = np.sort(rows)
    part = model.subset(rows)
    own = subproblem_of(part)
    chain = part.links and Links(*(rows[side] for side in part.links))
    uses = np.unique(np.column_stack([own.uses.resource, own.uses.job]), axis=0)[:, 0]
    found = _clash(model, own, rows, np.flatnonzero(np.bincount(uses) > 1))
    found = found._replace(chain=chain, irreducible=is_irreducible and needed == len(rows))
    return _with_blame(found, own, budget) if part.chosen or part.rules else found


def _with_blame(found: RawConflict, own: Subproblem, budget: TimeBudget) -> RawConflict:
    """Name the people who could be chosen, and the rules without which the jobs would fit."""
    model, limits = own.model, list[str]()
    candidates = model.chosen.candidates[1] if model.chosen else NO_ROWS
    owners = np.union1d(found.people, candidates).astype(np.int64)
    machines = set(found.machines)
    for name in sorted({rule.name for rule in model.rules}):
        blamed = [rule for rule in model.rules if rule.name == name]
        looser = model.with_rules(rule for rule in model.rules if rule.name != name)
        with suppress(TimeLimitError):
            if _has_plan(replace(own, model=looser), budget.share(1 / 2)):
                bound = np.intersect1d(np.concatenate([r.owners for r in blamed]), model.owners)
                limits += sentences_of(model, blamed, bound)
                owners = np.union1d(owners, bound[bound >= 0])
                machines.update((~bound[bound < 0]).tolist())
    return found._replace(
        people=tuple(owners.tolist()), machines=tuple(sorted(machines)), limits=tuple(limits)
    )


def _has_plan(sub: Subproblem, budget: TimeBudget) -> bool:
    return isinstance(any_plan(sub, budget), Plan)


def _clash(model: Model, own: Subproblem, rows: Ints, resources: Ints) -> RawConflict:
    """Describe the conflict of these jobs over `resources`. `own` is their own subproblem."""
    pools = len(own.pools)
    release, deadline = own.hull
    machines = [k for pool in resources[resources < pools] for k in own.pools[pool]]
    is_due = model.deadline[rows] != NEVER
    return RawConflict(
        int(release.min()),
        int(deadline[is_due if is_due.any() else slice(None)].max()),
        len(rows) - 1,
        rows,
        method="search",
        machines=tuple(sorted(machines)) if model.machines_differ else (),
        people=tuple((resources[resources >= pools] - pools).tolist()),
    )
