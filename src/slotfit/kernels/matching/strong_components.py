"""Strong components of a graph whose edges lead to whole ranges of nodes (Tarjan's method).

The depth-first search finds the unvisited nodes of a range through a bitset. A node's low link,
the earliest open node that it reaches, is a minimum over its ranges, which a tournament tree
answers. O((nodes + ranges) log nodes), without recursion.
"""

import cython
import numpy as np
from cython import int as i32
from cython import longlong as i64
from cython.cimports.slotfit.kernels.bitset import Bitset

from slotfit.kernels import Rows

CLOSED = cython.declare(i32, 2**31 - 1)


def strong_components(first: i32[::1], low: i32[::1], high: i32[::1]) -> Rows:
    """Label each node by its component.

    Node v leads to the nodes from low[k] up to high[k], for k from first[v] up to first[v + 1].
    """
    nodes: i64 = len(first) - 1
    result = np.empty(nodes, np.int32)
    label: i32[::1] = result
    visited: Bitset = Bitset(nodes)
    links: i32[::1] = np.full(2 * nodes, CLOSED, np.int32)
    edge: i32[::1] = np.array(first)
    place: i32[::1] = np.empty(nodes, np.int32)  # Each open node's index in `stack`.
    stack: i32[::1] = np.empty(nodes, np.int32)
    path: i32[::1] = np.empty(nodes, np.int32)
    opened: i64 = 0
    depth: i64 = 0
    k: i64
    with cython.nogil:
        fresh: i64 = 0
        while fresh < nodes or depth:
            if fresh < nodes:
                visited.add(fresh)
                path[depth], stack[opened], place[fresh] = fresh, fresh, opened
                _set(links, nodes + fresh, opened)
                depth, opened = depth + 1, opened + 1
            node: i64 = path[depth - 1]
            fresh = nodes
            while edge[node] < first[node + 1]:
                k = visited.next_absent(low[edge[node]])
                if k < high[edge[node]]:
                    fresh = k
                    break
                edge[node] += 1
            if fresh < nodes:
                continue
            link: i32 = place[node]
            for k in range(first[node], first[node + 1]):
                link = min(link, _least(links, nodes + low[k], nodes + high[k]))
            if link < place[node]:
                _set(links, nodes + node, link)
            else:
                while opened > link:
                    opened -= 1
                    label[stack[opened]] = node
                    _set(links, nodes + stack[opened], CLOSED)
            depth -= 1
            if not depth:
                fresh = visited.next_absent(node)
    return result


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _set(tree: i32[::1], at: i64, value: i32) -> cython.void:
    while at and tree[at] != value:
        tree[at] = value
        value = min(value, tree[at ^ 1])
        at >>= 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _least(tree: i32[::1], begin: i64, end: i64) -> i32:
    least: i32 = CLOSED
    while begin < end:
        if begin & 1:
            least = min(least, tree[begin])
        if end & 1:
            least = min(least, tree[end - 1])
        begin, end = (begin + 1) >> 1, end >> 1
    return least
