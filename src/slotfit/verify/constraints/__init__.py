"""The check of each rule: `violations(rule, model, rows)` yields a sentence for each fault."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.model import Model


class Rows(NamedTuple):
    """A schedule that is being checked, in ticks and in the order of its starts."""

    jobs: Ints
    start: Ints
    end: Ints
    machine: Ints | None
    """None if the schedule does not say."""
    chosen: Ints | None = None


def duties(model: Model, rows: Rows) -> dict[int, list[int]]:
    """For each person and each named machine, its rows in the order of their starts."""
    named, found = defaultdict(list), defaultdict(list)
    for job, person in np.column_stack(model.people[:2]).tolist() if model.people else ():
        named[job].append(person)
    for row, job in enumerate(rows.jobs.tolist()):
        chosen = [] if rows.chosen is None else rows.chosen[row].tolist()
        owners = named[job] + [person for person in chosen if person >= 0]
        if model.machine_names and rows.machine is not None:
            owners.append(~int(rows.machine[row]))
        for owner in owners:
            found[owner].append(row)
    return found
