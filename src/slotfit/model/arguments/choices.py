"""What a caller writes to have people chosen, to limit them, and to say which plan is better."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any


@dataclass(frozen=True)
class AnyOf:
    """An entry of a job's `people`, saying that the job needs `count` of `names`, as `role`.

    >>> from slotfit import Problem, solve
    >>> panel = ["Kim", AnyOf(["Lee", "Ng"])]
    >>> solve(Problem(deadline=[1], people=[panel], available={"Lee": [(5, 9)]})).chosen
    [['Ng']]
    """

    names: Iterable[str]
    count: int = 1
    role: str | None = None


@dataclass(frozen=True)
class Limit:
    """A limit that binds each of `names`, which are people or named machines, separately.

    Parameters
    ----------
    names
        Whom it binds. The default is all who can be chosen or, if there are none, all people.
    most
        The most work: a number of jobs, or a duration such as ``"4h"``.
    least
        The least work. It is met as nearly as can be, so it never makes a problem impossible.
    per
        "day" or "week", for `most`. A job counts where it starts.
    rest
        The least time between two jobs of one of them.

    Examples
    --------
    >>> from slotfit import Problem, solve
    >>> solve(Problem(deadline=[1, 4], people=["Kim", "Kim"], limits=[Limit(rest=2)])).start
    array([0, 3])
    """

    names: Iterable[str] | None = None
    _: KW_ONLY
    most: Any = None
    least: Any = None
    per: str | None = None
    rest: Any = None


@dataclass(frozen=True)
class Goal:
    """An entry of `prefer`. `names` is as for `Limit`; without people it is the named machines.

    >>> from slotfit import Problem, solve
    >>> problem = Problem(deadline=[9] * 4, machines=["Oak", "Ash"], prefer=[Goal("even-load")])
    >>> print(solve(problem).goals[0])
    2 jobs each
    """

    name: str
    names: Iterable[str] | None = None
