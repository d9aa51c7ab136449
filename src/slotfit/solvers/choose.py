"""Which method a problem needs: the fastest that is exact for it."""

from functools import partial

from slotfit.kernels import Ints
from slotfit.model import Model
from slotfit.rules.newcomer import with_every_slot
from slotfit.rules.plain import plain
from slotfit.rules.tariff import Tariff
from slotfit.rules.unit_jobs import UnitJobs, unit_jobs
from slotfit.solvers.clock import Clock
from slotfit.solvers.edf import Edf
from slotfit.solvers.edf_parts.grid import on_grid
from slotfit.solvers.matching import Matching
from slotfit.solvers.method import FullMethod, Method, Searching
from slotfit.timeline import NEVER


def for_schedule(model: Model, clock: Clock) -> Method:
    """To tell whether all jobs fit."""
    return _quick(model, clock) or _search(model, clock, None)


def for_most(model: Model, clock: Clock) -> Method:
    if model.has_costs:
        return for_costs(model, clock, model.target)
    simple = plain(model)
    if simple is not None and simple.links is None and on_grid(simple):
        return _edf(model, simple, clock)
    return _beyond_edf(model, clock, unit_jobs(model))


def for_bounds(model: Model, clock: Clock) -> Method:
    simple = plain(model, whole=True)
    if simple is not None and simple.links is None and on_grid(simple, deadlines_too=True):
        return _edf(model, simple, clock)
    return _beyond_edf(model, clock, unit_jobs(model, points=model.release, whole=True))


def for_costs(
    model: Model, clock: Clock, points: Ints | None, *, priced: bool = True
) -> FullMethod:
    """`points` has, for each job, the start that it would like or NEVER."""
    points = points if points is not None and (points != NEVER).any() else None
    return _beyond_edf(model, clock, unit_jobs(model, priced=priced, points=points))


def for_changes(model: Model, clock: Clock, tariff: Tariff) -> FullMethod:
    """A matching does not tell identical machines apart, so two jobs may not claim the same."""
    if tariff.has_shared_homes(model):
        return search(model, clock)
    return for_costs(model, clock, tariff.target, priced=False)


def for_places(model: Model, clock: Clock) -> FullMethod:
    return _beyond_edf(model, clock, with_every_slot(model))


def _quick(model: Model, clock: Clock) -> Method | None:
    simple = plain(model)
    if simple is not None and _edf_decides(simple):
        return _edf(model, simple, clock)
    return Matching(model, unit) if (unit := unit_jobs(model)) else None


def _edf(model: Model, simple: Model, clock: Clock) -> Method:
    return Edf(model, simple, partial(_search, model, clock, None))


def _edf_decides(simple: Model) -> bool:
    calendar = simple.calendar
    if simple.links is None and (calendar.regular or on_grid(simple)):
        return True
    return bool(calendar.levels[1].max() <= 1)


def _beyond_edf(model: Model, clock: Clock, unit: UnitJobs | None) -> FullMethod:
    return Matching(model, unit) if unit else search(model, clock)


def search(model: Model, clock: Clock) -> Searching:
    return _search(model, clock, _quick(model, clock))


def _search(model: Model, clock: Clock, quick: Method | None) -> Searching:
    from slotfit.solvers.search import Search  # The other methods should not wait for it.

    return Search(model, clock, quick)
