"""What a timetable shows, in ticks: the jobs of a plan, or the windows of jobs in conflict."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.model.results.report import Part, Report
from slotfit.model.time import DAY, NEVER
from slotfit.model.time.calendars.calendar import Availability, Calendar
from slotfit.model.time.intervals import common
from slotfit.model.wording import nouns, shortened, visible
from slotfit.writing.frames import OutputTable

LONGEST_NAME = 200
LONGEST_LISTED = 366 * DAY
SECOND_CHOICE = "if need be"


class Entry(NamedTuple):
    """One stretch of time in a timetable: a job, a window, or a place that a job may move to."""

    start: int
    """The start in ticks, or NEVER for a job that is left out."""
    end: int
    lane: int
    job: int
    label: str = ""
    people: tuple[str, ...] = ()
    mark: str = ""
    is_place: bool = False
    """Whether this is a place that the job could move to, which the page shows as a button."""
    chosen: tuple[tuple[str, str], ...] = ()
    """Each chosen person's name and role, which may be empty."""
    is_free: bool = False
    """Whether it is known that no other job would move if the job took this place."""

    @property
    def crew(self) -> list[str]:
        return [f"{name} ({role})" if role else name for name, role in self.chosen]


def text(value: object) -> str:
    return visible(shortened(str(value), LONGEST_NAME))


def alphabetical(name: str) -> str:
    """Return a key that sorts B2 before B10, and Émile beside Emil."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), normalize("NFKD", name).casefold())


def lane_name(model: Model, machine: int) -> str:
    name = text(model.machine_name(machine))
    return name if model.machine_names else f"{nouns.Machine} {name}"


def has_timetable(report: Report) -> bool:
    return ("machine" in report.columns or not report.feasible) and not report.model.untimed


def of_plan(model: Model, parts: Sequence[Part]) -> list[Entry]:
    rows, marks = OutputTable(model, parts), dict[int, str]()
    assert rows.jobs is not None
    for report, whole, _ in parts:
        for mark, jobs in report.marks.items():
            for job in (jobs if whole is None else whole[jobs]).tolist():
                marks.setdefault(job, mark)
    people = (tuple(map(text, names)) for names in rows.people())
    columns = (each.tolist() for each in (rows["start"], rows["end"], rows["machine"], rows.jobs))
    entries = [
        Entry(start, end, lane, job, text(model.label(job)), names, marks.get(job, ""))
        for start, end, lane, job, names in zip(*columns, people, strict=True)
    ]
    if "chosen" not in rows.columns:
        return entries
    for k, names in enumerate(rows["chosen"]):
        roles = {name: role for role, own in rows.by_role(k).items() for name in own}
        chosen = tuple((text(name), text(roles.get(name, ""))) for name in names or ())
        entries[k] = entries[k]._replace(chosen=chosen)
    return entries


def of_windows(model: Model, job: int, until: int) -> Iterator[Entry]:
    """Yield when a job can come, in a lane of its own. `until` stands in for a missing deadline."""
    windows = model.window_list()
    own = windows.take(np.arange(*windows.job.searchsorted([job, job + 1])))
    end = np.where(own.end == NEVER, until, own.end)
    cost = np.zeros_like(end) if own.cost is None else own.cost
    machine = np.full_like(end, -1) if own.machine is None else own.machine
    runs: list[Entry] = []
    for since, till in pairwise(np.union1d(own.start, end).tolist()):
        covering = (own.start <= since) & (till <= end)
        if covering.any():
            mark = SECOND_CHOICE if cost[covering].min() > cost.min() else ""
            entry = Entry(since, till, job, job, _where(model, machine[covering]), mark=mark)
            if own.joined and runs and runs[-1] == entry._replace(start=runs[-1].start, end=since):
                entry = entry._replace(start=runs.pop().start)
            runs.append(entry)
    for run in runs:
        yield from (run._replace(start=a, end=b) for a, b in _while_possible(model, run))


def _where(model: Model, machines: Ints) -> str:
    if machines.min() < 0:
        return "can come"
    return text(", ".join(map(model.machine_name, np.unique(machines).tolist())))


def _while_possible(model: Model, run: Entry) -> Iterator[tuple[int, int]]:
    """Return the parts of a window that lie in opening hours and in the job's people's times."""
    limits: list[Calendar | Availability] = []
    people = model.people
    if model.calendar.hours is not None:
        limits.append(replace(model.calendar, gridded=False))
    if people:
        needed = people.person[people.job == run.job].tolist()
        limits += (people.times[person] for person in needed if person in people.times)
    parts = np.array([run.start]), np.array([run.end])
    if run.end - run.start <= LONGEST_LISTED:
        for limit in limits:
            parts = common(parts, limit.periods(run.start, run.end))
    return zip(parts[0].tolist(), parts[1].tolist(), strict=True)


def closed_bands(model: Model, machine: int, cuts: Ints) -> list[int]:
    """Return the bands between neighbouring `cuts` in which the machine is never there."""
    calendar, low, high = model.calendar, int(cuts[0]), int(cuts[-1])
    limits, is_closed = [], np.zeros(len(cuts) - 1, bool)
    if calendar.capacity is not None:
        changes, level = calendar.levels
        limits.append((changes[level > machine], np.append(changes[1:], NEVER)[level > machine]))
    if high - low <= LONGEST_LISTED:
        if calendar.hours is not None:
            limits.append(replace(calendar, gridded=False).periods(low, high))
        times = model.machine_times.get(machine if model.machines_differ else 0)
        if times:
            limits.append(times.periods(low, high))
    for opens, closes in limits:
        is_closed |= opens.searchsorted(cuts[1:]) <= closes.searchsorted(cuts[:-1], "right")
    return np.flatnonzero(is_closed).tolist()
