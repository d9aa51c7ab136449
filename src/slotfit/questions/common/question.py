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
    """Whether the reader looks for a column of weights without being told to."""
    way_out: Callable[[Sequence[Any]], str] | None = None
    """A function that says what the answers for the groups without a schedule would cost."""

    @property
    def command(self) -> str:
        return self.ask.__name__.replace("_", "-")
