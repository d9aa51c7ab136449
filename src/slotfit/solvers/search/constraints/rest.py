"""An owner's duties do not overlap, even if each lasts longer by the rest."""

from slotfit.constraints.rest import Rest
from slotfit.solvers.search.variables import Variables


def encode(rule: Rest, variables: Variables) -> None:
    rests = rule.by_owner()
    for owner in variables.sub.model.owners.tolist():
        if owner in rests:
            variables.duties.keep_apart(variables.duties.of(owner), rests[owner])
