"""Place jobs in their time windows, or prove that it cannot be done."""

import sys as _sys
from os.path import basename as _basename
from typing import TYPE_CHECKING

# The command sets itself up before the slow imports below. Any other program is left alone.
if _sys.argv[:1] == ["-m"]:  # noqa: SIM108
    # Python is still looking for the module, whose name comes just before the arguments.
    _program = _sys.orig_argv[-len(_sys.argv) :]
else:
    _program = _sys.argv
if _program and _basename(_program[0]) in ("slotfit", "slotfit.exe"):
    from slotfit import cli as _cli

    _cli.set_up_early()

from slotfit import compat as _compat
from slotfit import pickles as _pickles  # noqa: F401
from slotfit.model.arguments.choices import AnyOf, Goal, Limit
from slotfit.model.arguments.windows import Window
from slotfit.model.errors import InputError, TimeLimitError, UnsupportedError, VerificationError
from slotfit.model.problem import Problem
from slotfit.model.results.fewest_machines import FewestMachines
from slotfit.model.results.least_late import LeastLate
from slotfit.model.results.most_and_cheapest import LeastCost, MostFitted
from slotfit.model.results.replanned import Replanned
from slotfit.model.results.room_to_move import Offers, Windows
from slotfit.model.results.rota import Rota
from slotfit.model.results.schedule import Conflict, Result, Schedule
from slotfit.questions.book.answers import Booking
from slotfit.questions.book.book import Book
from slotfit.questions.fewest_machines import fewest_machines
from slotfit.questions.fit_most import fit_most
from slotfit.questions.groups.by_group import ByGroup, by_group
from slotfit.questions.least_cost import least_cost
from slotfit.questions.least_late import least_late
from slotfit.questions.offers import offers
from slotfit.questions.replan import replan
from slotfit.questions.rota import rota
from slotfit.questions.solve import solve
from slotfit.questions.tighten import tighten
from slotfit.verify import verify

if TYPE_CHECKING:
    from slotfit.reading.read import read
else:

    def __getattr__(name):
        """Load the readers only when they are asked for."""
        if name != "read":
            raise AttributeError(f"module 'slotfit' has no attribute {name!r}")
        from slotfit.reading.read import read

        return read

    def __dir__():
        return sorted({*globals(), *__all__})


_compat.install()
# Pickles and tracebacks name these classes by their public home, which stays when files move.
_ERRORS = InputError, TimeLimitError, UnsupportedError, VerificationError
for _kind in (AnyOf, Goal, Limit, Window, *_ERRORS):
    _kind.__module__ = __name__

__all__ = [
    "AnyOf",
    "Book",
    "Booking",
    "ByGroup",
    "Conflict",
    "FewestMachines",
    "Goal",
    "InputError",
    "LeastCost",
    "LeastLate",
    "Limit",
    "MostFitted",
    "Offers",
    "Problem",
    "Replanned",
    "Result",
    "Rota",
    "Schedule",
    "TimeLimitError",
    "UnsupportedError",
    "VerificationError",
    "Window",
    "Windows",
    "by_group",
    "fewest_machines",
    "fit_most",
    "least_cost",
    "least_late",
    "offers",
    "read",
    "replan",
    "rota",
    "solve",
    "tighten",
    "verify",
]
