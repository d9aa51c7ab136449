"""Whom the jobs need, and who of those is available."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.fields import NO_ROWS
from slotfit.model.model import Model
from slotfit.model.reductions.domains import ALWAYS
from slotfit.model.time import BEGINNING, DAY
from slotfit.model.time.intervals import overlaps, spread
from slotfit.model.time.periods import period_of


class JobNeeds(NamedTuple):
    """The needs of each job in turn: its `AnyOf`s, then its named people as pools of one."""

    job: Ints
    count: Ints  # type: ignore[assignment]
    pool: Ints
    column: Ints
    """Each need's first column in the matrix of chosen people, or -1 for a named person."""
    pools: Sequence[Ints]

    def numbered(self, rows: Ints) -> Ints:
        """Return each of these needs as its job and its number within that job."""
        return np.column_stack([self.job[rows], rows - self.job.searchsorted(self.job[rows])])


def needs_of(model: Model) -> JobNeeds:
    job, person = model.named_people
    named, pool = np.unique(person, return_inverse=True)
    columns, pools = [job, np.ones_like(job), pool, np.full_like(job, -1)], list(named[:, None])
    chosen = model.chosen
    if chosen is not None:
        own = chosen.job, chosen.count, len(pools) + chosen.pool, chosen.column
        columns, pools = list(map(np.append, own, columns)), [*pools, *chosen.pools]
    job, count, pool, column = np.array(columns)[:, np.argsort(columns[0], kind="stable")]
    return JobNeeds(job, count, pool, column, pools)


def available(
    model: Model, pools: Sequence[Ints], pool: Ints, first: Ints, last: Ints, length: Ints
) -> tuple[Ints, Ints, Ints, Ints]:
    """Find who of its pool could do each row's job, which starts from `first` through `last`.

    Return the row, the person, and the first and last start that suit them. A person has one such
    result for each of their free periods that can hold the job.
    """
    if not len(pool) or model.people is None:
        return NO_ROWS, NO_ROWS, NO_ROWS, NO_ROWS
    used, pool = np.unique(pool, return_inverse=True)
    member = np.concatenate([pools[k] for k in used.tolist()])
    begins = np.cumsum([0, *(len(pools[k]) for k in used.tolist())])
    people, low, high = np.unique(member), int(first.min()), int((last + length).max())
    periods = [model.people.times.get(k, ALWAYS).periods(low, high) for k in people.tolist()]
    owner = np.repeat(people, np.array([len(own[0]) for own in periods], np.int64))
    opens, closes = (np.concatenate([NO_ROWS, *(own[k] for own in periods)]) for k in (0, 1))
    # List the pairs from the side that has fewer: each row's pool, or each period's rows.
    order = np.argsort(first, kind="stable")
    since = np.maximum.accumulate(last[order]).searchsorted(opens)
    until = first[order].searchsorted(closes)
    if np.maximum(until - since, 0).sum() < np.diff(begins)[pool].sum():
        period, row = spread(since, until)
        row, size = order[row], len(model.people.names)
        members = spread(begins[:-1], begins[1:])[0] * size + member
        is_member = np.isin(pool[row] * size + owner[period], members)
        row, period = row[is_member], period[is_member]
    else:
        row, k = spread(begins[pool], begins[pool + 1])
        end = last + length
        pair, period, _, _ = overlaps(member[k], first[row], end[row], (owner, opens, closes))
        row = row[pair]
    since = np.maximum(first[row], opens[period])
    until = np.minimum(last[row], closes[period] - length[row])
    kept = since <= until
    return row[kept], owner[period][kept], since[kept], until[kept]


def crews_of(*facts: Ints) -> tuple[Ints, Ints]:
    """Merge the needs that agree in all these facts. Return each one's crew, and each crew's first.

    The crews are numbered in the order of their first needs.
    """
    _, first, crew = np.unique(facts, axis=1, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[crew.ravel()], np.sort(first)


def slots_of(model: Model, first: Ints, last: Ints, length: Ints, *, rest: bool = True) -> Ints:
    """Label the jobs, so that nobody can do two that have the same label.

    Such jobs have one start each, on the same day, and overlap or leave nobody their `rest`.
    """
    rests = model.rests if rest else {}
    least_rest = min((rests.get(each, 0) for each in set(model.involved[1].tolist())), default=0)
    fixed = np.flatnonzero(first == last)
    fixed = fixed[np.argsort(first[fixed], kind="stable")]
    start, day = first[fixed], period_of(model.axis, first[fixed], DAY)
    rows = np.column_stack([fixed, start, start + length[fixed], day]).tolist()
    slot, leader, until, today = np.arange(len(model)), -1, BEGINNING, 0
    for job, since, end, own in rows:
        if since >= until or own != today:
            leader, until, today = job, end + least_rest, own
        slot[job], until = leader, min(until, end + least_rest)
    return slot
