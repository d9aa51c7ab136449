"""Choose people for shifts at fixed times, by simulated annealing over a table.

The table has a row for each person and a column for each *slot*. A slot is a set of shifts of which
nobody can do two, such as those of one day. A cell holds the *need* that the person fills then.

`table` keeps the cells, `moves` changes them at random, and `annealing` decides which changes stay.
Each rule and each goal is a *part*, which says how much a change would add to its amount.
"""

from typing import NamedTuple

from slotfit.kernels import Ints

FREE = -1  # The cell of a person who has no shift in the slot.


class NeedColumns(NamedTuple):
    """The needs of all shifts, in the order of their slots."""

    slot: Ints
    room: Ints
    """How many people the need can take."""
    kind: Ints
    """The same for needs that recur, such as the early shift's nurses on each day."""
    crew: Ints
    """The same for needs that have the same candidates. It is -1 if the people may not change."""
    price: Ints
    """By crew and person: the cost of choosing them, or -1 for somebody who cannot be chosen."""
    day: Ints
    """The day of each slot, counted from 0."""
