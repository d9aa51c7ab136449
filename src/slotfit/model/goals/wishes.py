"""Break the wishes least: the sum of each one's weight times its amount."""

from dataclasses import dataclass, replace
from typing import Any, Self

from slotfit.kernels import Ints
from slotfit.model.fields import Scale
from slotfit.model.goals.aim import Aim
from slotfit.model.rules.encoding import Encoding
from slotfit.model.rules.rule import Rule
from slotfit.model.rules.shift_table import ShiftTable
from slotfit.model.rules.work import Work


@dataclass(frozen=True, eq=False)
class Wishes(Aim):
    """The goal that gathers the wishes. Only its `rules` have owners."""

    name, is_public = "wishes", False
    better = "more wishes might be met"
    rules: tuple[Rule, ...] = ()

    def amount(self, work: Work) -> int:
        return sum((rule.weight or 0) * rule.amount(work) for rule in self.rules)

    def expression(self, encoding: Encoding) -> Any:
        amounts = [rule.expression(encoding) for rule in self.rules]
        return encoding.total(amounts, [rule.weight or 0 for rule in self.rules])

    def parts(self, table: ShiftTable) -> list[Any]:
        found = []
        for rule in self.rules:
            for part in rule.parts(table):
                part.weight *= rule.weight
                found.append(part)
        return found

    def among(self, owners: Ints) -> Self:
        return replace(self, rules=tuple(rule.among(owners) for rule in self.rules))

    def subset(self, rows: Ints) -> Self:
        return replace(self, rules=tuple(rule.subset(rows) for rule in self.rules))

    def rescaled(self, scale: Scale) -> Self:
        return replace(self, rules=tuple(rule.rescaled(scale) for rule in self.rules))
