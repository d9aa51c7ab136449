"""A job holds its machine until its gap is over, though its people are free at its end."""

from slotfit.model.constraints.gap import Gap
from slotfit.solvers.search.variables import Variables


def encode(rule: Gap, variables: Variables) -> None:
    variables.on_machine = variables.sub.on_machine
