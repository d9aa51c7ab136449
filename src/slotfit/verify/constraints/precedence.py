"""Check that each job starts after those that it must follow have ended."""

from collections.abc import Iterator

import numpy as np

from slotfit.model.constraints.precedence import Precedence
from slotfit.model.model import Model
from slotfit.model.time import NEVER
from slotfit.verify.constraints import Rows


def violations(rule: Precedence, model: Model, rows: Rows) -> Iterator[str]:
    start, end = np.full((2, len(model)), NEVER)
    start[rows.jobs], end[rows.jobs] = rows.start, rows.end
    before, after = rule.links
    # A follower may be left out. A predecessor that is left out never ends.
    for k in np.flatnonzero((end[before] > start[after]) & (start[after] != NEVER)):
        yield f"{model.name(after[k])} starts before {model.name(before[k])} has ended"
