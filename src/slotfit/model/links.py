"""Precedence: one job ends before another starts. A job is left out if one before it is."""

from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints


class Links(NamedTuple):
    """Pairs of jobs, in an order where the links into a job come before those out of it."""

    before: Ints
    after: Ints

    def among(self, rows: Ints) -> "Links":
        """Return the links between the given ascending rows, renumbered to match."""
        ends = [np.minimum(rows.searchsorted(side), len(rows) - 1) for side in self]
        kept = (rows[ends[0]] == self.before) & (rows[ends[1]] == self.after)
        return Links(ends[0][kept], ends[1][kept])

    def subset(self, rows: Ints) -> "Links | None":
        links = self.among(rows) if len(rows) else None
        return links if links and len(links.before) else None
