"""Needs that together ask more than their people can give: minimum cuts of the staffing flow."""

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.evidence import RawConflict, Shortage
from slotfit.model.model import Model
from slotfit.model.reductions.domains import domains
from slotfit.model.rules.rule import sentences_of
from slotfit.model.time.intervals import union
from slotfit.solvers.connected import grouped, groups_of
from slotfit.solvers.matching.flow import cheapest_flow
from slotfit.solvers.matching.staffing_network import Shifts, StaffingNetwork

MOST_SHRUNK = 20  # Jobs. It takes a flow for each.


def shortages(model: Model, method: str) -> list[RawConflict]:
    """All of them, in the order of time. They share no need."""
    spans = domains(model)
    if not len(model) or len(np.unique(spans.job)) < len(model):
        return []
    staffing = StaffingNetwork(model, spans, shifts := Shifts(model, spans))
    network, needs = staffing.network, staffing.needs
    flow = cheapest_flow(network, [staffing.costs(staffing.open, 1)])
    # Follow the residual arcs from the needs with open places: all that they reach is full.
    is_real = np.arange(len(flow)) < staffing.open.start
    tail, head, _, _ = network._replace(capacity=network.capacity * is_real).residual(
        flow * is_real
    )
    is_reached = np.zeros(len(network.supply), bool)
    is_reached[np.flatnonzero(missing := flow[staffing.open])] = True
    while (is_new := is_reached[tail] & ~is_reached[head]).any():
        is_reached[head[is_new]] = True
    label = groups_of(len(is_reached), tail[is_reached[tail]], head[is_reached[tail]])
    short, found = np.flatnonzero(is_reached[: len(needs.job)]), []
    for rows in (short[own] for own in grouped(label[short])):
        jobs, needed = np.unique(needs.job[rows]), int(needs.count[rows].sum())
        leaders = staffing.leader[staffing.crew[rows]]
        arcs = np.arange(*staffing.need.searchsorted([leaders.min(), leaders.max() + 1]))
        arcs = arcs[np.isin(staffing.need[arcs], leaders)]
        people = np.unique(staffing.person[arcs])
        opens, closes = union(shifts.first[jobs], (shifts.last + shifts.length)[jobs])
        possible = needed - int(missing[rows].sum())
        rested = _times(staffing, shifts.slot, arcs)
        blamed = [rule for rule in model.rules if rule.cap and possible < rested]
        if model.rests and rested < _times(staffing, shifts.group, arcs):
            blamed += [rule for rule in model.rules if rule.rest]
        found.append(
            RawConflict(
                int(opens[0]),
                int(closes[-1]),
                len(jobs) - 1,
                jobs,
                method=method,
                stretches=(opens, closes),
                people=tuple(people.tolist()),
                shortage=Shortage(needs.numbered(rows), needed, possible),
                limits=sentences_of(model, blamed, people),
            )
        )
    return sorted(found, key=lambda each: each.start)


def smallest_shortage(model: Model, method: str) -> RawConflict | None:
    """A small one. If it has few jobs, there is none without any one of them."""
    if not (found := shortages(model, method)):
        return None
    best = min(found, key=lambda each: len(each.jobs))
    for job in best.jobs.tolist() if len(best.jobs) <= MOST_SHRUNK else ():
        rows = best.jobs[best.jobs != job]
        if len(rows) < len(best.jobs) and (found := shortages(model.subset(rows), method)):
            best = found[0].of_rows(rows)
    return best


def _times(staffing: StaffingNetwork, label: Ints, arcs: Ints) -> int:
    """Count the places that these arcs could fill, if a person may do one job of each label."""
    pairs = np.array([staffing.person[arcs], label[staffing.needs.job[staffing.need[arcs]]]])
    return len(np.unique(pairs, axis=1).T)
