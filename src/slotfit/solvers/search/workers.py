"""Which runs of CP-SAT a subproblem gets, and one such run.

CP-SAT's own workers race each other, so its answer varies. Here each run has one worker and an
effort that is counted in steps, not in seconds.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from slotfit.kernels import Ints
from slotfit.model.errors import UnsupportedError
from slotfit.model.plan import Plan
from slotfit.model.wording import printable
from slotfit.solvers.search.by_interval import ByInterval
from slotfit.solvers.search.by_start import ByStart, size_by_start
from slotfit.solvers.search.objectives import Lateness, OfGoal
from slotfit.solvers.search.subproblem import Objective, Subproblem
from slotfit.solvers.search.variables import Variables

FEW_STARTS = 4_000_000
FIRST_EFFORT, GROWTH = 0.1, 3


class Worker(NamedTuple):
    way: type[Variables]
    pace: float
    """CP-SAT's deterministic time for an effort of 1, set so that all workers take equally long."""
    settings: dict[str, Any]


LIGHT = {"cp_model_probing_level": 0, "symmetry_level": 0, "max_presolve_iterations": 1}
# In OR-Tools 9.15 this step of the presolve adds in 32 bits, and so proves false optima.
LIGHT |= {"presolve_inclusion_work_limit": 0}
BARE = LIGHT | {"cp_model_presolve": False}
USUAL = Worker(ByInterval, 0.3, LIGHT)
# CLAUSES proves that there is no plan, or an optimum near its bound. It is slow on distances.
CLAUSES = Worker(ByInterval, 0.3, LIGHT | {"linearization_level": 0, "optimize_with_core": True})
# SEQUENCES finds an order in which no job is late, where a linear relaxation is of no help.
SEQUENCES = Worker(ByInterval, 0.3, LIGHT | {"linearization_level": 0})
# RELAXATION proves most optima that the other workers cannot.
RELAXATION = Worker(ByStart, 1, BARE | {"linearization_level": 2})
# The last three workers find and improve plans, but prove nothing.
SWAPS = Worker(ByStart, 2, BARE | {"use_ls_only": True})
SHIFTS = Worker(ByInterval, 4, LIGHT | {"use_ls_only": True})
NEIGHBOURS = Worker(
    ByInterval, 0.3, SEQUENCES.settings | {"use_lns_only": True, "interleave_search": True}
)


def rounds(
    sub: Subproblem, objective: Objective | None = None
) -> Iterator[tuple[list[Worker], float]]:
    """Yield the workers and the effort of each round. The first round is enough for few jobs."""
    can_list = size_by_start(sub) <= FEW_STARTS
    prover = CLAUSES if objective and not sub.slope.any() else USUAL
    if isinstance(objective, Lateness):
        prover = SEQUENCES
        workers = [prover, NEIGHBOURS]
    elif not can_list:
        workers = [prover, SHIFTS, NEIGHBOURS if objective else CLAUSES]
    elif isinstance(objective, OfGoal):  # The local search does the work of SWAPS and SHIFTS.
        workers = [RELAXATION, prover, NEIGHBOURS]
    elif objective:
        workers = [RELAXATION, SWAPS, prover, SHIFTS]
    else:
        workers = [SWAPS, USUAL, CLAUSES, RELAXATION]
    if can_list and sub.model.chosen:  # Only ByStart merges simultaneous jobs into crews.
        prover = prover._replace(way=ByStart)
    yield [prover], FIRST_EFFORT / (1 if objective else 3)
    effort = FIRST_EFFORT
    while True:
        effort *= GROWTH
        yield workers, effort


class SolverRun(cp_model.CpSolverSolutionCallback):
    def __init__(self, form: Variables, worker: Worker, effort: float, least: int) -> None:
        """Prepare a run that stops at a plan that scores `least`. Its model must not change."""
        super().__init__()
        self._form, self._least = form, least
        self._values: Ints | None = None
        self.bound, self.finds_none = least, False
        self.solver = cp_model.CpSolver()
        self.solver.best_bound_callback = self._on_bound
        settings = self.solver.parameters
        settings.num_workers, settings.catch_sigint_signal = 1, False
        settings.max_deterministic_time = effort * worker.pace
        settings.random_seed = round(effort * 1000) % 2**31  # Each round has its own seed.
        for name, value in worker.settings.items():
            setattr(settings, name, value)

    @property
    def plan(self) -> Plan | None:
        return None if self._values is None else self._form.read(self._values)

    def solve(self) -> None:
        status = self.solver.solve(self._form.cp, self)
        if status == cp_model.MODEL_INVALID:
            why = printable(self._form.cp.validate())
            raise UnsupportedError(f"the numbers are too large for the search ({why}); round them")
        if status == cp_model.OPTIMAL:
            self._on_bound(self.solver.objective_value)
        self.finds_none = status == cp_model.INFEASIBLE

    def on_solution_callback(self) -> None:
        self._values = np.array(self.response_proto.solution, np.int64)
        if self.objective_value <= self._least:
            self.stop_search()

    def _on_bound(self, bound: float) -> None:
        self.bound = max(self.bound, math.ceil(bound - 1e-6))
