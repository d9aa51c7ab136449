"""An owner's duties do not overlap, even if each lasts longer by the rest."""

from typing import TYPE_CHECKING

from slotfit.kernels.staffing.spacing import Spacing
from slotfit.model.constraints.rest import Rest
from slotfit.solvers.search.variables import Variables

if TYPE_CHECKING:
    from slotfit.solvers.search.shift_table import ShiftTable


def encode(rule: Rest, variables: Variables) -> None:
    rests = rule.by_owner()
    for owner in variables.sub.model.owners.tolist():
        if owner in rests:
            variables.duties.keep_apart(variables.duties.of(owner), rests[owner])


def parts(rule: Rest, table: "ShiftTable") -> list[Spacing]:
    return [table.spacing(rule.owners[rule.size == size], size) for size in rule.durations]
