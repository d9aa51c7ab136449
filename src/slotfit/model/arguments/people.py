"""The argument `people` of `Problem`: those whom a job needs by name, and those to be chosen."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from slotfit.model.arguments.choices import AnyOf, Goal, Limit
from slotfit.model.arguments.jobs import require_one_a_job
from slotfit.model.arguments.windows import names_in
from slotfit.model.chosen import Chosen
from slotfit.model.errors import InputError, UnsupportedError
from slotfit.model.model import People
from slotfit.model.time.parsing.decimals import as_fraction
from slotfit.model.wording import kind_of, nouns, quoted

MOST_PLACES = 10**7
FEW_PLACES = 100  # Up to this size a need lists all its places, as stored plans do.


def checked_people(people: Any, jobs: int) -> tuple[People | None, Chosen | None]:
    if isinstance(people, str | Mapping) or not np.iterable(people):
        raise InputError(
            '`people` must have one list of names a job, such as [["Kim"], ["Kim", "Lee"]]'
        )
    cells, needs = [], []
    for job, cell in enumerate(getattr(people, "to_list", lambda: people)()):
        if isinstance(cell, AnyOf | Limit | Goal):
            cell = [cell]
        if not isinstance(cell, str) and hasattr(cell, "__iter__"):
            cell = list(cell)
            needs += [(job, each) for each in cell if isinstance(each, AnyOf | Limit | Goal)]
            cell = [each for each in cell if not isinstance(each, AnyOf)]
        cells.append(names_in(cell))
    require_one_a_job("people", len(cells), jobs)
    number: dict[str, int] = {}
    person = [number.setdefault(name, len(number)) for cell in cells for name in cell]
    chosen = _chosen(needs, number, jobs) if needs else None
    needing = np.repeat(np.arange(jobs), list(map(len, cells)))
    found = People(needing, np.array(person, np.int64), tuple(number), {})
    return found if person or chosen else None, chosen


def _candidates(given: Any, job: int) -> tuple[str, ...]:
    """Return an AnyOf's names. Refuse what would become a person called "None" or "['Kim']"."""
    if isinstance(given, str):
        return (given,)
    names = list(given) if np.iterable(given) else None
    others = [given] if names is None else [each for each in names if not _is_name(each)]
    if others:
        raise InputError(
            f"people, row {job}: an AnyOf has {quoted(others[0])} in place of names; give a"
            ' flat list of names and then the count, such as AnyOf(["Kim", "Lee", "Ng"], 2)'
        )
    return names_in(names)


def _is_name(value: Any) -> bool:
    is_single = not (isinstance(value, AnyOf | Limit | Goal) or np.iterable(value))
    return isinstance(value, str) or (is_single and bool(names_in(value)))


def _chosen(needs: list[tuple[int, Any]], number: dict[str, int], jobs: int) -> Chosen:
    """Gather the jobs' `AnyOf`s, and give each candidate a number in `number`."""
    pools: dict[tuple[str, ...], int] = {}
    roles: dict[str, int] = {}
    seen: dict[int, int] = {}  # Many jobs share one list, which is read only once.
    rows = []
    for job, need in needs:
        if not isinstance(need, AnyOf):
            place = "limits" if isinstance(need, Limit) else "prefer"
            raise InputError(f"people, row {job}: {kind_of(need)} is no name; put it in `{place}`")
        count = as_fraction(need.count)
        if count is None or count.denominator != 1 or not 0 <= count <= MOST_PLACES:
            raise InputError(
                f"people, row {job}: the count of an AnyOf is {quoted(need.count)}; give a whole"
                f" number from 0 to {MOST_PLACES:,}"
            )
        if id(need.names) not in seen:
            seen[id(need.names)] = pools.setdefault(_candidates(need.names, job), len(pools))
        role = -1 if need.role is None else roles.setdefault(str(need.role), len(roles))
        rows.append((job, int(count), seen[id(need.names)], role))
    people = tuple(
        np.array([number.setdefault(name, len(number)) for name in names], np.int64)
        for names in pools
    )
    job_of, counts, pool, role_of = np.array(rows, np.int64).T.copy()
    widest = max(len(number) + 1, FEW_PLACES)
    width = int(np.bincount(job_of, np.minimum(counts, widest)).max())
    if width * jobs > MOST_PLACES:
        raise UnsupportedError(
            f"{jobs:,} {nouns.jobs} with up to {width:,} people each are more than the limit of"
            f" {MOST_PLACES:,} places; plan one part at a time"
        )
    return Chosen(job_of, counts, pool, role_of, people, tuple(roles), width, widest=widest)
