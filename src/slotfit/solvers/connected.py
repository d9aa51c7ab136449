"""Gather things into groups: the nodes of a graph by component, and indices by their labels."""

import numpy as np

from slotfit.kernels import Ints, Rows
from slotfit.kernels.matching.strong_components import strong_components
from slotfit.kernels.sorting.radix_sort import radix_sort


def groups_of(nodes: int, one: Ints, other: Ints) -> Rows:
    """Label each node so that the two ends of every edge share a label. O(m log m) for m edges."""
    source, target = np.append(one, other), np.append(other, one)
    order = np.argsort(source)
    edges = source[order].searchsorted(np.arange(nodes + 1))
    arrays = (each.astype(np.int32) for each in (edges, target[order], target[order] + 1))
    return strong_components(*arrays)


def grouped(label: Ints | Rows) -> list[Ints]:
    """Return, for each distinct label, the ascending indices that have it."""
    order = np.argsort(label, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(label[order])) + 1) if len(label) else []


def rank_in_group(label: Ints | Rows) -> Ints:
    """Return, for each index, how many earlier indices have the same label."""
    ordered, order = radix_sort(label)
    rank = np.empty(len(label), np.int64)
    rank[order] = np.arange(len(label)) - ordered.searchsorted(ordered)
    return rank
