"""What it would take to get a schedule where none exists, or to fill a rota's open places."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from slotfit.changes.looser_limits import NO_ANSWER, looser_limits
from slotfit.model.evidence import RawConflict
from slotfit.model.model import Model
from slotfit.model.problem import problem_of
from slotfit.model.reductions.probe import with_any_time_for
from slotfit.model.results.fewest_machines import FewestMachines
from slotfit.model.results.optimum import Optimum
from slotfit.model.results.report import Report
from slotfit.model.results.rota import as_rota, open_rows
from slotfit.model.results.schedule import Result
from slotfit.model.results.sentences import joining, of_stretches
from slotfit.model.time import NEVER
from slotfit.model.wording import counted, listed
from slotfit.questions import QUESTIONS
from slotfit.questions.common.replanning import most_filled
from slotfit.questions.fewest_machines import fewest_machines
from slotfit.solvers import choose
from slotfit.solvers.time_budget import TimeBudget

SECONDS_A_WAY = 5
SECONDS_WITH_LIMITS = 1.5  # Under limits, a search proves its answer at once or takes very long.
PEOPLE_ASKED = 3


class Way(NamedTuple):
    price: str
    command: str | None = None
    """The question that takes this way, if one does."""
    machines: str | None = None
    """The value of `machines` that takes it too, if one does."""


def ways_out(models: Sequence[Model]) -> Iterator[Way]:
    """Yield the ways out that help every one of these groups, none of which has a schedule."""
    yield from map(Way, looser_limits(models, len(models), SECONDS_A_WAY))
    first, models = models[0], [model.with_goals() for model in models]
    has_limits = bool(first.chosen or first.has_caps)
    seconds = SECONDS_WITH_LIMITS if has_limits else SECONDS_A_WAY
    is_idle = {"fewest-machines": first.unlimited, "least-late": _are_shifts(first)}
    for command, question in QUESTIONS.items():
        if question.way_out and not is_idle.get(command):
            with suppress(*NO_ANSWER):
                limit = seconds / len(models)
                # More machines than the named ones are advice only: the planner has to name them.
                is_advice = question.ask is fewest_machines and bool(first.machine_names)
                asked = map(_unnamed, models) if is_advice else models
                answers = [question.ask(problem_of(each), time_limit=limit) for each in asked]
                # So short a search may be far from the best, and its price would mislead.
                if all(answers) and (not has_limits or all(map(_is_proved, answers))):
                    price = question.way_out(answers)
                    yield Way(price) if is_advice else Way(price, command, _machines(answers))
    if first.chosen:
        with suppress(*NO_ANSWER):
            yield from map(Way, _more_people(models, TimeBudget(seconds)))
    for model in models[:PEOPLE_ASKED]:
        if not (model.is_classic or _are_shifts(model)):
            with suppress(*NO_ANSWER):
                yield from map(Way, _other_times(model, TimeBudget(seconds)))


def ways_to_fill(rotas: Sequence[Report]) -> Iterator[Way]:
    """Yield ways to fill the open places in the rota of each group."""
    unfilled = [each.facts()["unfilled"] for each in rotas]
    if any(unfilled):
        models = [each.model for each in compress(rotas, unfilled)]
        yield from map(Way, looser_limits(models, sum(unfilled), SECONDS_A_WAY))


def _are_shifts(model: Model) -> bool:
    """Return whether only the people are to be planned, so that another time is no way out."""
    is_fixed = bool((model.release + model.length == model.deadline).all())
    return model.untimed or (is_fixed and model.chosen is not None)


def _more_people(models: Sequence[Model], budget: TimeBudget) -> Iterator[str]:
    jobs = []
    for model in models:
        found = most_filled(as_rota(model).with_goals(), budget)
        unfilled = [] if isinstance(found, RawConflict) else open_rows(model, found.best.plan)
        if not unfilled:
            return
        jobs += [model.name(job) for job, _, count in unfilled for _ in range(count)]
    names = listed(list(dict.fromkeys(jobs)), str, most=6)
    yield f"find other people for {counted(len(jobs), 'place')}: {names}"


def _is_proved(answer: Result) -> bool:
    return isinstance(answer, Optimum) and answer.optimal


def _unnamed(model: Model) -> Model:
    return model if model.machines_differ else replace(model, machine_names=None)


def _machines(answers: Sequence[Result]) -> str | None:
    count = max((each.machines for each in answers if isinstance(each, FewestMachines)), default=0)
    return str(count) if count else None


def _other_times(model: Model, budget: TimeBudget) -> Iterator[str]:
    """Say whom to ask for another time, and which times are free for them."""
    best = choose.for_most(model, budget.share(1 / 2)).most(None)
    kept = best.plan.jobs
    if best.plan.is_whole or not (model.deadline != NEVER).any():
        return
    given = model.window_list()
    start, end = int(given.start.min()), int(given.end.max(where=given.end != NEVER, initial=0))
    dropped = np.setdiff1d(np.arange(len(model)), kept)
    for job in dropped[:PEOPLE_ASKED].tolist():
        rows = np.union1d(kept, [job])
        part, own = model.subset(rows), int(rows.searchsorted(job))
        free = with_any_time_for(part, own, start, end)
        found = choose.for_places(free, budget).places(own)
        if isinstance(found, RawConflict) or not len(found[0]):
            continue
        whom = model.name(job)
        if not (model.people or model.machines_differ) and model.lengths is None:
            # Any job of the conflict could go instead, to the same times.
            clash = choose.for_schedule(part, budget).conflict()
            whom = joining(rows[clash.jobs], "or", model.name)
        ends = found[1] + model.length_of(np.array([job]))
        which = f" (1 of {len(dropped):,} who must)" if len(dropped) > 1 else ""
        yield f"ask {whom} for another time{which}: {of_stretches(model, found[0], ends, 'or')}"
