"""An independent check of any answer: one file a kind of claim.

It shares the problem and its reductions with the solvers, and no algorithm. A proof that a schedule
is the best is checked only where a reduction supports all of the problem's features. A proof that
there is no schedule may leave rules out, since more rules cannot make one possible.
"""

from slotfit.model.errors import InputError, VerificationError
from slotfit.model.problem import Problem, model_of
from slotfit.model.results.schedule import Result
from slotfit.model.wording import kind_of
from slotfit.verify.answers import claim_violations
from slotfit.verify.claims import OffTheSlotsError, rests_on_search


def verify(problem: Problem, result: Result) -> None:
    """Check a result and its evidence against a problem, with arithmetic of its own.

    O(n log n), plus O(jobs) for each step of a conflict that has steps. A claim that rests on a
    search alone cannot be replayed: the rest is checked, and there is a warning.

    Raises
    ------
    VerificationError
        Naming every violation.

    Examples
    --------
    >>> from slotfit import solve
    >>> verify(Problem(deadline=[1, 1]), solve(Problem(deadline=[1, 2])))
    Traceback (most recent call last):
    slotfit.VerificationError: row 1 ends at 2, after its deadline at 1
    """
    if not isinstance(result, Result):
        raise InputError(f"`verify` takes a result of slotfit's, not {kind_of(result)}")
    violations: list[str] = []
    try:
        violations.extend(claim_violations(result, model_of(problem)))
    except OffTheSlotsError as error:
        if model_of(problem).goals:
            rests_on_search(
                "that no schedule does better, as the goals have left the proof's slots"
            )
        else:
            violations.append(str(error))
    except InputError as malformed:
        violations.append(str(malformed))
    if violations:
        raise VerificationError(violations)
