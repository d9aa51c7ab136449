"""How far a limit must give, for a schedule to exist or for a rota to fill more places."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import TypeAlias

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.constraints import Constraint
from slotfit.model.errors import InputError, TimeLimitError, UnsupportedError
from slotfit.model.evidence import RawConflict, Solution
from slotfit.model.model import Model
from slotfit.model.time import NEVER
from slotfit.model.time.periods import PERIODS
from slotfit.model.wording import counted, listed, printable
from slotfit.questions.rota import most_filled, open_rows
from slotfit.solvers import choose
from slotfit.solvers.time_budget import TimeBudget

NO_ANSWER = (InputError, TimeLimitError, UnsupportedError)
Loosened: TypeAlias = Callable[[int], tuple[Constraint, str]]
"""A rule that is looser by so many steps, and that in words."""


def looser_limits(models: Sequence[Model], lack: int, seconds: float) -> Iterator[str]:
    """Each has been tried. `lack` counts the open places of rotas, or else the models."""
    is_rota = bool(models[0].chosen and models[0].chosen.may_stay_open)
    kinds = list(_kinds(models, "shift" if is_rota else "job"))
    budget, reached = TimeBudget(seconds), [lack]

    def left(change: Callable[[Model], Model]) -> int:
        return sum(_lack(change(model).with_goals(), budget) for model in models)

    def told(words: str, still: int) -> Iterator[str]:
        reached.append(still)
        if is_rota and still < lack:
            yield f"{words}, which fills {lack - still:,} of {counted(lack, 'open place')}"
        elif not still:
            yield words

    def ways(loosened: Loosened, most: int) -> Iterator[str]:
        left_at = cache(lambda k: left(lambda model: model.with_rule(loosened(k)[0])))
        if (best := left_at(most)) >= (lack if is_rota else 1):
            return
        if left_at(1) > best:
            yield from told(loosened(1)[1], left_at(1))
        high = 1
        while left_at(high) > best:  # Few steps are usual, so double them before halving.
            high = min(2 * high, most)
        steps = bisect_left(range(high), True, high // 2 + 1, key=lambda k: left_at(k) <= best)
        yield from told(loosened(steps)[1], left_at(steps))

    for kind in kinds:
        with suppress(*NO_ANSWER):
            yield from ways(*kind)
    if len(kinds) > 1 and min(reached):
        with suppress(*NO_ANSWER):
            if (still := left(lambda model: model.without("most", "rest"))) < min(reached):
                yield from told("lift all limits", still)


def _lack(model: Model, budget: TimeBudget) -> int:
    budget.require_time()
    if not (model.chosen and model.chosen.may_stay_open):
        return not isinstance(choose.for_schedule(model, budget).attempt(), Solution)
    found = most_filled(model, budget)
    assert not isinstance(found, RawConflict), "the jobs fitted under tighter limits"
    return sum(each.count for each in open_rows(model, found.solution))


def _kinds(models: Sequence[Model], noun: str) -> Iterator[tuple[Loosened, int]]:
    """Each kind of limit, with the number of steps after which it binds nobody."""
    model = models[0]
    lengths = np.concatenate([np.broadcast_to(each.length, len(each)) for each in models])
    if (rule := model.most) is not None:
        for period, is_time in np.unique([rule.period, rule.is_time], axis=1).T.tolist():
            own = (rule.period == period) & (rule.is_time == is_time)
            step = int(np.gcd.reduce(np.append(lengths, rule.amount[own]))) if is_time else 1
            most = sum(lengths.tolist()) // step if is_time else len(lengths)
            yield partial(_more, model, own, step, noun), most
    if sizes := list(model.rests.values()):
        times = np.concatenate([model.release, model.deadline[model.deadline != NEVER]])
        step = int(np.gcd.reduce(np.concatenate([sizes, lengths, times - times[0]])))
        yield partial(_less_rest, model, step), max(sizes) // step


def _more(model: Model, own: Ints, step: int, noun: str, steps: int) -> tuple[Constraint, str]:
    assert model.most is not None
    rule = replace(model.most, amount=model.most.amount + own * step * steps)
    first, is_same = int(own.argmax()), not np.ptp(rule.amount[own])
    size, more = (int(rule.amount[first]), "") if is_same else (step * steps, "more ")
    amount = counted(size, more + noun)
    if rule.is_time[first]:
        amount = f"{model.axis.say_span(size)} {more}".strip()
    owners = np.unique(rule.owners[own])
    per = {length: f" a {name}" for name, length in PERIODS.items()}.get(rule.period[first], "")
    return rule, f"allow {_whom(model, owners)}{amount}{per}{' each' * (len(owners) > 1)}"


def _less_rest(model: Model, step: int, steps: int) -> tuple[Constraint, str]:
    from slotfit.model.constraints.rest import Rest

    owners, sizes = np.array(list(model.rests.items())).T.copy()
    longest = int(sizes.max()) - step * steps
    rest = f"a rest of only {model.axis.say_span(longest)}" if longest else "jobs with no rest"
    return Rest(owners, np.minimum(sizes, longest)), f"allow {_whom(model, owners)}{rest}"


def _whom(model: Model, owners: Ints) -> str:
    """Nothing if they are several, and those whom a limit without names binds."""
    everyone = model.chosen.candidates[1] if model.chosen else model.involved[1]
    if len(owners) > 1 and np.isin(everyone, owners).all():
        return ""
    return listed(owners, lambda owner: printable(model.owner_name(owner)), most=4) + " "
