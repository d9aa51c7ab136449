"""Hand a subproblem to CP-SAT, within the time budget. It is loaded only from here.

The runs of a round share the cores, but their results are read in a fixed order, so the answer does
not depend on which is fastest. If none finishes, all restart from the best plan with more effort.
"""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, wait
from contextlib import closing, suppress
from threading import Thread

from slotfit.kernels.sorting.cores import cores
from slotfit.solvers.search.limits import require_small_model
from slotfit.solvers.search.subproblem import Candidate, Found, Subproblem
from slotfit.solvers.search.variables import Variables
from slotfit.solvers.search.workers import Run, Worker, rounds
from slotfit.solvers.time_budget import TimeBudget

LOOK = 0.05  # Seconds between two looks at the clock.
GRACE = 0.5  # Seconds to wait for runs that have been told to stop.


def any_plan(sub: Subproblem, hint: Candidate, budget: TimeBudget) -> Candidate | None:
    """None if there is none."""
    team = _Team(sub, budget)
    for workers, effort in rounds(sub, optimising=False):
        budget.require_time()
        with closing(team.runs(workers, effort, hint)) as runs:
            for run in runs:
                if (plan := run.plan) or run.finds_none:
                    return plan
    raise AssertionError


def best_plan(
    sub: Subproblem,
    found: Found,
    budget: TimeBudget,
    tell: Callable[[Found], None],
    most_effort: float,
) -> None:
    """Make each part of the score least in turn, and `tell` of every step forward."""
    team, units = _Team(sub, budget), [each.unit(sub) for each in sub.objectives]
    loses_nothing = not found.bound[0]

    def hear(run: Run) -> Found:
        plan = min(found.plan, run.plan or found.plan, key=sub.score)
        bound = (*found.bound[:k], max(found.bound[k], run.bound * units[k]), *found.bound[k + 1 :])
        tell(better := Found(plan, bound))
        return better

    def is_settled() -> bool:
        return found.bound[k] >= sub.score(found.plan)[k]

    for k in range(len(sub.objectives)):
        for workers, effort in rounds(sub, optimising=True):
            if is_settled():
                break
            if effort > most_effort or not budget.goes_on():
                return
            goal = tuple(
                -(-value // unit) for value, unit in zip(found.bound[: k + 1], units, strict=False)
            )
            with closing(team.runs(workers, effort, found.plan, goal, hear)) as runs:
                for run in runs:
                    found = hear(run)
                    if is_settled():
                        break
        if k == 0 and found.bound[0] and loses_nothing:  # The other bounds were for all the jobs.
            tell(found := found._replace(bound=(found.bound[0], *[0] * len(found.bound[1:]))))


class _Team:
    def __init__(self, sub: Subproblem, budget: TimeBudget) -> None:
        require_small_model(sub)
        self._subproblem, self._budget = sub, budget
        self._forms: dict[type[Variables], Variables] = {}
        self._futures: list[Future[None]] = []

    def runs(
        self,
        workers: list[Worker],
        effort: float,
        hint: Candidate,
        goal: tuple[int, ...] = (),
        watch: Callable[[Run], object] = lambda _: None,
    ) -> Generator[Run, None, None]:
        """Each run when it is over, or the time is. They run in threads, so Ctrl-C works."""
        while wait(self._futures, LOOK).not_done:  # The models are about to change.
            self._budget.require_time()
        for way in dict.fromkeys(worker.way for worker in workers):
            if way not in self._forms:
                self._forms[way] = way(self._subproblem, self._budget)
            self._forms[way].prepare(hint, goal)
        runs = [Run(self._forms[w.way], w, effort, goal[-1] if goal else 0) for w in workers]
        self._futures = futures = [Future[None]() for _ in runs]
        waiting = deque(zip(runs, futures, strict=True))
        try:
            for _ in range(min(cores(), len(runs))):
                Thread(target=_work, args=[waiting], daemon=True).start()
            for run, future in zip(runs, futures, strict=True):
                while self._budget.goes_on() and not wait([future], LOOK).done:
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


def _work(waiting: deque[tuple[Run, Future[None]]]) -> None:
    with suppress(IndexError):
        while True:
            run, future = waiting.popleft()
            if future.set_running_or_notify_cancel():
                try:
                    run.solve()
                except Exception as error:
                    future.set_exception(error)
                else:
                    future.set_result(None)
