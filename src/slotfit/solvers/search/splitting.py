"""Split a subproblem into sets of jobs that can be planned apart."""

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.time.intervals import joined, overlaps
from slotfit.solvers.connected import grouped, groups_of
from slotfit.solvers.search.subproblem import Subproblem


def independent_parts(sub: Subproblem, is_wanted: Mask) -> list[Ints]:
    """Return the independent sets of jobs that hold a wanted job, the smallest first."""
    if not is_wanted.any():
        return []
    if len(sub.model.machines_told_apart) or any(each.couples_all for each in sub.objectives):
        return [np.arange(len(sub))]
    by_rules = [(job, key) for _, job, key in sub.model.couplings(with_goals=True)]
    jobs, keys, nodes = [], [], len(sub)
    for job, key in [_competing(sub), *by_rules]:
        jobs.append(job)
        keys.append(nodes + key)
        nodes += int(key.max(initial=-1)) + 1
    label = groups_of(nodes, np.concatenate(jobs), np.concatenate(keys))[: len(sub)]
    rows = np.flatnonzero(np.isin(label, label[is_wanted]))
    return sorted((rows[part] for part in grouped(label[rows])), key=len)


def _competing(sub: Subproblem) -> tuple[Ints, Ints]:
    """Return jobs, each with a stretch of time in which it could hold a scarce resource."""
    job, resource, first, last, size, _ = sub.uses
    if sub.levels is None:
        is_scarce = sub.places(resource, first) < len(sub)
        job, resource, first, last, size, _ = (each[is_scarce] for each in sub.uses)
    rows, opens, closes = joined(resource, first, last + size, touching=False)
    return job, overlaps(resource, first, last + size, (resource[rows], opens, closes))[1]
