"""Build the model of a `Problem` from its arguments."""

import operator
import warnings
from collections.abc import Iterable, Sized
from dataclasses import replace
from functools import partial
from itertools import repeat
from types import SimpleNamespace
from typing import Any

import numpy as np

from slotfit.kernels import Ints, wide
from slotfit.kernels.sorting.cores import on_cores
from slotfit.model.arguments import CheckedIds, resources, windows
from slotfit.model.arguments.jobs import (
    checked_ids,
    checked_links,
    checked_weight,
    require_one_a_job,
)
from slotfit.model.arguments.limits import with_limits, with_preferences
from slotfit.model.arguments.people import checked_people
from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.time import BEGINNING, NEVER
from slotfit.model.time.axis import ClockAxis
from slotfit.model.time.calendars.calendar import Calendar
from slotfit.model.time.calendars.hours import Hours
from slotfit.model.time.parsing.columns import as_job_times, as_times, as_whole_numbers
from slotfit.model.time.parsing.sizes import as_sizes
from slotfit.model.time.parsing.times import Times
from slotfit.model.time.placing import Placed, checked_hours, place, wall_span
from slotfit.model.time.public_holidays import checked_country, regional_warning, require_holidays
from slotfit.model.wording import nouns

MOST_JOBS = 2**31 - 1
UNIT_JOBS = Calendar(length=1, machines=1)


def build(arguments: dict[str, Any]) -> Model:
    """Check the arguments of `Problem.__init__`, which come by name with `self` among them."""
    # With only releases and deadlines, skip the set-up, which would dominate a small problem.
    if sum(map(operator.is_not, arguments.values(), repeat(None))) == 3:
        release = as_whole_numbers(arguments["release"])
        deadline = as_whole_numbers(arguments["deadline"])
        if release is not None and deadline is not None and len(release) == len(deadline):
            return Model(release, deadline, UNIT_JOBS)
    given = SimpleNamespace(**arguments)
    rows, others = None, {}
    if given.windows is None:
        starts, ends = _releases_and_deadlines(given)
        jobs = len(ends.ticks)
    else:
        rows = windows.checked_windows(given.windows, _number_of_jobs(given))
        starts, ends, jobs = rows.start, rows.end, rows.jobs
    if jobs > MOST_JOBS:
        raise InputError(f"{jobs:,} jobs are more than the limit of {MOST_JOBS:,}")
    if rows is not None and (given.release is not None or given.deadline is not None):
        since = _each(given.release, "release", jobs)
        others["cut"] = since, _each(given.deadline, "deadline", jobs)
        if starts.kind is None and since.kind:  # No window has a start of its own.
            starts = since.take(rows.job)
    if given.target is not None:
        others["target"] = _each(given.target, "target", jobs), _each(None, "target", jobs)
    presence = None if given.available is None else resources.checked_presence(given.available)
    if presence:
        others["available"] = presence.start, presence.end
    unlimited = isinstance(given.machines, str) and given.machines == "unlimited"
    if unlimited:
        given.machines = max(jobs, 1)
    names = _machine_names(given.machines, rows)
    placed = _placed(given, starts, ends, others, names, rows, jobs)
    model = Model(placed.release, placed.deadline, placed.calendar, axis=placed.axis)
    model.lengths, model.machine_names, model.unlimited = placed.lengths, names, unlimited
    model.gap = placed.gap
    if rows is not None:
        model = _with_windows(model, rows, placed)
    if given.ids is not None:
        model.ids = checked_ids(given.ids, jobs)
    if given.weight is not None:
        model.weight = checked_weight(given.weight, jobs)
    if given.precedence is not None:
        model.links = checked_links(given.precedence, jobs, model.name)
    if given.people is not None:
        model.people, model.chosen = checked_people(given.people, jobs)
    target = placed.others.get("target")
    if target and (target.start != BEGINNING).any():
        model.target = np.where(target.start == BEGINNING, NEVER, target.start)
    if presence:
        country = given.country and checked_country(given.country)
        hours = partial(
            checked_hours,
            model.axis,
            country=country,
            release=model.release,
            deadline=model.deadline,
        )
        resources.add_presence(model, presence, placed.others["available"], hours)
        model = resources.with_costs(model, presence, placed.others["available"])
    if given.limits is not None:
        model = with_limits(model, given.limits)
    if given.prefer is not None:
        model = with_preferences(model, given.prefer)
    # Ids that are already checked come from the reader, which reports the warning in its own way.
    if given.country and not isinstance(given.ids, CheckedIds):
        for warning in country_warnings(model):
            warnings.warn(warning, stacklevel=3)
    return model


def holiday_country(model: Model) -> str | None:
    """Return the country whose public holidays some of the model's hours name, if any do."""
    for hours in (model.calendar.hours, *(each.hours for each in model.availabilities)):
        if isinstance(hours, Hours) and "PH" in hours.rules:
            return hours.country
    return None


def require_listed_years(model: Model, start: Ints, end: Ints) -> None:
    """Refuse stretches of a plan that reach a year whose public holidays are needed but unknown."""
    country = holiday_country(model)
    if country and len(start) and isinstance(model.axis, ClockAxis):
        require_holidays(country, *wall_span(model.axis, start, end))


def country_warnings(model: Model) -> list[str]:
    """Say which holidays a model that was given a `country` would still book."""
    country = holiday_country(model)
    if country is None:
        return ['`country` closes no day by itself; for that, end `hours` in "; PH off"']
    if not len(model) or not isinstance(model.axis, ClockAxis):
        return []
    warning = regional_warning(country, *wall_span(model.axis, model.release, model.deadline))
    return [warning] if warning else []


def _releases_and_deadlines(given: SimpleNamespace) -> tuple[Times, Times]:
    if given.deadline is None:
        raise InputError("give `deadline`, with one value a job, or `windows`")
    release = given.release
    deadlines, releases = on_cores(
        lambda name: as_job_times(getattr(given, name), name, one_allowed=name == "release"),
        ("deadline", "release"),
        release.size if type(release) is np.ndarray else 0,
    )
    if len(releases.ticks) != len(deadlines.ticks) and not _is_single(release):
        require_one_a_job("release", len(releases.ticks), len(deadlines.ticks))
    return releases, deadlines


def _is_single(value: object) -> bool:
    is_column = isinstance(value, Times | Iterable) and not isinstance(value, str)
    return not is_column or getattr(value, "ndim", 1) == 0


def _number_of_jobs(given: SimpleNamespace) -> int | None:
    for name in ("ids", "deadline", "release", "weight", "people", "length", "target"):
        values = getattr(given, name)
        if isinstance(values, Sized) and not _is_single(values):
            return len(values)
    return None


def _each(values: object, name: str, jobs: int) -> Times:
    """Return one time for each job, given either that many times or a single one for all."""
    times = as_times(values, name, one_allowed=True)
    if len(times.ticks) == 1 and (_is_single(values) or isinstance(values, Times)):
        return times.take(np.zeros(jobs, np.int64))
    require_one_a_job(name, len(times.ticks), jobs)
    return times


def _machine_names(machines: Any, rows: windows.WindowRows | None) -> tuple[str, ...] | None:
    if machines is None:
        return None if rows is None else tuple(windows.machines_in(rows)) or None
    return None if type(machines) is int else resources.checked_machine_names(machines)


def _placed(
    given: SimpleNamespace,
    starts: Times,
    ends: Times,
    others: dict[str, tuple[Times, Times]],
    names: tuple[str, ...] | None,
    rows: windows.WindowRows | None,
    jobs: int,
) -> Placed:
    origin = None if given.origin is None else as_times(given.origin, "origin", one_allowed=True)
    if origin is not None and (len(origin.ticks) != 1 or origin.kind is None):
        raise InputError("`origin` must be a single time")
    capacity = None if given.capacity is None else resources.checked_capacity(given.capacity)
    if names and capacity:
        raise InputError(
            f"`capacity` goes with a number of {nouns.machines}; for named ones, use `available`"
            " or `busy`"
        )
    count = len(names) if names else 1 if given.machines is None else given.machines
    sizes = as_sizes(given.slot, given.length, given.gap)
    if sizes.which is not None:
        require_one_a_job("length", len(sizes.which), jobs)
    return place(
        starts,
        ends,
        origin,
        capacity,
        sizes,
        machines=resources.checked_machines(count, has_capacity=capacity is not None),
        hours=given.hours,
        country=given.country,
        timezone=given.timezone,
        others=others,
        job=None if rows is None else rows.job,
        jobs=jobs,
    )


def _with_windows(model: Model, rows: windows.WindowRows, placed: Placed) -> Model:
    start, cut = wide(placed.release), placed.others.get("cut")
    if cut and rows.start.missing is not None:
        release = cut.start[rows.job]
        start = np.where(rows.start.missing & (release != BEGINNING), release, start)
    listed = windows.window_list(rows, start, wide(placed.deadline), model.machine_names)
    if cut:
        listed = windows.cut(listed, cut.start, cut.end)
    blank = np.empty(rows.jobs, np.int64)
    model = replace(model, stored_release=blank, stored_deadline=blank).with_windows(listed)
    model.machines_differ = listed.machine is not None
    return model
