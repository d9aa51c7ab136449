"""Run CP-SAT on a subproblem, within the time budget. Importing this file loads OR-Tools.

The runs of a round share the cores, but their results are read in a fixed order, so the answer does
not depend on which is fastest. If none finishes, all restart from the best plan with more effort.
"""

import atexit
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, wait
from contextlib import closing, suppress

from slotfit.kernels.sorting.cores import cores
from slotfit.model.plan import Plan
from slotfit.solvers.search.limits import require_small_model
from slotfit.solvers.search.subproblem import Incumbent, Subproblem
from slotfit.solvers.search.variables import Variables
from slotfit.solvers.search.workers import SolverRun, Worker, rounds
from slotfit.solvers.time_budget import TimeBudget

__all__ = ["Team", "rounds"]
LOOK = 0.05  # The seconds between two looks at the clock.
GRACE = 0.5  # The seconds to wait for runs that have been told to stop.
INTERRUPTED = 130  # The exit code that a shell gives for Ctrl-C.
_exiting = threading.Event()


class Team:
    """The runs of CP-SAT on one subproblem. Each form of its model is built only once."""

    def __init__(self, sub: Subproblem) -> None:
        require_small_model(sub)
        self._subproblem = sub
        self._forms: dict[type[Variables], Variables] = {}
        self._futures: list[Future[None]] = []

    def improve(
        self,
        found: Incumbent,
        level: int,
        workers: list[Worker],
        effort: float,
        budget: TimeBudget,
        tell: Callable[[Incumbent], None],
    ) -> None:
        """Run a round on one objective, and `tell` of each better plan or bound.

        The objectives before `level` keep their values.
        """
        sub = self._subproblem
        units = [each.unit(sub) for each in sub.objectives]
        values = (*sub.score(found.plan)[:level], found.bound[level])
        goal = tuple(-(-value // unit) for value, unit in zip(values, units, strict=False))

        def note(run: SolverRun) -> None:
            nonlocal found
            bound = list(found.bound)
            bound[level] = max(bound[level], run.bound * units[level])
            plan = min(found.plan, run.plan or found.plan, key=sub.score)
            found = found._replace(plan=plan, bound=tuple(bound))
            tell(found)

        with closing(self.runs(workers, effort, budget, found.plan, goal, note)) as runs:
            for run in runs:
                note(run)
                if found.bound[level] >= sub.score(found.plan)[level]:
                    return

    def runs(
        self,
        workers: list[Worker],
        effort: float,
        budget: TimeBudget,
        hint: Plan,
        goal: tuple[int, ...] = (),
        watch: Callable[[SolverRun], object] = lambda _: None,
    ) -> Generator[SolverRun, None, None]:
        """Yield each run once it is over, or the time is. They use threads, so Ctrl-C works."""
        while wait(self._futures, LOOK).not_done:  # Earlier runs still read the models.
            budget.require_time()
        for way in dict.fromkeys(worker.way for worker in workers):
            if way not in self._forms:
                self._forms[way] = way(self._subproblem, budget)
            self._forms[way].budget = budget  # The share of an earlier goal may be over.
            self._forms[way].prepare(hint, goal)
        runs = [SolverRun(self._forms[w.way], w, effort, goal[-1] if goal else 0) for w in workers]
        self._futures = futures = [Future[None]() for _ in runs]
        waiting = deque(zip(runs, futures, strict=True))
        try:
            for _ in range(min(cores(), len(runs))):
                _Runner(waiting).start()
            for run, future in zip(runs, futures, strict=True):
                while budget.goes_on() and not wait([future], LOOK).done:
                    watch(run)
                    if not goal and any(each.finds_none for each in runs):
                        break
                if future.done():
                    future.result()
                yield run
        finally:
            self._futures = [future for future in futures if not future.cancel()]
            # CP-SAT misses a request to stop that comes before its start, so repeat it.
            for _ in range(round(GRACE / LOOK)):
                for run in runs:
                    run.solver.stop_search()
                wait(self._futures, LOOK)


class _Runner(threading.Thread):
    """A thread that solves waiting runs, one after the other, until none is left."""

    def __init__(self, waiting: deque[tuple[SolverRun, Future[None]]]) -> None:
        super().__init__(daemon=True)
        self._waiting, self._caller = waiting, threading.current_thread()
        self.current: SolverRun | None = None

    def run(self) -> None:
        with suppress(IndexError):
            # A daemon thread goes on searching while Python exits, and must get no further run.
            while not (_exiting.is_set() and self._caller.daemon):
                self.current, future = self._waiting.popleft()
                if future.set_running_or_notify_cancel():
                    try:
                        self.current.solve()
                    except Exception as error:
                        future.set_exception(error)
                    else:
                        future.set_result(None)


@atexit.register
def _end_runs() -> None:
    """Stop the runs that are left, and wait for them. Ctrl-C ends the process instead.

    On a large model, CP-SAT may take longer than GRACE to stop. If it then returns to an
    interpreter that is shutting down, the process aborts.
    """
    _exiting.set()
    try:
        for thread in threading.enumerate():
            while isinstance(thread, _Runner) and thread.is_alive():
                if thread.current is not None:
                    thread.current.solver.stop_search()
                thread.join(LOOK)
    except KeyboardInterrupt:
        with suppress(AttributeError, OSError, ValueError):  # stdout may be absent or closed.
            sys.stdout.flush()
        os._exit(INTERRUPTED)
