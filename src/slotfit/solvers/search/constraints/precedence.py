"""A job that is present starts after each job that it must follow, which is present too."""

import numpy as np

from slotfit.model.constraints.precedence import Precedence
from slotfit.solvers.search.variables import Variables


def encode(rule: Precedence, variables: Variables) -> None:
    model, present = variables.model, variables.present
    for before, after in np.column_stack(rule.links).tolist():
        model.add_implication(present[after], present[before])
        ended = variables.start(before) + variables.steps(int(variables.sub.length[before]))
        model.add(ended <= variables.start(after)).only_enforce_if(present[after])
