"""The answer of `fewest_machines`."""

from collections.abc import Sequence
from typing import Any

from slotfit.model.evidence import Best
from slotfit.model.model import Model
from slotfit.model.results.optimum import Optimum
from slotfit.model.results.report import Report, clash_facts, placed
from slotfit.model.results.schedule import Conflict
from slotfit.model.results.sentences import joining, sentence
from slotfit.model.wording import counted, printable


class FewestMachines(Optimum):
    """The answer of `fewest_machines`."""

    machines: int
    used: tuple[str, ...] | None
    """The names of the machines that are used, or None if machines have no names."""
    conflict: Conflict | None
    """The conflict with one machine fewer. None if `machines` is 0, or if machines differ."""

    def __init__(self, model: Model, best: Best, used: Sequence[int], method: str) -> None:
        self._settle(model, best, method, best.bound is None)
        self._clash, self.machines = next(iter(best.clashes), None), len(used)
        self.used = tuple(map(model.machine_name, used)) if model.machine_names else None
        self.conflict = None if self._clash is None else Conflict(model, self._clash)
        self.bound = self.machines if self._is_proved else best.bound

    def __str__(self) -> str:
        text = f"{counted(self.machines, 'machine')} {'is' if self.machines == 1 else 'are'} enough"
        text += f": {joining(self.used, 'and', printable)}" if self.used else ""
        has_reason = self.machines > 1 and self._clash is not None
        why = f"with {self.machines - 1:,}, {self.conflict}" if has_reason else ""
        return sentence(text, why, self._remarks())

    def _report(self) -> Report:
        model, machines = self._model, counted(self.machines, "machine")

        def facts() -> dict[str, Any]:
            used = {} if self.used is None else {"used": list(self.used)}
            return {"machines": self.machines, **used, "conflict": clash_facts(model, self._clash)}

        title = f"{counted(len(model), 'job')} on time with {machines}"
        report = self._report_with(lambda: title, facts, placed(model, self._plan))
        report.model = model if model.minds_which_machines else model.with_machines(self.machines)
        return report
