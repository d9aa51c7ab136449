"""Refuse what is too large for a search, before any work is spent on it."""

import numpy as np

from slotfit.model.errors import UnsupportedError
from slotfit.model.wording import nouns
from slotfit.solvers.search.subproblem import Subproblem

MOST_WINDOWS = 2_000_000
MOST_TOGETHER = 500_000
MOST_STEPS = 10**12
MOST_SCORE = 2**53  # CP-SAT compares scores as floats.


def require_few_windows(windows: int, most: int = MOST_WINDOWS, which: str = "") -> None:
    if windows > most:
        raise UnsupportedError(
            f"{which or 'the ' + nouns.jobs} have more than the search's limit of {most:,} windows,"
            f" counted for each kind of {nouns.machine} and each person; plan one part at a time"
        )


def require_small_model(sub: Subproblem) -> None:
    which = f"{len(sub):,} {nouns.jobs} that hang together"
    require_few_windows(len(sub.uses.job), MOST_TOGETHER, which)
    zero, unit = sub.lattice
    release, deadline = sub.hull
    if (int(deadline.max()) + int(sub.on_machine.max()) - zero) // unit > MOST_STEPS:
        raise UnsupportedError(
            "the times span more than the search's limit of 10^12 of their finest step;"
            " round them, or leave a far deadline empty"
        )
    reach = float(deadline.max()) - zero + np.abs(sub.target - release * 1.0)
    dearest = sub.starts.cost.sum(dtype=float) + (sub.slope * reach).sum() / sub.resolution
    if max(dearest, 0 if sub.loss is None else sub.loss.sum(dtype=float)) > MOST_SCORE:
        raise UnsupportedError(
            "weights, costs and distances add up to more than the search's limit of 2^53 of their"
            " finest step; round the weights, the costs or the targets"
        )
