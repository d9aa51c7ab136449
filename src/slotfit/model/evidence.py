"""What the solvers return, in ticks (whole units of time) and row numbers."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.links import Links
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.time import NEVER


class Reached(NamedTuple):
    """What a schedule comes to for one goal, in the user's numbers."""

    name: str
    value: Any
    bound: Any
    """The least value that may be possible."""
    text: str

    def __str__(self) -> str:
        return self.text


class Outcome(NamedTuple):
    """What a plan comes to for the problem's goals."""

    goals: tuple[Reached, ...] = ()
    short: tuple[tuple[str, Any], ...] = ()
    """Who falls short of a `least`, and by how much."""
    is_best: bool = True
    """Whether the values of all the goals are proved to be the least possible."""
    better: str = ""
    """What a longer search might gain, in a planner's words, if the plan is not proved best."""


NO_GOALS = Outcome()


class Shortage(NamedTuple):
    """Proof that some jobs have more places `needed` than it is `possible` to fill."""

    needs: Ints
    """Rows of a job and a need's number. A job's `AnyOf`s count first, then its named people."""
    needed: int
    possible: int


class Step(NamedTuple):
    """One step of a proof: compare the room in [since, end) with the jobs inside [start, end)."""

    since: Any
    start: Any
    end: Any


class RawConflict(NamedTuple):
    start: int
    end: int
    slots: int
    jobs: Ints
    steps: tuple[Step, ...] = ()
    chain: Links | None = None
    irreducible: bool | None = None
    """Whether the rest fit without any one of the jobs. None where counting is the whole proof."""
    method: str = "edf"
    stretches: tuple[Ints, Ints] | None = None
    """The starts and ends of the times that hold the slots, if those do not fill [start, end)."""
    machines: tuple[int, ...] = ()
    people: tuple[int, ...] = ()
    """The people whose time is too short for the jobs, as `machines` has the named machines."""
    work: int | None = None
    room: int | None = None
    """The time that the machines or people can give, where the proof is that `work` is more."""
    shortage: Shortage | None = None
    limits: tuple[str, ...] = ()
    """The limits that are to blame for the conflict, in words."""

    def of_rows(self, rows: Ints) -> "RawConflict":
        """Renumber a conflict that was found among these rows for the whole problem."""
        chain = self.chain and Links(rows[self.chain.before], rows[self.chain.after])
        shortage = self.shortage
        if shortage is not None:
            job, number = shortage.needs.T
            shortage = shortage._replace(needs=np.column_stack([rows[job], number]))
        return self._replace(jobs=rows[self.jobs], chain=chain, shortage=shortage)


class Prices(NamedTuple):
    """The dual values of a matching, by slot. -1 stands for no particular machine or person."""

    start: Ints
    machine: Ints
    person: Ints
    amount: Ints


class Best(NamedTuple):
    """An optimum with its evidence."""

    plan: Plan
    clashes: Iterable[RawConflict] = ()
    prices: Prices | None = None
    bound: int | float | None = None
    """The best value that may be possible, if time ran out before the plan was proved best."""
    outcome: Outcome = NO_GOALS


def alone(model: Model, row: int) -> RawConflict:
    """Return the conflict of a single job that has no slot."""
    release, deadline = int(model.release[row]), int(model.deadline[row])
    return RawConflict(release, release if deadline == NEVER else deadline, 0, np.array([row]))
