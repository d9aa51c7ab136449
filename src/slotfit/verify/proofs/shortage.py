"""Check a conflict in which some needs have more places than their people can fill.

For each person, count the most of these jobs that they could do if they were alone. That is at most
one of any that are too close, and no more than their limits allow a day, a week and in all.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from slotfit.model.errors import InputError
from slotfit.model.fields import rows_of
from slotfit.model.model import Model
from slotfit.model.reductions.domains import domains
from slotfit.model.reductions.needs import available, needs_of
from slotfit.model.results.schedule import Conflict
from slotfit.model.time import DAY, LIMIT, WEEK
from slotfit.model.time.periods import period_of
from slotfit.model.wording import listed
from slotfit.verify.claims import checked_rows


def shortage_violations(model: Model, conflict: Conflict) -> Iterator[str]:
    assert conflict.shortage is not None
    claimed, needed, possible = conflict.shortage
    jobs, needs = checked_rows(model, conflict.jobs, "jobs"), needs_of(model)
    job, number = np.asarray(claimed).T
    rows = needs.job.searchsorted(job) + number
    is_need = (number >= 0) & (rows < needs.job.searchsorted(job, "right"))
    if not is_need.all() or not np.array_equal(np.unique(job), jobs):
        raise InputError("`shortage` does not list needs of the conflict's jobs")
    names = listed(jobs, model.name)
    rows = np.unique(rows)
    if needed != needs.count[rows].sum() or needed <= possible:
        yield f"{names} do not need {needed:,} places, of which only {possible:,} can be filled"
    spans, length = domains(model), np.zeros(len(model), np.int64) + model.length
    need, span = rows_of(spans.job, needs.job[rows])
    own, need = spans.job[span], rows[need]
    first, last = spans.start[span], spans.end[span] - length[own]
    row, person, _, _ = available(model, needs.pools, needs.pool[need], first, last, length[own])
    earliest, latest = np.full(len(model), LIMIT), np.full(len(model), -LIMIT)
    np.minimum.at(earliest, own, first)
    np.maximum.at(latest, own, last)
    facts = [earliest + length, earliest, earliest == latest]
    for period in (DAY, WEEK):  # A job that may start in several periods is in one of its own.
        low, high = (period_of(model.axis, each[jobs], period) for each in (earliest, latest))
        key = np.zeros(len(model), np.int64)
        key[jobs] = np.where(low == high, low - low.min(), ~jobs)
        facts.append(key)
    table, could = np.column_stack(facts).tolist(), defaultdict(set)
    for one, each in zip(person.tolist(), own[row].tolist(), strict=True):
        could[one].add(each)
    shortest = int(length[jobs].min())
    limits = [model.most_jobs(period, shortest) for period in (DAY, WEEK, 0)]
    rests, most = model.rests, 0
    for one, some in could.items():
        caps = [int(each[one]) for each in limits]
        most += _most(sorted(table[k] for k in some), rests.get(one, 0), *caps)
    if most > possible:
        yield f"{most:,} places of {names} might be filled, not only {possible:,}"


def _most(jobs: list[list[int]], rest: int, a_day: int, a_week: int, in_all: int) -> int:
    """Count the most jobs that one person can do, taking them greedily in order of their ends."""
    days: dict[tuple[int, int], int] = defaultdict(int)
    free_from: dict[int, int] = {}
    for end, start, is_fixed, day, week in jobs:
        if not is_fixed or start >= free_from.get(day, start):
            days[week, day] += 1
            free_from |= {day: end + rest} if is_fixed else {}
    weeks: dict[int, int] = defaultdict(int)
    for (week, day), count in days.items():
        weeks[week] += count if day < 0 else min(count, a_day)
    most = sum(count if week < 0 else min(count, a_week) for week, count in weeks.items())
    return min(most, in_all)
