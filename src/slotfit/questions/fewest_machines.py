"""The question of how many machines would be enough."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import cast

import numpy as np

from slotfit.model.errors import TimeLimitError
from slotfit.model.evidence import Best, RawConflict
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.problem import Problem, model_of
from slotfit.model.results.fewest_machines import FewestMachines
from slotfit.model.results.schedule import Conflict
from slotfit.model.wording import counted, nouns
from slotfit.questions.common.goals import own_share, with_goals
from slotfit.questions.common.question import Question
from slotfit.solvers import choose
from slotfit.solvers.bisection import least_true
from slotfit.solvers.edf.grid import recounted
from slotfit.solvers.method import Settled
from slotfit.solvers.time_budget import BEST_SO_FAR, DEFAULT_LIMIT, TimeBudget, TimeLimit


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
    found = _fewest(model, own_share(model, budget))
    if isinstance(found, RawConflict):
        return Conflict(model, found)
    best, machines, method = found
    picks = model.minds_which_machines
    if model.goals:
        few = model if picks else model.with_machines(machines)
        settled = Settled(machines=picks)
        best, method, _ = with_goals(few, best, method, budget, (), settled)
    used = np.unique(best.plan.machines).tolist() if picks else range(machines)
    return FewestMachines(model, best, used, method)


def _fewest(model: Model, budget: TimeBudget) -> tuple[Best, int, str] | RawConflict:
    """Return the schedule on the fewest machines, their number and the method."""
    if model.machines_differ:
        found = choose.search(model, budget).fewest_machines()
        if isinstance(found, RawConflict):
            return found
        return found, len(np.unique(found.plan.machines)), "search"
    most = min(len(model), len(model.machine_names)) if model.machine_names else len(model)
    plenty = _with_plenty(model, most, budget)
    if isinstance(plenty, RawConflict):
        return plenty
    if plenty and model.calendar.capacity is None and len(model):
        return _searched(model, plenty, budget)
    answers: dict[int, Plan | Callable[[], RawConflict]] = {}
    names = set()

    def enough(machines: int, share: float = 1 / 3) -> bool:
        method = choose.for_schedule(model.with_machines(machines), budget.share(share))
        with suppress(TimeLimitError):
            answers[machines] = method.attempt()
        names.add(method.name)
        fits = isinstance(answers.get(machines), Plan)
        if fits:
            budget.tell(f"{BEST_SO_FAR}: {counted(machines, nouns.machine)}")
        return fits

    machines = least_true(enough, min(_too_few(model), most), most)
    # Counts that were never tried, or ran out of their share of the time, get the rest.
    if machines not in answers and not enough(machines, 1):
        raise TimeLimitError(budget.limit)
    while machines and machines - 1 not in answers and enough(machines - 1, 1):
        machines -= 1
    plan, one_fewer = cast(Plan, answers[machines]), answers.get(machines - 1)
    if callable(one_fewer):
        best = Best(plan, [one_fewer()])
    else:
        known = _too_few(model) if model.calendar.capacity is None else -1
        bound = 1 + max((k for k, each in answers.items() if callable(each)), default=known)
        best = Best(plan, bound=bound if machines else None)
    return best, machines, max(names)


def _searched(model: Model, plenty: Plan, budget: TimeBudget) -> tuple[Best, int, str]:
    """Search for the fewest identical machines, starting from a schedule that has plenty."""

    def used(plan: Plan) -> int:
        return 1 if plan.machine is None else int(plan.machine.max()) + 1

    best = choose.search(model.with_machines(used(plenty)), budget).fewest_machines(plenty)
    assert isinstance(best, Best)
    if best.bound is None:
        fewer = choose.search(model.with_machines(used(best.plan) - 1), budget)
        best = best._replace(clashes=[fewer.known_conflict()])
    return best, used(best.plan), "search"


def _with_plenty(model: Model, most: int, budget: TimeBudget) -> RawConflict | Plan | None:
    """Return the conflict that `most` machines leave, else a search's schedule, else None."""
    calendar = model.calendar
    is_classic = not model.features and calendar.regular
    if is_classic and not calendar.runs_out and most == len(model):
        # A window that is two jobs long holds a slot of any grid.
        least = 2 * calendar.length if calendar.gridded else calendar.length
        if (model.release <= np.minimum(model.deadline, calendar.end) - least).all():
            return None
    machines = max(most, 1)
    method = choose.for_schedule(model.with_machines(machines), budget)
    clash = method.decide()
    if not isinstance(clash, RawConflict):
        return clash if method.name == "search" else None
    if not clash.slots or (model.machine_names and machines == calendar.machines):
        return clash
    # The same jobs clash in the problem as it was given, but they may have fewer slots there.
    if model.is_classic and clash.method == "edf" and clash.irreducible is None:
        return recounted(model, clash)
    rows = clash.jobs
    while True:  # Shrink until the proof is about the conflict's own jobs, as `verify` needs.
        own = choose.for_schedule(model.subset(rows), budget).conflict()
        if len(own.jobs) == len(rows) or own.method == "search":
            break
        rows = rows[own.jobs]
    return own.of_rows(rows)


def _too_few(model: Model) -> int:
    """Return the most machines that the total work rules out, or 0 if it rules out none."""
    if model.calendar.capacity is not None or not len(model):
        return 0
    span = int(model.deadline.max()) - int(model.release.min())
    by_work = 0 if model.lengths is None else (sum(model.lengths.tolist()) - 1) // span
    return max((len(model) - 1) // (span // int(np.min(model.length))), by_work)


def _way_out(answers: Sequence[FewestMachines]) -> str:
    return f"use {counted(max(each.machines for each in answers), nouns.machine)}"


QUESTION = Question(
    fewest_machines,
    "Find how many machines are enough.",
    ("slotfit fewest-machines trucks.csv --slot 45min --by depot",),
    way_out=_way_out,
)
