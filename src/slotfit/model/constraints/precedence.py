"""One job ends before another starts. A job is left out if one that it must follow is."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.constraints import Constraint, Pairs


class Links(NamedTuple):
    """Pairs of jobs, in an order where the links into a job come before those out of it."""

    before: Ints
    after: Ints

    def among(self, rows: Ints) -> "Links":
        """The links between the given ascending rows, renumbered to match."""
        ends = [np.minimum(rows.searchsorted(side), len(rows) - 1) for side in self]
        kept = (rows[ends[0]] == self.before) & (rows[ends[1]] == self.after)
        return Links(ends[0][kept], ends[1][kept])


@dataclass(frozen=True)
class Precedence(Constraint):
    name = "precedence"
    links: Links

    def subset(self, rows: Ints) -> "Precedence | None":
        links = self.links.among(rows) if len(rows) else None
        return Precedence(links) if links and len(links.before) else None

    def couples(self, jobs: int, involved: Pairs) -> Pairs:
        return np.concatenate(self.links), np.tile(np.arange(len(self.links.before)), 2)
