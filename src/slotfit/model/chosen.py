"""A job needs some out of a set of people. Whoever is chosen is available and in no other job.

Each such *need* has as many places as it needs people. A schedule says who is chosen in a matrix
with a row for each job and a column for each of its places, which holds OPEN where nobody is.
Places that there could never be people for have no columns.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.fields import NO_ROWS, Pairs, Scale, rows_of
from slotfit.model.plan import OPEN
from slotfit.model.time.intervals import overlaps, spread


@dataclass(frozen=True, eq=False)
class Chosen:
    job: Ints
    """The job of each need, ascending."""
    count: Ints
    pool: Ints
    """The candidates of each need, as an index into `pools`."""
    role: Ints
    """The role of each need, as an index into `roles`, or -1 if it has none."""
    pools: tuple[Ints, ...]
    roles: tuple[str, ...]
    width: int
    """The number of columns in the matrix of chosen people."""
    costs: tuple[Ints, Ints, Ints, Ints] = (NO_ROWS,) * 4
    """The person, start, end and cost of each time that costs anything, in order and apart."""
    per_cost: int = 1
    """A cost here is the user's cost times this."""
    may_stay_open: bool = False
    widest: int = 2**31
    """The most columns that one need may have, which is more than the number of people."""

    def subset(self, rows: Ints) -> "Chosen":
        job, own = rows_of(self.job, rows)
        return replace(
            self, job=job, count=self.count[own], pool=self.pool[own], role=self.role[own]
        )

    def rescaled(self, scale: Scale) -> "Chosen":
        person, start, end, cost = self.costs
        return replace(self, costs=(person, scale(start), scale(end), cost))

    @property
    def moments(self) -> Ints:
        _, start, end, _ = self.costs
        times = np.append(start, end)
        return times[np.abs(times) < 2**62]

    def couples(self, involved: Pairs) -> Pairs:
        job, person = involved
        is_candidate = np.isin(person, self.candidates[1])
        keys = np.append(self.pool, len(self.pools) + person[is_candidate])
        return np.append(self.job, job[is_candidate]), keys

    @cached_property
    def candidates(self) -> Pairs:
        """The people of each pool in use, each with one job that draws on that pool."""
        used, first = np.unique(self.pool, return_index=True)
        people = [self.pools[pool] for pool in used.tolist()]
        job = np.repeat(self.job[first], np.array(list(map(len, people)), np.int64))
        return job, np.concatenate([NO_ROWS, *people])

    @cached_property
    def size(self) -> Ints:
        """The number of columns of each need."""
        return np.minimum(self.count, self.widest)

    @cached_property
    def column(self) -> Ints:
        """The first column of each need."""
        before = np.cumsum(self.size) - self.size
        return np.asarray(before - before[self.job.searchsorted(self.job)])

    def needs_of(self, job: int) -> range:
        return range(*self.job.searchsorted([job, job + 1]))

    def role_of(self, need: int) -> str | None:
        return None if self.role[need] < 0 else self.roles[self.role[need]]

    def arranged(self, job: int, people: Sequence[int], roles: Sequence[str | None] = ()) -> Ints:
        """Return a job's row of the matrix, with as many people as can be in places that suit them.

        Where there is a choice, people keep their order. The others take the places left over.
        """
        need = [k for k in self.needs_of(job) for _ in range(self.size[k])]
        holder: dict[int, int] = {}

        def suits(k: int, place: int) -> bool:
            role = roles[k] if roles else None
            is_role = role is None or role == self.role_of(need[place])
            return is_role and people[k] in self.pools[self.pool[need[place]]]

        def assign(k: int, tried: set[int]) -> bool:
            """Find person k a place by an augmenting path, trying free places first."""
            for place in sorted(range(len(need)), key=holder.__contains__):
                if place not in tried and suits(k, place):
                    tried.add(place)
                    if place not in holder or assign(holder[place], tried):
                        holder[place] = k
                        return True
            return False

        others = [k for k in range(len(people)) if not assign(k, set())]
        left_over = [place for place in range(len(need)) if place not in holder]
        holder.update(zip(left_over, others, strict=False))
        row = np.full(self.width, OPEN)
        row[list(holder)] = [people[k] for k in holder.values()]
        return row

    def places(self, jobs: int) -> Ints:
        """Return the number of places of each job."""
        return np.bincount(self.job, self.count, jobs).astype(np.int64)

    def cells(self) -> Pairs:
        """Return the need and the column of each cell of the matrix that stands for a place."""
        return spread(self.column, self.column + self.size)

    def open_places(self, chosen: Ints) -> Ints:
        """Return how many places of each need stay open in the matrix of all jobs."""
        need, column = self.cells()
        is_filled = chosen[self.job[need], column] >= 0
        return self.count - np.bincount(need[is_filled], minlength=len(self.job))

    def cost_of(self, person: Ints, start: Ints, end: Ints) -> Ints:
        """Return each person's cost for a stretch: that of the dearest time which it overlaps."""
        cost = np.zeros(len(person), np.int64)
        owner, since, until, level = self.costs
        if len(owner):
            row, time, _, _ = overlaps(person, start, end, (owner, since, until))
            np.maximum.at(cost, row, level[time])
        return cost

    def job_costs(self, chosen: Ints, start: Ints, end: Ints) -> Ints:
        """Return the total cost of the people in each row of the matrix."""
        row, column = np.nonzero(chosen >= 0)
        cost = np.zeros(len(chosen), np.int64)
        np.add.at(cost, row, self.cost_of(chosen[row, column], start[row], end[row]))
        return cost
