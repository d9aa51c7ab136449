"""Find the breaches of each rule, with arithmetic that the rules and the solvers do not share."""

from collections import Counter
from collections.abc import Iterator
from functools import singledispatch
from itertools import pairwise
from typing import NamedTuple

from slotfit.model.errors import UnsupportedError
from slotfit.model.rules.most import Most
from slotfit.model.rules.rest import Rest
from slotfit.model.rules.rule import Rule
from slotfit.model.time.periods import period_of
from slotfit.model.wording import counted, nouns, printable
from slotfit.verify.runs import Runs


class Breach(NamedTuple):
    owner: int
    amount: int
    sentence: str


@singledispatch
def breaches(rule: Rule, runs: Runs) -> Iterator[Breach]:
    raise UnsupportedError(f"`verify` has no check for the rule {rule.name}")


@breaches.register
def _most(rule: Most, runs: Runs) -> Iterator[Breach]:
    model = runs.model
    say = model.axis.say_span if rule.is_time else lambda jobs: counted(jobs, nouns.job)
    for owner in rule.owners.tolist():
        own, load, first = runs.of[owner], Counter[int](), dict[int, int]()
        periods = period_of(model.axis, runs.start[own], rule.period).tolist()
        for run, period in zip(own, periods, strict=True):
            load[period] += int(runs.end[run] - runs.start[run]) if rule.is_time else 1
            first.setdefault(period, int(runs.start[run]))
        for period, amount in load.items():
            if amount > rule.most:
                when = f" from {model.axis.say(first[period])}" if rule.period else ""
                has = f"{printable(model.owner_name(owner))} has {say(amount)}{when}"
                yield Breach(owner, amount - rule.most, f"{has}, but at most {say(rule.most)}")


@breaches.register
def _rest(rule: Rest, runs: Runs) -> Iterator[Breach]:
    for owner in rule.owners.tolist():
        for one, other in pairwise(runs.of[owner]):
            if int(runs.start[other]) - int(runs.end[one]) < rule.size:
                who = printable(runs.model.owner_name(owner))
                rest = runs.model.axis.say_span(rule.size)
                pair = f"{runs.name(one)} and {runs.name(other)}"
                yield Breach(owner, 1, f"{who} has less than {rest} of rest between {pair}")
