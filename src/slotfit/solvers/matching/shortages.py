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
from slotfit.solvers.matching.staffing_network import JobTimes, StaffingNetwork

MOST_SHRUNK = 20  # A shortage of more jobs is not shrunk, since that takes a flow for each job.


def shortages(model: Model, method: str) -> list[RawConflict]:
    """Return all shortages, in time order. No two of them share a need."""
    spans = domains(model)
    if not len(model) or len(np.unique(spans.job)) < len(model):
        return []
    shifts = JobTimes(model, spans)
    staffing = StaffingNetwork(model, spans, shifts)
    network, needs = staffing.network, staffing.needs
    flow = cheapest_flow(network, [staffing.costs(staffing.open, 1)])
    # Follow the residual arcs from the needs with open places: all that they reach is full.
    is_real = np.arange(len(flow)) < staffing.open.start
    real = network._replace(capacity=network.capacity * is_real)
    tail, head, _, _ = real.residual(flow * is_real)
    missing = flow[staffing.open]
    is_reached, new = np.zeros(len(network.supply), bool), np.flatnonzero(missing)
    while len(new):
        is_reached[new] = True
        new = head[is_reached[tail] & ~is_reached[head]]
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
    """Return the shortage with the fewest jobs, if any. If they are few, make it minimal."""
    best = min(shortages(model, method), key=lambda each: len(each.jobs), default=None)
    if best is None or len(best.jobs) > MOST_SHRUNK:
        return best
    for job in best.jobs.tolist():
        rows = best.jobs[best.jobs != job]
        found = shortages(model.subset(rows), method) if job in best.jobs else []
        if found:
            best = found[0].of_rows(rows)
    return best


def _times(staffing: StaffingNetwork, label: Ints, arcs: Ints) -> int:
    """Count the places that these arcs could fill, if a person may do one job of each label."""
    pairs = np.array([staffing.person[arcs], label[staffing.needs.job[staffing.need[arcs]]]])
    return len(np.unique(pairs, axis=1).T)
