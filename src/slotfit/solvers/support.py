"""Which method a problem needs, and the combinations for which there is none."""

from slotfit.errors import UnsupportedError
from slotfit.model import Model

USE_SLOT = "use `slot` instead of `length`, so that jobs start on a grid"
GENERAL_SOLVER = "a general solver such as OR-Tools CP-SAT"


def on_grid(model: Model, *, deadlines_too: bool = False) -> bool:
    """Whether starts can be kept to a grid at no loss.

    If every release and every change of capacity lies on one grid of the jobs' length, moving each
    start back to the grid spoils no schedule. Latest starts need the deadlines on it as well.
    """
    calendar = model.calendar
    if calendar.gridded or calendar.length == 1 or not len(model):
        return True
    if calendar.hours:
        return False
    times = [model.release, calendar.levels[0][1:]]
    if deadlines_too:
        times.append(model.deadline[model.deadline <= calendar.end - (not calendar.runs_out)])
    phase = model.release[0] % calendar.length
    return all((each % calendar.length == phase).all() for each in times)


def require_grid(model: Model, question: str, *, deadlines_too: bool = False) -> None:
    if not on_grid(model, deadlines_too=deadlines_too):
        raise UnsupportedError(
            f"`{question}` has no exact method here for jobs that start off a grid; {USE_SLOT}"
        )


def require_no_precedence(model: Model, question: str, why: str) -> None:
    if model.links is not None:
        raise UnsupportedError(
            f"`{question}` under precedence {why}; leave the precedence out, ask `solve` or"
            f" `least_late` on one machine, or use {GENERAL_SOLVER}"
        )


def require_solvable(model: Model) -> None:
    calendar = model.calendar
    if (model.links is None and calendar.regular) or calendar.levels[1].max() <= 1:
        return
    if model.links is not None:
        raise UnsupportedError(
            "precedence on several machines is NP-hard, so there is no exact method here; use one"
            f" machine, leave the precedence out, or use {GENERAL_SOLVER}"
        )
    if not on_grid(model):
        raise UnsupportedError(
            "jobs that start off a grid can have `hours` or `capacity` on one machine only: there"
            f" is no exact method here for several; {USE_SLOT}"
        )
