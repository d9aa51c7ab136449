"""The problem: jobs, their windows, and the machines that can run them."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import tzinfo
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from slotfit.model.arguments.building import build
from slotfit.model.arguments.choices import AnyOf, Goal, Limit
from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.wording import counted, kind_of


class Problem:
    """Jobs, each to run between its release and its deadline, or in one of its windows.

    A problem copies and validates its input once, in O(n), and never changes afterwards.

    Parameters
    ----------
    deadline
        The time by which each job must be *finished*: a sequence, array or dataframe column of
        numbers or clock times. None is no deadline, and a bare date is the end of that day.
    release
        The earliest start of each job, or one for all. Where missing, it is `origin`.
    windows
        One list a job, of ``(start, end)`` or `Window`; or a dataframe or a dict of arrays with the
        columns job, start, end, and maybe machine and cost. Windows that touch join. With them
        `deadline` is optional, and a `release` or `deadline` cuts them.
    ids
        A unique label for each job.
    weight
        The non-negative value of finishing each job on time, for `fit_most`. The default is 1.
    machines
        How many jobs may run at once, a list of names, or "unlimited". The default is 1, or the
        names that the windows have.
    people
        One list a job, of the names of those it needs, and of an `AnyOf` for those to be chosen.
        Nobody is in two jobs at once.
    available
        From the name of a machine or a person to opening hours or ``(start, end)`` pairs. A
        `Window` in place of a pair may have a cost, which counts if that person is chosen.
    limits
        A list of `Limit`: how much work people or machines get, and their rest.
    prefer
        A list of `Goal`, or of their names, the most important first.
    slot
        Jobs last this long and start on a grid of it. Windows shrink inward to the grid.
    length
        How long jobs last: one value, or one a job. They start at any time, or on the grid of
        `slot` if that is given too. With neither, numbers mean ``length=1``.
    gap
        How long a machine stays empty between two jobs.
    target
        Each job's preferred start, or None, for `least_cost`.
    capacity
        Rows ``(start, end, machines)`` that override `machines` on [start, end). The later row
        wins, 0 closes, and None for a start or an end leaves that side open.
    hours
        Opening hours, such as ``"Mon-Fri 9:00-12:00,13:00-17:00"``.
    country
        Whose public holidays ``PH`` in `hours` means: a code such as ``"DE"`` or ``"GB-ENG"``.
    timezone
        The IANA zone of times written without one.
    origin
        A point of the grid. The default is 0, or midnight before the first release. Times
        like ``"Wed 15:30"`` are laid on the seven days from it, if it has a date.
    precedence
        Pairs ``(i, j)`` of rows: job i ends before job j starts.

    Raises
    ------
    InputError
        Naming the argument, the row and the value that cannot be used.

    Examples
    --------
    >>> Problem(release=[0, 0, 1], deadline=[3, 1, 3])
    <Problem: 3 jobs of length 1 on 1 machine>
    """

    _model: Model

    def __init__(
        self,
        *,
        deadline: Any = None,
        release: Any = None,
        ids: Any = None,
        weight: Any = None,
        machines: int | str | Sequence[str] | None = None,
        slot: Any = None,
        length: Any = None,
        capacity: Iterable[Sequence[Any]] | None = None,
        hours: str | None = None,
        country: str | None = None,
        timezone: str | tzinfo | None = None,
        origin: Any = None,
        precedence: Iterable[Sequence[int]] | None = None,
        windows: Any = None,
        people: Iterable[Iterable[str | AnyOf] | str | AnyOf | None] | None = None,
        available: Mapping[str, Any] | None = None,
        gap: Any = None,
        target: Any = None,
        limits: Iterable[Limit] | None = None,
        prefer: Iterable[Goal | str] | None = None,
    ) -> None:
        vars(self)["_model"] = build(locals())

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Problem cannot be changed; make a new one")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Problem cannot be changed; make a new one")

    def __len__(self) -> int:
        return len(self._model)

    def __repr__(self) -> str:
        model = self._model
        ends = [np.min(model.length), np.max(model.length)] if len(model) else []
        spans = (model.axis.say_span(int(end)) for end in ends or [model.calendar.length])
        length = " to ".join(dict.fromkeys(spans))
        machines = counted(self.machines, "machine")
        return f"<Problem: {counted(len(self), 'job')} of length {length} on {machines}>"

    @property
    def release(self) -> NDArray[Any]:
        """Each job's release, with missing ones filled in."""
        return _read_only(self._model.times(self._model.release))

    @property
    def deadline(self) -> NDArray[Any]:
        """The time by which each job must be finished; None where there is none."""
        return _read_only(self._model.times(self._model.deadline))

    @property
    def ids(self) -> tuple[Any, ...] | None:
        return None if self._model.ids is None else tuple(self._model.ids)

    @property
    def weight(self) -> NDArray[Any]:
        weight = self._model.weight
        return _read_only(np.ones(len(self), np.int64) if weight is None else weight)

    @property
    def machines(self) -> int:
        return self._model.calendar.machines


def model_of(problem: Problem) -> Model:
    """Return a problem's model. The rest of the package has no other way into a problem."""
    if not isinstance(problem, Problem):
        raise InputError(f"the problem must be a slotfit.Problem, not {kind_of(problem)}")
    return problem._model


def problem_of(model: Model) -> Problem:
    """Wrap a model as a problem, without checking it again."""
    problem = object.__new__(Problem)
    vars(problem)["_model"] = model
    return problem


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    copy = array.copy()
    copy.flags.writeable = False
    return copy
