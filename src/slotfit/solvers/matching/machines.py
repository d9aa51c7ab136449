"""Assign identical machines so that as many jobs as possible keep their old one. O(n log n)."""

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.time.intervals import search


def keeping_machines(start: Ints, room: Ints, home: Ints, first: Mask) -> Ints:
    """`room` counts each slot's machines, `home` is the old one, and `first` jobs win ties."""
    order = np.lexsort((~first, home, start))
    slot, wanted = np.unique(start, return_inverse=True)[1][order], home[order]
    is_new = np.append(True, (slot[1:] != slot[:-1]) | (wanted[1:] != wanted[:-1]))
    keeps = is_new & (wanted >= 0) & (wanted < room[order])

    def place_in_slot(slots: Ints) -> Ints:
        return np.arange(len(slots)) - slots.searchsorted(slots)

    # The k-th free machine is k, plus the taken ones that have at most k free ones below them.
    taken, other = slot[keeps], slot[~keeps]
    free_below, k = wanted[keeps] - place_in_slot(taken), place_in_slot(other)
    wanted[~keeps] = k + search(taken, free_below, other, k, "right") - taken.searchsorted(other)
    machine = np.empty_like(start)
    machine[order] = wanted
    return machine
