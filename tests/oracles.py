"""Slow, obvious ways to get the right answer. None of them uses slotfit."""

from itertools import permutations
from math import inf

import numpy as np
from scipy.optimize import linear_sum_assignment


class Listing:
    """Jobs on a grid whose every slot is written out as (start, end, machines)."""

    def __init__(self, release, deadline, slots):
        self.release, self.slots = release, slots
        self.deadline = [inf if due is None else due for due in deadline]
        self.jobs = range(len(release))
        self.first = [next((k for k, s in enumerate(slots) if s[0] >= r), inf) for r in release]
        self.beyond = [inf if d == inf else sum(s[1] <= d for s in slots) for d in self.deadline]
        self.positions = [k for k, s in enumerate(slots) for _ in range(min(s[2], len(release)))]
        self.allowed = np.array(
            [[self.first[j] <= k < self.beyond[j] for k in self.positions] for j in self.jobs], bool
        ).reshape(len(release), len(self.positions))

    def most(self, weight=None, allowed=None):
        allowed = self.allowed if allowed is None else allowed
        gain = allowed * np.array([1] * len(allowed) if weight is None else weight)[:, None]
        return gain[linear_sum_assignment(gain, maximize=True)].sum()

    def feasible(self, allowed=None):
        return self.most(allowed=allowed) == len(self.jobs)

    def earliest_deadline_first(self):
        start = {}
        for k in self.positions:
            waiting = [j for j in self.jobs if j not in start and self.first[j] <= k]
            if waiting:
                start[min(waiting, key=lambda j: (self.beyond[j], j))] = self.slots[k][0]
        return [start[j] for j in self.jobs]

    def hopeless(self):
        return [j for j in self.jobs if not self.allowed[j].any()]

    def first_conflict(self):
        for b in sorted(set(self.beyond) - {inf}):
            for a in sorted({a for a in self.first if a < b}, reverse=True):
                jobs = [j for j in self.jobs if self.first[j] >= a and self.beyond[j] <= b]
                room = sum(slot[2] for slot in self.slots[a:b])
                if len(jobs) > room:
                    return self.slots[a][0], self.slots[b - 1][1], room, jobs
        return None

    def least_lateness(self):
        dated = [d for d in self.deadline if d != inf]
        options = sorted({slot[1] - d for slot in self.slots for d in dated})
        low, high = 0, len(options) - 1
        while low < high:
            middle = (low + high) // 2
            moved = [d + options[middle] for d in self.deadline]
            if Listing(self.release, moved, self.slots).feasible():
                high = middle
            else:
                low = middle + 1
        return options[low]

    def bounds(self, job):
        def works(k):
            allowed = self.allowed.copy()
            allowed[job] &= np.array(self.positions) == k
            return self.feasible(allowed)

        own = sorted({k for k, ok in zip(self.positions, self.allowed[job], strict=True) if ok})
        first = next(k for k in own if works(k))
        last = None if self.deadline[job] == inf else next(k for k in own[::-1] if works(k))
        return self.slots[first][0], None if last is None else self.slots[last][0]


def machines_at(time, machines, capacity):
    return next((count for since, to, count in capacity[::-1] if since <= time < to), machines)


def with_machines(spans, machines, capacity):
    """Give each (start, end) the least capacity that it touches."""
    edges = [time for row in capacity for time in row[:2]]
    return [
        (a, b, min(machines_at(t, machines, capacity) for t in [a, *edges] if a <= t < b))
        for a, b in spans
    ]


def least_lateness_of_any_order(release, deadline, length, machines=1, links=(), allowed=None):
    """Try every order of starting the jobs, each as early as it can be."""
    best = inf
    for order in permutations(range(len(release))):
        if any(order.index(i) > order.index(j) for i, j in links):
            continue
        starts, worst = [], -inf
        for job in order:
            time = max(
                [
                    release[job],
                    *starts[-1:],
                    *(t + length for t in starts[-machines:][:1] if len(starts) >= machines),
                ]
            )
            while allowed and not allowed(time):
                time += 1
            starts.append(time)
            worst = max(worst, time + length - deadline[job])
            if worst >= best:
                break
        best = min(best, worst)
    return best


def plain_rule_works(release, deadline, length, machines=1):
    """Earliest deadline first that never idles, which is wrong off the grid."""
    free, left, now = [-inf] * machines, set(range(len(release))), -inf
    while left:
        now = max(now, min(free), min(release[j] for j in left))
        job = min((j for j in left if release[j] <= now), key=lambda j: (deadline[j], j))
        if now + length > deadline[job]:
            return False
        free[free.index(min(free))] = now + length
        left.remove(job)
    return True


def cp_sat_feasible(release, deadline, length, machines=1, links=()):
    from ortools.sat.python import cp_model

    if any(r + length > d for r, d in zip(release, deadline, strict=True)):
        return False
    model = cp_model.CpModel()
    start = [model.new_int_var(r, d - length, "") for r, d in zip(release, deadline, strict=True)]
    runs = [model.new_fixed_size_interval_var(time, length, "") for time in start]
    model.add_cumulative(runs, [1] * len(runs), machines)
    for i, j in links:
        model.add(start[i] + length <= start[j])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return status == cp_model.OPTIMAL
