"""The results of a book's calls. Each is built only from the jobs that the call touched."""

from collections.abc import Sequence
from typing import Any, ClassVar, Literal

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.evidence import RawConflict, alone
from slotfit.model.model import Model
from slotfit.model.results import room_to_move
from slotfit.model.results import schedule as results
from slotfit.model.time.intervals import union
from slotfit.model.wording import listed, printable
from slotfit.questions.book.jobs import Job, model_with

METHOD = "matching"


class Booking:
    """Where `Book.add` has put a job. Adding another job later may move it."""

    feasible: ClassVar[Literal[True]] = True
    id: Any
    machine: int
    """The job's machine, counted from 0."""
    moved: tuple[Any, ...]
    """The ids of the fewest jobs whose start or machine had to change."""

    def __init__(self, model: Model, job: Job, moved: tuple[Any, ...]) -> None:
        self._axis, self._length = model.axis, model.calendar.length
        self._names = model.machine_names
        self.id, self._start, self.machine, self.moved = job.id, job.start, job.machine, moved

    @property
    def start(self) -> Any:
        return self._axis.value(self._start)

    @property
    def end(self) -> Any:
        return self._axis.value(self._start + self._length)

    def __str__(self) -> str:
        text = f"{printable(self.id)} starts at {self._axis.say(self._start)}"
        text += f" on {printable(self._names[self.machine])}" if self._names else ""
        return f"{text}; moved: {listed(self.moved, printable)}" if self.moved else text

    def __repr__(self) -> str:
        return f"<Booking: {self}>"


class Conflict(results.Conflict):
    """Why a job does not fit. `jobs` are rows of the book's problem, and the new job is last."""

    ids: tuple[Any, ...]
    """The ids of the conflict's `jobs`."""

    def __init__(self, first: Model, jobs: Sequence[Job], rows: Ints) -> None:
        model, held, raw = model_with(first, jobs), jobs[:-1], None
        if held:
            start = np.array([job.start for job in held], np.int64)
            opens, closes = stretches = union(start, start + model.calendar.length)
            raw = RawConflict(int(opens[0]), int(closes[-1]), len(held), np.arange(len(jobs)))
            machines = sorted({job.machine for job in held}) if model.machines_differ else ()
            raw = raw._replace(stretches=stretches, machines=tuple(machines))
        super().__init__(model, (raw or alone(model, 0))._replace(method=METHOD))
        self.jobs, self.ids = rows, tuple(job.id for job in jobs)


class Offers(room_to_move.Offers):
    """The times that a book can offer. Only the times are kept, so `schedule` has no jobs."""
