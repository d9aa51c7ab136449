"""Precedence on one machine, by narrowing windows.

A job cannot start before its predecessors could end, nor end after its successors must start.
Once the windows say so, a predecessor is released earlier and due earlier than its successor, and
earliest deadline first keeps every link without being told of it.
"""

from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.kernels.topological import push, trace
from slotfit.model.fields import NO_ROWS
from slotfit.model.links import Links
from slotfit.model.time import LIMIT, LONGEST, NEVER


class Narrowed(NamedTuple):
    release: Ints
    deadline: Ints
    links: Links = Links(NO_ROWS, NO_ROWS)
    release_cause: Ints = NO_ROWS
    """The link that set each release, or -1."""
    deadline_cause: Ints = NO_ROWS
    """The link that set each deadline, counted from the last link, or -1."""

    def with_chains(self, rows: Ints) -> Ints:
        """Return these jobs together with the jobs that narrowed their windows."""
        earlier = np.zeros(len(self.release), np.uint8)
        earlier[rows] = 1
        later = earlier.copy()
        trace(earlier, self.release_cause, *self.links)
        trace(later, self.deadline_cause, *_reversed(self.links))
        return np.flatnonzero(earlier | later)

    def links_used(self, rows: Ints) -> Links | None:
        """Return the links that narrowed a window, with job k renumbered as `rows[k]`."""
        used = np.zeros(len(self.links.before), bool)
        used[self.release_cause[self.release_cause >= 0]] = True
        used[::-1][self.deadline_cause[self.deadline_cause >= 0]] = True
        return Links(*(rows[side[used]] for side in self.links)) if used.any() else None


def narrowed(release: Ints, deadline: Ints, links: Links | None, length: int) -> Narrowed:
    """Return the windows that the links leave to jobs of this length. O(n + links)."""
    if links is None:
        return Narrowed(release, deadline)
    release, mirrored = release.copy(), -deadline
    release_cause = push(release, *links, length, NEVER)
    deadline_cause = push(mirrored, *_reversed(links), length, LIMIT + LONGEST)
    return Narrowed(release, -mirrored, links, release_cause, deadline_cause)


def _reversed(links: Links) -> Links:
    return Links(links.after[::-1].copy(), links.before[::-1].copy())
