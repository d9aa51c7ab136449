"""How far a limit must give, for a schedule to exist or for a rota to fill more places."""

import math
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from functools import cache

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError, TimeLimitError, UnsupportedError
from slotfit.model.evidence import RawConflict
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.results.rota import open_rows
from slotfit.model.rules.rule import Rule
from slotfit.model.wording import counted, listed, printable
from slotfit.questions.common.replanning import most_filled
from slotfit.solvers import choose
from slotfit.solvers.time_budget import TimeBudget

NO_ANSWER = (InputError, TimeLimitError, UnsupportedError)


def looser_limits(models: Sequence[Model], lack: int, seconds: float) -> Iterator[str]:
    """Yield looser limits that help. `lack` counts open places in rotas, or else the models."""
    is_rota = bool(models[0].chosen and models[0].chosen.may_stay_open)
    families = list(dict.fromkeys(rule.family for rule in models[0].rules))
    budget, reached = TimeBudget(seconds), [lack]

    def left(change: Callable[[Rule], Rule | None]) -> int:
        looser = (model.with_rules(filter(None, map(change, model.rules))) for model in models)
        return sum(_lack(model.with_goals(), budget) for model in looser)

    def told(words: str, still: int) -> Iterator[str]:
        reached.append(still)
        if is_rota and still < lack:
            yield f"{words}, which fills {lack - still:,} of {counted(lack, 'open place')}"
        elif not still:
            yield words

    def ways(family: Hashable) -> Iterator[str]:
        rules = [rule for rule in models[0].rules if rule.family == family]
        steps, slacks = zip(*(rule.slack(model) for rule in rules for model in models), strict=True)
        step = math.gcd(*steps)
        most = -(-max(slacks) // step)

        @cache
        def left_at(k: int) -> int:
            return left(lambda rule: rule.loosened(k * step) if rule.family == family else rule)

        best = left_at(most)
        if best >= (lack if is_rota else 1):
            return
        if left_at(1) > best:
            yield from told(_allowing(models[0], rules, step), left_at(1))
        high = 1
        while left_at(high) > best:  # Few steps are usual, so double them before halving.
            high = min(2 * high, most)
        enough = bisect_left(range(high), True, high // 2 + 1, key=lambda k: left_at(k) <= best)
        yield from told(_allowing(models[0], rules, enough * step), left_at(enough))

    for family in families:
        with suppress(*NO_ANSWER):
            yield from ways(family)
    if len(families) > 1 and min(reached):
        with suppress(*NO_ANSWER):
            still = left(lambda rule: None)
            if still < min(reached):
                yield from told("lift all limits", still)


def _lack(model: Model, budget: TimeBudget) -> int:
    budget.require_time()
    if not (model.chosen and model.chosen.may_stay_open):
        return not isinstance(choose.for_schedule(model, budget).attempt(), Plan)
    found = most_filled(model, budget)
    assert not isinstance(found, RawConflict), "the jobs fitted under tighter limits"
    return sum(each.count for each in open_rows(model, found.best.plan))


def _allowing(model: Model, rules: list[Rule], by: int) -> str:
    """Say what loosening all the rules of one family allows."""
    owners = np.unique(np.concatenate([rule.owners for rule in rules]))
    words = rules[0].allowance(model, by, is_relative=len(rules) > 1)
    return f"allow {_whom(model, owners)}{words}"


def _whom(model: Model, owners: Ints) -> str:
    """Name the owners of a limit, unless they are several and include everybody."""
    everyone = model.chosen.candidates[1] if model.chosen else model.involved[1]
    if not len(owners) or (len(owners) > 1 and np.isin(everyone, owners).all()):
        return ""
    return listed(owners, lambda owner: printable(model.owner_name(owner)), most=4) + " "
