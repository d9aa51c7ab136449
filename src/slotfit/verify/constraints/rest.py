"""Check the time between each two jobs of an owner that follow each other."""

from collections.abc import Iterator
from itertools import pairwise

from slotfit.model.constraints.rest import Rest
from slotfit.model.model import Model
from slotfit.model.wording import printable
from slotfit.verify.constraints import Rows, duties


def violations(rule: Rest, model: Model, rows: Rows) -> Iterator[str]:
    own = duties(model, rows)
    for owner, size in rule.by_owner().items():
        for i, j in pairwise(own[owner]):
            if int(rows.start[j]) - int(rows.end[i]) < size:
                who, rest = printable(model.owner_name(owner)), model.axis.say_span(size)
                pair = f"{model.name(rows.jobs[i])} and {model.name(rows.jobs[j])}"
                yield f"{who} has less than {rest} of rest between {pair}"
