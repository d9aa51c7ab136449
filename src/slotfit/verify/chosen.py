"""Check that each place is filled by one of its candidates.

That they are available and in no other job is checked along with the people needed by name.
"""

from collections import Counter, defaultdict
from collections.abc import Generator, Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.chosen import Chosen
from slotfit.model.model import Model
from slotfit.model.plan import OPEN
from slotfit.model.wording import counted, printable
from slotfit.verify.runs import Runs

Named: TypeAlias = Sequence[tuple[str, str | None]]
"""A job's chosen people, each with their role if the schedule says it."""


def chosen_violations(needs: Chosen, runs: Runs) -> Iterator[str]:
    model = runs.model
    assert runs.chosen is not None
    pools = [set(pool.tolist()) for pool in needs.pools]
    for job, row in zip(runs.jobs.tolist(), runs.chosen.tolist(), strict=True):
        for need in needs.needs_of(job):
            people = row[needs.column[need] : needs.column[need] + needs.size[need]]
            for person in people:
                if person != OPEN and person not in pools[needs.pool[need]]:
                    who = printable(model.owner_name(person))
                    yield f"{who} may not be chosen for {model.name(job)}{_as(needs, need)}"
    if not needs.may_stay_open:
        yield from open_places(needs, model, runs.jobs, runs.chosen)


def open_places(needs: Chosen, model: Model, jobs: Ints, chosen: Ints) -> Iterator[str]:
    for job, row in zip(jobs.tolist(), chosen.tolist(), strict=True):
        for need in needs.needs_of(job):
            people = row[needs.column[need] : needs.column[need] + needs.size[need]]
            count = needs.count[need] - sum(person != OPEN for person in people)
            if count:
                yield f"{model.name(job)} has {counted(count, 'open place')}{_as(needs, need)}"


def _as(needs: Chosen, need: int) -> str:
    return f" as {printable(needs.roles[needs.role[need]])}" if needs.role[need] >= 0 else ""


def as_matrix(
    model: Model, jobs: Ints, named: Sequence[Named], *, in_order: bool
) -> Generator[str, None, Ints]:
    """Return the matrix of the named people, and yield a violation for any who do not fit in.

    If `in_order`, a job that has all its people lists them in the order of its needs.
    """
    needs, people = model.chosen, model.people
    assert needs is not None
    assert people is not None
    number, places = {name: k for k, name in enumerate(people.names)}, needs.places(len(model))
    matrix = np.full((len(jobs), needs.width), OPEN)
    for row, (job, own) in enumerate(zip(jobs.tolist(), named, strict=True)):
        for name in (name for name, _ in own if name not in number):
            yield f"{printable(name)} may not be chosen for {model.name(job)}"
        if len(own) > places[job]:
            yield f"{model.name(job)} has {len(own):,} chosen for {counted(places[job], 'place')}"
        known = [(number[name], role) for name, role in own if name in number]
        if in_order and len(known) == places[job] <= needs.width:
            matrix[row, : len(known)] = [person for person, _ in known]
        elif known:
            matrix[row] = needs.arranged(job, *zip(*known, strict=True))
            roles = np.repeat(needs.role[needs.needs_of(job)], needs.size[needs.needs_of(job)])
            for person, role in zip(matrix[row].tolist(), roles.tolist(), strict=False):
                said = dict(known).get(person)
                if said not in (None, (*needs.roles, None)[role]):
                    who = printable(people.names[person])
                    yield f"{model.name(job)} has no place for {who} as {printable(said)}"
    return matrix


def leaves_open(
    model: Model, chosen: Sequence[Sequence[str]], rows: Iterable[tuple[int, str | None, int]]
) -> bool:
    """Return whether the jobs' people, in the order of the needs, leave just these places open."""
    claimed, needs = defaultdict[int, Counter[str | None]](Counter), model.chosen
    for job, role, count in rows:
        claimed[job][role] += count
    if needs is None:
        return not claimed and not any(chosen)
    pools = [set(map(model.owner_name, pool.tolist())) for pool in needs.pools]
    for job, names in enumerate(chosen):
        # Each way is the number of people who have a place, and the roles of the open places left.
        ways = {(0, frozenset(claimed.pop(job, Counter()).items()))}
        for need in needs.needs_of(job):
            role, count = needs.role_of(need), int(needs.count[need])
            ways = {
                (used + count - k, frozenset((Counter(dict(left)) - Counter({role: k})).items()))
                for used, left in ways
                for k in range(max(count - len(names), 0), min(count, dict(left).get(role, 0)) + 1)
                if pools[needs.pool[need]].issuperset(names[used : used + count - k])
            }
        if (len(names), frozenset()) not in ways:
            return False
    return not claimed
