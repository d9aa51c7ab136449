"""What the fronts know of a question, and what the answers to optimising questions share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from slotfit.results import Result, Schedule
from slotfit.writing.report import Report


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


class Optimum(Result):
    """A schedule that is the best, or the best that was found in time."""

    feasible: ClassVar[Literal[True]] = True
    schedule: Schedule
    optimal: bool = True
    """False only if the time limit cut a search short."""
    bound: Any
    """The best value that may be possible: this answer's own, if it is optimal."""

    def _say_bound(self) -> str:
        return str(self.bound)

    def _caveat(self) -> str:
        if self.optimal:
            return ""
        return f"not proved best: time ran out, and {self._say_bound()} may be possible"

    def _with_proof(self, report: Report, bound: object = None) -> Report:
        """The report, saying how sure the answer is. `bound` is the bound as a fact."""
        facts, proof = report.facts, dict[str, Any](method=self.method, optimal=self.optimal)
        if not self.optimal:
            proof["bound"] = self.bound if bound is None else bound
        report.facts, report.caveat = lambda: proof | facts(), self._caveat()
        return report


def sentence(*parts: str) -> str:
    return "; ".join(filter(None, parts))
