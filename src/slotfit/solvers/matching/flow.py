"""A flow of least cost, where several costs count one after the other.

OR-Tools finds the cheapest flow for one cost. By complementary slackness, all the cheapest flows
agree on each arc whose reduced cost is not zero. So those arcs are fixed, and the next cost is made
least on the others.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.errors import UnsupportedError
from slotfit.solvers.time_budget import TimeBudget


class Network(NamedTuple):
    tail: Ints
    head: Ints
    capacity: Ints
    supply: Ints
    """The flow that each node puts in, which is negative for the sink."""

    def residual(self, flow: Ints) -> tuple[Ints, Ints, Mask, Mask]:
        """Return the residual arcs' tails and heads, and which arcs can gain and can lose flow."""
        ahead, back = flow < self.capacity, flow > 0
        tail = np.append(self.tail[ahead], self.head[back])
        return tail, np.append(self.head[ahead], self.tail[back]), ahead, back


def cheapest_flow(
    network: Network, costs: Iterable[Ints], budget: TimeBudget | None = None
) -> Ints:
    """Return the flow on each arc. Some flow must meet the supplies.

    With a `budget`, raise TimeLimitError if it runs out between two costs.
    """
    levels = [cost for cost in costs if cost.any()] or [np.zeros_like(network.tail)]
    flow, free = np.zeros_like(network.tail), np.arange(len(network.tail))
    for number, cost in enumerate(levels, 1):
        if budget:
            budget.require_time()
        cost = cost[free]
        flow[free] = own = _solved(network, cost)
        if number < len(levels):
            tail, head, capacity, supply = network
            potential = _distances(network, own, cost)
            is_free, supply = cost + potential[tail] == potential[head], supply.copy()
            np.subtract.at(supply, tail, own * ~is_free)
            np.add.at(supply, head, own * ~is_free)
            network = Network(tail[is_free], head[is_free], capacity[is_free], supply)
            free = free[is_free]
    return flow


def _solved(network: Network, cost: Ints) -> Ints:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    tail, head, capacity, supply = network
    solver, cost = SimpleMinCostFlow(), cost // (np.gcd.reduce(cost) or 1)
    arcs = solver.add_arcs_with_capacity_and_unit_cost(tail, head, capacity, cost)
    solver.set_nodes_supplies(np.arange(len(supply)), supply)
    if solver.solve() != solver.OPTIMAL:
        raise UnsupportedError("the costs are too large to add up exactly; round them")
    return np.asarray(solver.flows(arcs), np.int64)


def _distances(network: Network, flow: Ints, cost: Ints) -> Ints:
    """Return the potentials: the distances in the residual graph, by Bellman-Ford."""
    tail, head, ahead, back = network.residual(flow)
    length, distance = np.append(cost[ahead], -cost[back]), np.zeros_like(network.supply)
    while True:
        reach = distance[tail] + length
        is_shorter = reach < distance[head]
        if not is_shorter.any():
            return distance
        np.minimum.at(distance, head[is_shorter], reach[is_shorter])
