"""The connected components of an undirected graph, in O(m log m) for m nodes and edges."""

import numpy as np

from slotfit.kernels import Ints, Rows
from slotfit.kernels.matching.strong_components import strong_components


def groups_of(nodes: int, one: Ints, other: Ints) -> Rows:
    """A label for each node, which the two ends of every edge share."""
    source, target = np.append(one, other), np.append(other, one)
    order = np.argsort(source)
    edges = source[order].searchsorted(np.arange(nodes + 1))
    arrays = (each.astype(np.int32) for each in (edges, target[order], target[order] + 1))
    return strong_components(*arrays)


def grouped(label: Ints | Rows) -> list[Ints]:
    """For each distinct label, the indices that have it, in ascending order."""
    order = np.argsort(label, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(label[order])) + 1) if len(label) else []
