"""An independent check of any answer. It shares the problem with the solvers, and no logic."""

from collections.abc import Callable, Iterator
from typing import Any

from slotfit import results
from slotfit.errors import InputError, VerificationError
from slotfit.problem import Problem
from slotfit.verify import answers

CHECKS: dict[type, Callable[[Problem, Any], Iterator[str]]] = {
    results.Schedule: answers.check_schedule,
    results.Conflict: answers.check_conflict,
    results.MostFitted: answers.check_most_fitted,
    results.LeastLate: answers.check_least_late,
    results.FewestMachines: answers.check_fewest_machines,
    results.Windows: answers.check_windows,
}


def verify(problem: Problem, result: results.Result) -> None:
    """Check a result and its evidence against a problem, without calling a solver.

    For `tighten`, this checks that each bound is an open slot in the job's own window, but not
    that a schedule reaches it or that none goes beyond. O(n log n), plus O(jobs) for each step of
    a conflict that has steps.

    Raises
    ------
    VerificationError
        Naming every violation.

    Examples
    --------
    >>> from slotfit import solve
    >>> verify(Problem(deadline=[1, 1]), solve(Problem(deadline=[1, 2])))
    Traceback (most recent call last):
    slotfit.errors.VerificationError: row 1 ends at 2, after its deadline at 1
    """
    if type(result) not in CHECKS:
        raise InputError(f"`verify` takes a result of slotfit's, not a {type(result).__name__}")
    violations: list[str] = []
    try:
        violations.extend(CHECKS[type(result)](problem, result))
    except InputError as malformed:
        violations.append(str(malformed))
    if violations:
        raise VerificationError(violations)
