"""The exceptions. "No schedule exists" is not among them: that is a result."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import NamedTuple

import numpy as np

from slotfit.kernels import Mask
from slotfit.model.wording import phrase

FAULTS_SHOWN = 5
VIOLATIONS_SHOWN = 100


class Doubt(NamedTuple):
    """A question to the user, which a front may ask instead of showing an error."""

    question: str
    """A `phrase` if it has a noun, since saved work keeps the questions that were declined."""
    option: str
    answers: Mapping[str, str]
    """The values that the option may take, each with its meaning in words."""
    no: str = "none of these"
    instead: Mapping[str, str] = {}
    """The options to set if the user answers no."""


class InputError(ValueError):
    """The input cannot be understood. The message names the place, the value and the cure."""

    _doubt: Doubt | None = None


def asking(message: str, doubt: Doubt | None) -> InputError:
    """Return an InputError that carries a question whose answer would cure it."""
    error = InputError(message)
    vars(error)["_doubt"] = doubt
    return error


def doubt_of(error: Exception) -> Doubt | None:
    return getattr(error, "_doubt", None)


def length_doubt() -> Doubt:
    minutes = {f"{size}min": f"{size} minutes" for size in (5, 10, 15, 20, 30, 45)}
    answers = minutes | {"1h": "1 hour", "1d": "1 day"}
    return Doubt(phrase("How long does each {nouns.job} last?"), "slot", answers, "another length")


class UnsupportedError(Exception):
    """An extra is missing, or the problem is past a stated limit. The message says what to do."""


class TimeLimitError(Exception):
    """The time limit ran out with nothing found and nothing disproved. That is not a no."""

    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)

    def __str__(self) -> str:
        return (
            f"the search ran out of time after {self.args[0]:.3g} s, with neither an answer nor"
            " proof that there is none; raise `time_limit`"
        )


class VerificationError(Exception):
    """A result does not hold for its problem. `violations` has one sentence for each fault."""

    def __init__(self, violations: Sequence[str]) -> None:
        super().__init__(violations)
        self.violations = list(violations)

    def __str__(self) -> str:
        lines = self.violations[:VIOLATIONS_SHOWN]
        if len(self.violations) > len(lines):
            lines.append(f"and {len(self.violations) - len(lines):,} more")
        return "\n".join(lines)


def refuse(
    faulty: Mask, describe: Callable[[int], str], reason: str, doubt: Doubt | None = None
) -> None:
    """Raise an InputError that names the first few faulty rows, if there are any."""
    if not faulty.any():
        return
    rows = np.flatnonzero(faulty)
    places = [describe(row) for row in rows[:FAULTS_SHOWN].tolist()]
    if len(rows) == 1:
        raise asking(f"{places[0]}: {reason}", doubt)
    if len(rows) > FAULTS_SHOWN:
        places.append(f"and {len(rows) - FAULTS_SHOWN:,} more")
    raise asking("\n  ".join([f"{len(rows):,} values, each {reason}", *places]), doubt)


def require_extra(extra: str, purpose: str, *packages: str) -> None:
    """Raise an UnsupportedError that says how to install an extra, if a package is missing."""
    try:
        for package in packages:
            import_module(package)
    except ImportError:
        raise UnsupportedError(
            f"{purpose} the extra slotfit[{extra}]: in slotfit's source folder run"
            f' pip install ".[{extra}]", or anywhere pip install {" ".join(packages)}'
        ) from None
