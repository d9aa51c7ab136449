"""The stretches of time in which each job may run: its windows, joined and cut."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import UnsupportedError
from slotfit.model.model import Model
from slotfit.model.time import BEGINNING, DAY, NEVER, SECOND
from slotfit.model.time.calendars.calendar import Availability, Calendar
from slotfit.model.time.calendars.hours import CYCLE, Hours, after_year
from slotfit.model.time.intervals import joined, overlaps, spread, union
from slotfit.model.wording import nouns

LONGEST_LISTED = 200 * 366 * DAY
MOST_SPANS = 10**8
FEW_MACHINES = 100  # So many machines are listed even for fewer jobs, as an old plan may use any.
ALWAYS = Availability(np.array([BEGINNING]), np.array([NEVER]))


class Spans(NamedTuple):
    """Stretches of time, in the order of the jobs. A job runs wholly inside one of its spans."""

    job: Ints
    start: Ints
    end: Ints
    machine: Ints | None = None
    """Each span's machine, or None if machines do not differ."""
    cost: Ints | None = None
    """Each span's cost. A job pays for the cheapest of its spans that holds it."""

    def take(self, rows: Ints | Mask) -> "Spans":
        machine, cost = (None if each is None else each[rows] for each in (self.machine, self.cost))
        return Spans(self.job[rows], self.start[rows], self.end[rows], machine, cost)

    def parts(self, rows: Ints, start: Ints, end: Ints) -> "Spans":
        """Return the given rows with these starts and ends in place of their own."""
        return self.take(rows)._replace(start=start, end=end)

    def where(self, kept: Mask) -> "Spans":
        return self if kept.all() else self.take(kept)


def machine_availability(model: Model) -> list[Availability] | None:
    """Return when each machine is there, or None if machines are interchangeable."""
    if model.machines_differ:
        return [model.machine_times.get(k, ALWAYS) for k in range(model.calendar.machines)]
    changes, level = model.calendar.levels
    if not model.gap or len(np.unique(level[level > 0])) < 2:
        return None
    # A gap may outlast a change of capacity, and then it matters which machine it is on.
    ends = np.append(changes[1:], NEVER)
    machines = range(min(int(level.max()), max(len(model), FEW_MACHINES)))
    return [Availability(*union(changes[level > k], ends[level > k])) for k in machines]


def settled(model: Model, points: Ints | None = None, *, whole: bool = True) -> int:
    """Return a time after which only opening hours change. Ends of windows count if `whole`."""
    calendar, windows = _for_shortest_job(model), model.window_list()
    times = [windows.start, calendar.levels[0], model.moments]
    if whole:
        times += [windows.end, np.array([calendar.horizon])] if calendar.runs_out else [windows.end]
    if whole and (model.deadline == NEVER).any() and not model.is_classic:
        # A dated period may be the last that is long enough for some job.
        hours = [calendar.hours, *(each.hours for each in model.availabilities)]
        years = (each.last_year for each in hours if isinstance(each, Hours))
        times += [np.array([min(after_year(year), calendar.end)]) for year in years if year]
    times += [] if points is None else [points]
    times += [edge for each in model.availabilities for edge in (each.start, each.end)]
    return max(int(each.max(where=each != NEVER, initial=BEGINNING)) for each in times)


def for_ever(model: Model) -> Ints:
    """Return, for each job without a deadline, a start so late that any later one would do too.

    The other jobs get NEVER.
    """
    calendar, since = _for_shortest_job(model), settled(model)
    if calendar.runs_out:
        return np.full(len(model), NEVER)
    # A deadline at the end of all dates leaves no time after it.
    since = since if since < calendar.end - 366 * DAY else settled(model, whole=False)
    return np.where(model.deadline == NEVER, since, NEVER)


def resolution(model: Model, points: Ints | None = None) -> int:
    """Return a size of which every time of the problem is a multiple."""
    calendar, windows = model.calendar, model.windows
    has_hours = calendar.hours or any(each.hours for each in model.availabilities)
    size = math.gcd(calendar.length, calendar.origin, SECOND if has_hours else 0)
    size = math.gcd(size, *model.durations, *model.moments.tolist())
    times = [model.release, model.deadline] if windows is None else [windows.start, windows.end]
    times += [each for each in (calendar.levels[0], model.lengths, points) if each is not None]
    times += [edge for each in model.availabilities for edge in (each.start, each.end)]
    for each in times:
        if size > 1:
            size = math.gcd(size, int(np.gcd.reduce(each[(each != NEVER) & (each != BEGINNING)])))
    return size


def available_windows(
    model: Model, *, priced: bool = False, points: Ints | None = None, whole: bool = False
) -> Spans:
    """Cut the windows to when machines and people are there, ignoring hours and capacity.

    Where availability repeats for ever, long windows stop as in `domains`.
    """
    spans = _windows(model, priced)
    if any(each.hours for each in model.availabilities):
        spans = _until(spans, _far_enough(model, spans, settled(model, points, whole=whole)))
    return _available(model, spans)


def domains(
    model: Model, *, priced: bool = False, points: Ints | None = None, whole: bool = False
) -> Spans:
    """Return where each job could run alone, as spans from a first start to a last end.

    On a grid, the starts in between are a slot apart. A long window stops where it has had room
    for all the jobs after the last release and the last of `points`; with `whole`, only an
    endless one does.
    """
    spans = _windows(model, priced)
    limit = _far_enough(model, spans, settled(model, points, whole=whole))
    return _fitted(model, _until(spans, limit))


def _for_shortest_job(model: Model) -> Calendar:
    """Return the calendar for the shortest job, which may fit hours that no other job does."""
    if model.lengths is None or model.calendar.hours is None or not len(model):
        return model.calendar
    return replace(model.calendar, length=int(model.lengths.min()))


def _windows(model: Model, priced: bool) -> Spans:
    given, machines = model.windows, machine_availability(model)
    spans = Spans(np.arange(len(model)), model.release, model.deadline)
    if given is not None:
        cost = given.cost if priced else None
        spans = Spans(given.job, given.start, given.end, given.machine, cost)
    calendar = _for_shortest_job(model)
    if calendar.runs_out:
        spans = _until(spans, calendar.horizon)
    spans = spans.where(spans.start < spans.end)
    if machines is not None:
        machine = np.full(len(spans.job), -1) if spans.machine is None else spans.machine
        if (machine < 0).any():
            beyond = np.where(machine < 0, len(machines), machine + 1)
            rows, machine = spread(np.maximum(machine, 0), beyond)
            spans = spans.take(rows)
        spans = spans._replace(machine=machine)
    # A job of one tick cannot lie across two windows.
    if given is None or not given.joined or (model.lengths is None and model.calendar.length == 1):
        return spans
    key = spans.job if spans.machine is None else spans.job * len(machines or ()) + spans.machine
    rows, start, end = joined(key, spans.start, spans.end)
    if len(rows) == len(key):
        return spans
    if spans.cost is None:
        return spans.parts(rows, start, end)
    part = overlaps(key, spans.start, spans.end, (key[rows], start, end))[1]
    return _joined_by_cost(spans, part, spans.cost)


def _joined_by_cost(spans: Spans, part: Ints, cost: Ints) -> Spans:
    """Join the windows up to each cost, since a job pays for the dearest window it needs."""
    distinct, rank = np.unique(cost, return_inverse=True)
    levels, own = np.unique(part * len(distinct) + rank, return_inverse=True)
    beyond = levels.searchsorted((part + 1) * len(distinct))
    _require_few(int((beyond - own).sum()))
    copied, level = spread(own, beyond)
    rows, start, end = joined(level, spans.start[copied], spans.end[copied])
    parts = spans.parts(copied[rows], start, end)
    return parts._replace(cost=distinct[levels[level[rows]] % len(distinct)])


def _until(spans: Spans, limit: int) -> Spans:
    end = np.minimum(spans.end, limit)
    return spans._replace(end=end).where(spans.start < end)


def _far_enough(model: Model, spans: Spans, since: int) -> int:
    """Return a time by which all the jobs would fit after `since`, if they ever do."""
    if not len(spans.job):
        return NEVER
    step, there = model.calendar.length, model.availabilities
    longest = int(np.max(model.length)) + 2 * sum(model.durations) + 2 * step
    work, last = (len(model) + 1) * longest, min(model.calendar.end, NEVER - 1)
    if model.calendar.hours is None and not any(each.hours for each in there):
        return min(since + work, last)
    hours = [model.calendar.hours, *(each.hours for each in there if each.is_endless)]
    is_weekly = not any(isinstance(each, Hours) and each.names_dates for each in hours)
    reach, before = 14 * DAY + longest, np.zeros(len(model), np.int64)
    while True:
        endless = spans.take(spans.end > since + reach)
        endless = endless._replace(start=np.full_like(endless.start, since))
        found = _fitted(model, _until(endless, min(since + reach, last)))
        # Each other job is in the way of only so many starts that are `longest` apart.
        apart = 1 + (found.end - found.start - model.length_of(found.job)) // longest
        room = np.bincount(found.job, apart, len(model))
        is_short = room[endless.job] <= 3 * len(model)
        if is_weekly or reach > CYCLE:  # The hours repeat from here, so stop looking.
            is_short &= (room > before)[endless.job]
        if not is_short.any() or since + reach >= last:
            break
        before = room
        reach *= 4
    # Each job of a chain may have to wait until somebody's hours repeat.
    turns = len(model) if (model.links or model.chosen or model.rules) and there else 1
    return min(since + max(reach, min(reach * turns, CYCLE)), last)


def _available(model: Model, spans: Spans) -> Spans:
    if spans.machine is not None:
        spans = _cut(spans, spans.machine, dict(enumerate(machine_availability(model) or ())))
    elif model.machine_times:  # The machines all have the same times.
        spans = _cut(spans, np.zeros_like(spans.job), {0: model.machine_times[0]})
    people = model.people
    if people is None or not people.times:
        return spans
    listed = np.isin(people.person, list(people.times))
    job, person = people.job[listed], people.person[listed]
    while len(job):  # Each round cuts the spans to the times of one more person of each job.
        is_first = np.append(True, job[1:] != job[:-1])
        needs = np.full(len(model), -1)
        needs[job[is_first]] = person[is_first]
        spans = _cut(spans, needs[spans.job], {-1: ALWAYS, **people.times})
        job, person = job[~is_first], person[~is_first]
    return spans


def _cut(spans: Spans, key: Ints, times: Mapping[int, Availability]) -> Spans:
    if not len(key) or all(each is ALWAYS for each in times.values()):
        return spans
    low, high = int(spans.start.min()), int(spans.end.max())
    if any(each.hours for each in times.values()):
        _require_listable(low, high)
    keys = np.unique(key)
    opens, closes = zip(*(times[k].periods(low, high) for k in keys.tolist()), strict=True)
    owner = np.repeat(keys, list(map(len, opens)))
    periods = owner, np.concatenate(opens), np.concatenate(closes)
    rows, _, start, end = overlaps(key, spans.start, spans.end, periods)
    return spans.parts(rows, start, end)


def _fitted(model: Model, spans: Spans) -> Spans:
    calendar, spans = model.calendar, _available(model, spans)
    if not len(spans.job):
        return spans
    phase = np.full(len(spans.job), calendar.origin)
    if calendar.hours:
        low, high = int(spans.start.min()), int(spans.end.max())
        _require_listable(low, high)
        opens, closes, phases = calendar.stretches(low, high)
        _require_few(int((opens.searchsorted(spans.end) - opens.searchsorted(spans.start)).sum()))
        rows, period, start, end = _inside(spans, opens, closes)
        spans, phase = spans.parts(rows, start, end), phases[period]
    changes, level = calendar.levels
    if not level.all():
        opens, closes = union(changes[level > 0], np.append(changes[1:], NEVER)[level > 0])
        rows, _, start, end = _inside(spans, opens, closes)
        spans, phase = spans.parts(rows, start, end), phase[rows]
    length = model.length_of(spans.job)
    first, last = spans.start, spans.end - length
    if calendar.gridded:
        phase %= calendar.length
        first = first + (phase - first) % calendar.length
        last -= (last - phase) % calendar.length
    return spans._replace(start=first, end=last + length).where(first <= last)


def _inside(spans: Spans, opens: Ints, closes: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    periods = np.zeros_like(opens), opens, closes
    return overlaps(np.zeros_like(spans.job), spans.start, spans.end, periods)


def _require_listable(low: int, high: int) -> None:
    if high - low > LONGEST_LISTED:
        raise UnsupportedError(
            "the windows span more than the limit of 200 years for these opening hours;"
            f" for {nouns.a_job} without a deadline, leave it empty"
        )


def _require_few(spans: int) -> None:
    if spans > MOST_SPANS:
        raise UnsupportedError(
            f"hours and costs cut the windows into more than the limit of {MOST_SPANS:,} pieces;"
            " narrow the windows, or plan one part at a time"
        )
