"""What a user could run instead. Each returns the starts, or None if there is no schedule."""

import ctypes
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
from ortools.sat.python import cp_model
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from slotfit.kernels.edf.heap_rule import heap_rule

HERE = Path(__file__).parent


def python_heap(release: np.ndarray, deadline: np.ndarray) -> list[int] | None:
    return heap_rule(release.tolist(), deadline.tolist())


@cache
def compiled() -> ctypes.CDLL:
    source, library = HERE / "peers.cpp", HERE.parent / "build" / "peers.so"
    if not library.exists() or library.stat().st_mtime < source.stat().st_mtime:
        library.parent.mkdir(exist_ok=True)
        subprocess.run(
            ["c++", "-O3", "-std=c++17", "-shared", "-fPIC", source, "-o", library], check=True
        )
    loaded = ctypes.CDLL(str(library))
    for function in (loaded.heap_rule, loaded.first_fit):
        function.restype = ctypes.c_bool
        function.argtypes = [ctypes.c_int64] * 2 + [np.ctypeslib.ndpointer(np.int64, flags="C")] * 3
    return loaded


def cpp_heap(release: np.ndarray, deadline: np.ndarray, machines: int = 1) -> np.ndarray | None:
    start = np.empty_like(release)
    return start if compiled().heap_rule(len(start), machines, release, deadline, start) else None


def cpp_tuned(release: np.ndarray, deadline: np.ndarray) -> np.ndarray | None:
    start = np.empty_like(release)
    return start if compiled().first_fit(len(start), 1, release, deadline, start) else None


def scipy_matching(release: np.ndarray, deadline: np.ndarray) -> np.ndarray | None:
    first, width = release.min(), deadline - release
    ends = np.cumsum(width)
    slots = np.arange(ends[-1]) + np.repeat(release - first - (ends - width), width)
    graph = csr_array(
        (np.ones(len(slots), bool), slots.astype(np.int32), np.append(0, ends).astype(np.int32))
    )
    matched = maximum_bipartite_matching(graph, perm_type="column")
    return matched + first if matched.min() >= 0 else None


def cp_sat(
    release: np.ndarray, deadline: np.ndarray, length: int = 1, machines: int = 1
) -> list[int] | None:
    model = cp_model.CpModel()
    bounds = zip(release.tolist(), deadline.tolist(), strict=True)
    start = [model.new_int_var(earliest, due - length, "") for earliest, due in bounds]
    if length == machines == 1:
        model.add_all_different(start)
    else:
        runs = [model.new_fixed_size_interval_var(time, length, "") for time in start]
        if machines == 1:
            model.add_no_overlap(runs)
        else:
            model.add_cumulative(runs, [1] * len(runs), machines)
    solver = cp_model.CpSolver()
    return (
        [solver.value(time) for time in start] if solver.solve(model) == cp_model.OPTIMAL else None
    )
