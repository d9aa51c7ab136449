"""Some time lies between any two jobs of an owner."""

from dataclasses import dataclass, replace

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.constraints import OnOwners, Scale
from slotfit.model.time.axis import Axis


@dataclass(frozen=True, eq=False)
class Rest(OnOwners):
    name = "rest"
    owners: Ints
    """Each once."""
    size: Ints

    @property
    def durations(self) -> list[int]:
        return np.unique(self.size).tolist()  # type: ignore[no-any-return]

    def rescaled(self, scale: Scale) -> "Rest":
        return replace(self, size=scale(self.size))

    def phrases(self, owners: Ints, axis: Axis) -> tuple[str, ...]:
        sizes = np.unique(self.size[np.isin(self.owners, owners)]).tolist()
        return tuple(f"a rest of {axis.say_span(size)}" for size in sizes)

    def by_owner(self) -> dict[int, int]:
        return dict(zip(self.owners.tolist(), self.size.tolist(), strict=True))
