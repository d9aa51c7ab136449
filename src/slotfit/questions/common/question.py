"""What the fronts know of a question."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from slotfit.model.results.schedule import Result


@dataclass(frozen=True)
class Question:
    ask: Callable[..., Result]
    help: str
    examples: tuple[str, ...]
    weighted: bool = False
    """Whether a column of weights is looked for unasked."""
    way_out: Callable[[Sequence[Any]], str] | None = None
    """What its answers, for all the groups that have no schedule, would cost the planner."""

    @property
    def command(self) -> str:
        return self.ask.__name__.replace("_", "-")
