"""What the fronts know of a question, and what the answers to optimising questions share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Literal

from slotfit.model.evidence import Reached, Solution
from slotfit.model.results.report import Report, goal_facts
from slotfit.model.results.schedule import Result, Schedule
from slotfit.model.results.sentences import caveat, of_goals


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
    """Whether the answer and all its goals are proved best."""
    bound: Any
    """The best value that may be possible: this answer's own, if that is proved."""
    _solution: Solution
    _proved = False

    @cached_property
    def goals(self) -> list[Reached]:
        return self.schedule.goals

    @cached_property
    def short(self) -> dict[str, Any]:
        return self.schedule.short

    @property
    def _is_proved(self) -> bool:
        """Whether the question's own value is, whatever the goals came to."""
        return self.optimal or self._proved

    def _settle(self, is_proved: bool) -> None:
        self.optimal = is_proved and self.schedule.optimal
        self._proved = is_proved and not self.optimal

    def _say_bound(self) -> str:
        return str(self.bound)

    def _caveat(self) -> str:
        if self._is_proved:
            return caveat(self._solution)
        return f"not proved best: time ran out, and {self._say_bound()} may be possible"

    def _remarks(self) -> str:
        """How a sentence ends: with what the goals came to, and with what is not proved."""
        return sentence(*of_goals(self._solution._replace(is_best=True)), self._caveat())

    def _with_proof(self, report: Report, bound: object = None) -> Report:
        """The report, saying how sure the answer is. `bound` is the bound as a fact."""
        facts, proof = report.facts, dict[str, Any](method=self.method, optimal=self.optimal)
        if not self.optimal:
            proof["bound"] = self.bound if bound is None else bound
        report.facts, report.caveat = (
            lambda: proof | facts() | goal_facts(self._model, self._solution),
            self._caveat(),
        )
        return report


def sentence(*parts: str) -> str:
    return "; ".join(filter(None, parts))
