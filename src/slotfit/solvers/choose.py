"""Choose the method for a problem: the fastest one that is exact for it."""

from functools import partial
from typing import TYPE_CHECKING

from slotfit.kernels import Ints
from slotfit.model.groups import Groups
from slotfit.model.model import Model
from slotfit.model.reductions.classic import as_classic
from slotfit.model.reductions.cost_function import CostFunction
from slotfit.model.reductions.probe import with_every_slot
from slotfit.model.reductions.unit_jobs import UnitJobs, unit_jobs
from slotfit.model.time import NEVER
from slotfit.solvers.edf.grid import on_grid
from slotfit.solvers.edf.method import Edf
from slotfit.solvers.edf.sessions import Sessions
from slotfit.solvers.edf.side_by_side import ApartError, SideBySide
from slotfit.solvers.matching.method import Matching
from slotfit.solvers.method import Deciding, FullMethod, Improving, Method, Settled
from slotfit.solvers.time_budget import TimeBudget

if TYPE_CHECKING:
    from slotfit.solvers.matching.staffing import Staffing
    from slotfit.solvers.search.method import Search


def for_schedule(model: Model, budget: TimeBudget) -> Deciding:
    """Return a method that tells whether all jobs fit."""
    return _quick(model, budget) or _search(model, budget)


def for_most(model: Model, budget: TimeBudget) -> Method:
    if model.has_costs:
        return for_costs(model, budget, model.target)
    simple = as_classic(model)
    if simple is not None and simple.links is None and on_grid(simple):
        return Edf(model, simple, partial(_search, model, budget))
    return _beyond_edf(model, budget, unit_jobs(model))


def for_bounds(model: Model, budget: TimeBudget) -> Method:
    simple = as_classic(model, whole=True)
    if simple is not None and simple.links is None and on_grid(simple, deadlines_too=True):
        return Edf(model, simple, partial(_search, model, budget))
    return _beyond_edf(model, budget, unit_jobs(model, points=model.release, whole=True))


def for_costs(
    model: Model, budget: TimeBudget, points: Ints | None, *, priced: bool = True
) -> FullMethod:
    """Return a method for costs. `points` has the start that each job would like, or NEVER."""
    points = points if points is not None and (points != NEVER).any() else None
    return _beyond_edf(model, budget, unit_jobs(model, priced=priced, points=points))


def for_changes(model: Model, budget: TimeBudget, pricing: CostFunction) -> FullMethod:
    """Return a method that finds the cheapest changes to an old plan."""
    if pricing.has_shared_homes(model):  # A matching cannot tell identical machines apart.
        return search(model, budget)
    return for_costs(model, budget, pricing.target, priced=False)


def for_places(model: Model, budget: TimeBudget) -> FullMethod:
    return _beyond_edf(model, budget, with_every_slot(model))


def for_groups(groups: Groups, model: Model, group: Ints, *, bounds: bool = False) -> SideBySide:
    """Return a method for all groups at once. Raise ApartError if each needs its own."""
    if bounds and not on_grid(model, deadlines_too=True):
        raise ApartError
    return SideBySide(groups, model, group)


def for_goals(model: Model, budget: TimeBudget, settled: Settled) -> Improving:
    if not (settled.drops or settled.machines):
        sessions = Sessions.of(model)
        if sessions:
            return sessions
        staffing = _staffing(model)
        if staffing and staffing.reaches_goals():
            return staffing
    from slotfit.solvers.search.improving import GoalSearch

    return GoalSearch(model, budget, settled)


def _staffing(model: Model) -> "Staffing | None":
    from slotfit.solvers.matching.staffing import Staffing

    return Staffing.of(model)


def _quick(model: Model, budget: TimeBudget) -> Deciding | None:
    if model.chosen or model.has_caps:
        return _staffing(model)
    simple = as_classic(model)
    if simple is not None and _edf_decides(simple):
        return Edf(model, simple, partial(_search, model, budget))
    unit = unit_jobs(model)
    return Matching(model, unit) if unit else None


def _edf_decides(simple: Model) -> bool:
    calendar = simple.calendar
    if simple.links is None and (calendar.regular or on_grid(simple)):
        return True
    return bool(calendar.levels[1].max() <= 1)


def _beyond_edf(model: Model, budget: TimeBudget, unit: UnitJobs | None) -> FullMethod:
    return Matching(model, unit) if unit else search(model, budget)


def search(model: Model, budget: TimeBudget) -> "Search":
    return _search(model, budget, _quick(model, budget))


def _search(model: Model, budget: TimeBudget, quick: Deciding | None = None) -> "Search":
    from slotfit.solvers.search.method import Search  # Load the search only when it is needed.

    known = model.with_limits_only()
    relaxed = _quick(known, budget) if len(known.rules) < len(model.rules) else None
    return Search(model, budget, quick, relaxed)
