"""The check of each rule: `violations(rule, model, rows)` yields a sentence for each fault."""

from typing import NamedTuple

from slotfit.kernels import Ints


class Rows(NamedTuple):
    """A schedule that is being checked, in ticks and in the order of its starts."""

    jobs: Ints
    start: Ints
    end: Ints
    machine: Ints | None
    """None if the schedule does not say."""
