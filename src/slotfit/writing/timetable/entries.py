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
from slotfit.model.wording import reworded, shortened, visible
from slotfit.writing.frames import Rows

LONGEST_NAME = 200
LONGEST_LISTED = 366 * DAY
SECOND_CHOICE = "if need be"


class Entry(NamedTuple):
    start: int
    """NEVER for a job that is left out."""
    end: int
    lane: int
    job: int
    label: str = ""
    people: tuple[str, ...] = ()
    mark: str = ""
    is_place: bool = False
    """True for a place that the job could move to, which the page shows as a button."""
    chosen: tuple[tuple[str, str], ...] = ()
    """Each chosen person's name and role, which may be empty."""
    displaced: int = -1
    """For a place: how many other jobs would move, or -1 if that is not known."""

    @property
    def crew(self) -> list[str]:
        return [f"{name} ({role})" if role else name for name, role in self.chosen]


def text(value: object) -> str:
    return visible(shortened(str(value), LONGEST_NAME))


def alphabetical(name: str) -> str:
    """B2 comes before B10, and Émile beside Emil."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), normalize("NFKD", name).casefold())


def job_name(model: Model, job: int) -> str:
    return text(model.label(job))


def lane_name(model: Model, machine: int) -> str:
    name = text(model.machine_name(machine))
    return name if model.machine_names else reworded(f"Machine {name}")


def has_timetable(report: Report) -> bool:
    return ("machine" in report.columns or not report.feasible) and not report.model.untimed


def of_plan(model: Model, parts: Sequence[Part]) -> list[Entry]:
    rows, marks = Rows(model, parts), dict[int, str]()
    assert rows.jobs is not None
    for report, whole, _ in parts:
        for mark, jobs in report.marks.items():
            for job in (jobs if whole is None else whole[jobs]).tolist():
                marks.setdefault(job, mark)
    people = (tuple(map(text, names)) for names in rows.people())
    columns = (each.tolist() for each in (rows["start"], rows["end"], rows["machine"], rows.jobs))
    entries = [
        Entry(start, end, lane, job, job_name(model, job), names, marks.get(job, ""))
        for start, end, lane, job, names in zip(*columns, people, strict=True)
    ]
    for k, names in enumerate(rows["chosen"] if "chosen" in rows.columns else ()):
        roles = {name: role for role, own in rows.by_role(k).items() for name in own}
        chosen = tuple((text(name), text(roles.get(name, ""))) for name in names or ())
        entries[k] = entries[k]._replace(chosen=chosen)
    return entries


def of_windows(model: Model, job: int, until: int) -> Iterator[Entry]:
    """When a job can come, in a lane of its own. `until` stands in for a deadline that it lacks."""
    windows = model.window_list()
    own = windows.take(np.arange(*windows.job.searchsorted([job, job + 1])))
    end = np.where(own.end == NEVER, until, own.end)
    cost = np.zeros_like(end) if own.cost is None else own.cost
    machine = np.full_like(end, -1) if own.machine is None else own.machine
    runs: list[Entry] = []
    for since, till in pairwise(np.union1d(own.start, end).tolist()):
        if (covering := (own.start <= since) & (till <= end)).any():
            mark = SECOND_CHOICE * bool(cost[covering].min() > cost.min())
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
    """The parts that lie in opening hours, and at which the job's people are there."""
    limits: list[Calendar | Availability] = []
    if model.calendar.hours is not None:
        limits.append(replace(model.calendar, gridded=False))
    if people := model.people:
        needed = people.person[people.job == run.job].tolist()
        limits += (people.times[person] for person in needed if person in people.times)
    parts = np.array([run.start]), np.array([run.end])
    for limit in limits if run.end - run.start <= LONGEST_LISTED else ():
        parts = common(parts, limit.periods(run.start, run.end))
    return zip(parts[0].tolist(), parts[1].tolist(), strict=True)
