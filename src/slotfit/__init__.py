"""Place jobs in their time windows, or prove that it cannot be done."""

from slotfit.cli import early as _early  # noqa: F401 (Before the slow imports.)

# isort: split
from slotfit import compat as _compat
from slotfit import pickles as _pickles  # noqa: F401
from slotfit.model.arguments.choices import AnyOf, Goal, Limit
from slotfit.model.arguments.windows import Window
from slotfit.model.errors import InputError, TimeLimitError, UnsupportedError, VerificationError
from slotfit.model.problem import Problem
from slotfit.model.results.schedule import Conflict, Result, Schedule
from slotfit.questions.book.answers import Booking
from slotfit.questions.book.book import Book
from slotfit.questions.fewest_machines import FewestMachines, fewest_machines
from slotfit.questions.fit_most import MostFitted, fit_most
from slotfit.questions.groups.by_group import ByGroup, by_group
from slotfit.questions.least_cost import LeastCost, least_cost
from slotfit.questions.least_late import LeastLate, least_late
from slotfit.questions.offers import Offers, offers
from slotfit.questions.replan import Replanned, replan
from slotfit.questions.rota import Rota, rota
from slotfit.questions.solve import solve
from slotfit.questions.tighten import Windows, tighten
from slotfit.reading.read import read
from slotfit.verify import verify

_compat.install()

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
