"""The goal fewest-slots on the classic problem, by lazy activation. It costs a few sorts."""

import numpy as np

from slotfit.kernels.edf.first_fit import first_fit
from slotfit.kernels.edf.lazy_activation import OpenSlots
from slotfit.kernels.sorting.radix_sort import in_key_order
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.reductions.classic import as_classic
from slotfit.solvers.edf.grid import Grid, on_grid
from slotfit.solvers.method import Improving


class Sessions(Improving):
    name = "edf"

    def __init__(self, classic: Model) -> None:
        self._model = classic

    @classmethod
    def of(cls, model: Model) -> "Sessions | None":
        """None unless that is the only goal, and every slot has the same machines or none."""
        if [goal.name for goal in model.goals or ()] != ["fewest-slots"]:
            return None
        if (classic := as_classic(model, whole=True)) is None:
            return None
        level = classic.calendar.levels[1]
        is_even = not classic.links and on_grid(classic) and len(np.unique(level[level > 0])) == 1
        return cls(classic) if is_even or level.max() == 1 else None

    def best(self, plan: Plan) -> tuple[Plan, tuple[int, ...]]:
        model = self._model
        if (machines := int(model.calendar.levels[1].max())) == 1:
            return plan, (0,)  # Then no two jobs ever share a start.
        grid = Grid(model)
        release, mirrored = grid.release, first_fit(-grid.deadline, -grid.release)
        assert not isinstance(mirrored, int)
        latest, known = np.invert(mirrored, out=mirrored), None
        if (slack := latest - release).max() >= 2**31:  # Only the order of the times matters.
            known = np.unique(latest)
            latest = known.searchsorted(latest)
            slack = latest - known.searchsorted(release)
        slots, slot = OpenSlots(len(latest), machines), slack.astype(np.int32)
        in_key_order(latest, slot, slots.take)
        opened = slots.opened() if known is None else known[slots.opened()]
        return Plan(grid.positions.locate(opened)[0][slot], slots.machine_of(slot)), (0,)
