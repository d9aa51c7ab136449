"""An earlier plan, matched to the jobs of the current problem."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.model.plan import Plan


class OldPlan(NamedTuple):
    """An earlier plan, with the machines and jobs in it that the problem no longer has."""

    plan: Plan
    """The plan leaves new jobs out. It has -2 - k for `gone[k]`, and -2 for a missing person."""
    gone: tuple[str, ...] = ()
    """The machines that exist no longer."""
    removed: tuple[Any, ...] = ()
    """The ids of the jobs that exist no longer."""
    per_unit: int = 1
    """The plan counts in ticks that are this many times finer than the model's."""

    def among(self, rows: Ints, *, with_removed: bool) -> "OldPlan":
        removed = self.removed if with_removed else ()
        return self._replace(plan=self.plan.take(rows), removed=removed)

    def machine_labels(self, model: Model) -> NDArray[Any]:
        machine = self.plan.machines
        today = map(model.machine_name, range(int(machine.max(initial=0)) + 1))
        return np.array([*today, *self.gone[::-1], None], object)[machine]
