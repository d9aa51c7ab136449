"""How many machines would be enough?"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, cast

import numpy as np

from slotfit.model.errors import InputError, TimeLimitError
from slotfit.model.evidence import Best, RawConflict, Solution
from slotfit.model.model import Model
from slotfit.model.problem import Problem, model_of
from slotfit.model.results.report import Report, clash_facts, placed
from slotfit.model.results.schedule import Conflict, Schedule
from slotfit.model.results.sentences import joining
from slotfit.model.wording import counted, printable
from slotfit.questions.common.goals import own_share, with_goals
from slotfit.questions.common.question import Optimum, Question, sentence
from slotfit.solvers import choose
from slotfit.solvers.bisection import least_true
from slotfit.solvers.edf.grid import recounted
from slotfit.solvers.method import Settled
from slotfit.solvers.time_budget import BEST_SO_FAR, DEFAULT_LIMIT, TimeBudget, TimeLimit
from slotfit.verify.claims import rests_on_search
from slotfit.verify.proofs.conflicts import conflict_violations
from slotfit.verify.schedule import check_schedule


class FewestMachines(Optimum):
    """The answer of `fewest_machines`."""

    machines: int
    used: tuple[str, ...] | None
    """Their names, if machines have any."""
    conflict: Conflict | None
    """What happens with one machine fewer. None if `machines` is 0, or if machines differ."""

    def __init__(self, model: Model, best: Best, used: Sequence[int], method: str) -> None:
        self._model, self._solution, self.method = model, best.solution, method
        self._clash = next(iter(best.clashes), None)
        self.schedule, self.machines = Schedule(model, best.solution, method), len(used)
        self.used = tuple(map(model.machine_name, used)) if model.machine_names else None
        self.conflict = None if self._clash is None else Conflict(model, self._clash)
        self._settle(best.bound is None)
        self.bound = self.machines if self._is_proved else best.bound

    def __str__(self) -> str:
        text = f"{counted(self.machines, 'machine')} {'is' if self.machines == 1 else 'are'} enough"
        text += f": {joining(self.used, 'and', printable)}" if self.used else ""
        why = f"with {self.machines - 1:,}, {self.conflict}"
        has_reason = self.machines > 1 and self._clash is not None
        return sentence(text, why * has_reason, self._remarks())

    def _report(self) -> Report:
        model, machines = self._model, counted(self.machines, "machine")

        def facts() -> dict[str, Any]:
            used = {} if self.used is None else {"used": list(self.used)}
            return {"machines": self.machines, **used, "conflict": clash_facts(model, self._clash)}

        report = Report(
            model if _picks(model) else model.with_machines(self.machines),
            self.__str__,
            lambda: f"{counted(len(model), 'job')} on time with {machines}",
            facts,
            self.schedule.jobs,
            placed(model, self._solution),
        )
        return self._with_proof(report)

    def _claims(self, model: Model) -> Iterator[str]:
        machines = int(self.machines)
        if machines < 0 or machines != self.machines:
            raise InputError(f"`machines` {self.machines} is not a count")
        if model.machine_names and machines > len(model.machine_names):
            yield f"the problem has only {counted(len(model.machine_names), 'named machine')}"
        if _picks(model):
            names = model.machine_names or ()
            used = [k for k, name in enumerate(names) if name in (self.used or ())]
            if len(used) != machines:
                yield f"`used` does not name {counted(machines, 'machine')}"
            yield from check_schedule(model.with_distinct_machines().with_only(used), self.schedule)
            if machines > 1 and self._is_proved:
                rests_on_search("that no fewer machines are enough")
            return
        yield from check_schedule(model.with_machines(machines), self.schedule)
        if machines and self.conflict is not None:
            yield from conflict_violations(model.with_machines(machines - 1), [self.conflict])
        elif machines and self._is_proved:
            yield "no conflict shows that fewer machines are too few"


def fewest_machines(
    problem: Problem, *, time_limit: TimeLimit = DEFAULT_LIMIT
) -> FewestMachines | Conflict:
    """Find the least `machines` with which every job is on time. Capacity rows keep their counts.

    The answer is a `Conflict` if no number is enough, or if machines have names and all of them
    are too few. O(log m) calls of `solve`. Of named machines that differ it finds the smallest set,
    which takes a search.

    Examples
    --------
    >>> fewest_machines(Problem(deadline=[2, 2, 2, 2, 2])).machines
    3
    """
    model, budget = model_of(problem), TimeBudget(time_limit)
    if isinstance(found := _fewest(model, own_share(model, budget)), RawConflict):
        return Conflict(model, found)
    best, machines, method = found
    picks = _picks(model)
    if model.goals:
        few = model if picks else model.with_machines(machines)
        settled = Settled(machines=picks)
        solution, method, _ = with_goals(few, best.solution, method, budget, (), settled)
        best = best._replace(solution=solution)
    used = _in_use(model, best.solution) if picks else range(machines)
    return FewestMachines(model, best, used, method)


def _in_use(model: Model, solution: Solution) -> list[int]:
    return sorted(set(Schedule(model, solution, "").machine.tolist()))


def _picks(model: Model) -> bool:
    """Whether it matters which machines are used, if only to a goal."""
    return model.machines_differ or len(model.machines_told_apart) > 0


def _fewest(model: Model, budget: TimeBudget) -> tuple[Best, int, str] | RawConflict:
    """The schedule, its number of machines and the method."""
    if model.machines_differ:
        if isinstance(found := choose.search(model, budget).fewest_machines(), RawConflict):
            return found
        return found, len(_in_use(model, found.solution)), "search"
    most = min(len(model), len(model.machine_names)) if model.machine_names else len(model)
    if isinstance(plenty := _with_plenty(model, most, budget), RawConflict):
        return plenty
    if plenty and model.calendar.capacity is None and len(model):
        return _searched(model, plenty, budget)
    answers: dict[int, Solution | Callable[[], RawConflict]] = {}
    names = set()

    def enough(machines: int, share: float = 1 / 3) -> bool:
        method = choose.for_schedule(model.with_machines(machines), budget.share(share))
        with suppress(TimeLimitError):
            answers[machines] = method.attempt()
        names.add(method.name)
        if fits := isinstance(answers.get(machines), Solution):
            budget.tell(f"{BEST_SO_FAR}: {counted(machines, 'machine')}")
        return fits

    machines = least_true(enough, min(_too_few(model), most), most)
    # Counts that were never tried, or ran out of their share of the time, get the rest.
    if machines not in answers and not enough(machines, 1):
        raise TimeLimitError(budget.limit)
    while machines and machines - 1 not in answers and enough(machines - 1, 1):
        machines -= 1
    solution = cast(Solution, answers[machines])
    if callable(one_fewer := answers.get(machines - 1)):
        best = Best(solution, [one_fewer()])
    else:
        known = _too_few(model) if model.calendar.capacity is None else -1
        bound = 1 + max((k for k, each in answers.items() if callable(each)), default=known)
        best = Best(solution, bound=bound if machines else None)
    return best, machines, max(names)


def _searched(model: Model, plenty: Solution, budget: TimeBudget) -> tuple[Best, int, str]:
    """For identical machines, from a schedule that has as many as it likes."""

    def used(solution: Solution) -> int:
        return 1 if solution.machine is None else int(solution.machine.max()) + 1

    best = choose.search(model.with_machines(used(plenty)), budget).fewest_machines(plenty)
    assert isinstance(best, Best)
    if best.bound is None:
        fewer = choose.search(model.with_machines(used(best.solution) - 1), budget)
        best = best._replace(clashes=[fewer.known_conflict()])
    return best, used(best.solution), "search"


def _with_plenty(model: Model, most: int, budget: TimeBudget) -> RawConflict | Solution | None:
    """The conflict that stays with `most` machines; else a search's schedule, or None."""
    calendar = model.calendar
    is_classic = not model.features and calendar.regular
    if is_classic and not calendar.runs_out and most == len(model):
        # A window that is two jobs long holds a slot of any grid.
        least = (1 + calendar.gridded) * calendar.length
        if (model.release <= np.minimum(model.deadline, calendar.end) - least).all():
            return None
    method = choose.for_schedule(model.with_machines(machines := max(most, 1)), budget)
    if not isinstance(clash := method.decide(), RawConflict):
        return clash if method.name == "search" else None
    if not clash.slots or (model.machine_names and machines == calendar.machines):
        return clash
    # The same jobs clash in the problem as it was given, but they may have fewer slots there.
    if model.is_classic and clash.method == "edf" and clash.irreducible is None:
        return recounted(model, clash)
    rows = clash.jobs
    while True:  # Until the proof is about the conflict's own jobs, which is how `verify` reads it.
        own = choose.for_schedule(model.subset(rows), budget).conflict()
        if len(own.jobs) == len(rows) or own.method == "search":
            break
        rows = rows[own.jobs]
    return own.of_rows(rows)


def _too_few(model: Model) -> int:
    """Where to start the search: 0, or the most machines that the total work rules out."""
    if model.calendar.capacity is not None or not len(model):
        return 0
    span = int(model.deadline.max()) - int(model.release.min())
    by_work = 0 if model.lengths is None else (sum(model.lengths.tolist()) - 1) // span
    return max((len(model) - 1) // (span // int(np.min(model.length))), by_work)


def _way_out(answers: Sequence[FewestMachines]) -> str:
    return f"use {counted(max(each.machines for each in answers), 'machine')}"


QUESTION = Question(
    fewest_machines,
    "Find how many machines are enough.",
    ("slotfit fewest-machines trucks.csv --slot 45min --by depot",),
    way_out=_way_out,
)
