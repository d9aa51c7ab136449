"""What a picture shows, in ticks: the same few layers for every report."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.results.report import Report, with_gaps
from slotfit.model.time import NEVER
from slotfit.model.wording import nouns, printable, spoken

MOST_BARS, MOST_ASKED_BARS = 100, 800
NEIGHBOURS = 15


@dataclass
class Scene:
    """The layers of one panel. Apart from `rows`, each array has a value for every job."""

    model: Model
    title: str
    rows: Ints
    """The jobs to show."""
    start: Ints
    """Where each job's solid bar starts; NEVER if it has none."""
    end: Ints
    marked: Mask
    machine: Ints | None = None
    mark: str = ""
    """What the marked jobs are, such as "dropped" or "late"."""
    stretches: tuple[Ints, Ints] | None = None
    shade: str = ""
    """The legend's label for `stretches`."""
    asked: str | None = None
    """The view that the user asked for, if any."""
    chosen: NDArray[Any] | None = None

    @property
    def stretch(self) -> tuple[int, int] | None:
        if self.stretches is None or not len(self.stretches[0]):
            return None
        return int(self.stretches[0][0]), int(self.stretches[1][-1])

    @property
    def as_bars(self) -> bool:
        if self.asked == "windows" and len(self.rows) > MOST_ASKED_BARS:
            raise InputError(
                f"a picture of windows holds {MOST_ASKED_BARS} {nouns.jobs}, not"
                f" {len(self.rows):,}; choose another `view`"
            )
        return self.asked == "windows" if self.asked else len(self.rows) <= MOST_BARS

    def open_periods(self, low: int, high: int) -> tuple[Ints, Ints]:
        return replace(self.model.calendar, gridded=False).periods(low, high)

    def view(self) -> tuple[int, int]:
        """Return the time to show. Far ends of windows are cut off, so that the jobs stay large."""
        model, length = self.model, self.model.calendar.length
        release, deadline = model.release[self.rows], model.deadline[self.rows]
        placed = self.rows[self.start[self.rows] != NEVER]
        if self.stretch:
            core = [*self.stretch]
        elif len(placed):
            ends = self.end[placed]
            core = [int(self.start[placed].min()), int(self.start[placed].max()) + length]
            core.append(int(ends.max(where=ends != NEVER, initial=core[1])))
        else:
            core = [self.model.calendar.origin] if not len(release) else [int(release.min())]
        if self.marked.any() and not self.stretch:
            core += [int(model.release[self.marked].min()), int(model.release[self.marked].max())]
        low, high = min(core), max(*core, min(core) + length)
        reach = max((high - low) // (1 if self.stretch else 8), 3 * length)
        first = max(int(release.min(initial=low)), low - reach)
        last = min(int(deadline.max(initial=high)), high + reach, NEVER - 1)
        return first, last


def scene_of(report: Report, group: str = "", view: str | None = None) -> Scene:
    model, nowhere = report.model, np.full(len(report.model), NEVER)
    title = "; ".join(filter(None, [report.title(), spoken(report.caveat)]))
    title = f"{printable(group)}: {title}" if group else title
    mark = next((mark for mark, rows in report.marks.items() if len(rows)), "")
    every = np.arange(len(model))
    marked = np.isin(every, report.marks.get(mark, []))
    scene = Scene(model, title, every, nowhere, nowhere, marked, mark=mark, asked=view)
    scene.stretches = report.stretches
    scene.shade = "can be offered" if report.feasible else "overloaded"
    if report.rows is None:
        return scene
    drawn = {k: c for k, c in report.columns.items() if c.kind in ("time", "machine", "names")}
    ticks = {name: each.values for name, each in with_gaps(drawn, report.rows, len(model)).items()}
    if "start" in ticks:
        scene.start, scene.end, scene.chosen = ticks["start"], ticks["end"], ticks.get("chosen")
        scene.machine = np.zeros_like(every) if model.unlimited else ticks["machine"]
    elif "earliest" in ticks:
        scene.start = ticks["earliest"]
        scene.end = np.where(ticks["latest"] == NEVER, NEVER, ticks["latest"] + model.length)
    else:
        scene.rows = _with_neighbours(scene, report.rows)
    return scene


def _with_neighbours(scene: Scene, jobs: Ints) -> Ints:
    model = scene.model
    low, high = scene.view()
    near = np.setdiff1d(np.flatnonzero((model.release < high) & (model.deadline > low)), jobs)
    if len(jobs) <= MOST_BARS:
        distance = np.abs(model.release[near].astype(float) - sum(scene.stretch or ()) / 2)
        near = near[np.argsort(distance)[: min(NEIGHBOURS, MOST_BARS - len(jobs))]]
    return np.union1d(jobs, near)
