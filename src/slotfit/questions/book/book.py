"""The public `Book`: it keeps the ids, takes a lock, and makes each change atomic."""

from collections.abc import Sequence
from itertools import accumulate
from operator import attrgetter
from threading import RLock
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError, VerificationError
from slotfit.model.evidence import RawConflict
from slotfit.model.model import Model
from slotfit.model.plan import UNKNOWN, Plan
from slotfit.model.problem import Problem, model_of, problem_of
from slotfit.model.results.schedule import Conflict, Schedule
from slotfit.model.wording import counted, listed, printable, quoted
from slotfit.questions.book import answers
from slotfit.questions.book.answers import Offers
from slotfit.questions.book.assignment import Move, SlotMatching
from slotfit.questions.book.jobs import BookJobs, Job, bookable, model_with
from slotfit.questions.book.requests import Requests
from slotfit.questions.common.old_plans import as_old_plan
from slotfit.questions.offers import between
from slotfit.solvers import choose
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget
from slotfit.verify import verify

BLOCK = 4096


class Book:
    """A schedule of jobs of one slot, which come and go. Threads may share it.

    It starts from `problem`, which may be empty, and from `schedule` (a result, a table or a path)
    if one is out already. Jobs without ids go by their row, from 0. Starting costs a few solves;
    after that a call costs by the jobs that it touches.

    Examples
    --------
    >>> book = Book(Problem(deadline=[2], ids=["A"]))
    >>> book.add("B", deadline=1)
    <Booking: B starts at 0; moved: A>
    >>> book.fits(deadline=2)
    False
    """

    def __init__(self, problem: Problem, schedule: Any = None) -> None:
        self._first = model = bookable(model_of(problem))
        self._jobs = BookJobs(
            model, _solved(model) if schedule is None else _checked(model, schedule)
        )
        self._requests, self._assignment = Requests(model), SlotMatching(model, self._jobs)
        self._serials = len(model)
        self._removed: dict[int, int] = {}  # A bit for each removed serial, in blocks of BLOCK.
        self._change: tuple[Job, Sequence[Move]] | None = None
        self._lock = RLock()

    def add(
        self, id: Any, *, release: Any = None, deadline: Any = None, windows: Any = None
    ) -> answers.Booking | answers.Conflict:
        """Place one more job, and move as few others as can be. The times are as in `Problem`.

        If it does not fit, nothing changes, and the `Conflict` has the `ids` in the way.
        """
        given, spans = self._requests.read(release, deadline, windows)
        if id is None:
            raise InputError("the id is missing; give a label")
        with self._lock:
            self._finish()
            if self._jobs.find(id):
                raise InputError(f"{quoted(id)} is in the book already; give every job its own id")
            new = Job(id, self._serials, spans, windows=given)
            reached, moves = self._assignment.search(new)
            if not moves:
                jobs = [*sorted(reached, key=attrgetter("serial")), new]
                return answers.Conflict(self._first, jobs, self._rows(jobs))
            self._change = new, moves
            self._finish()
            return answers.Booking(self._first, new, tuple(job.id for job, _ in moves[-2::-1]))

    def fits(self, *, release: Any = None, deadline: Any = None, windows: Any = None) -> bool:
        """Return whether `add` would take such a job. Nothing changes."""
        spans = self._requests.read(release, deadline, windows)[1]
        with self._lock:
            self._finish()
            return bool(self._assignment.search(Job(None, -1, spans)).moves)

    def remove(self, id: Any) -> None:
        """Take a job out. No other job moves."""
        with self._lock:
            self._finish()
            job = self._jobs.find(id)
            if job is None:
                raise InputError(f"{quoted(id)} is not in the book; give the id of a job that is")
            self._change = job, ()
            self._finish()

    def offers(self, start: Any = None, end: Any = None) -> Offers:
        """Answer as `slotfit.offers` does. Given both times, only the jobs near them are read."""
        with self._lock:
            self._finish()
            is_given = start is not None and end is not None
            model = model_with(self._first, []) if is_given else self._snapshot()[0]
            model, asked = between(model, start, end)
            finer = model.calendar.length // self._first.calendar.length
            since, until = asked.tolist()
            opens, closes = self._assignment.offers(-(-since // finer), until // finer)
        return answers.Offers(model, asked, (opens * finer, closes * finer), answers.METHOD)

    @property
    def problem(self) -> Problem:
        """The jobs as they are now, in the order in which they came. O(n)."""
        return problem_of(self._snapshot()[0])

    @property
    def schedule(self) -> Schedule:
        """The current start and machine of every job. O(n)."""
        return Schedule(*self._snapshot(), answers.METHOD)

    def __len__(self) -> int:
        with self._lock:
            self._finish()
            return len(self._jobs)

    def __contains__(self, id: Any) -> bool:
        with self._lock:
            self._finish()
            return self._jobs.find(id) is not None

    def __repr__(self) -> str:
        return f"<Book: {counted(len(self), 'job')}>"

    def _finish(self) -> None:
        """Apply the pending change. If Ctrl-C interrupts it, the next call safely repeats it."""
        if self._change is None:
            return
        job, moves = self._change
        for move in moves:
            self._assignment.assign(*move)
        if moves:
            self._jobs.add(job)
            self._serials = job.serial + 1
        else:
            self._assignment.unassign(job)
            self._jobs.remove(job)
            block, bit = divmod(job.serial, BLOCK)
            self._removed[block] = self._removed.get(block, 0) | 1 << bit
        self._change = None

    def _rows(self, jobs: Sequence[Job]) -> Ints:
        """Return each job's row in `problem`: its serial, less the removed jobs before it."""
        blocks = [self._removed.get(block, 0) for block in range(self._serials // BLOCK + 1)]
        before = [0, *accumulate(map(int.bit_count, blocks))]
        places = (divmod(job.serial, BLOCK) for job in jobs)
        gone = [before[k] + (blocks[k] & (1 << bit) - 1).bit_count() for k, bit in places]
        return np.array([job.serial for job in jobs], np.int64) - np.array(gone, np.int64)

    def _snapshot(self) -> tuple[Model, Plan]:
        with self._lock:
            self._finish()
            return self._jobs.snapshot()


def _solved(model: Model) -> Plan:
    found = choose.for_schedule(model, TimeBudget(DEFAULT_LIMIT)).decide()
    if isinstance(found, RawConflict):
        raise InputError(f"a book starts from jobs that all fit, but {Conflict(model, found)}")
    return found


def _checked(model: Model, schedule: Any) -> Plan:
    old, cure = as_old_plan(model, schedule), "mend it with `replan`, or leave it out"
    if old.removed or (old.per_unit > 1 and model.refined(old.per_unit) is not model):
        what = f"jobs that the problem lacks: {listed(old.removed, printable)}"
        raise InputError(f"`schedule` has {what if old.removed else 'starts off the grid'}; {cure}")
    machine = np.where(old.plan.machines == UNKNOWN, 0, old.plan.machines)
    placed = Plan(old.plan.start, machine)
    try:
        verify(problem_of(model), Schedule(model, placed, answers.METHOD, whole=False))
    except VerificationError as error:
        raise InputError(f"`schedule` is not one of this problem: {error}; {cure}") from None
    return placed
