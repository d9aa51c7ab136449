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
        """Return the method if fewest-slots is the only goal, and open slots are all alike."""
        if [goal.name for goal in model.goals or ()] != ["fewest-slots"]:
            return None
        classic = as_classic(model, whole=True)
        if classic is None:
            return None
        level = classic.calendar.levels[1]
        is_even = not classic.links and on_grid(classic) and len(np.unique(level[level > 0])) == 1
        return cls(classic) if is_even or level.max() == 1 else None

    def best(self, plan: Plan) -> tuple[Plan, tuple[int, ...]]:
        machines = int(self._model.calendar.levels[1].max())
        if machines == 1:
            return plan, (0,)  # On one machine, no two jobs ever share a start.
        grid = Grid(self._model)
        mirrored = first_fit(-grid.deadline, -grid.release)
        assert not isinstance(mirrored, int)
        latest = np.invert(mirrored, out=mirrored)
        slack, known = latest - grid.release, None
        if slack.max() >= 2**31:  # Only the order of the times matters, so use their ranks.
            known = np.unique(latest)
            latest = known.searchsorted(latest)
            slack = latest - known.searchsorted(grid.release)
        slots, slot = OpenSlots(len(latest), machines), slack.astype(np.int32)
        in_key_order(latest, slot, slots.take)
        opened = slots.opened() if known is None else known[slots.opened()]
        return Plan(grid.positions.locate(opened)[0][slot], slots.machine_of(slot)), (0,)
