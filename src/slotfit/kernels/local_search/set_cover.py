"""A few columns that cover all rows, by a local search that weights the rows.

Each step swaps one column for another. A row that stays uncovered grows heavier, so that the search
does not return to where it was.
"""

import numpy as np

from slotfit.kernels import Mask


def smaller_cover(covers: Mask, taken: Mask, steps: int, seed: int) -> Mask | None:
    """Return a cover with one column fewer than `taken`, or None. A step is O(rows x columns)."""
    random, matrix, taken = np.random.default_rng(seed), covers * 1.0, taken.copy()
    weight, newest = 1 + random.random(len(covers)), -1
    for _ in range(steps):
        loss = np.where(taken, weight * (matrix @ taken == 1) @ matrix, np.inf)
        if newest >= 0 and taken.sum() > 1:
            loss[newest] = np.inf
        dropped = loss.argmin()
        taken[dropped] = False
        is_bare = matrix @ taken == 0
        if not is_bare.any():
            return taken
        weight += is_bare
        gain = weight * is_bare @ matrix * covers[random.choice(np.flatnonzero(is_bare))]
        gain[dropped] = min(gain[dropped], 0.5)  # The dropped column returns only as a last resort.
        newest = int(gain.argmax())
        taken[newest] = True
    return None
